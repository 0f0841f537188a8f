/* Reading a stepper. */
#include "step/motion.h"
#include "step/stepper.h"
#include "step/together.h"

#include <string.h>

rd_field_view rd_stepper_view(const rd_stepper *stepper)
{
    const rd_operator *op = stepper->engine->op;
    return (rd_field_view){op->space, op->geometry.points, op->n_vars, stepper->u, false};
}

rd_status rd_stepper_get_size(const rd_stepper *stepper, int32_t *dim, int32_t *n_vars, int64_t *n_dofs,
                              int32_t *n_boundaries)
{
    RD_NOT_NULL(stepper);
    RD_TRY(rd_model_get_size(stepper->scheme->model, dim, n_vars));
    RD_TRY(rd_space_get_size(stepper->scheme->space, n_dofs, NULL));
    return n_boundaries ? rd_mesh_get_boundary_count(stepper->scheme->space->mesh, n_boundaries) : RD_OK;
}

rd_status rd_stepper_get_time(const rd_stepper *stepper, double *t, int64_t *steps, double *last_step)
{
    RD_NOT_NULL(stepper);
    if (t)
        *t = stepper->clock.t;
    if (steps)
        *steps = stepper->clock.steps;
    if (last_step)
        *last_step = stepper->clock.last_step;
    return RD_OK;
}

rd_status rd_stepper_get_state(const rd_stepper *stepper, double *state)
{
    RD_TRY(rd_stepper_check_state(stepper, __func__));
    RD_NOT_NULL(state);
    rd_space_export(stepper->scheme->space, stepper->scheme->model->n_vars, stepper->u, state);
    return RD_OK;
}

rd_status rd_stepper_get_points(const rd_stepper *stepper, double *points)
{
    RD_NOT_NULL(stepper);
    RD_NOT_NULL(points);
    const rd_mesh *mesh = stepper->scheme->space->mesh;
    const double *now = rd_stepper_vertices(stepper);
    const size_t dim = (size_t)mesh->dim;
    for (size_t vertex = 0; vertex < (size_t)mesh->n_user_vertices; vertex++)
        memcpy(points + (size_t)mesh->vertex_to_user[vertex] * dim, now + vertex * dim, dim * sizeof *points);
    return RD_OK;
}

rd_status rd_stepper_get_bed(const rd_stepper *stepper, double *bed, double *dry_depth)
{
    RD_TRY(rd_stepper_check_state(stepper, __func__));
    const rd_operator *op = stepper->engine->op;
    if (!op->water)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "only shallow water has a bed");
    if (bed && op->bed)
        rd_space_export(op->space, 1, op->bed, bed);
    else if (bed)
        memset(bed, 0, (size_t)op->layout.n_dofs * sizeof *bed);
    if (dry_depth)
        *dry_depth = stepper->engine->survey->dry;
    return RD_OK;
}

rd_status rd_stepper_sample(const rd_stepper *stepper, int64_t n, const double *x, double *values)
{
    RD_TRY(rd_stepper_check_state(stepper, __func__));
    const rd_field_view view = rd_stepper_view(stepper);
    return rd_field_sample(&view, rd_stepper_locator(stepper), n, x, values);
}

rd_status rd_stepper_integrate(const rd_stepper *stepper, double *integrals)
{
    RD_TRY(rd_stepper_check_state(stepper, __func__));
    RD_NOT_NULL(integrals);
    const rd_field_view view = rd_stepper_view(stepper);
    rd_field_integrate(&view, integrals);
    return rd_check_transport(rd_stepper_team(stepper));
}

rd_status rd_stepper_measure_error(const rd_stepper *stepper, rd_field_fn exact, void *context, double *l1,
                                   double *l2, double *max)
{
    RD_TRY(rd_stepper_check_state(stepper, __func__));
    RD_NOT_NULL(exact);
    const rd_field_view view = rd_stepper_view(stepper);
    return rd_field_measure_error(&view, exact, stepper->clock.t, context, l1, l2, max);
}
