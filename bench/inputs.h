/* Inputs that several benchmarks share. */
#ifndef RD_BENCH_INPUTS_H
#define RD_BENCH_INPUTS_H

#include "common/driver.h"

#include <math.h>
#include <stdlib.h>

#define GRAVITY 9.81

/* In shallow water on [0, 20]^2, carried by a current of (1, 1). */
static inline int32_t water_vortex(int64_t n, const double *x, double t, double *u, void *context)
{
    (void)t, (void)context;
    for (int64_t i = 0; i < n; i++) {
        const double dx = x[i] - 10, dy = x[n + i] - 10, swirl = exp((1 - dx * dx - dy * dy) / 2);
        u[i] = 1 - swirl * swirl / (2 * GRAVITY);
        u[n + i] = u[i] * (1 - dy * swirl);
        u[2 * n + i] = u[i] * (1 + dx * swirl);
    }
    return RD_CALLBACK_OK;
}

/* Fisher and Yates, on Knuth's linear congruence. */
static inline int64_t *random_order(int64_t n)
{
    int64_t *order = allocate(n, sizeof *order);
    uint64_t state = (uint64_t)n;
    for (int64_t i = 0; i < n; i++) {
        state = state * 6364136223846793005U + 1442695040888963407U;
        const int64_t other = (int64_t)((state >> 24) % (uint64_t)(i + 1));
        order[i] = order[other];
        order[other] = i;
    }
    return order;
}

/* The same cells and points, numbered at random. `elapsed` gets the time of rd_mesh_create. */
static inline rd_mesh *shuffle_mesh(const rd_mesh *mesh, double *elapsed)
{
    int32_t dim;
    int64_t n_points, n_cells;
    check(rd_mesh_get_size(mesh, &dim, &n_points, &n_cells));
    double *points = allocate(2 * n_points * dim, sizeof *points), *new_points = points + n_points * dim;
    int64_t *cells = allocate(2 * n_cells * (dim + 1), sizeof *cells),
            *new_cells = cells + n_cells * (dim + 1);
    int64_t *point_order = random_order(n_points), *cell_order = random_order(n_cells);
    check(rd_mesh_get_points(mesh, points));
    check(rd_mesh_get_cells(mesh, cells));
    for (int64_t i = 0; i < n_points; i++)
        for (int d = 0; d < dim; d++)
            new_points[point_order[i] * dim + d] = points[i * dim + d];
    for (int64_t i = 0; i < n_cells; i++)
        for (int j = 0; j <= dim; j++)
            new_cells[cell_order[i] * (dim + 1) + j] = point_order[cells[i * (dim + 1) + j]];

    rd_mesh *shuffled;
    const double start = seconds();
    check(rd_mesh_create(dim, n_points, new_points, n_cells, new_cells, &shuffled));
    *elapsed = seconds() - start;
    free(points);
    free(cells);
    free(point_order);
    free(cell_order);
    return shuffled;
}

#endif
