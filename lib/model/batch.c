#include "model/batch.h"

#include <math.h>
#include <string.h>

/* By the exponent's bits, which vectorises and raises no floating-point exception. */
static bool all_finite(const double *values, int64_t count)
{
    const uint64_t exponent = UINT64_C(0x7ff) << 52, one = UINT64_C(1) << 52;
    uint64_t carry = 0;
#pragma omp simd reduction(| : carry)
    for (int64_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, values + i, sizeof bits);
        carry |= (bits & exponent) + one;
    }
    return !(carry >> 63);
}

void rd_batch_judge(const rd_batch *batch, const char *name, int32_t code, int64_t rows, double *out)
{
    rd_fault *fault = batch->fault;
    const int64_t count = rows * batch->n;
    if (fault->kind == RD_FAULT_NONE) {
        if (code == RD_CALLBACK_OK && all_finite(out, count))
            return;
        *fault = (rd_fault){.callback = name, .code = code, .t = batch->t, .cell = -1};
        fault->kind = code == RD_CALLBACK_OK      ? RD_FAULT_NOT_FINITE
                      : code == RD_CALLBACK_RETRY ? RD_FAULT_RETRY
                                                  : RD_FAULT_STOP;
        if (code == RD_CALLBACK_OK) {
            int64_t i = 0;
            while (isfinite(out[i]))
                i++;
            fault->value = out[i];
            fault->point = i % batch->n;
        }
    }
    memset(out, 0, (size_t)count * sizeof *out);
}

static void judge_with_cause(const rd_batch *batch, const char *name, int32_t code, uint64_t mark,
                             int64_t rows, double *out)
{
    rd_batch_judge(batch, name, code, rows, out);
    if (code != RD_CALLBACK_OK)
        batch->fault->cause = rd_cause_since(mark);
}

/* What a callback leaves unwritten is zero. */
static double *cleared(const rd_batch *batch, int64_t rows, double *out)
{
    return memset(out, 0, (size_t)(rows * batch->n) * sizeof *out);
}

void rd_call_field(const rd_batch *batch, rd_field_fn call, void *context, const char *name, int64_t rows,
                   double *out)
{
    const uint64_t mark = rd_message_mark();
    const int32_t code =
        batch->fault->kind ? 0 : call(batch->n, batch->x, batch->t, cleared(batch, rows, out), context);
    judge_with_cause(batch, name, code, mark, rows, out);
}

void rd_call_state(const rd_batch *batch, rd_state_hook hook, const char *name, const double *u, int64_t rows,
                   double *out)
{
    const uint64_t mark = rd_message_mark();
    const int32_t code = batch->fault->kind ? 0
                                            : hook.call(batch->n, u, batch->x, batch->t,
                                                        cleared(batch, rows, out), hook.context);
    judge_with_cause(batch, name, code, mark, rows, out);
}

void rd_call_pair(const rd_batch *batch, rd_pair_hook hook, const char *name, const double *u,
                  const double *with, int64_t rows, double *out)
{
    const uint64_t mark = rd_message_mark();
    const int32_t code = batch->fault->kind ? 0
                                            : hook.call(batch->n, u, with, batch->x, batch->t,
                                                        cleared(batch, rows, out), hook.context);
    judge_with_cause(batch, name, code, mark, rows, out);
}
