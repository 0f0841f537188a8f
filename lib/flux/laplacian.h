/* The Laplacian of a connected graph, and solving with it. */
#ifndef RD_FLUX_LAPLACIAN_H
#define RD_FLUX_LAPLACIAN_H

#include "base/memory.h"

/* In compressed rows, with parallel edges merged: entry (i, adjacent[k]) is -weights[k]. */
typedef struct {
    int32_t n;
    int32_t *start, *adjacent;
    double *weights, *diagonal;
} rd_laplacian;

/* Each of these frees with its own function, after a failure too. Node i of the edges is row rank[i]. */
rd_status rd_laplacian_init(rd_laplacian *matrix, int32_t n_nodes, int32_t n_edges, const int32_t *edges,
                            const double *weights, const int32_t *rank);
void rd_laplacian_free(rd_laplacian *matrix);
rd_status rd_laplacian_check_connected(const rd_laplacian *matrix);

/* rank[i]: when to eliminate row i, so that the factor stays sparse. */
rd_status rd_laplacian_order(const rd_laplacian *matrix, int32_t *rank);

/* Conjugate gradients, in place on x, to a few digits; the caller refines. `work` holds 3 n numbers. */
void rd_laplacian_iterate(const rd_laplacian *matrix, double *x, double *work);

/* Consecutive columns of the factor that are stored with the same rows. */
typedef struct {
    int32_t first, width, n_rows;
    int32_t *rows;  /* rising, its own columns first */
    double *values; /* [row * width + column]; once factored, the diagonal block is inverted */
} rd_panel;

enum { RD_PANEL_WIDTH = 48 };

typedef struct {
    int32_t n_panels; /* zero if the factor would be too full to be worth having */
    rd_panel *panels;
    int32_t *panel_of; /* by column */
    int32_t *rows;
    double *values;
} rd_cholesky;

/* Lays out the panels. */
rd_status rd_cholesky_analyse(rd_cholesky *factor, const rd_laplacian *matrix);
rd_status rd_cholesky_factor(rd_cholesky *factor, const rd_laplacian *matrix);
/* In place, for x that sums to zero. */
void rd_cholesky_solve(const rd_cholesky *factor, double *x);
void rd_cholesky_free(rd_cholesky *factor);

#endif
