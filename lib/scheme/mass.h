/* The consistent mass matrix, inverted without inner products.
 *
 * Sweeps with the lumped Bernstein mass converge too slowly to reach more than second order. On a continuous
 * space the lumped rate is therefore improved by Chebyshev passes, in a nearly orthogonal basis whose
 * diagonal is a good preconditioner, with eigenvalue bounds from one element. */
#ifndef RD_SCHEME_MASS_H
#define RD_SCHEME_MASS_H

#include "scheme/strips.h"

typedef struct {
    int cold, warm;
} rd_passes;

/* The largest change that the first pass made, the largest rate, whether a cell is rough, and whether the
 * mesh has a boundary. */
enum { RD_MASS_CHANGE, RD_MASS_RATE, RD_MASS_ROUGH, RD_MASS_BOUNDED, RD_MASS_READINGS };

struct rd_mass {
    /* Discontinuous: from a cell's lumped rate to its true one. */
    double cell_inverse[RD_MAX_DOFS * RD_MAX_DOFS];

    /* Continuous. `matrix` and the loads are divided by the diagonal. A function that is orthogonal to all
     * others needs no passes: it has a row in `lone_load`, and none in the next three. */
    rd_strips lone_load, load, from_bernstein, matrix, to_bernstein;
    double lowest, highest;
    rd_passes passes;
    double (*readings)[RD_MASS_READINGS];      /* by patch */
    double *right_side, *lumped, *iterates[2]; /* records; iterates[0] is the latest */
    uint8_t *frozen;                           /* by dof, or null: on a front, so it keeps its lumped rate */
};

rd_status rd_mass_create(const rd_operator *op, rd_mass **mass);
void rd_mass_destroy(rd_mass *mass);

/* Both take the lumped rate and leave the consistent one. Cells on a front stay lumped.
 * A `warm` solve starts from the correction that the one before it found. */
void rd_mass_solve(rd_operator *op, bool warm, double *rate);
void rd_mass_solve_cells(const rd_operator *op, int32_t patch, double *rate);
/* After the first pass of a cold solve: sets the counts for it and for the warm ones that follow. Collective.
 */
void rd_mass_count_passes(rd_operator *op);

typedef struct {
    enum { RD_MASS_BEGIN, RD_MASS_PASS, RD_MASS_END, RD_MASS_CELLS } phase;
    double *rate;
    const double *current;
    double *other; /* the iterate before, and then the one after */
    double momentum, gain;
    bool warm;
    uint8_t *frozen; /* the mass's, or null while no cell is on a front */
} rd_mass_work;
RD_SIMD_DECLARE(rd_patch_job, rd_mass_patch);

#endif
