/* Deferred correction in time on a host's own two operators. See rd_dec(3). */
#ifndef RD_DEC_H
#define RD_DEC_H

#include <rd/base.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rd_dec rd_dec;

/* Arrays hold n values, and `out` overlaps no input. It runs on the thread that steps. */
typedef int32_t (*rd_dec_fn)(int64_t n, const double *u, const double *with, double t, double *out,
                             void *context);

/* Solves residual(u, du/dt, t) = 0 to an order from 1 to 8. `residual` is the high-order operator, with a
 * rate. `solve` inverts the low-order one: with a residual, it gives the change of rate that would cause it,
 * such as the residual over a lumped mass. A null `solve` is the identity. */
RD_API rd_status rd_dec_create(int64_t n, int32_t order, rd_dec_fn residual, rd_dec_fn solve, void *context,
                               rd_dec **dec);
RD_API void rd_dec_destroy(rd_dec **dec);

/* Takes u from t to t + dt. After a failure u is as it was. */
RD_API rd_status rd_dec_step(rd_dec *dec, double t, double dt, double *u);

#ifdef __cplusplus
}
#endif
#endif
