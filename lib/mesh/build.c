/* From the caller's arrays to a reordered, connected and partitioned mesh. */
#include "mesh/build.h"

#include <string.h>

/* Rearranges `items` so that place k holds what place order[k] held. */
static rd_status gather(void *items, size_t size, const int32_t *order, int32_t count)
{
    char *gathered = rd_allocate((size_t)count, size);
    if (!gathered)
        return RD_ERROR_MEMORY;
    for (size_t k = 0; k < (size_t)count; k++)
        memcpy(gathered + k * size, (char *)items + (size_t)order[k] * size, size);
    memcpy(items, gathered, (size_t)count * size);
    rd_free(gathered);
    return RD_OK;
}

/* Renames the vertices in the cells by first use, unused ones last; order[new] is the old number. */
static rd_status number_by_first_use(rd_mesh *mesh, int32_t *order)
{
    int32_t *rank; /* the new number plus one */
    RD_ALLOCATE(rank, mesh->n_user_vertices);
    int32_t count = 0;
    for (size_t i = 0; i < (size_t)mesh->n_cells * (mesh->dim + 1); i++) {
        const int32_t vertex = mesh->cells[i];
        if (!rank[vertex]) {
            order[count++] = vertex;
            rank[vertex] = count;
        }
        mesh->cells[i] = rank[vertex] - 1;
    }
    mesh->n_vertices = count;
    for (int32_t vertex = 0; vertex < mesh->n_user_vertices; vertex++)
        if (!rank[vertex])
            order[count++] = vertex;
    rd_free(rank);
    return RD_OK;
}

/* Moves the cells into `order`; the vertices follow, and vertex_order says how. */
static rd_status reorder(rd_mesh *mesh, const int32_t *order, int32_t *vertex_order)
{
    RD_TRY(gather(mesh->cells, (mesh->dim + 1) * sizeof *mesh->cells, order, mesh->n_cells));
    RD_TRY(number_by_first_use(mesh, vertex_order));
    return gather(mesh->points, mesh->dim * sizeof *mesh->points, vertex_order, mesh->n_user_vertices);
}

static rd_status reorder_neighbours(rd_mesh *mesh, const int32_t *order)
{
    const size_t n_faces = (size_t)mesh->dim + 1;
    RD_TRY(gather(mesh->neighbours, n_faces * sizeof *mesh->neighbours, order, mesh->n_cells));
    RD_TRY(gather(mesh->matches, n_faces, order, mesh->n_cells));
    int32_t *place;
    RD_ALLOCATE(place, mesh->n_cells);
    for (int32_t k = 0; k < mesh->n_cells; k++)
        place[order[k]] = k;
    for (size_t i = 0; i < mesh->n_cells * n_faces; i++)
        if (mesh->neighbours[i] >= 0)
            mesh->neighbours[i] = place[mesh->neighbours[i]];
    rd_free(place);
    return RD_OK;
}

static rd_status arrange_by_patch(rd_mesh *mesh, int32_t *order, int32_t *vertex_order)
{
    RD_TRY(rd_mesh_partition(mesh, order));
    RD_TRY(reorder(mesh, order, vertex_order));
    RD_TRY(reorder_neighbours(mesh, order));
    RD_TRY(gather(mesh->cell_to_user, sizeof *mesh->cell_to_user, order, mesh->n_cells));
    return gather(mesh->vertex_to_user, sizeof *mesh->vertex_to_user, vertex_order, mesh->n_user_vertices);
}

static rd_status list_outer_faces(rd_mesh *mesh)
{
    const int32_t n_faces = mesh->dim + 1;
    int32_t count = 0;
    for (int32_t slot = 0; slot < mesh->n_cells * n_faces; slot++)
        count += mesh->neighbours[slot] < 0;
    RD_ALLOCATE(mesh->boundary_faces, count);
    for (int32_t slot = 0; slot < mesh->n_cells * n_faces; slot++)
        if (mesh->neighbours[slot] < 0)
            mesh->boundary_faces[mesh->n_boundary_faces++] =
                (rd_boundary_face){slot / n_faces, slot % n_faces, 0};
    return rd_mesh_name_faces(mesh, 0, NULL, 0, NULL);
}

/* The curve comes first so that every later step walks memory in order, whatever the caller's numbering. */
static rd_status arrange(rd_mesh *mesh)
{
    RD_TRY(rd_mesh_orient_cells(mesh));
    RD_ALLOCATE(mesh->cell_to_user, mesh->n_cells);
    RD_ALLOCATE(mesh->vertex_to_user, mesh->n_user_vertices);
    RD_TRY(rd_mesh_order_along_curve(mesh, mesh->cell_to_user));
    RD_TRY(reorder(mesh, mesh->cell_to_user, mesh->vertex_to_user));
    RD_TRY(rd_mesh_connect(mesh));
    int32_t *orders;
    RD_ALLOCATE(orders, (size_t)mesh->n_cells + mesh->n_user_vertices);
    const rd_status status = arrange_by_patch(mesh, orders, orders + mesh->n_cells);
    rd_free(orders);
    return status == RD_OK ? list_outer_faces(mesh) : status;
}

rd_status rd_mesh_build(int dim, int32_t n_points, double *points, int32_t n_cells, int32_t *cells,
                        rd_mesh **mesh)
{
    rd_mesh *built = rd_allocate(1, sizeof *built);
    if (!built) {
        rd_free(points);
        rd_free(cells);
        return RD_ERROR_MEMORY;
    }
    built->dim = dim;
    built->n_user_vertices = n_points;
    built->points = points;
    built->n_cells = n_cells;
    built->cells = cells;
    const rd_status status = arrange(built);
    if (status != RD_OK)
        rd_mesh_destroy(&built);
    *mesh = built;
    return status;
}
