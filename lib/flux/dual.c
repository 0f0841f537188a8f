#include "flux/dual.h"

#include <stdlib.h>

typedef struct {
    int32_t low, high;
    int64_t link; /* 1 + its place, negative if it runs from high to low */
} entry;

rd_face_function rd_dual_across(const rd_dual *dual, rd_face_function own)
{
    const rd_mesh *mesh = dual->space->mesh;
    const rd_element *element = &dual->space->element;
    rd_face_function other = {mesh->neighbours[(int64_t)own.cell * (mesh->dim + 1) + own.f], 0, 0};
    if (other.cell < 0)
        return other;
    int match[RD_MAX_DIM + 1], index[RD_MAX_DIM + 1] = {0};
    rd_mesh_match_face(mesh, own.cell, own.f, match);
    for (int j = 0; j <= mesh->dim; j++)
        index[match[j]] = element->index[dual->tables.on_face[own.f][own.a]][j];
    const int i = rd_element_find(element, index);
    other.f = match[own.f];
    while (dual->tables.on_face[other.f][other.a] != i)
        other.a++;
    return other;
}

static entry entry_of(const rd_dual *dual, int32_t cell, int k)
{
    const rd_element *element = &dual->space->element;
    int32_t from, to;
    if (k < element->n_edges) {
        from = rd_dual_user_dof(dual, cell, element->edges[k][0]);
        to = rd_dual_user_dof(dual, cell, element->edges[k][1]);
    } else {
        const int nf = dual->tables.face.n_dofs, f = (k - element->n_edges) / nf,
                  a = (k - element->n_edges) % nf;
        const rd_face_function other = rd_dual_across(dual, (rd_face_function){cell, f, a});
        from = rd_dual_user_dof(dual, cell, dual->tables.on_face[f][a]);
        to = other.cell < 0 ? from
                            : rd_dual_user_dof(dual, other.cell, dual->tables.on_face[other.f][other.a]);
    }
    const int64_t link = 1 + (int64_t)cell * dual->n_links + k;
    return from < to ? (entry){from, to, link} : (entry){to, from, -link};
}

static int compare(const void *first, const void *second)
{
    const entry *a = first, *b = second;
    return a->low != b->low ? (a->low > b->low) - (a->low < b->low)
                            : (a->high > b->high) - (a->high < b->high);
}

static rd_status number_edges(rd_dual *dual, entry *entries)
{
    int64_t count = 0;
    for (int32_t cell = 0; cell < dual->space->mesh->n_cells; cell++)
        for (int k = 0; k < dual->n_links; k++) {
            entries[count] = entry_of(dual, cell, k);
            count += entries[count].low != entries[count].high;
        }
    qsort(entries, (size_t)count, sizeof *entries, compare);
    for (int64_t k = 0; k < count; k++)
        dual->n_edges += k == 0 || compare(entries + k - 1, entries + k) != 0;
    RD_ALLOCATE(dual->edges, dual->n_edges);
    for (int64_t k = 0, edge = 0; k < count; k++) {
        edge += k > 0 && compare(entries + k - 1, entries + k) != 0;
        dual->edges[edge][0] = entries[k].low;
        dual->edges[edge][1] = entries[k].high;
        dual->links[llabs(entries[k].link) - 1] = entries[k].link > 0 ? edge + 1 : -edge - 1;
    }
    return RD_OK;
}

static rd_status build(rd_dual *dual)
{
    const rd_space *space = dual->space;
    RD_TRY(rd_tables_init(&dual->tables, &space->element, false, 0));
    dual->n_links = rd_dual_face_link(dual, space->continuous ? 0 : space->mesh->dim + 1, 0);
    const int64_t n_links = (int64_t)space->mesh->n_cells * dual->n_links;
    entry *entries;
    RD_ALLOCATE(dual->links, n_links);
    RD_ALLOCATE(entries, n_links);
    const rd_status status = number_edges(dual, entries);
    rd_free(entries);
    return status;
}

rd_status rd_dual_create(rd_space *space, rd_dual **dual)
{
    rd_dual *made;
    RD_ALLOCATE(made, 1);
    made->space = rd_space_retain(space);
    const rd_status status = build(made);
    if (status == RD_OK)
        *dual = made;
    else
        rd_dual_release(made);
    return status;
}

rd_dual *rd_dual_retain(rd_dual *dual)
{
    rd_retain(&dual->references);
    return dual;
}

void rd_dual_release(rd_dual *dual)
{
    if (!dual || !rd_release(&dual->references))
        return;
    rd_tables_free(&dual->tables);
    rd_space_destroy(&dual->space);
    rd_free(dual->edges);
    rd_free(dual->links);
    rd_free(dual);
}
