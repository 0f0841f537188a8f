#include "scheme/scheme.h"

#include "model/viscous.h"
#include "space/halo.h"
#include "space/quadrature.h"

#include <math.h>
#include <string.h>

static rd_riemann_kind default_riemann(const rd_model *model)
{
    if (model->riemann)
        return RD_HOST_RIEMANN;
    if (rd_law_of(model, RD_ISA_SCALAR)->hllc)
        return RD_HLLC;
    return rd_model_knows_waves(model) ? RD_ROE : RD_RUSANOV;
}

static rd_status check_datum(const rd_datum *datum, const char *what, const rd_mesh *mesh)
{
    RD_REQUIRE(datum->count <= 1 || datum->count == mesh->n_user_vertices,
               "the %s has %lld values, but the mesh has %d vertices", what, (long long)datum->count,
               mesh->n_user_vertices);
    return RD_OK;
}

static rd_status check_model(const rd_space *space, const rd_model *model)
{
    const rd_mesh *mesh = space->mesh;
    RD_REQUIRE(model->dim == mesh->dim, "the model has %d dimensions, but the mesh has %d", model->dim,
               mesh->dim);
    RD_TRY(check_datum(&model->bed, "bed", mesh));
    RD_TRY(check_datum(&model->manning, "Manning coefficient", mesh));
    RD_TRY(check_datum(&model->rain, "rain", mesh));
    for (int c = 0; c < model->n_vars; c++)
        for (int other = 0; other < c; other++)
            RD_REQUIRE(strcmp(model->names[c], model->names[other]) != 0,
                       "variables %d and %d are both named \"%s\"", other, c, model->names[c]);
    if (rd_model_is_viscous(model) && !space->continuous)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "a viscous flux needs a continuous space");
    if (model->invariants && !(space->continuous && space->element.degree == 1))
        return RD_FAIL(RD_ERROR_UNSUPPORTED,
                       "approximation in invariants needs a continuous space of degree 1");
    return RD_OK;
}

static rd_status create(rd_space *space, rd_model *model, const char *kind, rd_scheme **scheme)
{
    const rd_kind *found;
    RD_TRY(check_model(space, model));
    RD_TRY(rd_kind_find(kind ? kind : "auto", space, &found));
    rd_scheme *made;
    RD_ALLOCATE(made, 1);
    made->conditions = rd_allocate((size_t)space->mesh->n_boundaries + 1, sizeof *made->conditions);
    if (!made->conditions) {
        rd_free(made);
        return RD_ERROR_MEMORY;
    }
    made->space = rd_space_retain(space);
    made->model = rd_model_hold(model);
    made->kind = found;
    made->riemann = default_riemann(model);
    made->stabilisation = 1;
    *scheme = made;
    return RD_OK;
}

rd_status rd_scheme_create(rd_space *space, rd_model *model, const char *kind, rd_scheme **scheme)
{
    RD_NOT_NULL(space);
    RD_NOT_NULL(model);
    RD_NOT_NULL(scheme);
    rd_scheme *made = NULL;
    const rd_status status = rd_agree(rd_space_team(space), create(space, model, kind, &made));
    if (status == RD_OK)
        *scheme = made;
    else
        rd_scheme_destroy(&made);
    return status;
}

void rd_scheme_destroy(rd_scheme **scheme)
{
    if (!scheme || !*scheme)
        return;
    rd_scheme *old = *scheme;
    *scheme = NULL;
    if (!rd_release(&old->references))
        return;
    rd_space_destroy(&old->space);
    rd_model_let_go(old->model);
    rd_free(old->conditions);
    rd_free(old);
}

rd_scheme *rd_scheme_hold(rd_scheme *scheme)
{
    rd_retain(&scheme->references);
    atomic_fetch_add(&scheme->users, 1);
    return scheme;
}

void rd_scheme_let_go(rd_scheme *scheme)
{
    if (scheme)
        atomic_fetch_sub(&scheme->users, 1);
    rd_scheme_destroy(&scheme);
}

rd_status rd_scheme_check_settable(const rd_scheme *scheme, const char *function)
{
    RD_REQUIRE(scheme, "%s: scheme is null", function);
    RD_REQUIRE(atomic_load(&scheme->users) == 0,
               "%s: a stepper holds the scheme; set it up before the stepper", function);
    return RD_OK;
}

rd_status rd_scheme_set_numerical_flux(rd_scheme *scheme, const char *name)
{
    RD_TRY(rd_scheme_check_settable(scheme, __func__));
    RD_NOT_NULL(name);
    const rd_model *model = scheme->model;
    if (strcmp(name, "auto") == 0) {
        scheme->riemann = default_riemann(model);
    } else if (strcmp(name, "rusanov") == 0) {
        scheme->riemann = RD_RUSANOV;
    } else if (strcmp(name, "roe") == 0) {
        scheme->riemann = RD_ROE;
    } else if (strcmp(name, "hllc") == 0) {
        if (!rd_law_of(model, RD_ISA_SCALAR)->hllc)
            return RD_FAIL(RD_ERROR_UNSUPPORTED, "the HLLC flux is for Euler and shallow water only");
        scheme->riemann = RD_HLLC;
    } else {
        RD_REQUIRE(strcmp(name, "host") == 0,
                   "unknown numerical flux \"%s\": use auto, rusanov, hllc, roe or host", name);
        RD_REQUIRE(model->riemann, "the model has no numerical flux of the host's");
        scheme->riemann = RD_HOST_RIEMANN;
    }
    return RD_OK;
}

rd_status rd_scheme_set_stabilisation(rd_scheme *scheme, double factor)
{
    RD_TRY(rd_scheme_check_settable(scheme, __func__));
    RD_REQUIRE(factor >= 0 && isfinite(factor),
               "the stabilisation is %g, and must be finite and not negative", factor);
    scheme->stabilisation = factor;
    return RD_OK;
}

rd_status rd_scheme_set_quadrature(rd_scheme *scheme, int32_t degree)
{
    RD_TRY(rd_scheme_check_settable(scheme, __func__));
    const int least = 2 * scheme->space->element.degree - 1;
    RD_REQUIRE(degree == 0 || (degree >= least && degree > 0 && degree <= RD_MAX_QUADRATURE_DEGREE),
               "the quadrature degree is %d, and must be 0, or %d to %d", degree, least > 1 ? least : 1,
               RD_MAX_QUADRATURE_DEGREE);
    scheme->quadrature_degree = degree;
    return RD_OK;
}

rd_status rd_scheme_set_split(rd_scheme *scheme, rd_split_fn split, void *context)
{
    RD_TRY(rd_scheme_check_settable(scheme, __func__));
    RD_NOT_NULL(split);
    if (!scheme->kind->hosted)
        return RD_FAIL(RD_ERROR_UNSUPPORTED,
                       "the scheme \"%s\" has a split of its own: use the kind \"host\"", scheme->kind->name);
    scheme->split = split;
    scheme->split_context = context;
    return RD_OK;
}
