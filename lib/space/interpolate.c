#include "space/field.h"

#include "mesh/build.h"

#include <math.h>

static rd_place place_in_batch(int dim, int64_t n, const double *x, int64_t i)
{
    double point[RD_MAX_DIM] = {0};
    for (int d = 0; d < dim; d++)
        point[d] = x[d * n + i];
    return rd_place_of_point(dim, point);
}

rd_status rd_host_field_evaluate(const rd_host_field *host, int64_t n, const double *x, double *values)
{
    for (int64_t k = 0; k < n * host->n_components; k++)
        values[k] = NAN; /* shows what the function leaves unset */
    const uint64_t mark = rd_message_mark();
    const int32_t code = host->function(n, x, host->t, values, host->context);
    if (code != RD_CALLBACK_OK)
        return RD_FAIL(RD_ERROR_CALLBACK, "the function returned %d on the points from %s on, at t = %g%s",
                       code, place_in_batch(host->dim, n, x, 0).text, host->t, rd_cause_since(mark).text);
    for (int64_t k = 0; k < n * host->n_components; k++)
        if (!isfinite(values[k]))
            return RD_FAIL(RD_ERROR_STATE, "component %d of the function is %g at %s, t = %g", (int)(k / n),
                           values[k], place_in_batch(host->dim, n, x, k % n).text, host->t);
    return RD_OK;
}

static void transpose(const double *in, int64_t n_rows, int64_t n_columns, double *out)
{
    for (int64_t i = 0; i < n_rows; i++)
        for (int64_t j = 0; j < n_columns; j++)
            out[j * n_rows + i] = in[i * n_columns + j];
}

rd_status rd_space_evaluate_nodal(const rd_space *space, const double *points, int n_components,
                                  rd_field_fn function, double t, void *context, double *nodal)
{
    RD_REQUIRE(function, "the function to interpolate is null");
    const rd_host_field host = {function, context, t, space->mesh->dim, n_components};
    const int64_t dim = host.dim, batch = space->n_dofs < RD_FIELD_BATCH ? space->n_dofs : RD_FIELD_BATCH;
    double *places;
    RD_ALLOCATE(places, space->n_dofs * dim + batch * (dim + n_components));
    double *x = places + space->n_dofs * dim, *values = x + batch * dim;
    rd_space_dof_points(space, points, places);
    rd_status status = RD_OK;
    for (int64_t first = 0; first < space->n_dofs && status == RD_OK; first += batch) {
        const int64_t n = space->n_dofs - first < batch ? space->n_dofs - first : batch;
        transpose(places + first * dim, n, dim, x);
        status = rd_host_field_evaluate(&host, n, x, values);
        transpose(values, n_components, n, nodal + first * n_components);
    }
    rd_free(places);
    return status;
}

static rd_status interpolate(const rd_field_view *shape, rd_field_fn function, double t, void *context,
                             double *out)
{
    const rd_space *space = shape->space;
    double *nodal;
    RD_ALLOCATE(nodal, (size_t)space->n_dofs * shape->n_components);
    const rd_status status =
        rd_space_evaluate_nodal(space, shape->points, shape->n_components, function, t, context, nodal);
    if (status == RD_OK)
        (shape->from_user ? rd_space_nodal_to_user : rd_space_nodal_to_field)(space, shape->n_components,
                                                                              nodal, out);
    rd_free(nodal);
    return status;
}

rd_status rd_space_interpolate_field(const rd_space *space, const double *points, int n_components,
                                     rd_field_fn function, double t, void *context, double *field)
{
    return interpolate(&(rd_field_view){space, points, n_components, field, false}, function, t, context,
                       field);
}

rd_status rd_space_interpolate(const rd_space *space, int32_t n_components, double t, rd_field_fn function,
                               void *context, double *coefficients)
{
    rd_field_view shape;
    RD_TRY(rd_field_from_user(space, n_components, coefficients, &shape));
    return interpolate(&shape, function, t, context, coefficients);
}
