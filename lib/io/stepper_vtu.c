/* A stepper's state as the fields that people look at. */
#include "io/vtu.h"
#include "step/stepper.h"

#include <math.h>
#include <string.h>

/* depth, discharge, level, velocity, bed */
static rd_status derive_water(int64_t n, const double *x, const double *inputs, double *outputs,
                              void *context)
{
    (void)x;
    const rd_operator *op = context;
    const int64_t dim = op->dim;
    double *level = outputs + (dim + 1) * n, *velocity = level + n, *bed = velocity + dim * n;
    memcpy(outputs, inputs, (size_t)((dim + 1) * n) * sizeof *outputs);
    for (int64_t i = 0; i < n; i++) {
        bed[i] = op->bed ? inputs[(dim + 1) * n + i] : 0;
        level[i] = inputs[i] + bed[i];
        for (int64_t d = 0; d < dim; d++)
            velocity[d * n + i] = inputs[i] > op->survey->dry ? inputs[(1 + d) * n + i] / inputs[i] : 0;
    }
    return RD_OK;
}

/* density, momentum, energy, velocity, pressure, Mach number */
static rd_status derive_gas(int64_t n, const double *x, const double *inputs, double *outputs, void *context)
{
    (void)x;
    const rd_operator *op = context;
    const int64_t dim = op->dim;
    const double gamma = op->model->gamma;
    double *velocity = outputs + (dim + 2) * n, *pressure = velocity + dim * n, *mach = pressure + n;
    memcpy(outputs, inputs, (size_t)((dim + 2) * n) * sizeof *outputs);
    for (int64_t i = 0; i < n; i++) {
        double twice_kinetic = 0;
        for (int64_t d = 0; d < dim; d++) {
            velocity[d * n + i] = inputs[(1 + d) * n + i] / inputs[i];
            twice_kinetic += velocity[d * n + i] * inputs[(1 + d) * n + i];
        }
        pressure[i] = (gamma - 1) * (inputs[(dim + 1) * n + i] - twice_kinetic / 2);
        mach[i] = sqrt(twice_kinetic / (gamma * pressure[i]));
    }
    return RD_OK;
}

rd_status rd_stepper_write(const rd_stepper *stepper, const char *path)
{
    RD_DEFAULT_FLOATS;
    RD_TRY(rd_stepper_check_state(stepper, __func__));
    RD_NOT_NULL(path);
    rd_operator *op = stepper->engine->op;
    const char *const *own = (const char *const *)op->model->names;
    const int32_t dim = op->dim;
    const rd_field_view inputs[] = {rd_stepper_view(stepper),
                                    {op->space, op->geometry.points, 1, op->bed, false}};
    const char *const water_names[] = {own[0], "discharge", "level", "velocity", "bed"};
    const char *const gas_names[] = {own[0], "momentum", own[dim + 1], "velocity", "pressure", "mach"};
    const int32_t fluid_sizes[] = {1, dim, 1, dim, 1, 1};
    int32_t ones[RD_MAX_VARIABLES];
    for (int c = 0; c < op->n_vars; c++)
        ones[c] = 1;
    rd_vtu_content content = {op->bed ? 2 : 1, inputs, op->n_vars, own, ones, NULL, op, &stepper->clock.t};
    if (op->water || op->model->kind == RD_EULER) {
        content.n_fields = op->water ? 5 : 6;
        content.names = op->water ? water_names : gas_names;
        content.sizes = fluid_sizes;
        content.derive = op->water ? derive_water : derive_gas;
    }
    return rd_vtu_write(path, &content);
}
