/* What a moving mesh keeps of the original one: edges, links, and which vertices may go where. */
#include "adapt/sweep.h"

#include <math.h>
#include <string.h>

/* The sine of the angle at which two faces of the boundary make a corner. Sliding past one would move water.
 */
#define STRAIGHT 1e-12

static const double *corner_of(const rd_mesh *mesh, int64_t cell, int j)
{
    return mesh->points + (int64_t)mesh->cells[cell * (mesh->dim + 1) + j] * mesh->dim;
}

static void copy_mesh(rd_moving *moving, const rd_operator *op)
{
    const rd_mesh *mesh = op->space->mesh;
    const int64_t dim = op->dim;
    double volume = 0;
    memcpy(moving->points, mesh->points, (size_t)(mesh->n_user_vertices * dim) * sizeof(double));
    rd_space_dof_points(op->space, mesh->points, moving->home);
    for (int32_t slot = 0; slot < op->layout.n_slots; slot++) {
        const int32_t cell = slot < mesh->n_cells ? slot : mesh->n_cells - 1;
        for (int64_t k = 0; k < dim * dim; k++)
            moving->home_edges[rd_blocked(slot, dim * dim) + k * RD_BLOCK] =
                corner_of(mesh, cell, 1 + (int)(k / dim))[k % dim] - corner_of(mesh, cell, 0)[k % dim];
    }
    for (int64_t entry = 0; entry < mesh->n_cells * (dim + 1); entry++)
        moving->dof_of_vertex[mesh->cells[entry]] = op->space->cell_dofs[entry];
    for (int32_t cell = 0; cell < mesh->n_cells; cell++)
        volume += rd_mesh_cell_geometry(mesh, mesh->points, cell, NULL);
    moving->size = dim == 1 ? volume : sqrt(volume);
}

/* `names` holds, by dof, the boundary that it slides along. */
static void confine_to_face(rd_moving *moving, const rd_operator *op, int64_t cell, int f, double name,
                            double *names)
{
    const rd_mesh *mesh = op->space->mesh;
    const int64_t dim = op->dim;
    const double *a = corner_of(mesh, cell, rd_face_vertex(f, 0)),
                 *b = corner_of(mesh, cell, rd_face_vertex(f, op->dim - 1));
    const double length = dim == 2 ? hypot(b[0] - a[0], b[1] - a[1]) : 1;
    const double along[] = {(b[0] - a[0]) / length, (b[dim - 1] - a[dim - 1]) / length};
    for (int j = 0; j < dim; j++) {
        const int64_t dof = op->space->cell_dofs[cell * (dim + 1) + rd_face_vertex(f, j)];
        double *tangent = moving->tangent + dof * dim;
        if (dim == 2 && moving->freedom[dof] == RD_FREE) {
            moving->freedom[dof] = RD_SLIDES;
            memcpy(tangent, along, sizeof along);
            names[dof] = name;
        } else if (dim == 1 || names[dof] != name ||
                   fabs(tangent[0] * along[1] - tangent[1] * along[0]) > STRAIGHT) {
            moving->freedom[dof] = RD_PINNED;
            memset(tangent, 0, (size_t)dim * sizeof *tangent);
        }
    }
}

static bool is_seam(const rd_mesh *mesh, int32_t cell, int f)
{
    const int64_t n_corners = mesh->dim + 1, other = mesh->neighbours[cell * n_corners + f];
    const int j = rd_face_vertex(f, 0);
    int match[RD_MAX_DIM + 1];
    if (other < 0)
        return false;
    rd_mesh_match_face(mesh, cell, f, match);
    return mesh->cells[cell * n_corners + j] != mesh->cells[other * n_corners + match[j]];
}

