/* Which condition holds on which boundary. */
#include "model/viscous.h"
#include "scheme/scheme.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

rd_status rd_find_boundary(const rd_mesh *mesh, const char *name, int32_t *index)
{
    RD_REQUIRE(name, "the boundary's name is null");
    char known[RD_MESSAGE_SIZE / 2] = "none";
    size_t used = 0;
    for (int32_t b = 0; b < mesh->n_boundaries; b++) {
        if (strcmp(name, mesh->boundary_names[b]) == 0) {
            *index = b;
            return RD_OK;
        }
        if (used < sizeof known)
            used += (size_t)snprintf(known + used, sizeof known - used, "%s\"%s\"", b ? ", " : "",
                                     mesh->boundary_names[b]);
    }
    return RD_FAIL(RD_ERROR_ARGUMENT, "the mesh has no boundary \"%s\"; it has %s", name, known);
}

const rd_condition *rd_scheme_condition(const rd_scheme *scheme, int32_t boundary)
{
    const bool own = scheme->conditions[boundary].kind != RD_UNSET;
    return &scheme->conditions[own ? boundary : scheme->space->mesh->n_boundaries];
}

bool rd_scheme_boundary_calls_host(const rd_scheme *scheme)
{
    bool calls = false;
    for (int32_t boundary = 0; boundary < scheme->space->mesh->n_boundaries; boundary++) {
        const rd_condition *condition = rd_scheme_condition(scheme, boundary);
        calls |= condition->function || condition->outer;
    }
    return calls;
}

rd_status rd_scheme_check_conditions(const rd_scheme *scheme)
{
    RD_REQUIRE(scheme->split || !scheme->kind->hosted, "the scheme \"host\" has been given no split");
    const rd_mesh *mesh = scheme->space->mesh;
    for (int32_t f = 0; f < mesh->n_boundary_faces; f++) {
        const int32_t boundary = mesh->boundary_faces[f].boundary;
        RD_REQUIRE(rd_scheme_condition(scheme, boundary)->kind != RD_UNSET,
                   "boundary \"%s\" has no condition: give it one, or give one to \"*\"",
                   mesh->boundary_names[boundary]);
    }
    return RD_OK;
}

static rd_status assign(rd_scheme *scheme, const char *boundary, const rd_condition *condition)
{
    int32_t index = scheme->space->mesh->n_boundaries;
    if (!boundary || strcmp(boundary, "*") != 0)
        RD_TRY(rd_find_boundary(scheme->space->mesh, boundary, &index));
    scheme->conditions[index] = *condition;
    return RD_OK;
}

rd_status rd_scheme_set_wall(rd_scheme *scheme, const char *boundary)
{
    RD_TRY(rd_scheme_check_settable(scheme, __func__));
    if (scheme->model->n_vars > 1 && scheme->model->momentum < 0)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "a wall must know which variables it reflects: name the model's "
                                             "momentum (rd_model_set_momentum, or momentum= in Python)");
    return assign(scheme, boundary, &(rd_condition){.kind = RD_WALL});
}

rd_status rd_scheme_set_no_slip(rd_scheme *scheme, const char *boundary, const double *velocity,
                                double temperature)
{
    RD_TRY(rd_scheme_check_settable(scheme, __func__));
    const rd_model *model = scheme->model;
    if (!rd_model_is_viscous(model) || model->momentum < 0)
        return RD_FAIL(RD_ERROR_UNSUPPORTED,
                       "a no-slip wall needs a model with a momentum and a viscous flux");
    RD_REQUIRE(temperature >= 0 && isfinite(temperature),
               "the wall's temperature is %g, and must be finite and not negative", temperature);
    if ((velocity || temperature > 0) && model->kind != RD_EULER)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "only the built-in gas knows what a wall's velocity and "
                                             "temperature mean: give the state as an outer state");
    rd_condition condition = {.kind = RD_WALL, .no_slip = true, .temperature = temperature};
    for (int d = 0; d < model->dim && velocity; d++) {
        RD_REQUIRE(isfinite(velocity[d]), "component %d of the wall's velocity is %g", d, velocity[d]);
        condition.constant[d] = velocity[d];
    }
    return assign(scheme, boundary, &condition);
}

