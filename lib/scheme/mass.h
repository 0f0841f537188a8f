/* The consistent mass matrix, inverted without inner products.
 *
 * Sweeps with the lumped Bernstein mass converge too slowly to reach more than second order. On a continuous
 * space the lumped rate is therefore improved by Chebyshev passes, in a nearly orthogonal basis whose
 * diagonal is a good preconditioner, with eigenvalue bounds from one element. */
#ifndef RD_SCHEME_MASS_H
#define RD_SCHEME_MASS_H

#include "scheme/operator.h"

typedef struct {
    int64_t *start;
    int32_t *columns;
    double *values;
} rd_sparse;

struct rd_mass {
    /* Discontinuous: from a cell's lumped rate to its true one. */
    double cell_inverse[RD_MAX_DOFS * RD_MAX_DOFS];

    /* Continuous. `matrix` and `load` are divided by the diagonal. */
    rd_sparse matrix, load, from_bernstein, to_bernstein;
    double lowest, highest;
    int cold_passes, warm_passes;
    double *right_side, *lumped, *iterates[2]; /* records; iterates[0] is the latest */
    uint8_t *frozen;                           /* by dof: on a front, so it keeps its lumped rate */
};

rd_status rd_mass_create(const rd_operator *op, rd_mass **mass);
void rd_mass_destroy(rd_mass *mass);

/* Both take the lumped rate and leave the consistent one. Cells on a front stay lumped.
 * A `warm` solve starts from the correction that the one before it found. */
void rd_mass_solve(rd_operator *op, bool warm, double *rate);
void rd_mass_solve_cells(const rd_operator *op, int32_t patch, double *rate);

typedef struct {
    enum { RD_MASS_BEGIN, RD_MASS_PASS, RD_MASS_END, RD_MASS_CELLS } phase;
    double *rate;
    const double *current;
    double *other; /* the iterate before, and then the one after */
    double momentum, gain;
    bool warm;
} rd_mass_work;
RD_SIMD_DECLARE(rd_patch_job, rd_mass_patch);

#endif
