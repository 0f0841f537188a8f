/* GMRES without restarts, preconditioned on the right. */
#ifndef RD_BASE_GMRES_H
#define RD_BASE_GMRES_H

#include "base/memory.h"

enum { RD_GMRES_VECTORS = 60 };

typedef struct {
    int64_t size;
    double *basis, *work;
} rd_gmres;

typedef struct {
    bool (*multiply)(void *context, const double *in, double *out); /* false ends the solve */
    void (*precondition)(void *context, const double *in, double *out);
    void *context;
} rd_linear_system;

rd_status rd_gmres_init(rd_gmres *gmres, int64_t size);
void rd_gmres_free(rd_gmres *gmres);

/* Stops at `tolerance`, or after `most` products. Returns the residual's norm over the right side's. */
double rd_gmres_solve(const rd_gmres *gmres, const rd_linear_system *system, const double *right_side,
                      double tolerance, int most, double *x);

/* Summed in a fixed order. */
double rd_inner_product(int64_t size, const double *a, const double *b);

#endif
