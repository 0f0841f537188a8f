/* A model's setters. */
#include "model/model.h"

#include <math.h>
#include <string.h>

enum { ANY_KIND = -1 };

rd_status rd_model_check_settable(const rd_model *model, int kind, const char *function)
{
    RD_REQUIRE(model, "%s: model is null", function);
    if (kind != ANY_KIND && (int)model->kind != kind)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "%s is for %s only", function,
                       kind == RD_HOST_LAW ? "a host's model"
                       : kind == RD_EULER  ? "the Euler equations"
                                           : "shallow water");
    RD_REQUIRE(atomic_load(&model->users) == 0, "%s: a scheme holds the model; set it up before the scheme",
               function);
    return RD_OK;
}

#define SETTABLE(kind) RD_TRY(rd_model_check_settable(model, kind, __func__))

rd_status rd_model_set_variable_name(rd_model *model, int32_t variable, const char *name)
{
    SETTABLE(ANY_KIND);
    const char *old;
    RD_TRY(rd_model_get_variable_name(model, variable, &old));
    RD_REQUIRE(name && *name, "the name of variable %d is empty", variable);
    char *copy = rd_copy_string(name);
    if (!copy)
        return RD_ERROR_MEMORY;
    rd_free(model->names[variable]);
    model->names[variable] = copy;
    return RD_OK;
}

rd_status rd_model_set_source(rd_model *model, rd_state_fn source, void *context)
{
    SETTABLE(ANY_KIND);
    model->source = (rd_state_hook){source, context};
    return RD_OK;
}

rd_status rd_model_set_admissible(rd_model *model, rd_state_fn margin, void *context)
{
    SETTABLE(ANY_KIND);
    model->margin = (rd_state_hook){margin, context};
    return RD_OK;
}

rd_status rd_model_set_numerical_flux(rd_model *model, rd_riemann_fn flux, void *context)
{
    SETTABLE(ANY_KIND);
    model->riemann = flux;
    model->riemann_context = context;
    return RD_OK;
}

rd_status rd_model_set_batch_size(rd_model *model, int32_t cells)
{
    SETTABLE(ANY_KIND);
    RD_REQUIRE(cells >= 0, "the batch size is %d, and must not be negative", cells);
    model->batch_size = (int)rd_round_to_block(cells < RD_PATCH_CELLS ? cells : RD_PATCH_CELLS);
    return RD_OK;
}

rd_status rd_model_set_max_speed(rd_model *model, rd_state_fn speed, void *context)
{
    SETTABLE(RD_HOST_LAW);
    model->speed = (rd_state_hook){speed, context};
    return RD_OK;
}

rd_status rd_model_set_jacobian(rd_model *model, rd_state_fn jacobian, void *context)
{
    SETTABLE(RD_HOST_LAW);
    model->jacobian = (rd_state_hook){jacobian, context};
    return RD_OK;
}

rd_status rd_model_set_eigenvectors(rd_model *model, rd_pair_fn eigenvectors, void *context)
{
    SETTABLE(RD_HOST_LAW);
    model->eigenvectors = (rd_pair_hook){eigenvectors, context};
    return RD_OK;
}

rd_status rd_model_set_product(rd_model *model, rd_pair_fn product, void *context)
{
    SETTABLE(RD_HOST_LAW);
    model->product = (rd_pair_hook){product, context};
    return RD_OK;
}

rd_status rd_model_set_momentum(rd_model *model, int32_t first)
{
    SETTABLE(RD_HOST_LAW);
    RD_REQUIRE(first >= 0 && first <= model->n_vars - model->dim,
               "a vector of %d components from variable %d on does not fit in %d variables", model->dim,
               first, model->n_vars);
    model->momentum = first;
    return RD_OK;
}

rd_status rd_model_set_invariants(rd_model *model, rd_state_fn to_invariants, rd_pair_fn to_state,
                                  void *context)
{
    SETTABLE(RD_HOST_LAW);
    RD_REQUIRE(!to_invariants == !to_state, "the invariants need both maps: from the state and back to it");
    model->to_invariants = (rd_state_hook){to_invariants, context};
    model->to_state = (rd_pair_hook){to_state, context};
    model->invariants = to_state != NULL;
    return RD_OK;
}

static void set_function(rd_datum *datum, rd_field_fn call, void *context)
{
    rd_free(datum->values);
    *datum = (rd_datum){.call = call, .context = context};
}

static rd_status set_values(rd_datum *datum, const char *what, double least, int64_t count,
                            const double *values)
{
    RD_REQUIRE(count >= 1 && count <= INT32_MAX && values, "the %s needs one value, or one per vertex", what);
    for (int64_t i = 0; i < count; i++)
        RD_REQUIRE(isfinite(values[i]) && values[i] >= least,
                   "the %s is %g at index %lld, and must be finite%s", what, values[i], (long long)i,
                   least == 0 ? " and not negative" : "");
    double *copy;
    RD_ALLOCATE(copy, count);
    memcpy(copy, values, (size_t)count * sizeof *copy);
    rd_free(datum->values);
    *datum = (rd_datum){.count = count, .values = copy};
    return RD_OK;
}

rd_status rd_model_set_bed(rd_model *model, rd_field_fn bed, rd_field_fn gradient, void *context)
{
    SETTABLE(RD_SHALLOW_WATER);
    RD_REQUIRE(bed || !gradient, "the bed has a gradient but no function");
    set_function(&model->bed, bed, context);
    model->bed_gradient = gradient;
    return RD_OK;
}

rd_status rd_model_set_bed_values(rd_model *model, int64_t count, const double *values)
{
    SETTABLE(RD_SHALLOW_WATER);
    RD_TRY(set_values(&model->bed, "bed", -HUGE_VAL, count, values));
    model->bed_gradient = NULL;
    return RD_OK;
}

rd_status rd_model_set_manning(rd_model *model, rd_field_fn manning, void *context)
{
    SETTABLE(RD_SHALLOW_WATER);
    set_function(&model->manning, manning, context);
    return RD_OK;
}

rd_status rd_model_set_manning_values(rd_model *model, int64_t count, const double *values)
{
    SETTABLE(RD_SHALLOW_WATER);
    return set_values(&model->manning, "Manning coefficient", 0, count, values);
}

rd_status rd_model_set_rain(rd_model *model, rd_field_fn rate, void *context)
{
    SETTABLE(RD_SHALLOW_WATER);
    set_function(&model->rain, rate, context);
    return RD_OK;
}

rd_status rd_model_set_rain_values(rd_model *model, int64_t count, const double *values)
{
    SETTABLE(RD_SHALLOW_WATER);
    return set_values(&model->rain, "rain", -HUGE_VAL, count, values);
}

rd_status rd_model_set_dry_depth(rd_model *model, double depth)
{
    SETTABLE(RD_SHALLOW_WATER);
    RD_REQUIRE(depth >= 0 && isfinite(depth), "the dry depth is %g, and must be finite and not negative",
               depth);
    model->dry_depth = depth;
    return RD_OK;
}

rd_status rd_model_set_variables(rd_model *model, const char *variables)
{
    SETTABLE(RD_SHALLOW_WATER);
    RD_NOT_NULL(variables);
    const bool invariants = strcmp(variables, "invariants") == 0;
    RD_REQUIRE(invariants || strcmp(variables, "conserved") == 0,
               "unknown variables \"%s\": use conserved or invariants", variables);
    model->invariants = invariants;
    return RD_OK;
}
