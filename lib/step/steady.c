/* Steady states, by marching with a step of its own at each dof. */
#include "step/leap.h"
#include "step/together.h"

#include <math.h>

enum { DEFAULT_ITERATIONS = 200000, MOST_HALVINGS = 20 };

/* A change of this share of a variable's size, per iteration, is round-off. */
#define ROUND_OFF 2e-15

typedef struct {
    const rd_survey *survey;
    double factor;
    double *local_dt;
} step_work;

static void find_local_steps(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    const step_work *job = arguments;
    const rd_layout *layout = &op->layout;
    const int64_t nd = op->n_cell_dofs;
    /* Dry land and stagnant points must not leap ahead of the waves that will reach them. */
    const double least = job->survey->max_speed > 0 ? 0.1 * job->survey->max_speed : 1;
    for (int32_t dof = layout->dof_start[patch]; dof < layout->dof_start[patch + 1]; dof++) {
        double speed = least;
        for (int32_t k = layout->around_start[dof]; k < layout->around_start[dof + 1]; k++) {
            const int32_t *dofs = op->space->cell_dofs + (uint32_t)layout->around[k] / (uint32_t)nd * nd;
            for (int64_t i = 0; i < nd; i++)
                speed = job->survey->speed[dofs[i]] > speed ? job->survey->speed[dofs[i]] : speed;
        }
        if (job->survey->decay)
            speed += op->recipe.steady_step * job->survey->decay[dof] * op->geometry.length[dof];
        job->local_dt[dof] = job->factor * op->geometry.length[dof] / speed;
    }
}

/* The root mean square of the change, with each variable over its size. */
static double measure_change(const rd_stepper *stepper)
{
    const rd_engine *engine = stepper->engine;
    const int64_t n_vars = engine->op->n_vars, n_dofs = engine->op->layout.n_dofs;
    double sums[2] = {0}; /* of squares, and their number */
    for (int64_t c = 0; c < n_vars; c++) {
        const double size = fmax(engine->survey->magnitude[c], engine->next_survey->magnitude[c]);
        const double inverse = size > 0 ? 1 / size : 0;
        for (int64_t k = c; k < n_dofs * n_vars; k += n_vars) {
            if (!rd_owns_dof(engine->op->space, k / n_vars))
                continue;
            const double change = inverse * (engine->next[k] - stepper->u[k]);
            sums[0] += change * change;
            sums[1]++;
        }
    }
    rd_sum_over(rd_stepper_team(stepper), 2, sums);
    return sqrt(sums[0] / sums[1]);
}

static rd_status record(rd_stepper *stepper, double residual)
{
    if (stepper->n_history == stepper->history_capacity) {
        const int64_t capacity = 2 * stepper->history_capacity + 4096;
        double *grown =
            rd_reallocate(stepper->history, (size_t)stepper->n_history, (size_t)capacity, sizeof *grown);
        stepper->history = grown ? grown : stepper->history;
        RD_TRY(rd_agree(rd_stepper_team(stepper), grown ? RD_OK : RD_ERROR_MEMORY));
        stepper->history_capacity = capacity;
    }
    stepper->history[stepper->n_history++] = residual;
    return RD_OK;
}

/* Stiff friction and the damping of slow waves need a predictor; otherwise the steady residual itself will
 * do. */
static bool needs_guess(const rd_operator *op)
{
    return op->recipe.vertices && (op->friction || op->recipe.damping > 0);
}

static rd_status leap(rd_stepper *stepper, rd_leaps *leaps, double *local_dt)
{
    rd_engine *engine = stepper->engine;
    engine->u = stepper->u;
    rd_for_patches(engine->op, find_local_steps,
                   &(step_work){engine->survey, engine->op->recipe.steady_step, local_dt});
    return rd_leap(stepper, leaps);
}

static rd_status iterate_once(rd_stepper *stepper, const rd_plan *plan, bool leaping, double *local_dt,
                              double *residual)
{
    rd_engine *engine = stepper->engine;
    rd_operator *op = engine->op;
    const double full =
        (stepper->cfl > 0 && !leaping && !engine->newton ? stepper->cfl : 1) * op->recipe.steady_step;
    engine->u = stepper->u;
    engine->t = stepper->clock.t;
    engine->dt = 0;
    engine->local_dt = local_dt;
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
        const double share = ldexp(1, -halvings);
        rd_operator_reset(op, halvings > 0);
        rd_for_patches_and_share(op, find_local_steps, &(step_work){engine->survey, share * full, local_dt},
                                 local_dt, 1);
        const bool admissible = rd_engine_try(engine, plan, leaping || !needs_guess(op));
        const double reached = fmax(engine->next_survey->max_speed,
                                    rd_operator_stiffness(op) / fmax(engine->survey->stiffness, 1e-290) *
                                        engine->survey->max_speed);
        const rd_fault *fault = rd_operator_fault(op);
        if (fault && fault->kind != RD_FAULT_RETRY)
            break;
        if (admissible &&
            share * reached <= 2 * (engine->survey->max_speed > 0 ? engine->survey->max_speed : 1)) {
            *residual = measure_change(stepper) / share;
            RD_TRY(record(stepper, *residual));
            rd_stepper_accept(stepper);
            stepper->clock.steps++;
            return RD_OK;
        }
    }
    return rd_stepper_explain(stepper);
}