/* Seams stay in place as boundaries do, so that the domain does. */
static void confine(rd_moving *moving, const rd_operator *op)
{
    const rd_mesh *mesh = op->space->mesh;
    for (const rd_boundary_face *face = mesh->boundary_faces;
         face < mesh->boundary_faces + mesh->n_boundary_faces; face++)
        confine_to_face(moving, op, face->cell, face->face, face->boundary, moving->spare);
    for (int32_t cell = 0; cell < mesh->n_cells; cell++)
        for (int f = 0; f <= op->dim; f++)
            if (is_seam(mesh, cell, f))
                confine_to_face(moving, op, cell, f, -1, moving->spare);
}

/* Adds what corner i of a cell has with the others to the links of its dof, which are the last so far. */
static void link_corner(rd_links *links, const rd_operator *op, int32_t dof, int32_t cell, int i)
{
    const rd_mesh *mesh = op->space->mesh;
    double normals[RD_MAX_DIM + 1][RD_MAX_DIM];
    const double volume = rd_mesh_cell_geometry(mesh, mesh->points, cell, normals);
    for (int j = 0; j <= op->dim; j++) {
        const int32_t other = op->space->cell_dofs[(int64_t)cell * op->n_cell_dofs + j];
        if (j == i)
            continue;
        int64_t k = links->start[dof];
        while (k < links->start[dof + 1] && links->other[k] != other)
            k++;
        links->start[dof + 1] += k == links->start[dof + 1];
        links->other[k] = other;
        for (int d = 0; d < op->dim; d++) {
            links->stiffness[k] -= normals[i][d] * normals[j][d] / volume;
            links->reach[k * op->dim + d] = corner_of(mesh, cell, j)[d] - corner_of(mesh, cell, i)[d];
        }
    }
}

static void swap(double *a, double *b)
{
    const double kept = *a;
    *a = *b;
    *b = kept;
}

static void order_links(rd_links *links, int32_t dof, int64_t dim)
{
    int32_t *end = links->start + dof + 1, stiff = links->start[dof];
    while (*end - links->start[dof] < rd_usual_links((int)dim))
        links->other[(*end)++] = dof;
    for (int32_t k = stiff; k < *end; k++) {
        links->stiffness[k] = fmax(links->stiffness[k], 0);
        if (links->stiffness[k] == 0)
            continue;
        const int32_t other = links->other[k];
        links->other[k] = links->other[stiff];
        links->other[stiff] = other;
        swap(links->stiffness + k, links->stiffness + stiff);
        for (int64_t d = 0; d < dim; d++)
            swap(links->reach + k * dim + d, links->reach + stiff * dim + d);
        stiff++;
    }
    links->stiff_end[dof] = stiff;
}

static rd_status link_dofs(rd_moving *moving, const rd_operator *op)
{
    const rd_layout *layout = &op->layout;
    const int64_t most = (int64_t)layout->n_cells * op->n_cell_dofs * op->dim + 5 * (int64_t)layout->n_dofs;
    rd_links *links = &moving->links;
    if (most > INT32_MAX)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "%d cells are too many for a moving mesh", layout->n_cells);
    RD_ALLOCATE(links->start, layout->n_dofs + 1);
    RD_ALLOCATE(links->stiff_end, layout->n_dofs);
    RD_ALLOCATE(links->other, most);
    RD_ALLOCATE(links->stiffness, most);
    RD_ALLOCATE(links->reach, most * op->dim);
    for (int32_t dof = 0; dof < layout->n_dofs; dof++) {
        links->start[dof + 1] = links->start[dof];
        for (int32_t k = layout->around_start[dof]; k < layout->around_start[dof + 1]; k++)
            link_corner(links, op, dof, layout->around[k] / op->n_cell_dofs,
                        layout->around[k] % op->n_cell_dofs);
        order_links(links, dof, op->dim);
    }
    RD_ALLOCATE(moving->couplings, links->start[layout->n_dofs]);
    return RD_OK;
}

