/* Physics at a batch of points: the built-in laws and the host's, behind one table.
 *
 * The flux of shallow water leaves out the hydrostatic pressure, which only balances the bed when the two are
 * taken together as g H grad(H + b). Its Jacobian, waves and Riemann fluxes are those of the whole flux. */
#ifndef RD_MODEL_LAW_H
#define RD_MODEL_LAW_H

#include "model/batch.h"

typedef void rd_law_map(const rd_batch *batch, const double *u, double *out);
typedef void rd_law_pair(const rd_batch *batch, const double *u, const double *with, double *out);
typedef void rd_law_riemann(const rd_batch *batch, const double *left, const double *right,
                            const double *normal, double *flux);

typedef struct {
    rd_law_map *flux;         /* out[d][c] */
    rd_law_pair *flux_change; /* with du: out[d] = (df_d/du + B_d) du */
    rd_law_map *speed;        /* the fastest wave in any direction */
    rd_law_map *margin;       /* not negative where the state is physical; null if all are */
    rd_law_pair *waves;       /* with a unit normal: n_vars speeds, right[wave][c], left[wave][c] */
    rd_law_riemann *hllc;     /* null where it has no meaning */
    /* The state at which the Jacobian turns a jump in u into the jump in f; null for the mean. */
    rd_law_pair *roe_average;
} rd_law;

RD_SIMD_DECLARE(const rd_law, rd_scalar_law);
RD_SIMD_DECLARE(const rd_law, rd_euler_law);
RD_SIMD_DECLARE(const rd_law, rd_water_law);
RD_SIMD_DECLARE(const rd_law, rd_host_law);

const rd_law *rd_law_of(const rd_model *model, rd_isa isa);

/* The smaller of the law's margin and the host's, and negative where the state is not finite. */
typedef void rd_margin_finder(const rd_law *law, const rd_batch *batch, const double *u, double *margin);
RD_SIMD_DECLARE(rd_margin_finder, rd_law_margin);

/* Whether `waves` is cheap enough for every cell: not so when it falls back on LAPACK. */
static inline bool rd_model_knows_waves(const rd_model *model)
{
    return model->kind != RD_HOST_LAW || model->n_vars == 1 || model->eigenvectors.call;
}

/* The waves of the matrices a[c][k] by LAPACK. Where they are complex or incomplete, each variable becomes a
 * wave of speed zero, which leaves an upwind flux to its entropy fix. */
void rd_decompose(int n_vars, int64_t n, const double *a, double *waves);

typedef enum { RD_RUSANOV, RD_HLLC, RD_ROE, RD_HOST_RIEMANN } rd_riemann_kind;

/* The whole flux along a unit normal, given a bound on the wave speeds. */
typedef void rd_riemann_solver(rd_riemann_kind kind, const rd_law *law, const rd_batch *batch,
                               const double *left, const double *right, const double *normal,
                               const double *speed, double *flux);
RD_SIMD_DECLARE(rd_riemann_solver, rd_riemann);
/* Adds to such a flux the left side's half of the non-conservative product, if the law has one. */
RD_SIMD_DECLARE(rd_law_riemann, rd_add_jump_product);

#endif
