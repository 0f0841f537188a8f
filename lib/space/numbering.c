/* An entry is a position in cell_dofs. In a continuous space, entries that meet at a vertex or across a face
 * are joined into one dof. Going by faces, not by vertex numbers, keeps apart the edges that share both
 * ends in a periodic direction of one or two cells. */
#include "space/space.h"

typedef struct {
    rd_space *space;
    bool join_seams;
    int32_t *vertex_entry; /* by the caller's vertex: one more than an entry at it, or zero if unused */
    int32_t *user_to_cell;
    bool *on_seam; /* by entry while joining, then by dof */
    int32_t n_numbered;
} numbering;

/* While joining, an entry holds an earlier entry of the same dof, or itself. */
static int32_t first_entry(int32_t *entries, int32_t entry)
{
    while (entries[entry] != entry)
        entry = entries[entry] = entries[entries[entry]];
    return entry;
}

static void join(int32_t *entries, int32_t a, int32_t b)
{
    a = first_entry(entries, a);
    b = first_entry(entries, b);
    entries[a > b ? a : b] = a > b ? b : a;
}

static void join_at_vertices(numbering *work, int32_t cell)
{
    const rd_mesh *mesh = work->space->mesh;
    for (int j = 0; j <= mesh->dim; j++) {
        const int32_t entry = cell * work->space->element.n_dofs + j;
        int32_t *known = &work->vertex_entry[mesh->vertex_to_user[mesh->cells[cell * (mesh->dim + 1) + j]]];
        if (*known)
            join(work->space->cell_dofs, *known - 1, entry);
        else
            *known = entry + 1;
    }
}

static void join_across_face(numbering *work, int32_t cell, int face, int32_t other)
{
    const rd_mesh *mesh = work->space->mesh;
    const rd_element *element = &work->space->element;
    const int n = mesh->dim + 1;
    int match[RD_MAX_DIM + 1];
    rd_mesh_match_face(mesh, cell, face, match);
    bool seam = false;
    for (int j = 0; j < n; j++)
        seam |= j != face && mesh->cells[cell * n + j] != mesh->cells[other * n + match[j]];
    if (seam && !work->join_seams)
        return;

    for (int k = 0; k < element->n_face_dofs; k++) {
        const int i = element->face_dofs[face][k];
        if (i < n && !seam)
            continue;
        int index[RD_MAX_DIM + 1] = {0};
        for (int j = 0; j < n; j++)
            index[match[j]] = element->index[i][j];
        const int32_t entry = cell * element->n_dofs + i;
        join(work->space->cell_dofs, entry, other * element->n_dofs + rd_element_find(element, index));
        work->on_seam[entry] |= seam;
    }
}

static void join_entries(numbering *work)
{
    const rd_mesh *mesh = work->space->mesh;
    for (int32_t cell = 0; cell < mesh->n_cells; cell++) {
        join_at_vertices(work, cell);
        for (int face = 0; face <= mesh->dim; face++) {
            const int32_t other = mesh->neighbours[cell * (mesh->dim + 1) + face];
            if (other >= cell)
                join_across_face(work, cell, face, other);
        }
    }
}

/* In place: an entry points to an earlier one, which by then holds its dof, and no dof exceeds its entry. */
static void number_by_first_use(numbering *work)
{
    rd_space *space = work->space;
    int32_t *entries = space->cell_dofs, entry = 0;
    for (int32_t patch = 0; patch < space->mesh->n_patches; patch++) {
        for (; entry < space->mesh->patch_start[patch + 1] * space->element.n_dofs; entry++) {
            const int32_t dof = entries[entry] == entry ? space->n_dofs++ : entries[entries[entry]];
            const bool seam = work->on_seam[entry];
            entries[entry] = dof;
            work->on_seam[entry] = false;
            space->n_seam_dofs += seam && !work->on_seam[dof];
            work->on_seam[dof] |= seam;
        }
        space->dof_start[patch + 1] = space->n_dofs;
    }
}

static void give_user_number(numbering *work, int32_t entry)
{
    rd_space *space = work->space;
    const int32_t dof = space->cell_dofs[entry];
    if (space->dof_to_user[dof] >= 0)
        return;
    space->dof_to_user[dof] = work->n_numbered++;
    if (work->on_seam[dof])
        space->seam_entries[space->n_seam_dofs++] = entry;
}

/* The caller's vertices in its order, then the other dofs as its cells meet them. */
static rd_status number_for_user(numbering *work)
{
    rd_space *space = work->space;
    const rd_mesh *mesh = space->mesh;
    RD_ALLOCATE(space->dof_to_user, space->n_dofs);
    RD_ALLOCATE(space->seam_entries, space->n_seam_dofs);
    RD_ALLOCATE(work->user_to_cell, mesh->n_cells);
    space->n_seam_dofs = 0;
    for (int32_t dof = 0; dof < space->n_dofs; dof++)
        space->dof_to_user[dof] = -1;
    for (int32_t cell = 0; cell < mesh->n_cells; cell++)
        work->user_to_cell[mesh->cell_to_user[cell]] = cell;

    for (int32_t vertex = 0; vertex < mesh->n_user_vertices; vertex++)
        if (work->vertex_entry[vertex])
            give_user_number(work, work->vertex_entry[vertex] - 1);
    for (int32_t user = 0; user < mesh->n_cells && work->n_numbered < space->n_dofs; user++) {
        const int32_t cell = work->user_to_cell[user];
        for (int i = 0; i < space->element.n_dofs; i++)
            give_user_number(work, cell * space->element.n_dofs + rd_space_local_dof(space, cell, i));
    }
    return RD_OK;
}

static rd_status number_dofs(numbering *work, int32_t n_entries)
{
    rd_space *space = work->space;
    RD_ALLOCATE(space->cell_dofs, n_entries);
    RD_ALLOCATE(space->dof_start, space->mesh->n_patches + 1);
    RD_ALLOCATE(work->vertex_entry, space->mesh->n_user_vertices);
    RD_ALLOCATE(work->on_seam, n_entries);
    for (int32_t entry = 0; entry < n_entries; entry++)
        space->cell_dofs[entry] = entry;
    if (space->continuous)
        join_entries(work);
    number_by_first_use(work);
    return number_for_user(work);
}

rd_status rd_space_number_dofs(rd_space *space, bool join_seams)
{
    const int64_t n_entries = (int64_t)space->mesh->n_cells * space->element.n_dofs;
    if (n_entries >= INT32_MAX)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "%d cells are too many for degree %d: the limit is %d",
                       space->mesh->n_cells, space->element.degree, (INT32_MAX - 1) / space->element.n_dofs);
    numbering work = {.space = space, .join_seams = join_seams};
    const rd_status status = number_dofs(&work, (int32_t)n_entries);
    rd_free(work.vertex_entry);
    rd_free(work.user_to_cell);
    rd_free(work.on_seam);
    return status;
}
