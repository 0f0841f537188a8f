/* Giving a stepper a moving mesh. */
#include "step/motion.h"

#include <math.h>
#include <string.h>

enum { DEFAULT_BED_DEGREE = 2, MOST_BED_DEGREE = 20 };

#define DEFAULT_REFINEMENT 6.0
#define MOST_REFINEMENT 100.0

static rd_status check_space(const rd_space *space)
{
    if (space->mesh->part)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "a mesh that is shared out among processes cannot move");
    if (space->mesh->dim > 2)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "a mesh can move in one or two dimensions, not in three");
    if (!space->continuous || space->element.degree != 1)
        return RD_FAIL(RD_ERROR_UNSUPPORTED,
                       "a moving mesh needs a continuous space of degree 1, not a %s one of degree %d",
                       space->continuous ? "continuous" : "discontinuous", space->element.degree);
    return RD_OK;
}

static rd_status check_engine(const rd_engine *engine)
{
    const rd_operator *op = engine->op;
    if (op->model->invariants || op->model->to_state.call)
        return RD_FAIL(RD_ERROR_UNSUPPORTED,
                       "a moving mesh would not keep the equilibria of a model in invariants: "
                       "use the conserved variables");
    if (op->viscous)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "a moving mesh does not work with a viscous flux");
    if (engine->newton)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "a moving mesh needs an explicit method");
    if (op->recipe.consistent)
        return RD_FAIL(
            RD_ERROR_UNSUPPORTED,
            "a moving mesh needs a lumped mass matrix, which the scheme \"%s\" does not have with this "
            "method and order: use the method \"dec-lumped\", or the default scheme and order",
            op->scheme->kind->name);
    return RD_OK;
}

rd_status rd_motion_install(const rd_stepper *stepper, rd_engine *engine)
{
    if (!stepper->motion)
        return RD_OK;
    RD_TRY(check_engine(engine));
    rd_moving_measure(stepper->motion->moving, engine->op);
    return rd_moving_sample_coefficients(stepper->motion->moving, engine->op);
}

void rd_motion_destroy(rd_motion *motion)
{
    if (!motion)
        return;
    rd_moving_destroy(motion->moving);
    rd_locator_clear(&motion->locator);
    void *blocks[] = {motion->old_inverse_mass,
                      motion->kept_offset,
                      motion->kept_bed,
                      motion->anchors,
                      motion->home_bed,
                      motion->home_state,
                      motion};
    for (size_t b = 0; b < sizeof blocks / sizeof *blocks; b++)
        rd_free(blocks[b]);
}

static rd_status prepare(rd_motion *motion, rd_operator *op)
{
    const int64_t n = op->layout.n_dofs;
    RD_TRY(rd_moving_create(op, &motion->moving));
    RD_TRY(rd_moving_set_bed_degree(motion->moving, DEFAULT_BED_DEGREE));
    RD_ALLOCATE(motion->old_inverse_mass, n);
    RD_ALLOCATE(motion->kept_offset, n * op->dim);
    RD_ALLOCATE(motion->anchors, n);
    RD_ALLOCATE(motion->home_state, n * op->n_vars);
    if (op->bed) {
        RD_ALLOCATE(motion->kept_bed, n);
        RD_ALLOCATE(motion->home_bed, n);
        memcpy(motion->home_bed, op->bed, (size_t)n * sizeof(double));
    }
    for (int32_t dof = 0; dof < n; dof++)
        motion->anchors[dof].cell = rd_cell_at_dof(op, dof);
    RD_TRY(rd_moving_sample_coefficients(motion->moving, op));
    rd_moving_measure(motion->moving, op);
    return RD_OK;
}

rd_status rd_motion_attach(rd_stepper *stepper)
{
    if (stepper->motion)
        return RD_OK;
    RD_TRY(check_space(stepper->scheme->space));
    RD_TRY(rd_stepper_start_engine(stepper));
    RD_TRY(check_engine(stepper->engine));
    rd_motion *made;
    RD_ALLOCATE(made, 1);
    const rd_status status = prepare(made, stepper->engine->op);
    if (status == RD_OK)
        stepper->motion = made;
    else
        rd_motion_destroy(made);
    return status;
}

rd_status rd_motion_imitate(rd_stepper *stepper, const rd_motion *other)
{
    if (!other)
        return RD_OK;
    RD_TRY(rd_motion_attach(stepper));
    rd_motion *motion = stepper->motion;
    motion->kind = other->kind;
    motion->position = other->position;
    motion->context = other->context;
    motion->monitor = other->monitor;
    motion->refinement = other->refinement;
    return rd_moving_set_bed_degree(motion->moving, other->moving->bed_degree);
}

static rd_status need_motion(rd_stepper *stepper)
{
    stepper->running = true; /* the model's data may be callbacks */
    const rd_status status = rd_motion_attach(stepper);
    stepper->running = false;
    return status;
}

rd_status rd_stepper_set_adaptation(rd_stepper *stepper, double refinement, rd_state_fn monitor,
                                    void *context)
{
    RD_DEFAULT_FLOATS;
    RD_TRY(rd_stepper_check_idle(stepper, __func__));
    RD_REQUIRE(refinement == 0 || (refinement >= 1 && refinement <= MOST_REFINEMENT),
               "the refinement is %g, and must be 1 to %g, or 0 for the default", refinement,
               MOST_REFINEMENT);
    RD_TRY(need_motion(stepper));
    stepper->motion->kind = RD_ADAPTIVE;
    stepper->motion->refinement = refinement > 0 ? refinement : DEFAULT_REFINEMENT;
    stepper->motion->monitor = (rd_state_hook){monitor, context};
    return RD_OK;
}

rd_status rd_stepper_set_motion(rd_stepper *stepper, rd_field_fn position, void *context)
{
    RD_DEFAULT_FLOATS;
    RD_TRY(rd_stepper_check_idle(stepper, __func__));
    if (!position && !stepper->motion)
        return RD_OK;
    RD_TRY(need_motion(stepper));
    stepper->motion->kind = position ? RD_PRESCRIBED : RD_STILL;
    stepper->motion->position = position;
    stepper->motion->context = context;
    return RD_OK;
}

rd_status rd_stepper_set_bed_quadrature(rd_stepper *stepper, int32_t degree)
{
    RD_DEFAULT_FLOATS;
    RD_TRY(rd_stepper_check_idle(stepper, __func__));
    if (!rd_model_is_water(stepper->scheme->model))
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "only shallow water has a bed");
    RD_REQUIRE(degree >= 0 && degree <= MOST_BED_DEGREE,
               "the bed's quadrature degree is %d, and must be 0 to %d", degree, MOST_BED_DEGREE);
    RD_REQUIRE(stepper->motion,
               "the bed is integrated only under a moving mesh: set a motion or an adaptation first");
    return rd_moving_set_bed_degree(stepper->motion->moving, degree ? degree : DEFAULT_BED_DEGREE);
}

rd_status rd_stepper_get_motion(const rd_stepper *stepper, int64_t *moves, double *water_error)
{
    RD_NOT_NULL(stepper);
    const rd_motion *motion = stepper->motion;
    if (moves)
        *moves = motion ? motion->tally.moves : 0;
    if (water_error)
        *water_error = motion ? -(motion->tally.absorbed + motion->tally.shifted) : 0;
    return RD_OK;
}
