/* The constants of the schemes. docs/schemes.md says how they were measured. */
#include "scheme/operator.h"

#include <math.h>

/* Steps over the low-order scheme's, by dimension and degree: about nine tenths of the stable ones. */
typedef double step_table[RD_MAX_DIM][RD_MAX_DEGREE + 1];
static const step_table lumped_step = {{0.9, 0.9, 0.3, 0.25}, {0.9, 1.3, 0.3, 0.3}, {0.9, 1.5, 0.3, 0.3}};
static const step_table continuous_step = {{0, 0.8, 1.2, 1.3}, {0, 1.0, 1.5, 2.3}, {0, 1.2, 1.05, 2.2}};
static const step_table discontinuous_step = {
    {0, 0.6, 0.55, 0.52}, {0, 0.72, 0.72, 0.72}, {0, 0.78, 0.78, 0.78}};

static const double jump_penalty[RD_MAX_DEGREE + 1] = {0, 0.015, 0.005, 0.001};

/* Each keeps the overshoot of Sod's tube under 1 %. A smaller `rough` lets steady flows flutter. */
static const rd_thresholds on_residual = {0.004, 0.02, 0.25}, on_limited_residual = {0.003, 0.02, 0.25};
static const rd_thresholds on_slope_jumps = {0.08, 0.2, 3}, on_value_jumps = {0.015, 0.15, 0.3};

/* Weakly stabilised, degree 2 loses half an order on irregular triangles and tetrahedra. */
static bool needs_full_streamline(const rd_operator *op, const rd_recipe *recipe)
{
    return recipe->consistent && op->space->element.degree == 2 && op->dim > 1;
}

/* Without the predictor's damping, thin or obtuse cells need a shorter step. */
static double predictor_share(const rd_operator *op, const rd_recipe *recipe)
{
    const bool predicts = recipe->vertices && !recipe->consistent && recipe->filter == RD_STREAMLINE;
    return predicts && recipe->damping == 0 && op->dim > 1 ? 0.8 : 1;
}

static void choose_filter(const rd_operator *op, rd_recipe *recipe)
{
    const rd_kind *kind = op->scheme->kind;
    const bool predicts = recipe->vertices && !recipe->consistent;
    const bool keeps_equilibria = op->model->product.call || op->model->to_state.call;
    recipe->filter = kind->filter != RD_BEST_FILTER ? kind->filter
                     : !op->space->continuous       ? RD_NO_FILTER
                     : predicts                     ? RD_STREAMLINE
                                                    : RD_JUMPS;
    recipe->damping = predicts && kind->senses && !keeps_equilibria ? 0.1 : 0;
    /* Two stages need about half their step to be stable, and a little less with damping. */
    const double tau = predicts ? (recipe->damping > 0 ? 0.47 : 0.52) * predictor_share(op, recipe) *
                                      lumped_step[op->dim - 1][1]
                       : needs_full_streamline(op, recipe) ? 1
                                                           : 0.2;
    recipe->tau = op->scheme->stabilisation * tau;
    recipe->steady_tau = op->scheme->stabilisation * 0.5;
    recipe->penalty =
        op->scheme->stabilisation * jump_penalty[op->space->element.degree] * (recipe->consistent ? 1 : 3);
}

static void choose_sensor(const rd_operator *op, rd_recipe *recipe)
{
    const rd_kind *kind = op->scheme->kind;
    recipe->sensor = !kind->senses || op->n_cell_dofs == 1              ? RD_NO_SENSOR
                     : recipe->split || recipe->filter == RD_STREAMLINE ? RD_RESIDUAL_SENSOR
                                                                        : RD_JUMP_SENSOR;
    recipe->thresholds = recipe->sensor == RD_RESIDUAL_SENSOR
                             ? (recipe->split ? on_limited_residual : on_residual)
                         : op->space->continuous ? on_slope_jumps
                                                 : on_value_jumps;
    /* Without a sensor, a wider margin must keep the high order off the ragged edge of the water. */
    recipe->front = kind->senses ? RD_THIN_RATIO : 0.6;
}

static double choose_step(const rd_operator *op, const rd_recipe *recipe)
{
    const rd_kind *kind = op->scheme->kind;
    const int degree = op->space->element.degree;
    const step_table *table = !recipe->consistent     ? &lumped_step
                              : op->space->continuous ? &continuous_step
                                                      : &discontinuous_step;
    double step = (*table)[op->dim - 1][degree];
    if (degree == 0)
        return step;
    if (kind->step > 0)
        return kind->step * step;
    if (recipe->consistent && recipe->filter == RD_STREAMLINE)
        step *= !needs_full_streamline(op, recipe) ? 0.7 : op->dim == 2 ? 0.21 : 0.25;
    step *= predictor_share(op, recipe);
    /* Fewer than three stages let undamped waves grow, the more slowly the shorter the step. */
    const bool damped_enough =
        op->space->continuous ? recipe->filter == RD_STREAMLINE && !recipe->consistent : degree == 1;
    if (op->time_order == 1)
        return 0.05 * step;
    if (op->time_order == 2 && !damped_enough && !(recipe->split && degree > 1))
        return 0.3 * step;
    return op->time_order == 3 && degree == 3 ? 0.6 * step : step;
}

void rd_recipe_choose(rd_operator *op, bool lumped)
{
    const int degree = op->space->element.degree;
    rd_recipe *recipe = &op->recipe;
    recipe->vertices = op->space->continuous && degree == 1;
    recipe->split = degree > 0 ? op->scheme->kind->split[op->isa] : NULL;
    recipe->consistent = !lumped && !recipe->split && degree > 0;
    choose_filter(op, recipe);
    choose_sensor(op, recipe);
    recipe->step = choose_step(op, recipe);
    /* Three stages on a lumped Bernstein mass are stable well beyond the step that keeps their accuracy. */
    recipe->steady_step = degree > 1 && !recipe->split ? 0.7 : fmin(recipe->step, 0.8);
}
