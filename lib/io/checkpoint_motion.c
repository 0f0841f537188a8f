/* A moved mesh in a checkpoint. How it is to move on is an option of the stepper, and is not stored. */
#include "io/checkpoint.h"
#include "step/motion.h"

#include <math.h>

static bool is_placed(const rd_moving *moving, int64_t dof)
{
    const double *offset = moving->offset + dof * moving->dim;
    double allowed[] = {offset[0], offset[moving->dim - 1]};
    rd_moving_constrain(moving, dof, allowed, moving->dim);
    for (int d = 0; d < moving->dim; d++)
        /* NOLINTNEXTLINE(clang-analyzer-core.*): meshes move in at most two dimensions */
        if (!(fabs(allowed[d] - offset[d]) <= 1e-9 * moving->size))
            return false;
    return !moving->bed || isfinite(moving->bed[dof]);
}

static rd_status take_mesh(rd_stepper *stepper)
{
    rd_moving *moving = stepper->motion->moving;
    rd_operator *op = stepper->engine->op;
    char place[128];
    for (int32_t dof = 0; dof < moving->n_dofs; dof++)
        if (!is_placed(moving, dof))
            return RD_FAIL(RD_ERROR_FORMAT, "its moved mesh has a vertex out of place in %s",
                           rd_operator_name_cell(op, rd_cell_at_dof(op, dof), place));
    rd_moving_measure(moving, op);
    for (int32_t cell = 0; cell < op->layout.n_cells; cell++)
        if (!(rd_mesh_cell_geometry(op->space->mesh, moving->points, cell, NULL) > 0))
            return RD_FAIL(RD_ERROR_FORMAT, "its moved mesh folds %s",
                           rd_operator_name_cell(op, cell, place));
    return rd_moving_sample_coefficients(moving, op);
}

rd_status rd_checkpoint_motion(rd_checkpoint *checkpoint)
{
    rd_stepper *stepper = checkpoint->stepper;
    if (!rd_checkpoint_has(checkpoint, "motion.offsets", stepper->motion))
        return RD_OK;
    RD_TRY(rd_motion_attach(stepper));
    rd_motion *motion = stepper->motion;
    rd_moving *moving = motion->moving;
    RD_TRY(rd_checkpoint_field(checkpoint, "motion.offsets", RD_BY_DOF, moving->dim, moving->offset));
    if (moving->bed)
        RD_TRY(rd_checkpoint_field(checkpoint, "motion.bed", RD_BY_DOF, 1, moving->bed));
    RD_TRY(rd_checkpoint_integer(checkpoint, "motion.moves", &motion->tally.moves));
    RD_TRY(rd_checkpoint_real(checkpoint, "motion.absorbed", &motion->tally.absorbed));
    RD_TRY(rd_checkpoint_real(checkpoint, "motion.shifted", &motion->tally.shifted));
    return checkpoint->loading ? take_mesh(stepper) : RD_OK;
}
