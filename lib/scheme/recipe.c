/* The constants of the schemes. docs/schemes.md says how they were measured. */
#include "scheme/operator.h"

#include <math.h>
#include <stdlib.h>
static double knob(const char *name, double value)
{
    return getenv(name) ? atof(getenv(name)) : value;
}

/* Stable steps over the low-order scheme's, by dimension and degree. */
static const double lumped_step[RD_MAX_DIM][RD_MAX_DEGREE + 1] = {
    {0.9, 0.9, 0.3, 0.3}, {0.9, 1.3, 0.3, 0.3}, {0.9, 1.5, 0.3, 0.3}};
static const double continuous_step[RD_MAX_DIM][RD_MAX_DEGREE + 1] = {
    {0, 0.7, 1.2, 1.3}, {0, 1.0, 1.6, 2.2}, {0, 1.0, 1.6, 2.2}};
static const double discontinuous_step[RD_MAX_DIM][RD_MAX_DEGREE + 1] = {
    {0.9, 0.6, 0.55, 0.52}, {0.9, 0.72, 0.72, 0.72}, {0.9, 0.72, 0.72, 0.72}};

static const double jump_penalty[RD_MAX_DEGREE + 1] = {0, 0.03, 0.003, 0.001};

void rd_recipe_choose(rd_operator *op, bool lumped)
{
    const rd_kind *kind = op->scheme->kind;
    const int degree = op->space->element.degree;
    const bool continuous = op->space->continuous;
    rd_recipe *recipe = &op->recipe;

    recipe->vertices = continuous && degree == 1;
    recipe->split = degree > 0 ? kind->split[op->isa] : NULL;
    recipe->consistent = !lumped && !recipe->split && degree > 0;
    const bool predictor_corrector = recipe->vertices && !recipe->consistent;

    recipe->filter = kind->filter != RD_BEST_FILTER ? kind->filter
                     : !continuous                  ? RD_NO_FILTER
                     : predictor_corrector          ? RD_STREAMLINE
                                                    : RD_JUMPS;
    /* A third of the step makes the predictor-corrector the third-order Taylor-Galerkin scheme. */
    recipe->tau = op->scheme->stabilisation *
                  knob("TAU", predictor_corrector ? 0.47 * lumped_step[op->dim - 1][1] : 0.2);
    recipe->steady_tau = op->scheme->stabilisation * knob("STAU", 0.5);
    const bool keeps_equilibria = op->model->product.call || op->model->to_state.call;
    recipe->damping = predictor_corrector && kind->senses && !keeps_equilibria ? knob("A", 0.1) : 0;
    recipe->penalty = op->scheme->stabilisation * knob("PEN", jump_penalty[degree]);

    recipe->sensor = !kind->senses || degree == 0                       ? RD_NO_SENSOR
                     : recipe->split || recipe->filter == RD_STREAMLINE ? RD_RESIDUAL_SENSOR
                                                                        : RD_JUMP_SENSOR;
    /* Without a sensor, a wider margin must keep the high order off the ragged edge of the water. */
    recipe->front = knob("F", kind->senses ? RD_THIN_RATIO : 0.6);
    recipe->smooth = knob("S0", recipe->sensor == RD_RESIDUAL_SENSOR ? 0.004 : 0.03);
    recipe->steep = knob("B", recipe->sensor == RD_RESIDUAL_SENSOR ? 0.35 : 0);
    recipe->rough = knob("S1", recipe->sensor == RD_RESIDUAL_SENSOR ? 0.005 : 0.5);

    recipe->step = (!recipe->consistent ? lumped_step
                    : continuous        ? continuous_step
                                        : discontinuous_step)[op->dim - 1][degree];
    if (kind->step > 0 && degree > 0)
        recipe->step *= kind->step;
    recipe->step = knob("STEP", recipe->step);
    recipe->steady_step = knob("SSTEP", fmin(recipe->step, 0.8));
    recipe->limiter_gain = knob("GAIN", 10);
    recipe->low_order_share = knob("LOW", 0.3);
}
