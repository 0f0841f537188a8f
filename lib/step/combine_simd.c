/* States and means from stored rates. */
#include "step/dofs_simd.h"

RD_INLINE void sum_counted(const rd_combination *job, int64_t first, int64_t end, double factor, int count)
{
    const double *base = job->base, *terms[2 * RD_MAX_NODES];
    double *out = job->out, weights[2 * RD_MAX_NODES];
    RD_UNROLL
    for (int t = 0; t < count; t++) {
        terms[t] = job->terms[t];
        weights[t] = factor * job->weights[t];
    }
    int64_t k = first;
    for (; k + RD_LANES <= end; k += RD_LANES) {
        vd sum = vsplat(-0.0);
        RD_UNROLL
        for (int t = 0; t < count; t++)
            sum += weights[t] * vload(terms[t] + k);
        vstore(out + k, base ? vload(base + k) + sum : sum);
    }
    for (; k < end; k++) {
        double sum = 0;
        for (int t = 0; t < count; t++)
            sum += weights[t] * terms[t][k];
        out[k] = base ? base[k] + sum : sum;
    }
}

static void sum_terms(const rd_combination *job, int64_t first, int64_t end, double factor)
{
    if (job->count == 1)
        sum_counted(job, first, end, factor, 1);
    else if (job->count == 2)
        sum_counted(job, first, end, factor, 2);
    else if (job->count == 4)
        sum_counted(job, first, end, factor, 4);
    else
        sum_counted(job, first, end, factor, job->count);
}

/* A stage's state is only ever an argument of the flux, so mending it costs no conservation. */
static void clip_to_admissible(const rd_operator *op, int32_t patch, rd_worker *worker,
                               const rd_combination *job)
{
    const int64_t n_vars = op->n_vars;
    const int32_t end = op->layout.dof_start[patch + 1];
    for (int32_t first = op->layout.dof_start[patch]; first < end; first += rd_dof_batch(op)) {
        rd_dofs dofs = rd_open_dofs(op, worker, first, end, job->t);
        const double *u = (double *)rd_read_dofs(&dofs, job->out, op->n_vars);
        double *margin = rd_batch_take(&dofs.batch, 1);
        RD_SIMD(rd_law_margin)(op->law, &dofs.batch, u, margin);
        const bool any = vany_negative(margin, dofs.batch.n);
        for (int64_t i = 0; i < dofs.count && any; i++)
            if (margin[i] < 0)
                /* NOLINTNEXTLINE(clang-analyzer-core.*): RD_CLIP comes with a base */
                memcpy(job->out + (first + i) * n_vars, job->base + (first + i) * n_vars,
                       (size_t)n_vars * sizeof(double));
        rd_close_dofs(op, &dofs);
    }
}

/* Dry, or faster than the waves that it started the step with. */
RD_INLINE vmask is_suspect(const vd *u, vd speed, double dry, int dim)
{
    const vd most = speed * u[0], stirring = vabs(u[1]) + vabs(u[dim]); /* its square could underflow */
    return (u[0] < 0.0) | (vselect(u[0] > dry, vdot(u + 1, u + 1, dim) - most * most, stirring) > 0.0);
}

/* Water that has all but left keeps its old velocity; no water outruns the fastest wave by far. */
static void mend_stage(const rd_operator *op, const double *old, double *u)
{
    const double dry = op->survey->dry;
    u[0] = u[0] > 0 ? u[0] : 0;
    const double discharge = sqrt(u[1] * u[1] + (op->dim == 2 ? u[2] * u[2] : 0));
    const double most = u[0] > dry ? 2 * op->survey->max_speed * u[0] : 0;
    for (int d = 1; d <= op->dim; d++)
        /* NOLINTNEXTLINE(clang-analyzer-core.*): RD_CLIP comes with a base */
        if (u[0] > dry && u[0] < 0.5 * old[0])
            u[d] = old[d] * u[0] / old[0];
        else if (discharge > most && (u[0] <= dry || op->survey->max_speed > 0))
            u[d] *= most / discharge;
}

RD_INLINE void scan_water(const rd_operator *op, int32_t patch, const rd_combination *job, int dim)
{
    const rd_suspects *suspects = &job->engine->suspects;
    const int32_t first = op->layout.dof_start[patch], end = op->layout.dof_start[patch + 1];
    const double dry = op->survey->dry, *speed = op->survey->speed;
    int32_t count = 0;
    for (int32_t dof = first; dof < end; dof += RD_LANES) {
        int32_t index[RD_LANES];
        RD_UNROLL
        for (int lane = 0; lane < RD_LANES; lane++)
            index[lane] = dof + lane < end ? dof + lane : dof;
        vd u[3] = {0};
        if (dof + 2 * RD_LANES <= end) {
            vgather_records(job->out, dim + 1, index, u, 1);
        } else { /* a wide load would reach into another thread's dofs */
            for (int c = 0; c <= dim; c++)
                for (int lane = 0; lane < RD_LANES; lane++)
                    VLANE(u[c], lane) = job->out[(int64_t)index[lane] * (dim + 1) + c];
        }
        const vmask suspect = is_suspect(u, vgather(speed, index), dry, dim);
        for (int lane = 0; lane < RD_LANES && vany(suspect); lane++) {
            const int64_t at = (int64_t)(dof + lane) * (dim + 1);
            if (!VLANE(suspect, lane) || dof + lane >= end)
                continue;
            if (job->then == RD_CLIP)
                mend_stage(op, job->base + at, job->out + at);
            else
                suspects->dofs[first + count++] = dof + lane;
        }
    }
    suspects->counts[patch] = count;
}

void RD_SIMD(rd_combine_patch)(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    const rd_combination *job = arguments;
    const rd_engine *engine = job->engine;
    const int64_t n_vars = op->n_vars, first = op->layout.dof_start[patch],
                  end = op->layout.dof_start[patch + 1];
    if (rd_patch_sleeps(op, patch))
        return;
    if (job->base && engine->local_dt)
        for (int64_t dof = first; dof < end; dof++)
            sum_terms(job, dof * n_vars, (dof + 1) * n_vars, engine->local_dt[dof]);
    else
        sum_terms(job, first * n_vars, end * n_vars, job->base ? engine->dt : 1);

    if (job->then != RD_AS_IS && op->water)
        op->dim == 1 ? scan_water(op, patch, job, 1) : scan_water(op, patch, job, 2);
    if (job->then == RD_CLIP && (op->model->kind == RD_EULER || op->model->margin.call))
        clip_to_admissible(op, patch, worker, job);
}
