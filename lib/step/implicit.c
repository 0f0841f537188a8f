/* One attempt at an implicit step: the midpoint rule, or backward Euler, with the consistent mass.
 *
 * Newton's method only finds where to evaluate. The step is that one evaluation, booked and guarded like an
 * explicit one, so it conserves whatever the solve left over. */
#include "step/newton.h"

#include <math.h>
#include <string.h>

enum { MOST_ITERATIONS = 12, SENSOR_ROUNDS = 2, PLAIN_PRODUCTS = 12, FACTORED_PRODUCTS = 40 };

/* Of the first defect. A limiter's kinks may stop the solve short, which the looser bound forgives. */
#define TOLERANCE 1e-4
#define FORGIVEN 1e-2
#define ROUND_OFF 1e-15
/* Up to this many explicit steps, iterating on the lumped mass costs less than factors would. */
#define MILD 8

rd_status rd_implicit_attach(rd_engine *engine, int order)
{
    if (order > 2)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "the implicit method has order 1 or 2 in time, not %d", order);
    engine->implicit_share = order == 1 ? 1 : 0.5;
    engine->op->sleep_after = INT32_MAX; /* the solver's trials pass through the buffers of dry land too */
    return rd_newton_create(engine, &engine->newton);
}

static double explicit_steps(const rd_engine *engine)
{
    return engine->dt * engine->survey->stiffness / engine->op->recipe.step;
}

/* Returns the defect's norm, which may have stalled above the goal. */
static double iterate(rd_newton *newton, double goal, double forgiven)
{
    const rd_engine *engine = newton->engine;
    bool stale = !newton->factored && (explicit_steps(engine) > MILD || !engine->op->recipe.vertices);
    for (int iteration = 0; iteration < MOST_ITERATIONS && newton->norm > goal; iteration++) {
        if (stale && !rd_newton_factor(newton))
            return HUGE_VAL;
        const double before = newton->norm;
        const double left = rd_newton_aim(newton, fmax(0.7 * goal / before, 0.01),
                                          newton->factored ? FACTORED_PRODUCTS : PLAIN_PRODUCTS);
        if (rd_newton_move(newton) == 0 || (newton->norm > 0.5 * before && newton->norm < forgiven))
            break;
        stale = left > 0.5;
    }
    return newton->norm;
}

/* The sensor has kinks, and reads an unfinished solve as roughness. So its verdicts stand still during a
 * solve, and rise to what they are at the result. */
static bool consult_sensor(rd_newton *newton)
{
    rd_lag *lag = &newton->engine->op->lag;
    lag->renewal = RD_LAG_RISES;
    newton->norm = rd_newton_defect(newton, newton->x, false, newton->defect);
    lag->renewal = RD_LAG_KEEPS;
    return newton->norm < HUGE_VAL;
}

static bool solve(rd_newton *newton, double span)
{
    const rd_operator *op = newton->engine->op;
    const double stiffness = explicit_steps(newton->engine);
    if (newton->verdicts)
        memset(newton->verdicts, 0, (size_t)op->layout.n_slots * sizeof *newton->verdicts);
    if (!rd_newton_begin(newton, 1, span))
        return false;
    /* Stiff modes swell the first defect, and what is left of it goes into the step. */
    const double first = newton->norm / fmax(stiffness / MILD, 1), noise = ROUND_OFF * fmax(stiffness, 1);
    const double goal = fmax(TOLERANCE * first, noise), forgiven = fmax(FORGIVEN * first, 10 * noise);
    for (int round = 0; round < SENSOR_ROUNDS && newton->verdicts && newton->norm > goal; round++)
        if (iterate(newton, fmax(0.3 * forgiven, goal), forgiven) == HUGE_VAL || !consult_sensor(newton))
            return false;
    return iterate(newton, goal, forgiven) <= forgiven && !rd_operator_fault(op);
}

static bool try_solved(rd_engine *engine)
{
    rd_newton *newton = engine->newton;
    const double share = engine->implicit_share;
    if (!solve(newton, share * engine->dt) ||
        rd_newton_defect(newton, newton->x, false, newton->defect) == HUGE_VAL)
        return false;
    const rd_plan plan = {.n_stages = 1,
                          .n_rates = 2,
                          .stages = {{.time = share, .state = {1, {1}, {share}}, .guess = 1, .weight = 1}},
                          .update = {1, {0}, {1}}};
    rd_operator_reset(engine->op, false);
    return rd_engine_try(engine, &plan, false);
}

bool rd_implicit_try(rd_engine *engine)
{
    rd_operator *op = engine->op;
    const bool consistent = op->recipe.consistent;
    op->recipe.consistent = false; /* the kernels then apply the mass matrix to the guess */
    op->lag = (rd_lag){engine->newton->verdicts, 0, RD_LAG_KEEPS};
    const bool done = try_solved(engine);
    op->lag = (rd_lag){0};
    op->recipe.consistent = consistent;
    /* A moving shore can defeat the solve at any step, but an explicit step this short needs none. */
    if (done || rd_operator_fault(op) || explicit_steps(engine) * op->recipe.step > RD_LOW_ORDER_STEP ||
        explicit_steps(engine) > 1)
        return done;
    rd_operator_reset(op, true);
    return rd_engine_try(engine, &engine->plan, false);
}
