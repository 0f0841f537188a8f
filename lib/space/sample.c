#include "space/field.h"

#include <inttypes.h>

rd_status rd_field_sample(const rd_field_view *field, rd_locator *locator, int64_t n, const double *x,
                          double *values)
{
    RD_REQUIRE(n >= 0, "cannot sample at %" PRId64 " points", n);
    RD_REQUIRE(n == 0 || (x && values), "the points to sample at, or the array for the values, is null");
    const rd_element *element = &field->space->element;
    for (int64_t k = 0; k < n; k++) {
        double point[RD_MAX_DIM], lambda[RD_MAX_DIM + 1], basis[RD_MAX_DOFS], local[RD_MAX_DOFS];
        for (int d = 0; d < element->dim; d++)
            point[d] = x[d * n + k];
        int32_t cell;
        const rd_status status = rd_locate(locator, field->space->mesh, field->points, point, &cell, lambda);
        if (status != RD_OK)
            return RD_FAIL(status, "point %" PRId64 ": %s", k, rd_error_message());
        rd_element_evaluate(element, lambda, basis, NULL);
        for (int c = 0; c < field->n_components; c++) {
            rd_field_cell_coefficients(field, cell, c, local);
            values[c * n + k] = 0;
            for (int i = 0; i < element->n_dofs; i++)
                values[c * n + k] += basis[i] * local[i];
        }
    }
    return RD_OK;
}

rd_status rd_space_sample(const rd_space *space, int32_t n_components, const double *coefficients, int64_t n,
                          const double *x, double *values)
{
    rd_field_view field;
    RD_TRY(rd_field_from_user(space, n_components, coefficients, &field));
    return rd_field_sample(&field, space->locator, n, x, values);
}
