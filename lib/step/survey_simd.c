/* One patch's part of a survey. */
#include "step/dofs_simd.h"
#include "step/survey.h"

RD_INLINE void raise_to(double *entry, vd values)
{
    const double largest = vlargest(values);
    *entry = largest > *entry ? largest : *entry;
}

static void extend_range(const vd *values, int64_t m, double *range)
{
    vd high = values[0], low = high;
    for (int64_t v = 1; v < m; v++) {
        high = vmax(high, values[v]);
        low = vmin(low, values[v]);
    }
    raise_to(range, high);
    raise_to(range + 1, -low);
}

static void extend_levels(const rd_operator *op, rd_dofs dofs, const vd *depth, double *summary)
{
    const vd *bed = op->bed ? rd_read_dofs(&dofs, op->bed, 1) : NULL, none = vsplat(-HUGE_VAL);
    vd high = none, minus_low = none, deepest = vsplat(0);
    for (int64_t v = 0; v < dofs.batch.n / RD_LANES; v++) {
        const vd level = bed ? depth[v] + bed[v] : depth[v];
        high = vmax(high, vselect(depth[v] > 0.0, level, none));
        minus_low = vmax(minus_low, vselect(depth[v] > 0.0, -level, none));
        deepest = vmax(deepest, depth[v]);
    }
    raise_to(summary + rd_survey_entry(0, RD_SURVEY_HIGH), high);
    raise_to(summary + rd_survey_entry(0, RD_SURVEY_MINUS_LOW), minus_low);
    raise_to(summary + RD_SURVEY_DEPTH, deepest);
}

static bool check(const rd_operator *op, const rd_survey_work *job, rd_dofs dofs, const vd *u,
                  double *summary)
{
    double *margin = rd_batch_take(&dofs.batch, 1);
    RD_SIMD(rd_law_margin)(op->law, &dofs.batch, (const double *)u, margin);
    const bool any = vany_negative(margin, dofs.batch.n);
    for (int32_t i = dofs.count - 1; i >= 0 && any; i--)
        if (margin[i] < 0) {
            raise_to(summary + RD_SURVEY_BAD, vsplat(-(dofs.first + i)));
            if (job->strikes)
                job->strikes[dofs.first + i] = (uint8_t)((job->strikes[dofs.first + i] + 2) | 1);
        }
    return !any;
}

/* A flux that is not convex may be fastest between two neighbours' states, and still at both. */
static void look_between(const rd_operator *op, const rd_survey_work *job, rd_dofs dofs, vd *speed)
{
    const rd_layout *layout = &op->layout;
    const int64_t n = dofs.batch.n, nd = op->n_cell_dofs;
    double *low = rd_batch_take(&dofs.batch, 1), *span = rd_batch_take(&dofs.batch, 1), widest = 0;
    for (int64_t i = 0; i < n; i++) {
        const int64_t dof = dofs.first + (i < dofs.count ? i : dofs.count - 1);
        double least = job->u[dof], most = least;
        for (int32_t k = layout->around_start[dof]; k < layout->around_start[dof + 1]; k++) {
            const int64_t cell = (uint32_t)layout->around[k] / (uint32_t)nd;
            for (int64_t j = 0; j < nd; j++) {
                const double value = job->u[op->space->cell_dofs[cell * nd + j]];
                least = value < least ? value : least;
                most = value > most ? value : most;
            }
            for (int64_t j = 0, count = (op->dim + 1) * (int64_t)op->tables.face.n_dofs;
                 j < count && !op->space->continuous; j++) {
                const double value = job->u[op->geometry.across[rd_blocked(cell, count) + j * RD_BLOCK]];
                least = value < least ? value : least;
                most = value > most ? value : most;
            }
        }
        low[i] = least;
        span[i] = most - least;
        widest = span[i] > widest ? span[i] : widest;
    }
    vd *state = (vd *)rd_batch_take(&dofs.batch, 1), *found = (vd *)rd_batch_take(&dofs.batch, 1);
    const double wide = 0.2 * job->survey->scale[0];
    for (int sample = 1; sample <= 3 && widest > wide; sample++) {
        for (int64_t v = 0; v < n / RD_LANES; v++)
            state[v] = ((vd *)low)[v] + 0.25 * sample * ((vd *)span)[v];
        op->law->speed(&dofs.batch, (double *)state, (double *)found);
        for (int64_t v = 0; v < n / RD_LANES; v++)
            speed[v] = vselect(((vd *)span)[v] > wide, vmax(speed[v], found[v]), speed[v]);
    }
}

/* A host's source is explicit, so one that reacts faster than the waves counts as a faster wave. Its rate is
 * taken along itself: a mode that the step cannot follow soon makes up most of it. */
