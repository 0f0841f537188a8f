/* The life of a mesh handle. */
#include "mesh/build.h"
#include "mesh/part.h"

#include <inttypes.h>
#include <string.h>

static rd_status check_indices(int dim, int64_t n_points, int64_t n_cells, const int64_t *cells)
{
    for (int64_t i = 0; i < n_cells * (dim + 1); i++)
        RD_REQUIRE(cells[i] >= 0 && cells[i] < n_points,
                   "cell %" PRId64 " has vertex %" PRId64 ", but the points are numbered 0 to %" PRId64,
                   i / (dim + 1), cells[i], n_points - 1);
    return RD_OK;
}

rd_status rd_mesh_create(int32_t dim, int64_t n_points, const double *points, int64_t n_cells,
                         const int64_t *cells, rd_mesh **mesh)
{
    RD_DEFAULT_FLOATS;
    RD_NOT_NULL(mesh);
    *mesh = NULL;
    RD_REQUIRE(dim >= 1 && dim <= RD_MAX_DIM, "a mesh has 1, 2 or 3 dimensions, not %d", dim);
    RD_REQUIRE(n_points >= 1 && n_points <= RD_MAX_POINTS, "a mesh has 1 to %d points, not %" PRId64,
               RD_MAX_POINTS, n_points);
    RD_REQUIRE(n_cells >= 1 && n_cells <= RD_MAX_CELLS, "a mesh has 1 to %d cells, not %" PRId64,
               RD_MAX_CELLS, n_cells);
    RD_NOT_NULL(points);
    RD_NOT_NULL(cells);
    RD_TRY(check_indices(dim, n_points, n_cells, cells));

    double *own_points = rd_allocate((size_t)n_points, dim * sizeof *own_points);
    int32_t *own_cells = rd_allocate((size_t)n_cells, (dim + 1) * sizeof *own_cells);
    if (!own_points || !own_cells) {
        rd_free(own_points);
        rd_free(own_cells);
        return RD_ERROR_MEMORY;
    }
    memcpy(own_points, points, (size_t)n_points * dim * sizeof *points);
    for (int64_t i = 0; i < n_cells * (dim + 1); i++)
        own_cells[i] = (int32_t)cells[i];
    return rd_mesh_build(dim, (int32_t)n_points, own_points, (int32_t)n_cells, own_cells, mesh);
}

rd_mesh *rd_mesh_retain(rd_mesh *mesh)
{
    rd_retain(&mesh->references);
    return mesh;
}

rd_status rd_mesh_check_unshared(const rd_mesh *mesh, const char *action)
{
    if (mesh->part)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "cannot %s once the mesh is distributed: do it first", action);
    if (atomic_load(&mesh->references) > 0)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "cannot %s while a space holds the mesh: do it first", action);
    return RD_OK;
}

void rd_regions_free(int32_t count, rd_region *regions)
{
    for (int32_t r = 0; r < count; r++) {
        rd_free(regions[r].name);
        rd_free(regions[r].cells);
    }
    rd_free(regions);
}

static void free_mesh(rd_mesh *mesh)
{
    for (int32_t b = 0; b < mesh->n_boundaries; b++)
        rd_free(mesh->boundary_names[b]);
    rd_regions_free(mesh->n_regions, mesh->regions);
    rd_free(mesh->points);
    rd_free(mesh->cells);
    rd_free(mesh->vertex_to_user);
    rd_free(mesh->cell_to_user);
    rd_free(mesh->user_corners);
    rd_free(mesh->neighbours);
    rd_free(mesh->matches);
    rd_free(mesh->boundary_faces);
    rd_free((void *)mesh->boundary_names);
    rd_free(mesh->named_faces);
    rd_free(mesh->patch_start);
    rd_free(mesh->elevations);
    rd_part_destroy(mesh->part);
    rd_free(mesh);
}

void rd_mesh_destroy(rd_mesh **mesh)
{
    if (!mesh || !*mesh)
        return;
    if (rd_release(&(*mesh)->references))
        free_mesh(*mesh);
    *mesh = NULL;
}
