/* The size and shape of each cell. */
#include "mesh/build.h"

#include <math.h>

typedef struct {
    double measure, height, shape;
} quality;

/* Each normal's length is the measure over the height above that face; their sum, over the inradius. */
static quality quality_of(const rd_mesh *mesh, int32_t cell)
{
    const int dim = rd_known_dim(mesh->dim);
    const double origin[RD_MAX_DIM] = {0};
    double normals[RD_MAX_DIM + 1][RD_MAX_DIM], largest = 0, sum = 0, longest_squared = 0;
    const double measure = rd_mesh_cell_geometry(mesh, mesh->points, cell, normals);
    for (int j = 0; j <= dim; j++) {
        const double length = sqrt(rd_squared_distance(dim, normals[j], origin));
        largest = fmax(largest, length);
        sum += length;
        for (int k = 0; k < j; k++) {
            const double *x = rd_corner_point(mesh, cell, j), *y = rd_corner_point(mesh, cell, k);
            longest_squared = fmax(longest_squared, rd_squared_distance(dim, x, y));
        }
    }
    const double regular_inradius = sqrt(longest_squared / (2 * dim * (dim + 1)));
    return (quality){measure, measure / largest, measure / sum / regular_inradius};
}

rd_status rd_mesh_get_quality(const rd_mesh *mesh, double *measures, double *heights, double *shapes)
{
    RD_NOT_NULL(mesh);
    for (int32_t cell = 0; cell < mesh->n_cells; cell++) {
        const quality found = quality_of(mesh, cell);
        const int32_t user = mesh->cell_to_user[cell];
        if (measures)
            measures[user] = found.measure;
        if (heights)
            heights[user] = found.height;
        if (shapes)
            shapes[user] = found.shape;
    }
    return RD_OK;
}
