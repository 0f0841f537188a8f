/* Gauges, envelopes and recorded fluxes on a mesh that moves. */
#include "step/monitor.h"
#include "step/motion.h"
#include "step/recorder.h"

#include <math.h>

static double positive(double value)
{
    return value > 0 ? value : 0;
}

static void follow_point(const rd_operator *op, const double *x, int32_t *cell, double *lambda)
{
    rd_walk_or_scan(op->space->mesh, op->geometry.points, x, cell, lambda);
    for (int j = 0; j <= op->dim; j++) /* or round-off could make a depth negative */
        lambda[j] = positive(lambda[j]);
}

void rd_motion_follow_gauges(rd_stepper *stepper)
{
    const rd_operator *op = stepper->engine->op;
    const rd_gauges *gauges = &rd_monitor_of(stepper)->gauges;
    for (rd_gauge *gauge = gauges->list; gauge && gauge < gauges->list + gauges->count; gauge++) {
        double lambda[RD_MAX_DIM + 1];
        follow_point(op, gauge->x, &gauge->cell, lambda);
        rd_element_evaluate(&op->space->element, lambda, gauge->weights, NULL);
    }
}

void rd_motion_relocate(rd_stepper *stepper)
{
    rd_locator_clear(&stepper->motion->locator);
    stepper->motion->anchored = false;
    rd_motion_follow_gauges(stepper);
}

rd_status rd_stepper_sample_bed(const rd_stepper *stepper, int64_t n, const double *x, double *bed)
{
    RD_DEFAULT_FLOATS;
    RD_TRY(rd_stepper_check_state(stepper, __func__));
    const rd_operator *op = stepper->engine->op;
    if (!op->water)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "only shallow water has a bed");
    /* Without a bed, any field will do to check the points. */
    const rd_field_view view = {op->space, op->geometry.points, 1, op->bed ? op->bed : stepper->u, false};
    RD_TRY(rd_field_sample(&view, rd_stepper_locator(stepper), n, x, bed));
    for (int64_t k = 0; k < n && !op->bed; k++)
        bed[k] = 0;
    return RD_OK;
}

/* The depth that the water's level leaves above the original bed. At a shore, dry corners have no say in it.
 */
static void stand_on_home_bed(const rd_stepper *stepper, const int32_t *dofs, const double *lambda,
                              double bed, double *u)
{
    const rd_operator *op = stepper->engine->op;
    double least = HUGE_VAL, most = 0, plain = 0, weighted = 0;
    for (int j = 0; j <= op->dim; j++) {
        const double depth = stepper->u[(int64_t)dofs[j] * op->n_vars],
                     level = lambda[j] * (depth + op->bed[dofs[j]]);
        least = depth < least ? depth : least;
        most = depth > most ? depth : most;
        plain += level;
        weighted += depth * level;
    }
    if (u[0] <= op->survey->dry)
        return;
    const double depth = positive((least < RD_THIN_RATIO * most ? weighted / u[0] : plain) - bed);
    const double factor = (depth < 2 * most ? depth : 2 * most) / u[0];
    for (int c = 0; c < op->n_vars; c++)
        u[c] *= factor;
}

static void sample_at_home(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    const rd_stepper *stepper = arguments;
    const rd_motion *motion = stepper->motion;
    const int64_t n_vars = op->n_vars, last = op->dim;
    for (int64_t dof = op->layout.dof_start[patch]; dof < op->layout.dof_start[patch + 1]; dof++) {
        rd_anchor *anchor = motion->anchors + dof;
        if (!motion->anchored) /* a segment's third weight stays zero */
            follow_point(op, motion->moving->home + dof * op->dim, &anchor->cell, anchor->lambda);
        const int32_t *dofs = op->space->cell_dofs + (int64_t)anchor->cell * op->n_cell_dofs;
        const double *a = stepper->u + dofs[0] * n_vars, *b = stepper->u + dofs[1] * n_vars,
                     *c = stepper->u + dofs[last] * n_vars;
        double *u = motion->home_state + dof * n_vars;
        for (int64_t k = 0; k < n_vars; k++)
            u[k] = anchor->lambda[0] * a[k] + anchor->lambda[1] * b[k] + anchor->lambda[2] * c[k];
        if (op->bed)
            stand_on_home_bed(stepper, dofs, anchor->lambda, motion->home_bed[dof], u);
    }
}

const double *rd_stepper_home_state(const rd_stepper *stepper)
{
    if (!stepper->motion)
        return stepper->u;
    rd_for_patches(stepper->engine->op, sample_at_home, stepper);
    stepper->motion->anchored = true;
    return stepper->motion->home_state;
}

const double *rd_stepper_home_bed(const rd_stepper *stepper)
{
    return stepper->motion ? stepper->motion->home_bed : stepper->engine->op->bed;
}

static double passed_to(const rd_stepper *stepper, int64_t cell, int64_t c, int64_t i)
{
    const rd_operator *op = stepper->engine->op;
    const int64_t nd = op->n_cell_dofs;
    return stepper->motion->moving->passed[rd_blocked(cell, op->n_vars * nd) + (c * nd + i) * RD_BLOCK];
}

/* What the fluxes do not explain of a dof's change, per unit volume: the new bed's effect on the water. */
static double unexplained(const rd_stepper *stepper, int64_t dof, int64_t c)
{
    const rd_operator *op = stepper->engine->op;
    const int64_t at = dof * op->n_vars + c, nd = op->n_cell_dofs;
    double held = stepper->engine->next[at] / stepper->motion->old_inverse_mass[dof];
    for (int32_t k = op->layout.around_start[dof]; k < op->layout.around_start[dof + 1]; k++)
        held += passed_to(stepper, op->layout.around[k] / nd, c, op->layout.around[k] % nd);
    return stepper->u[at] - held * op->geometry.inverse_mass[dof];
}

static void book_patch(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    const rd_stepper *stepper = arguments;
    rd_recorder *recorder = rd_recorder_of(stepper);
    const rd_layout *layout = &op->layout;
    const int64_t nd = op->n_cell_dofs, n_vars = op->n_vars;
    recorder->filled[patch] = true;
    for (int64_t cell = layout->cell_start[patch];
         cell < layout->cell_start[patch + 1] && cell < layout->n_cells; cell++)
        for (int64_t row = 0; row < n_vars * nd; row++) {
            const double gain = passed_to(stepper, cell, row / nd, row % nd);
            recorder->last.cells[cell * n_vars * nd + row] -= gain;
            recorder->total.cells[cell * n_vars * nd + row] -= gain;
        }
    for (int64_t dof = layout->dof_start[patch]; dof < layout->dof_start[patch + 1]; dof++) {
        const double shrinkage = op->geometry.inverse_mass[dof] / stepper->motion->old_inverse_mass[dof];
        for (int64_t c = 0, at = dof * n_vars; c < n_vars; c++, at++) { /* sources are per unit volume */
            const double source = op->water ? unexplained(stepper, dof, c) : 0;
            recorder->last.source[at] = shrinkage * recorder->last.source[at] + source;
            recorder->total.source[at] = shrinkage * recorder->total.source[at] + source;
        }
    }
}

void rd_motion_book(rd_stepper *stepper)
{
    rd_for_patches(stepper->engine->op, book_patch, stepper);
}
