/* Volumes, normals and centres of simplices. */
#include "mesh/build.h"

#include <stdio.h>

/* cofactors[k] is the determinant times the gradient of barycentric coordinate k + 1. */
static inline double find_cofactors(int dim, const double *const corners[RD_MAX_DIM + 1],
                                    double cofactors[RD_MAX_DIM][RD_MAX_DIM])
{
    if (dim == 1) {
        cofactors[0][0] = 1;
        return corners[1][0] - corners[0][0];
    }
    if (dim == 2) {
        cofactors[0][0] = corners[2][1] - corners[0][1];
        cofactors[0][1] = corners[0][0] - corners[2][0];
        cofactors[1][0] = corners[0][1] - corners[1][1];
        cofactors[1][1] = corners[1][0] - corners[0][0];
        return cofactors[0][0] * cofactors[1][1] - cofactors[0][1] * cofactors[1][0];
    }
    double edges[3][3];
    for (int k = 0; k < 3; k++)
        for (int d = 0; d < 3; d++)
            edges[k][d] = corners[k + 1][d] - corners[0][d];
    for (int k = 0; k < 3; k++) {
        const double *a = edges[(k + 1) % 3], *b = edges[(k + 2) % 3];
        cofactors[k][0] = a[1] * b[2] - a[2] * b[1];
        cofactors[k][1] = a[2] * b[0] - a[0] * b[2];
        cofactors[k][2] = a[0] * b[1] - a[1] * b[0];
    }
    return edges[0][0] * cofactors[0][0] + edges[0][1] * cofactors[0][1] + edges[0][2] * cofactors[0][2];
}

double rd_simplex_determinant(int dim, const double *const corners[RD_MAX_DIM + 1])
{
    double cofactors[RD_MAX_DIM][RD_MAX_DIM];
    return find_cofactors(dim, corners, cofactors);
}

double rd_mesh_cell_geometry(const rd_mesh *mesh, const double *points, int32_t cell,
                             double normals[RD_MAX_DIM + 1][RD_MAX_DIM])
{
    const int dim = rd_known_dim(mesh->dim);
    const double factorial = dim == 3 ? 6 : dim;
    const double *corners[RD_MAX_DIM + 1];
    for (int j = 0; j <= RD_MAX_DIM; j++)
        corners[j] = points + (size_t)rd_cell_vertices(mesh, cell)[j <= dim ? j : 0] * dim;
    double cofactors[RD_MAX_DIM][RD_MAX_DIM] = {{0}};
    const double determinant = find_cofactors(dim, corners, cofactors);
    for (int d = 0; normals && d < dim; d++) {
        normals[0][d] = 0;
        for (int k = 0; k < dim; k++) {
            normals[k + 1][d] = cofactors[k][d] / factorial;
            normals[0][d] -= normals[k + 1][d];
        }
    }
    return determinant / factorial;
}

void rd_mesh_centre(const rd_mesh *mesh, int32_t cell, int face, double centre[RD_MAX_DIM])
{
    const int dim = rd_known_dim(mesh->dim);
    const double weight = 1.0 / (face < 0 ? dim + 1 : dim);
    centre[0] = centre[1] = centre[2] = 0;
    for (int j = 0; j <= dim; j++)
        for (int d = 0; j != face && d < dim; d++)
            centre[d] += weight * rd_corner_point(mesh, cell, j)[d];
}

rd_place rd_place_of_point(int dim, const double *x)
{
    rd_place place;
    if (dim == 1)
        (void)snprintf(place.text, sizeof place.text, "(%.10g)", x[0]);
    else if (dim == 2)
        (void)snprintf(place.text, sizeof place.text, "(%.10g, %.10g)", x[0], x[1]);
    else
        (void)snprintf(place.text, sizeof place.text, "(%.10g, %.10g, %.10g)", x[0], x[1], x[2]);
    return place;
}

rd_place rd_place_of_face(const rd_mesh *mesh, int32_t cell, int face)
{
    double centre[RD_MAX_DIM];
    rd_mesh_centre(mesh, cell, face, centre);
    return rd_place_of_point(mesh->dim, centre);
}