rd_status rd_scheme_set_outflow(rd_scheme *scheme, const char *boundary)
{
    RD_TRY(rd_scheme_check_settable(scheme, __func__));
    return assign(scheme, boundary, &(rd_condition){.kind = RD_OUTFLOW});
}

rd_status rd_scheme_set_far_field(rd_scheme *scheme, const char *boundary, const double *state,
                                  rd_field_fn function, void *context)
{
    RD_TRY(rd_scheme_check_settable(scheme, __func__));
    RD_REQUIRE(state || function, "the far field needs a state or a function");
    rd_condition condition = {.kind = RD_FAR_FIELD, .function = function, .context = context};
    for (int c = 0; c < scheme->model->n_vars && !function; c++) {
        RD_REQUIRE(isfinite(state[c]), "the far field's %s is %g", scheme->model->names[c], state[c]);
        condition.constant[c] = state[c];
    }
    return assign(scheme, boundary, &condition);
}

rd_status rd_scheme_set_pressure(rd_scheme *scheme, const char *boundary, double pressure,
                                 rd_field_fn function, void *context)
{
    RD_TRY(rd_scheme_check_settable(scheme, __func__));
    if (scheme->model->kind != RD_EULER)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "%s is for the Euler equations only", __func__);
    RD_REQUIRE(function || (pressure > 0 && isfinite(pressure)),
               "the exit's pressure is %g, and must be finite and positive", pressure);
    return assign(scheme, boundary,
                  &(rd_condition){
                      .kind = RD_PRESSURE, .constant = {pressure}, .function = function, .context = context});
}

rd_status rd_scheme_set_outer_state(rd_scheme *scheme, const char *boundary, rd_pair_fn state, void *context)
{
    RD_TRY(rd_scheme_check_settable(scheme, __func__));
    RD_NOT_NULL(state);
    return assign(scheme, boundary,
                  &(rd_condition){.kind = RD_OUTER_STATE, .outer = state, .context = context});
}

rd_status rd_scheme_set_outer_flux(rd_scheme *scheme, const char *boundary, rd_pair_fn flux, void *context)
{
    RD_TRY(rd_scheme_check_settable(scheme, __func__));
    RD_NOT_NULL(flux);
    return assign(scheme, boundary,
                  &(rd_condition){.kind = RD_OUTER_FLUX, .outer = flux, .context = context});
}

static rd_status assign_water(rd_scheme *scheme, const char *boundary, const char *function,
                              const rd_condition *condition)
{
    RD_TRY(rd_scheme_check_settable(scheme, function));
    if (!rd_model_is_water(scheme->model))
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "%s is for shallow water only", function);
    RD_REQUIRE(isfinite(condition->constant[0]), "%s: the value is %g", function, condition->constant[0]);
    return assign(scheme, boundary, condition);
}

rd_status rd_scheme_set_level(rd_scheme *scheme, const char *boundary, double level, rd_field_fn function,
                              void *context)
{
    return assign_water(scheme, boundary, __func__,
                        &(rd_condition){RD_LEVEL, {level}, function, .context = context});
}

rd_status rd_scheme_set_discharge(rd_scheme *scheme, const char *boundary, double discharge,
                                  rd_field_fn function, void *context)
{
    return assign_water(scheme, boundary, __func__,
                        &(rd_condition){RD_DISCHARGE, {discharge}, function, .context = context});
}

rd_status rd_scheme_set_wave(rd_scheme *scheme, const char *boundary, double still_level,
                             rd_field_fn function, void *context)
{
    return assign_water(scheme, boundary, __func__,
                        &(rd_condition){RD_WAVE, {still_level}, function, .context = context});
}
