/* A run of cells that goes through the kernels together, one cell to a vector lane.
 * Its arrays are rows of batch.n doubles, small enough to stay in the first-level cache. */
#ifndef RD_SCHEME_CHUNK_H
#define RD_SCHEME_CHUNK_H

#include "scheme/operator.h"

struct rd_chunk {
    rd_operator *op;
    const rd_stage *stage;
    rd_worker *worker;
    int32_t first;                                                         /* cell */
    enum { RD_ANY_FORM, RD_WATER_FORM, RD_THREE_FORM, RD_FOUR_FORM } form; /* see rd_form */
    rd_batch batch; /* one point a cell; x is the centroid */

    double *u, *guess; /* [c][i]; the guess may be null */
    double *bed;       /* [i]; shallow water only */
    double *corners;   /* [d][j]; null unless the model needs points */
    double *speed;     /* the largest of the cell's */
    double *mean;      /* [c], of u */
    double *flux;      /* [d][c][i], of the coefficients; null until something needs it */

    double *psi;     /* [c][i]: the result */
    double *forcing; /* [c][i] or null: sources and products, kept out of the low-order blend */
    double *total;   /* [c]: the residual of the whole equation, guess included */
    double *strong;  /* [c][i]: its Galerkin split; only for a scheme with a split of its own */
    double *rough;   /* the sensor's verdict, from 0 to 1 */

    double *viscous_rate, *wave_speed; /* kept from rd_open_viscous to rd_close_viscous */
};

typedef struct {
    rd_stage stage;
    const double *solved;
} rd_settling;

/* Add the cells' residuals, of an rd_stage or an rd_settling, into the patch's records. */
RD_SIMD_DECLARE(rd_patch_job, rd_evaluate_patch);
RD_SIMD_DECLARE(rd_patch_job, rd_settle_patch);

#endif
