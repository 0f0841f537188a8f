/* Runs of dofs as batches. */
#ifndef RD_STEP_DOFS_SIMD_H
#define RD_STEP_DOFS_SIMD_H

#include "base/simd.h"
#include "step/engine.h"

typedef struct {
    int32_t first, count;
    rd_batch batch; /* padded with copies of the last dof */
} rd_dofs;

RD_INLINE void rd_read_rows(const rd_dofs *dofs, const double *field, vd *rows, int width)
{
    const int64_t m = dofs->batch.n / RD_LANES, whole = dofs->count / RD_LANES;
    static const int32_t in_order[RD_BLOCK] = {0, 1, 2, 3};
    field += (int64_t)dofs->first * width;
    for (int64_t v = 0; v < whole; v++)
        if (width == 1)
            rows[v] = vload(field + v * RD_LANES);
        else
            vgather_records(field + v * RD_LANES * width, width, in_order, rows + v, m);
    for (int64_t i = whole * RD_LANES; i < dofs->batch.n; i++)
        for (int64_t c = 0; c < width; c++)
            ((double *)rows)[c * dofs->batch.n + i] =
                field[(i < dofs->count ? i : dofs->count - 1) * width + c];
}

/* A field's records as rows, on the batch's scratch. */
static inline vd *rd_read_dofs(rd_dofs *dofs, const double *field, int width)
{
    vd *rows = (vd *)rd_batch_take(&dofs->batch, width);
    if (width == 1)
        rd_read_rows(dofs, field, rows, 1);
    else if (width == 3)
        rd_read_rows(dofs, field, rows, 3);
    else if (width == 4)
        rd_read_rows(dofs, field, rows, 4);
    else
        rd_read_rows(dofs, field, rows, width);
    return rows;
}

static inline rd_dofs rd_open_dofs(const rd_operator *op, rd_worker *worker, int32_t first, int32_t end,
                                   double t)
{
    rd_dofs dofs = {.first = first, .count = end - first < rd_dof_batch(op) ? end - first : rd_dof_batch(op)};
    dofs.batch = rd_worker_batch(op, worker, rd_round_to_block(dofs.count), t);
    if (op->geometry.dof_points)
        dofs.batch.x = (double *)rd_read_dofs(&dofs, op->geometry.dof_points, op->dim);
    return dofs;
}

static inline void rd_close_dofs(const rd_operator *op, const rd_dofs *dofs)
{
    rd_place_fault_at_dofs(op, dofs->batch.fault, dofs->first, dofs->count);
}

#endif
