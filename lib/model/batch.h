/* A batch of points, and calls to the host on it. */
#ifndef RD_MODEL_BATCH_H
#define RD_MODEL_BATCH_H

#include "model/model.h"

/* The first thing that went wrong on one thread. The calling thread turns it into a message. */
typedef struct {
    enum { RD_FAULT_NONE, RD_FAULT_RETRY, RD_FAULT_INADMISSIBLE, RD_FAULT_NOT_FINITE, RD_FAULT_STOP } kind;
    const char *callback;
    int32_t code;
    double value;
    double t;
    int64_t point; /* in the batch, until its owner names the cell */
    int32_t cell;
    rd_cause cause;
} rd_fault;

/* Arrays are component first and aligned, and n is a multiple of RD_BLOCK. */
typedef struct {
    const rd_model *model;
    int64_t n;
    const double *x; /* null unless rd_model_needs_points */
    double t;
    double dry;              /* depth at and below which water stands still */
    const double *magnitude; /* of each variable over the domain; it sizes finite differences */
    rd_fault *fault;
    double *work; /* free scratch: copy the batch, then take from the copy */
} rd_batch;

static inline double *rd_batch_take(rd_batch *batch, int64_t rows)
{
    double *taken = batch->work;
    batch->work += rows * batch->n;
    return taken;
}

/* Rows of scratch that any one call into a law may take. */
static inline int64_t rd_batch_work_rows(const rd_model *model)
{
    const int64_t n_vars = model->n_vars;
    return (model->dim + 6) * n_vars * n_vars + (8 * model->dim + 12) * n_vars + 16;
}

/* Judges what a callback returned and wrote. After any fault `out` is zero and no callback is called again,
 * so that a kernel can run to its end and look once. */
void rd_batch_judge(const rd_batch *batch, const char *name, int32_t code, int64_t rows, double *out);

void rd_call_field(const rd_batch *batch, rd_field_fn call, void *context, const char *name, int64_t rows,
                   double *out);
void rd_call_state(const rd_batch *batch, rd_state_hook hook, const char *name, const double *u, int64_t rows,
                   double *out);
void rd_call_pair(const rd_batch *batch, rd_pair_hook hook, const char *name, const double *u,
                  const double *with, int64_t rows, double *out);

#endif
