#include "step/leap.h"

#include <math.h>

/* Leaps without a halving of the residual, after which the explicit iteration takes over. */
enum { PATIENCE = 60 };

#define FIRST_LENGTH 20
#define LONGEST 1e12
#define LINEAR_TOLERANCE 0.03
/* The sensor's kinks would keep leaps short. So its verdicts start at the low order, and relax to the true
 * ones over this many explicit steps. */
#define SENSOR_LAG 1000

/* Doubles that the factors may take unless the host has asked for them: two gigabytes. */
#define MOST_STORAGE 2.5e8

/* Shores and limited splits are too rough for Newton's method to be the better choice, and wide stencils too
 * dear. With diffusion nothing else will do. */
static bool leaps_by_default(const rd_operator *op)
{
    const double per_cell = (double)op->n_cell_dofs * op->n_vars;
    const double storage = op->layout.n_dofs * (3 * per_cell * per_cell + RD_GMRES_VECTORS * op->n_vars);
    return storage < MOST_STORAGE && !op->space->halo &&
           (op->viscous || (op->recipe.vertices && !op->water && !op->recipe.split));
}

rd_status rd_leaps_open(rd_stepper *stepper, rd_leaps *leaps)
{
    rd_engine *engine = stepper->engine;
    *leaps = (rd_leaps){.newton = engine->newton, .length = FIRST_LENGTH, .record = HUGE_VAL};
    leaps->owned = !engine->newton && !stepper->options.method_given && leaps_by_default(engine->op);
    if (leaps->owned)
        RD_TRY(rd_newton_create(engine, &leaps->newton));
    for (int32_t slot = 0; leaps->newton && leaps->newton->verdicts && slot < engine->op->layout.n_slots;
         slot++)
        leaps->newton->verdicts[slot] = 1;
    return RD_OK;
}

void rd_leaps_close(rd_leaps *leaps)
{
    if (leaps->owned)
        rd_newton_destroy(leaps->newton);
    *leaps = (rd_leaps){0};
}

static bool stalled(rd_leaps *leaps, double residual)
{
    if (residual < 0.5 * leaps->record) {
        leaps->record = residual;
        leaps->since_record = 0;
    }
    return ++leaps->since_record > PATIENCE;
}

/* `left` is the share of the defect that the linear solve left, and `gone` that of its step which was taken.
 */
static double growth(double left, double gone)
{
    if (gone < 0.2 || left > 0.9)
        return 0.25;
    return gone < 1 || left > 0.3 ? 0.8 : 3;
}

rd_status rd_leap(rd_stepper *stepper, rd_leaps *leaps)
{
    rd_operator *op = stepper->engine->op;
    rd_newton *newton = leaps->newton;
    double left = 1, gone = 0, residual = HUGE_VAL;
    rd_operator_reset(op, true);
    op->lag = (rd_lag){newton->verdicts, leaps->length / (leaps->length + SENSOR_LAG), RD_LAG_KEEPS};
    const bool begun = rd_newton_begin(newton, 1 / leaps->length, 0);
    newton->ballast = leaps->ballast;
    if (begun && rd_newton_factor(newton)) {
        residual = newton->norm;
        left = rd_newton_aim(newton, LINEAR_TOLERANCE, RD_GMRES_VECTORS);
        gone = rd_newton_move(newton);
    }
    op->lag.renewal = RD_LAG_FOLLOWS;
    if (gone > 0 && rd_newton_defect(newton, newton->x, true, newton->defect) < HUGE_VAL)
        rd_stepper_accept(stepper); /* that left the state in `next`, surveyed */
    op->lag = (rd_lag){0};
    const rd_fault *fault = rd_operator_fault(op);
    if (fault && fault->kind != RD_FAULT_RETRY)
        return rd_operator_report(op, fault);
    if (left > 0.99 && op->viscous) /* incomplete factors can turn unstable as the diagonal wanes */
        leaps->ballast = fmax(2 * leaps->ballast, fmin(2 / leaps->length, 1e-3));
    leaps->length = fmin(fmax(growth(left, gone) * leaps->length, 1), LONGEST);
    if (stalled(leaps, residual))
        rd_leaps_close(leaps);
    return RD_OK;
}
