/* Checks each cell and orders its corners by position alone, so that neither the caller's orientation nor
 * its numbering reaches the results. */
#include "mesh/build.h"

#include <float.h>
#include <math.h>

static rd_status check_points(const rd_mesh *mesh)
{
    const size_t dim = (size_t)mesh->dim;
    for (size_t i = 0; i < mesh->n_user_vertices * dim; i++)
        if (!isfinite(mesh->points[i]))
            return RD_FAIL(RD_ERROR_MESH, "point %zu has a coordinate that is not finite: %s", i / dim,
                           rd_place_of_point(mesh->dim, mesh->points + i / dim * dim).text);
    return RD_OK;
}

static bool precedes(int dim, const double *a, const double *b)
{
    int d = 0;
    while (d < dim - 1 && a[d] == b[d])
        d++;
    return a[d] < b[d];
}

/* The determinant that rounding of the coordinates could give to a flat cell. */
static double determinant_noise(int dim, const double *const corners[RD_MAX_DIM + 1])
{
    double extent[RD_MAX_DIM] = {1, 1, 1}, magnitude[RD_MAX_DIM] = {0, 0, 0};
    for (int d = 0; d < dim; d++) {
        double low = corners[0][d], high = low;
        for (int j = 1; j <= dim; j++) {
            low = corners[j][d] < low ? corners[j][d] : low;
            high = corners[j][d] > high ? corners[j][d] : high;
        }
        extent[d] = high - low;
        magnitude[d] = high > -low ? high : -low;
    }
    return 4 * DBL_EPSILON *
           (magnitude[0] * extent[1] * extent[2] + extent[0] * magnitude[1] * extent[2] +
            extent[0] * extent[1] * magnitude[2]);
}

static rd_status orient_cell(rd_mesh *mesh, int32_t cell)
{
    const int dim = mesh->dim;
    int32_t *vertices = mesh->cells + (size_t)cell * (dim + 1);
    const double *corners[RD_MAX_DIM + 1] = {mesh->points, mesh->points, mesh->points, mesh->points};
    int32_t given[RD_MAX_DIM + 1] = {0};
    int source[RD_MAX_DIM + 1] = {0};
    for (int j = 0; j <= dim; j++) {
        const double *x = rd_corner_point(mesh, cell, j);
        int k = j;
        for (; k > 0 && precedes(dim, x, corners[k - 1]); k--) {
            corners[k] = corners[k - 1];
            source[k] = source[k - 1];
        }
        corners[k] = x;
        source[k] = j;
        given[j] = vertices[j];
    }
    const double determinant = rd_simplex_determinant(dim, corners);
    if (!isnormal(determinant) || !(fabs(determinant) > determinant_noise(dim, corners)))
        return RD_FAIL(RD_ERROR_MESH, "cell %d at %s is degenerate: its size is %s", cell,
                       rd_place_of_face(mesh, cell, -1).text,
                       isfinite(determinant) ? "zero to round-off" : "not finite");
    for (int j = 0; j <= dim; j++) {
        const int from = source[determinant < 0 && j >= dim - 1 ? 2 * dim - 1 - j : j];
        vertices[j] = given[from];
        mesh->user_corners[cell] |= rd_pack_corner(from, j);
    }
    return RD_OK;
}

rd_status rd_mesh_orient_cells(rd_mesh *mesh)
{
    RD_TRY(check_points(mesh));
    RD_ALLOCATE(mesh->user_corners, mesh->n_cells);
    for (int32_t cell = 0; cell < mesh->n_cells; cell++)
        RD_TRY(orient_cell(mesh, cell));
    return RD_OK;
}
