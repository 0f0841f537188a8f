/* Where small cells are needed. */
#include "adapt/sweep.h"

#include <math.h>

/* A slope or a curvature this many times its mean over the domain gets the smallest cells. Means, unlike
 * maxima, let a weak wave be seen beside a shock, and bound the share of the domain that is refined. */
#define STEEP 30.0
#define CURVED 5.0

/* Leaves the slope in `weight`, infinite at a shoreline, the curvature in `spare`, and the integrals of both
 * in `patches`. The second difference at the boundary lacks the cells outside. */
static void collect_signs(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    rd_moving *moving = ((const rd_sweep *)arguments)->moving;
    const int count = RD_MONITOR_EXTRAS + (op->water ? 1 : op->n_vars);
    const double *sums = rd_collect(op, moving, patch, count);
    double slopes = 0, bends = 0;
    for (int32_t dof = op->layout.dof_start[patch]; dof < op->layout.dof_start[patch + 1]; dof++) {
        double bend = 0;
        for (int c = RD_MONITOR_EXTRAS; c < count && moving->freedom[dof] == RD_FREE; c++)
            bend += fabs(sums[c]);
        slopes += sums[RD_SLOPE];
        bends += bend;
        moving->weight[dof] =
            sums[RD_SHORELINE] > 0 ? HUGE_VAL : sums[RD_SLOPE] * op->geometry.inverse_mass[dof];
        moving->spare[dof] = bend * op->geometry.inverse_mass[dof];
        sums += rd_sweep_width(count);
    }
    moving->patches[2 * (int64_t)patch] = slopes;
    moving->patches[2 * (int64_t)patch + 1] = bends;
}

void rd_moving_monitor(rd_moving *moving, rd_operator *op, const rd_survey *survey, const double *u)
{
    const rd_sweep job = {.moving = moving, .survey = survey};
    rd_load_fields(moving, op, u);
    rd_for_patches(op, RD_SIMD_PICK(rd_patch_job, rd_monitor_patch, op->isa), &job);
    rd_for_patches(op, collect_signs, &job);
    const double size = moving->size, volume = op->dim == 1 ? size : size * size;
    double slope = 0.1 / size, bend = 1 / (size * size); /* so that round-off is no wave */
    for (int64_t patch = 0; patch < op->layout.n_patches; patch++) {
        slope += moving->patches[2 * patch] / volume;
        bend += moving->patches[2 * patch + 1] / volume;
    }
    const double per_slope = 1 / (STEEP * slope), per_bend = 1 / (CURVED * bend);
    for (int32_t dof = 0; dof < moving->n_dofs; dof++) {
        const double steep = moving->weight[dof] * per_slope, curved = moving->spare[dof] * per_bend;
        const double need = steep > curved ? steep : curved;
        moving->weight[dof] = need < 1 ? need : 1;
    }
}

static rd_status ask_host(rd_moving *moving, const rd_operator *op, rd_state_hook monitor, double t,
                          int64_t first, int64_t n)
{
    double *need = moving->weight + first;
    char place[128];
    for (int64_t k = 0; k < n; k++)
        need[k] = NAN; /* shows what the function leaves unset */
    const int32_t code = monitor.call(n, moving->values, moving->x, t, need, monitor.context);
    if (code != RD_CALLBACK_OK)
        return RD_FAIL(RD_ERROR_CALLBACK, "the monitor callback returned %d at time %.9g", code, t);
    for (int64_t k = 0; k < n; k++) {
        if (isnan(need[k]))
            return RD_FAIL(RD_ERROR_STATE, "the monitor callback gave NaN at time %.9g in %s", t,
                           rd_operator_name_cell(op, rd_cell_at_dof(op, (int32_t)(first + k)), place));
        need[k] = fmin(fmax(need[k], 0), 1);
    }
    return RD_OK;
}

rd_status rd_moving_host_monitor(rd_moving *moving, const rd_operator *op, rd_state_hook monitor,
                                 const double *u, double t)
{
    for (int64_t first = 0; first < moving->n_dofs; first += RD_FIELD_BATCH) {
        const int64_t n = moving->n_dofs - first < RD_FIELD_BATCH ? moving->n_dofs - first : RD_FIELD_BATCH;
        for (int64_t k = 0, dof = first; k < n; k++, dof++) {
            for (int64_t d = 0; d < op->dim; d++)
                moving->x[d * n + k] = moving->home[dof * op->dim + d] + moving->offset[dof * op->dim + d];
            for (int64_t c = 0; c < op->n_vars; c++)
                moving->values[c * n + k] = u[dof * op->n_vars + c];
        }
        RD_TRY(ask_host(moving, op, monitor, t, first, n));
    }
    return RD_OK;
}
