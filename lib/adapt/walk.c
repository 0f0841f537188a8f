/* Finding a point from a cell near it. */
#include "adapt/moving.h"

#include <math.h>

enum { MOST_HOPS = 400 };

#define TOLERANCE 1e-10

/* Fills lambda, and returns the corner whose is least. */
static int weigh(const rd_mesh *mesh, const double *points, const double *x, int64_t cell, double *lambda)
{
    const int64_t dim = mesh->dim;
    const int32_t *corners = mesh->cells + cell * (dim + 1);
    const double *a = points + corners[0] * dim, *b = points + corners[1] * dim,
                 *c = points + corners[dim] * dim;
    if (dim == 1) {
        lambda[1] = (x[0] - a[0]) / (b[0] - a[0]);
        lambda[0] = 1 - lambda[1];
        return lambda[1] < lambda[0];
    }
    const double inverse = 1 / ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]));
    lambda[1] = ((x[0] - a[0]) * (c[1] - a[1]) - (x[1] - a[1]) * (c[0] - a[0])) * inverse;
    lambda[2] = ((b[0] - a[0]) * (x[1] - a[1]) - (b[1] - a[1]) * (x[0] - a[0])) * inverse;
    lambda[0] = 1 - lambda[1] - lambda[2];
    const int least = lambda[1] < lambda[0];
    return lambda[2] < lambda[least] ? 2 : least;
}

bool rd_walk(const rd_mesh *mesh, const double *points, const double *x, int32_t *cell, double *lambda)
{
    const int64_t n_corners = mesh->dim + 1;
    for (int hop = 0; hop < MOST_HOPS; hop++) {
        const int face = weigh(mesh, points, x, *cell, lambda);
        if (lambda[face] >= -TOLERANCE)
            return true;
        const int32_t next = mesh->neighbours[*cell * n_corners + face];
        if (next < 0) /* large coordinates put a point of the boundary further outside it */
            return lambda[face] > -1e-6;
        *cell = next;
    }
    return false;
}

void rd_walk_or_scan(const rd_mesh *mesh, const double *points, const double *x, int32_t *cell,
                     double *lambda)
{
    if (rd_walk(mesh, points, x, cell, lambda))
        return;
    double best = -HUGE_VAL;
    for (int32_t other = 0; other < mesh->n_cells && best < 0; other++) {
        const int face = weigh(mesh, points, x, other, lambda);
        if (lambda[face] > best)
            best = lambda[face], *cell = other;
    }
    weigh(mesh, points, x, *cell, lambda);
}
