/* Sources taken at the dofs: the host's, rain and drains, and Manning friction. */
#include "step/dofs_simd.h"

/* Friction that takes less than this share of the discharge in a step is wholly explicit. */
#define RESOLVED 0.05

/* x^(-1/3) for positive x: a third of the exponent's bits, then Newton. */
RD_INLINE vd inverse_cbrt(vd x)
{
    vbits third;
    memcpy(&third, &x, sizeof third);
    third >>= 2; /* 1/3 = 1/4 + 1/16 + ... */
    third += third >> 2;
    third += third >> 4;
    third += third >> 8;
    third += third >> 16;
    third = UINT64_C(0x553ef0ff00000000) - third;
    vd y;
    memcpy(&y, &third, sizeof y);
    RD_UNROLL
    for (int iteration = 0; iteration < 3; iteration++) { /* each cubes the error */
        const vd error = 1.0 - (x * y) * (y * y);
        y += y * error * (1.0 / 3 + (2.0 / 9) * error);
    }
    return y;
}

/* g n^2 / H^(7/3), so that the friction on q is this times |q| q. */
RD_INLINE vd drag_of(vd friction, vd depth, double dry)
{
    const vmask wet = depth > dry + 1e-60;
    const vd root = inverse_cbrt(vselect(wet, depth, vsplat(1))), inverse = root * root * root;
    return vselect(wet, friction * inverse * inverse * root, vsplat(0));
}

typedef struct {
    vd u[3];     /* at the stage */
    vd trial[3]; /* at the end of the step, from all that is known so far */
    vd dt, drag;
    vd source[3];
} column;

/* A drain takes no more than there is, and the momentum that goes with it. */
RD_INLINE void add_rain(column *at, vd rain, bool limited, double dry, int dim)
{
    if (limited)
        rain = vmax(rain, -vpositive(at->trial[0]) / at->dt);
    const vd drained = vratio_above(vmin(rain, vsplat(0)), at->u[0], dry);
    RD_UNROLL
    for (int c = 0; c <= dim; c++) {
        const vd source = c == 0 ? rain : drained * at->u[c];
        at->source[c] += source;
        at->trial[c] += at->dt * source;
    }
}

/* Explicit while the step resolves it, and backward Euler, in closed form, when it does not. Both vanish
 * against the rest of the rate in a steady flow, so the blend keeps equilibria. */
RD_INLINE void add_friction(column *at, vd friction, bool limited, double dry, int dim)
{
    const vd decay = at->drag * vsqrt(vdot(at->u + 1, at->u + 1, dim));
    const vd discharge = vsqrt(vdot(at->trial + 1, at->trial + 1, dim));
    /* While a fifth of the depth goes, the drag does not quite double. */
    const vmask resolved = (at->trial[0] >= 0.8 * at->u[0]) & (at->u[0] > dry) &
                           (at->dt * vmax(2.0 * at->drag * discharge, decay) < RESOLVED);
    vd stiff = vsplat(0), lost = stiff;
    if (limited && vany(vselect(resolved, vsplat(0), discharge + decay) > 0.0)) {
        const vd z = at->dt * drag_of(friction, at->trial[0], dry) * discharge;
        const vd root = 1.0 + vsqrt(1.0 + 4.0 * z), larger = vmin(vmax(z, at->dt * decay), vsplat(1e100));
        lost = 4.0 * z / (root * root * at->dt);
        stiff = vpositive(larger * larger - RESOLVED * RESOLVED) / (larger * larger + 0.25);
    }
    RD_UNROLL
    for (int d = 1; d <= dim; d++)
        at->source[d] -= (1.0 - stiff) * decay * at->u[d] + stiff * lost * at->trial[d];
}

RD_INLINE void add_water_sources(const rd_operator *op, const rd_source_work *job, rd_dofs dofs, const vd *u,
                                 vd *source, int dim)
{
    const rd_engine *engine = job->engine;
    const int64_t m = dofs.batch.n / RD_LANES;
    const vd *old = job->rate ? rd_read_dofs(&dofs, engine->u, dim + 1) : NULL;
    const vd *rate = job->rate ? rd_read_dofs(&dofs, job->rate, dim + 1) : NULL;
    const vd *local_dt = engine->local_dt ? rd_read_dofs(&dofs, engine->local_dt, 1) : NULL;
    const vd *friction = op->friction ? rd_read_dofs(&dofs, op->friction, 1) : NULL;
    vd *rain = op->rain ? rd_read_dofs(&dofs, op->rain, 1) : NULL;
    if (op->model->rain.call) {
        rain = (vd *)rd_batch_take(&dofs.batch, 1);
        rd_call_field(&dofs.batch, op->model->rain.call, op->model->rain.context, "rain", 1, (double *)rain);
    }
    vd *drag = (vd *)dofs.batch.work; /* in a loop of its own, whose long chains can overlap */
    for (int64_t v = 0; v < m && friction; v++)
        drag[v] = vany(u[v] > dofs.batch.dry) ? drag_of(friction[v], u[v], dofs.batch.dry) : vsplat(0);
    for (int64_t v = 0; v < m; v++) {
        column at = {.drag = friction ? drag[v] : vsplat(0),
                     .dt = local_dt ? local_dt[v] : vsplat(engine->dt)};
        vread((const double *)u, m, v, dim + 1, at.u);
        vread((double *)source, m, v, dim + 1, at.source);
        for (int64_t c = 0; c <= dim && rate; c++)
            at.trial[c] = old[c * m + v] + at.dt * (rate[c * m + v] + at.source[c]);
        if (rain)
            add_rain(&at, rain[v], rate, dofs.batch.dry, dim);
        if (friction && vany((at.u[0] > dofs.batch.dry) | (at.trial[0] > dofs.batch.dry)))
            add_friction(&at, friction[v], rate, dofs.batch.dry, dim);
        vwrite((double *)source, m, v, dim + 1, at.source);
    }
}

void RD_SIMD(rd_source_patch)(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    const rd_source_work *job = arguments;
    const int64_t n_vars = op->n_vars;
    const int32_t end = rd_patch_sleeps(op, patch) ? 0 : op->layout.dof_start[patch + 1];
    for (int32_t first = op->layout.dof_start[patch]; first < end; first += rd_dof_batch(op)) {
        rd_dofs dofs = rd_open_dofs(op, worker, first, end, job->t);
        const int64_t n = dofs.batch.n;
        const vd *u = rd_read_dofs(&dofs, job->u, op->n_vars);
        double *source = rd_batch_take(&dofs.batch, n_vars);
        if (op->model->source.call && !rd_source_in_cells(op))
            rd_call_state(&dofs.batch, op->model->source, "source", (const double *)u, n_vars, source);
        else
            memset(source, 0, (size_t)(n_vars * n) * sizeof *source);
        if (op->water && op->dim == 1)
            add_water_sources(op, job, dofs, u, (vd *)source, 1);
        else if (op->water)
            add_water_sources(op, job, dofs, u, (vd *)source, 2);
        for (int64_t c = 0; c < n_vars; c++) {
            double *out = job->out + first * n_vars + c;
            RD_UNROLL
            for (int64_t i = 0, count = dofs.count; i < count; i++)
                out[i * n_vars] = source[c * n + i];
        }
        rd_close_dofs(op, &dofs);
    }
}