static rd_status allocate_scratch(rd_moving *moving, const rd_operator *op)
{
    const rd_layout *layout = &op->layout;
    const int64_t n = layout->n_dofs, n_fields = rd_field_count(op);
    RD_ALLOCATE(moving->records,
                layout->record_start[layout->n_patches] * rd_round_to_block(n_fields + RD_GUESS_EXTRAS));
    RD_ALLOCATE(moving->patches, 2 * (int64_t)layout->n_patches);
    RD_ALLOCATE(moving->fields, n * n_fields);
    RD_ALLOCATE(moving->guess, n * n_fields);
    RD_ALLOCATE(moving->mass, n);
    RD_ALLOCATE(moving->new_bed, n);
    RD_ALLOCATE(moving->spare, n);
    RD_ALLOCATE(moving->weight, n);
    RD_ALLOCATE(moving->shore, op->water ? n : 0);
    RD_ALLOCATE(moving->passed, (int64_t)layout->n_slots * op->n_vars * op->n_cell_dofs);
    RD_ALLOCATE(moving->pull, n * op->dim);
    RD_ALLOCATE(moving->previous, n * op->dim);
    RD_ALLOCATE(moving->x, (int64_t)RD_FIELD_BATCH * op->dim);
    RD_ALLOCATE(moving->values, (int64_t)RD_FIELD_BATCH * (op->n_vars + 2));
    return RD_OK;
}

static rd_status prepare(rd_moving *moving, const rd_operator *op)
{
    const rd_mesh *mesh = op->space->mesh;
    const int64_t n = op->layout.n_dofs, dim = op->dim;
    moving->dim = op->dim;
    moving->n_dofs = op->layout.n_dofs;
    RD_ALLOCATE(moving->offset, n * dim);
    RD_ALLOCATE(moving->target, n * dim);
    RD_ALLOCATE(moving->points, mesh->n_user_vertices * dim);
    RD_ALLOCATE(moving->home, n * dim);
    RD_ALLOCATE(moving->home_edges, op->layout.n_slots * dim * dim);
    RD_ALLOCATE(moving->dof_of_vertex, mesh->n_vertices);
    RD_ALLOCATE(moving->freedom, n);
    RD_ALLOCATE(moving->tangent, n * dim);
    if (op->bed) {
        RD_ALLOCATE(moving->bed, n);
        memcpy(moving->bed, op->bed, (size_t)n * sizeof(double));
    }
    RD_TRY(allocate_scratch(moving, op));
    RD_TRY(link_dofs(moving, op));
    copy_mesh(moving, op);
    confine(moving, op);
    /* The first search builds a tree, which a step must not. */
    int32_t cell;
    double lambda[RD_MAX_DIM + 1];
    return op->water ? rd_locate(op->space->locator, mesh, mesh->points, mesh->points, &cell, lambda) : RD_OK;
}

rd_status rd_moving_create(const rd_operator *op, rd_moving **moving)
{
    rd_moving *made;
    RD_ALLOCATE(made, 1);
    const rd_status status = prepare(made, op);
    if (status == RD_OK)
        *moving = made;
    else
        rd_moving_destroy(made);
    return status;
}

void rd_moving_destroy(rd_moving *moving)
{
    if (!moving)
        return;
    rd_quadrature_free(&moving->bed_rule);
    rd_moving *m = moving;
    void *blocks[] = {m->offset,
                      m->target,
                      m->points,
                      m->bed,
                      m->home,
                      m->home_edges,
                      m->dof_of_vertex,
                      m->freedom,
                      m->tangent,
                      m->links.start,
                      m->links.stiff_end,
                      m->links.other,
                      m->links.stiffness,
                      m->links.reach,
                      m->records,
                      m->patches,
                      m->fields,
                      m->guess,
                      m->mass,
                      m->new_bed,
                      m->spare,
                      m->weight,
                      m->shore,
                      m->passed,
                      m->couplings,
                      m->pull,
                      m->previous,
                      m->x,
                      m->values,
                      m};
    for (size_t b = 0; b < sizeof blocks / sizeof *blocks; b++)
        rd_free(blocks[b]);
}
