/* Steps in true time, and their size. */
#include "step/newton.h"
#include "step/stepper.h"
#include "step/together.h"

#include <math.h>

enum { MOST_ATTEMPTS = 30 };

/* A step may prove this much too long, as speeds grow within it, before it is done again. */
#define SLACK 1.6
/* After a step had to be shortened, the next ones grow by no more than this. */
#define RECOVERY 1.1
/* Where speeds may change with the time alone, a step is at most this times the one before. */
#define GROWTH 2
/* While nothing moves, the first step is this share of the longest, so that an early event is seen. */
#define FIRST_QUIET 1e-3

static double cfl_of(const rd_stepper *stepper)
{
    return stepper->cfl > 0 ? stepper->cfl : 1;
}

static double step_for(double factor, double stiffness)
{
    return stiffness > 0 ? factor / stiffness : HUGE_VAL;
}

static double stable_step(const rd_stepper *stepper, const rd_survey *survey)
{
    return step_for(cfl_of(stepper) * stepper->engine->op->recipe.step, survey->stiffness);
}

/* `quiet` is the step to try while no wave moves at all. */
static double choose_step(const rd_stepper *stepper, double quiet)
{
    const rd_survey *survey = stepper->engine->survey;
    if (survey->stiffness == 0 && stepper->max_step == 0)
        return stepper->clock.step_limit > 0 ? fmin(stepper->clock.step_limit, quiet) : FIRST_QUIET * quiet;
    /* Nothing is known yet about where the low-order scheme will act, so allow for everywhere. */
    const double limit = stepper->clock.step_limit > 0 ? stepper->clock.step_limit
                                                       : step_for(0.5 * cfl_of(stepper), survey->stiffness);
    double dt = fmin(stable_step(stepper, survey), limit);
    if (stepper->max_step > 0)
        dt = fmin(dt, stepper->max_step);
    return isfinite(dt) ? dt : quiet;
}

/* Speeds are known at a step's two ends only. A host's may vanish at both, as a tide's do, and not between.
 */
static double growth_limit(const rd_stepper *stepper, double dt)
{
    const bool hosted = stepper->scheme->model->kind == RD_HOST_LAW && stepper->clock.step_limit > 0;
    return hosted || stepper->engine->survey->stiffness == 0 ? GROWTH * dt : HUGE_VAL;
}

static rd_status take_step(rd_stepper *stepper, double end, double quiet)
{
    rd_engine *engine = stepper->engine;
    rd_clock *clock = &stepper->clock;
    double dt = choose_step(stepper, quiet),
           cautious = dt < stable_step(stepper, engine->survey) && clock->step_limit > 0
                          ? RECOVERY * fmax(dt, clock->step_limit)
                          : HUGE_VAL;
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        const double t = end - clock->t <= dt * (1 + 1e-9) ? end : clock->t + dt;
        if (t == clock->t && attempt > 0)
            break;
        if (t == clock->t)
            return RD_FAIL(RD_ERROR_STATE, "the step, %g, is lost in the round-off of the time, %.17g", dt,
                           t);
        engine->u = stepper->u;
        engine->t = clock->t;
        engine->dt = t - clock->t;
        engine->local_dt = NULL;
        rd_operator_reset(engine->op, attempt > 0);
        if (!(engine->newton ? rd_implicit_try(engine) : rd_engine_try(engine, &engine->plan, false))) {
            const rd_fault *fault = rd_operator_fault(engine->op);
            if (fault && fault->kind != RD_FAULT_RETRY)
                break;
            cautious = RECOVERY * (dt = 0.5 * engine->dt);
            continue;
        }
        const double limit = step_for(cfl_of(stepper) * RD_LOW_ORDER_STEP, rd_operator_stiffness(engine->op));
        const double allowed =
            fmin(limit * fmax(1, engine->op->recipe.step), stable_step(stepper, engine->next_survey));
        if (engine->dt > SLACK * allowed * fmax(1, 1 / cfl_of(stepper))) {
            dt = fmax(allowed, 0.01 * engine->dt);
            continue;
        }
        const double next_limit = fmin(fmin(limit, cautious), growth_limit(stepper, dt));
        rd_stepper_accept(stepper);
        *clock = (rd_clock){t, engine->dt, next_limit, clock->steps + 1};
        return RD_OK;
    }
    const rd_status status = rd_stepper_explain(stepper);
    rd_operator_reset(engine->op, true);
    return status;
}

rd_status rd_stepper_step(rd_stepper *stepper)
{
    RD_DEFAULT_FLOATS;
    RD_TRY(rd_stepper_check_state(stepper, __func__));
    RD_TRY(rd_stepper_check_idle(stepper, __func__));
    RD_TRY(rd_stepper_check_team(stepper, "the time to advance to", HUGE_VAL));
    stepper->running = true;
    rd_status status = take_step(stepper, HUGE_VAL, 1);
    if (status == RD_OK)
        status = rd_stepper_report_progress(stepper, 1);
    stepper->running = false;
    return status;
}

rd_status rd_stepper_advance(rd_stepper *stepper, double t)
{
    RD_DEFAULT_FLOATS;
    RD_TRY(rd_stepper_check_state(stepper, __func__));
    RD_TRY(rd_stepper_check_idle(stepper, __func__));
    RD_TRY(rd_stepper_check_team(stepper, "the time to advance to", t));
    const double start = stepper->clock.t;
    RD_REQUIRE(isfinite(t) && t >= start, "cannot advance to time %.17g: the stepper is at %.17g", t, start);
    rd_status status = RD_OK;
    stepper->running = true;
    while (status == RD_OK && stepper->clock.t < t) {
        /* Where nothing moves, steps still look often for a flood or a source to begin. */
        status = take_step(stepper, t, fmax((t - start) / 256, 1e-12 * fabs(t)));
        if (status == RD_OK)
            status = rd_stepper_report_progress(stepper, (stepper->clock.t - start) / (t - start));
    }
    stepper->running = false;
    return status;
}
