#include "space/field.h"
#include "space/halo.h"

#include <inttypes.h>
#include <math.h>

/* Kept within the coefficients' range, as it is without round-off: no depth comes out negative. */
static double combine(int n, const double *basis, const double *local)
{
    double value = 0, least = INFINITY, greatest = -INFINITY;
    for (int i = 0; i < n; i++) {
        value += basis[i] * local[i];
        least = local[i] < least ? local[i] : least;
        greatest = local[i] > greatest ? local[i] : greatest;
    }
    return value < least ? least : value > greatest ? greatest : value;
}

rd_status rd_field_sample(const rd_field_view *field, rd_locator *locator, int64_t n, const double *x,
                          double *values)
{
    rd_team *team = rd_space_team(field->space);
    RD_TRY(rd_team_check_same(team, (rd_setting[]){{"the number of points", (double)n},
                                                   {"the number of components", field->n_components},
                                                   {0}}));
    RD_REQUIRE(n >= 0, "cannot sample at %" PRId64 " points", n);
    RD_REQUIRE_ALL(team, n == 0 || (x && values),
                   "the points to sample at, or the array for the values, is null");
    const rd_element *element = &field->space->element;
    for (int64_t k = 0; k < n; k++) {
        double point[RD_MAX_DIM], lambda[RD_MAX_DIM + 1], basis[RD_MAX_DOFS], local[RD_MAX_DOFS];
        for (int d = 0; d < element->dim; d++)
            point[d] = x[d * n + k];
        int32_t cell;
        const rd_status status =
            rd_locate_together(locator, field->space->mesh, field->points, point, &cell, lambda);
        if (status != RD_OK)
            return RD_FAIL(status, "point %" PRId64 ": %s", k, rd_error_message());
        for (int c = 0; c < field->n_components && cell < 0; c++)
            values[c * n + k] = 0;
        if (cell < 0)
            continue;
        rd_element_evaluate(element, lambda, basis, NULL);
        for (int c = 0; c < field->n_components; c++) {
            rd_field_cell_coefficients(field, cell, c, local);
            values[c * n + k] = combine(element->n_dofs, basis, local);
        }
    }
    rd_sum_over(team, n * field->n_components, values);
    return rd_check_transport(team);
}

rd_status rd_space_sample(const rd_space *space, int32_t n_components, const double *coefficients, int64_t n,
                          const double *x, double *values)
{
    rd_field_view field;
    RD_TRY(rd_field_from_user(space, n_components, coefficients, &field));
    return rd_field_sample(&field, space->locator, n, x, values);
}