static void allow_for_source(const rd_operator *op, rd_dofs dofs, const vd *u, const vd *length, vd *speed)
{
    const double nudge = 1e-6, share_per_step = 0.4, *magnitude = dofs.batch.magnitude;
    const int64_t n_vars = op->n_vars, m = dofs.batch.n / RD_LANES;
    vd *source = (vd *)rd_batch_take(&dofs.batch, n_vars), *nudged = (vd *)rd_batch_take(&dofs.batch, n_vars);
    vd *changed = (vd *)rd_batch_take(&dofs.batch, n_vars);
    rd_call_state(&dofs.batch, op->model->source, "source", (const double *)u, n_vars, (double *)source);
    for (int64_t v = 0; v < m; v++) {
        vd size = vsplat(0);
        for (int64_t c = 0; c < n_vars; c++)
            size = vmax(size, vratio(vabs(source[c * m + v]), vsplat(magnitude[c])));
        /* Thin water has a bound of its own. */
        const vd allowed =
            op->water ? vselect(u[v] > 1e-3 * magnitude[0], vsplat(nudge), vsplat(0)) : vsplat(nudge);
        for (int64_t c = 0; c < n_vars; c++) { /* away from zero, where a source's domain often ends */
            const vd step = vratio(allowed, size) * source[c * m + v];
            nudged[c * m + v] =
                u[c * m + v] + vselect((u[c * m + v] >= 0.0) & (u[c * m + v] + step <= 0.0), -step, step);
        }
    }
    rd_call_state(&dofs.batch, op->model->source, "source", (double *)nudged, n_vars, (double *)changed);
    for (int64_t v = 0; v < m; v++)
        for (int64_t c = 0; c < n_vars; c++) {
            const vd rate =
                vratio(vabs(changed[c * m + v] - source[c * m + v]), vsplat(nudge * magnitude[c]));
            speed[v] = vmax(speed[v], rate * length[v] * (op->recipe.step / share_per_step));
        }
}

/* Dry or nearly dry land has no waves to bound the step, which could then pass over a whole storm. While
 * water may arrive, a step is at most this many times sqrt(length / g): that of a depth near length / 250. */
#define IDLE_STEP 20

static vd idle_stiffness(const rd_operator *op, const vd *length, int64_t m)
{
    vd least = length[0];
    for (int64_t v = 1; v < m; v++)
        least = vmin(least, length[v]);
    return vsqrt(op->model->gravity / least) * (op->recipe.step / IDLE_STEP);
}

/* Of a current's speed, how much the step may leave out because it runs along the cells and not across them.
 */
static vd along_cells(const vd *u, const vd *crossing, int64_t m)
{
    const vd inverse = vratio(vsplat(1), u[0]), vx = u[m] * inverse, vy = u[2 * m] * inverse;
    const vd square = vx * vx + vy * vy;
    const vd across = crossing[0] * vx * vx + 2.0 * crossing[m] * vx * vy + crossing[2 * m] * vy * vy;
    return vsqrt(square) - vsqrt(vmin(vmax(1.25 * across, 0.5 * square), square));
}

static void find_speeds(const rd_operator *op, const rd_survey_work *job, rd_dofs dofs, const vd *u,
                        double *summary)
{
    const int64_t m = dofs.batch.n / RD_LANES;
    const vd *length = rd_read_dofs(&dofs, op->geometry.length, 1);
    vd *speed = (vd *)rd_batch_take(&dofs.batch, 1), fastest = vsplat(0), stiffest = fastest;
    dofs.batch.dry = 1e-290; /* dry dofs hold no discharge */
    dofs.batch.magnitude = job->survey->magnitude;
    op->law->speed(&dofs.batch, (const double *)u, (double *)speed);
    if (op->model->kind == RD_HOST_LAW && op->n_vars == 1) {
        look_between(op, job, dofs, speed);
    } else if (op->model->kind == RD_HOST_LAW) {
        vd *flux = (vd *)rd_batch_take(&dofs.batch, (int64_t)op->dim * op->n_vars);
        op->law->flux(&dofs.batch, (const double *)u, (double *)flux);
        for (int c = 0; c < op->n_vars; c++)
            for (int64_t d = 0; d < op->dim; d++)
                extend_range(flux + (d * op->n_vars + c) * m, m,
                             summary + rd_survey_flux_entry(op->n_vars, op->dim, c, (int)d));
    }
    if (op->model->source.call && !job->implicit)
        allow_for_source(op, dofs, u, length, speed);
    const vd *crossing = op->geometry.crossing ? rd_read_dofs(&dofs, op->geometry.crossing, 3) : NULL;
    for (int64_t v = 0; v < m; v++) {
        fastest = vmax(fastest, speed[v]);
        stiffest = vmax(stiffest,
                        (crossing ? speed[v] - along_cells(u + v, crossing + v, m) : speed[v]) / length[v]);
    }
    if (op->forced_water)
        stiffest = vmax(stiffest, idle_stiffness(op, length, m));
    raise_to(summary + RD_SURVEY_SPEED, fastest);
    raise_to(summary + RD_SURVEY_STIFFNESS, stiffest);
    memcpy(job->survey->speed + dofs.first, speed, (size_t)dofs.count * sizeof(double));
}

void RD_SIMD(rd_survey_patch)(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    const rd_survey_work *job = arguments;
    const int64_t size = rd_survey_patch_size(op);
    const int32_t end = op->layout.dof_start[patch + 1];
    double *summary = job->survey->patches + patch * size;
    if (rd_patch_sleeps(op, patch))
        return;
    for (int64_t k = 0; k < size && job->ranges; k++)
        summary[k] = -HUGE_VAL;
    for (int32_t first = op->layout.dof_start[patch]; first < end; first += rd_dof_batch(op)) {
        rd_dofs dofs = rd_open_dofs(op, worker, first, end, job->t);
        const int64_t m = dofs.batch.n / RD_LANES;
        const vd *u = rd_read_dofs(&dofs, job->u, op->n_vars);
        const bool admissible = !job->ranges || check(op, job, dofs, u, summary);
        if (job->ranges && admissible) {
            if (op->water)
                extend_levels(op, dofs, u, summary);
            for (int c = op->water; c < op->n_vars; c++)
                extend_range(u + c * m, m, summary + rd_survey_entry(c, RD_SURVEY_HIGH));
        }
        if (job->speeds && admissible)
            find_speeds(op, job, dofs, u, summary);
        rd_close_dofs(op, &dofs);
    }
}
