/* Making and ending models. */
#include "model/model.h"

#include <math.h>
#include <stdio.h>

static rd_status name_variables(rd_model *model)
{
    const bool water = rd_model_is_water(model);
    for (int c = 0; c < model->n_vars; c++) {
        char name[32];
        if (model->momentum < 0)
            (void)snprintf(name, sizeof name, model->n_vars == 1 ? "u" : "u%d", c);
        else if (c == 0 || c > model->dim)
            (void)snprintf(name, sizeof name, "%s", c ? "energy" : water ? "depth" : "density");
        else
            (void)snprintf(name, sizeof name, "%s_%c", water ? "discharge" : "momentum", "xyz"[c - 1]);
        model->names[c] = rd_copy_string(name);
        if (!model->names[c])
            return RD_ERROR_MEMORY;
    }
    return RD_OK;
}

static rd_status create(rd_model_kind kind, int dim, int n_vars, rd_model **model)
{
    rd_model *made;
    RD_ALLOCATE(made, 1);
    made->kind = kind;
    made->dim = dim;
    made->n_vars = n_vars;
    made->momentum = kind == RD_EULER || kind == RD_SHALLOW_WATER ? 1 : -1;
    const rd_status status = name_variables(made);
    if (status == RD_OK)
        *model = made;
    else
        rd_model_destroy(&made);
    return status;
}

static rd_status check_dim(int32_t dim, int most)
{
    RD_REQUIRE(dim >= 1 && dim <= most, "the model's dimension is %d, and must be 1 to %d", dim, most);
    return RD_OK;
}

static rd_status create_scalar(rd_model_kind kind, int32_t dim, const double *direction, rd_model **model)
{
    RD_TRY(check_dim(dim, RD_MAX_DIM));
    for (int d = 0; direction && d < dim; d++)
        RD_REQUIRE(isfinite(direction[d]), "component %d of the model's direction is %g", d, direction[d]);
    RD_TRY(create(kind, dim, 1, model));
    for (int d = 0; d < dim; d++)
        (*model)->direction[d] = direction ? direction[d] : 1;
    return RD_OK;
}

rd_status rd_model_create_advection(int32_t dim, const double *velocity, rd_model **model)
{
    RD_NOT_NULL(velocity);
    RD_NOT_NULL(model);
    return create_scalar(RD_ADVECTION, dim, velocity, model);
}

rd_status rd_model_create_burgers(int32_t dim, const double *direction, rd_model **model)
{
    RD_NOT_NULL(model);
    return create_scalar(RD_BURGERS, dim, direction, model);
}

rd_status rd_model_create_euler(int32_t dim, double gamma, rd_model **model)
{
    RD_NOT_NULL(model);
    RD_TRY(check_dim(dim, RD_MAX_DIM));
    RD_REQUIRE(gamma > 1 && isfinite(gamma), "gamma is %g, and must be finite and above 1", gamma);
    RD_TRY(create(RD_EULER, dim, dim + 2, model));
    (*model)->gamma = gamma;
    return RD_OK;
}

rd_status rd_model_create_shallow_water(int32_t dim, double gravity, rd_model **model)
{
    RD_NOT_NULL(model);
    RD_TRY(check_dim(dim, 2));
    RD_REQUIRE(gravity > 0 && isfinite(gravity), "gravity is %g, and must be finite and positive", gravity);
    RD_TRY(create(RD_SHALLOW_WATER, dim, dim + 1, model));
    (*model)->gravity = gravity;
    return RD_OK;
}

rd_status rd_model_create(int32_t dim, int32_t n_vars, rd_state_fn flux, void *context, rd_model **model)
{
    RD_NOT_NULL(flux);
    RD_NOT_NULL(model);
    RD_TRY(check_dim(dim, RD_MAX_DIM));
    RD_REQUIRE(n_vars >= 1 && n_vars <= RD_MAX_VARIABLES, "n_vars is %d, and must be 1 to %d", n_vars,
               RD_MAX_VARIABLES);
    RD_TRY(create(RD_HOST_LAW, dim, n_vars, model));
    (*model)->flux = (rd_state_hook){flux, context};
    return RD_OK;
}

void rd_model_destroy(rd_model **model)
{
    if (!model || !*model)
        return;
    rd_model *old = *model;
    *model = NULL;
    if (!rd_release(&old->references))
        return;
    for (int c = 0; c < old->n_vars; c++)
        rd_free(old->names[c]);
    rd_free(old->bed.values);
    rd_free(old->manning.values);
    rd_free(old->rain.values);
    rd_free(old);
}

rd_model *rd_model_hold(rd_model *model)
{
    rd_retain(&model->references);
    atomic_fetch_add(&model->users, 1);
    return model;
}

void rd_model_let_go(rd_model *model)
{
    if (model)
        atomic_fetch_sub(&model->users, 1);
    rd_model_destroy(&model);
}

rd_status rd_model_get_size(const rd_model *model, int32_t *dim, int32_t *n_vars)
{
    RD_NOT_NULL(model);
    if (dim)
        *dim = model->dim;
    if (n_vars)
        *n_vars = model->n_vars;
    return RD_OK;
}

rd_status rd_model_get_variable_name(const rd_model *model, int32_t variable, const char **name)
{
    RD_NOT_NULL(model);
    RD_NOT_NULL(name);
    RD_REQUIRE(variable >= 0 && variable < model->n_vars, "there is no variable %d: the model has %d",
               variable, model->n_vars);
    *name = model->names[variable];
    return RD_OK;
}