static rd_status iterate(rd_stepper *stepper, double tolerance, int64_t max_iterations, double *local_dt,
                         rd_leaps *leaps, double *largest)
{
    const rd_operator *op = stepper->engine->op;
    const bool one_stage = op->scheme->kind->first_order || op->n_cell_dofs == 1 ||
                           (op->recipe.vertices && op->recipe.filter == RD_STREAMLINE);
    rd_plan plan, single;
    rd_plan_shortest(1, &single);
    rd_plan_shortest(needs_guess(op) ? 2 : one_stage ? 1 : 3, &plan);
    double residual = 0;
    for (int64_t iteration = 0; iteration < max_iterations; iteration++) {
        /* An explicit step ends each leap: it fills the ledger, and measures the residual. */
        if (leaps->newton && iteration > 0)
            RD_TRY(leap(stepper, leaps, local_dt));
        RD_TRY(iterate_once(stepper, leaps->newton ? &single : &plan, leaps->newton, local_dt, &residual));
        *largest = fmax(*largest, residual);
        const bool converged = residual <= fmax(tolerance * *largest, ROUND_OFF);
        RD_TRY(
            rd_stepper_report_progress(stepper, converged ? 1 : log(residual / *largest) / log(tolerance)));
        if (converged)
            return RD_OK;
    }
    return RD_FAIL(RD_ERROR_NO_CONVERGENCE,
                   "after %lld iterations the residual has fallen to %.3g of its largest, not to %.3g",
                   (long long)max_iterations, residual / *largest, tolerance);
}

rd_status rd_stepper_solve_steady(rd_stepper *stepper, double tolerance, int64_t max_iterations)
{
    RD_DEFAULT_FLOATS;
    RD_TRY(rd_stepper_check_state(stepper, __func__));
    RD_TRY(rd_stepper_check_idle(stepper, __func__));
    RD_TRY(rd_stepper_check_team(stepper, "the tolerance", tolerance));
    RD_TRY(rd_stepper_check_team(stepper, "the iteration count", (double)max_iterations));
    RD_REQUIRE(tolerance > 0 && tolerance < 1, "the tolerance is %g, and must lie between 0 and 1",
               tolerance);
    RD_REQUIRE(max_iterations >= 0, "the iteration count is %lld, and must not be negative",
               (long long)max_iterations);
    rd_engine *engine = stepper->engine;
    double *local_dt = rd_allocate((size_t)engine->op->layout.n_dofs, sizeof *local_dt), largest = 0;
    if (rd_agree(rd_stepper_team(stepper), local_dt ? RD_OK : RD_ERROR_MEMORY) != RD_OK) {
        rd_free(local_dt);
        return RD_ERROR_MEMORY;
    }
    stepper->running = true;
    stepper->n_history = 0;
    rd_recipe_choose(engine->op, true); /* a steady state owes nothing to the mass matrix */
    engine->op->recipe.damping *= 2;    /* behind a standing shock, wiggles are never swept away */
    rd_leaps leaps;
    rd_status status = rd_leaps_open(stepper, &leaps);
    if (status == RD_OK)
        status = iterate(stepper, tolerance, max_iterations ? max_iterations : DEFAULT_ITERATIONS, local_dt,
                         &leaps, &largest);
    rd_leaps_close(&leaps);
    rd_recipe_choose(engine->op, engine->lumped);
    rd_operator_reset(engine->op, true);
    for (int64_t k = 0; k < stepper->n_history && largest > 0; k++)
        stepper->history[k] /= largest;
    stepper->clock.step_limit = 0;
    stepper->running = false;
    engine->local_dt = NULL;
    rd_free(local_dt);
    return status;
}

rd_status rd_stepper_get_history(const rd_stepper *stepper, int64_t *count, double *residuals)
{
    RD_NOT_NULL(stepper);
    if (count)
        *count = stepper->n_history;
    for (int64_t k = 0; residuals && k < stepper->n_history; k++)
        residuals[k] = stepper->history[k];
    return RD_OK;
}
