#include "scheme/interpolant.h"

#include "space/halo.h"
#include "space/quadrature.h"

#include <math.h>
#include <rd/model.h>
#include <string.h>

#define VISIBLE_SHARE 0.02

static void find_tolerances(const rd_field_view *field, double *tolerance)
{
    const int64_t count = field->n_components;
    double largest = 0;
    for (int64_t c = 0; c < count; c++) {
        double low = HUGE_VAL, high = -HUGE_VAL;
        for (int32_t cell = 0; cell < field->space->mesh->n_cells; cell++) {
            double values[RD_MAX_DOFS];
            rd_field_cell_values(field, cell, (int)c, values);
            for (int i = 0; i < field->space->element.n_dofs && rd_owns_cell(field->space->mesh, cell); i++) {
                low = values[i] < low ? values[i] : low;
                high = values[i] > high ? values[i] : high;
            }
        }
        low = -rd_greatest(rd_space_team(field->space), -low);
        high = rd_greatest(rd_space_team(field->space), high);
        tolerance[c] = VISIBLE_SHARE * (high - low);
        largest = fmax(largest, fmax(high, -low));
    }
    for (int64_t c = 0; c < count; c++) /* a component of mere round-off has no range to speak of */
        tolerance[c] = fmax(tolerance[c], 1e-11 * largest);
}

static void place_points(const rd_field_view *field, const rd_quadrature *rule, int64_t first, int64_t n,
                         double *x)
{
    const rd_mesh *mesh = field->space->mesh;
    const int64_t dim = mesh->dim;
    for (int64_t i = 0; i < n; i++)
        for (int64_t d = 0; d < dim; d++) {
            const int32_t *vertices = mesh->cells + (first + i / rule->n_points) * (dim + 1);
            x[d * n + i] = 0;
            for (int64_t j = 0; j <= dim; j++)
                x[d * n + i] +=
                    rule->points[i % rule->n_points * (dim + 1) + j] * field->points[vertices[j] * dim + d];
        }
}

static rd_status compare(const rd_field_view *field, const rd_host_field *host, const rd_quadrature *rule,
                         double *work, uint8_t *rough)
{
    const rd_element *element = &field->space->element;
    const int64_t nq = rule->n_points, nd = element->n_dofs, n_cells = field->space->mesh->n_cells;
    double *basis = work, *x = basis + nq * nd, *exact = x + (int64_t)RD_FIELD_BATCH * host->dim;
    double tolerance[RD_MAX_VARIABLES], local[RD_MAX_DOFS];
    RD_TRY(rd_agree(rd_space_team(field->space), RD_OK));
    find_tolerances(field, tolerance);
    for (int64_t q = 0; q < nq; q++)
        rd_element_evaluate(element, rule->points + q * (host->dim + 1), basis + q * nd, NULL);
    for (int64_t first = 0, most = RD_FIELD_BATCH / nq; first < n_cells; first += most) {
        const int64_t count = n_cells - first < most ? n_cells - first : most, n = count * nq;
        place_points(field, rule, first, n, x);
        RD_TRY(rd_host_field_evaluate(host, n, x, exact));
        for (int64_t k = 0; k < count; k++)
            for (int c = 0; c < field->n_components; c++) {
                rd_field_cell_coefficients(field, (int32_t)(first + k), c, local);
                for (int64_t q = 0; q < nq; q++) {
                    double error = -exact[c * n + k * nq + q];
                    for (int64_t i = 0; i < nd; i++)
                        error += basis[q * nd + i] * local[i];
                    rough[first + k] |= fabs(error) > tolerance[c];
                }
            }
    }
    return RD_OK;
}

rd_status rd_find_rough_cells(const rd_field_view *field, const rd_host_field *host, uint8_t *rough)
{
    const rd_element *element = &field->space->element;
    if (element->degree < 2)
        return RD_OK;
    rd_quadrature rule;
    RD_TRY(rd_quadrature_create(host->dim, 2 * element->degree, &rule));
    const int size = rule.n_points * element->n_dofs + RD_FIELD_BATCH * (host->dim + host->n_components);
    double *work = rd_allocate((size_t)size, sizeof *work);
    const rd_status status = work ? compare(field, host, &rule, work, rough) : RD_ERROR_MEMORY;
    rd_free(work);
    rd_quadrature_free(&rule);
    return status;
}

void rd_flatten_rough_cells(const rd_space *space, int n_components, const uint8_t *rough,
                            const double *nodal, double *field)
{
    const int64_t nd = space->element.n_dofs;
    for (int64_t cell = 0; cell < space->mesh->n_cells; cell++)
        for (int64_t i = 0; i < nd && rough[cell]; i++) {
            const int64_t at = (int64_t)space->cell_dofs[cell * nd + i] * n_components;
            memcpy(field + at, nodal + at, (size_t)n_components * sizeof *field);
        }
}

rd_status rd_interpolate_tamely(const rd_space *space, const double *points, const rd_host_field *host,
                                double *field)
{
    double *nodal = rd_allocate((size_t)space->n_dofs, sizeof *nodal);
    uint8_t *rough = rd_allocate((size_t)space->mesh->n_cells, 1);
    rd_status status = RD_ERROR_MEMORY;
    if (nodal && rough)
        status = rd_space_evaluate_nodal(space, points, 1, host->function, host->t, host->context, nodal);
    if (status == RD_OK) {
        rd_space_nodal_to_field(space, 1, nodal, field);
        status = rd_find_rough_cells(&(rd_field_view){space, points, 1, field, false}, host, rough);
    }
    if (status == RD_OK)
        rd_flatten_rough_cells(space, 1, rough, nodal, field);
    rd_free(nodal);
    rd_free(rough);
    return status;
}
