/* Integrals and error norms. */
#include "base/sum.h"
#include "space/field.h"
#include "space/halo.h"
#include "space/quadrature.h"

/* All Bernstein functions have the same integral. */
void rd_field_integrate(const rd_field_view *field, double *integrals)
{
    const rd_mesh *mesh = field->space->mesh;
    const int n = field->space->element.n_dofs;
    for (int c = 0; c < field->n_components; c++) {
        rd_sum total = {0};
        for (int32_t cell = 0; cell < mesh->n_cells; cell++) {
            if (!rd_owns_cell(mesh, cell))
                continue;
            double local[RD_MAX_DOFS], sum = 0;
            rd_field_cell_coefficients(field, cell, c, local);
            for (int i = 0; i < n; i++)
                sum += local[i];
            rd_sum_add(&total, sum * rd_mesh_cell_geometry(mesh, field->points, cell, NULL));
        }
        integrals[c] = rd_sum_total(total) / n;
    }
    rd_sum_over(rd_mesh_team(mesh), field->n_components, integrals);
}

rd_status rd_space_integrate(const rd_space *space, int32_t n_components, const double *coefficients,
                             double *integrals)
{
    rd_field_view field;
    RD_TRY(rd_field_from_user(space, n_components, coefficients, &field));
    RD_NOT_NULL(integrals);
    rd_field_integrate(&field, integrals);
    return rd_check_transport(rd_space_team(space));
}

typedef struct {
    const rd_field_view *field;
    rd_host_field exact;
    rd_quadrature rule;
    double *basis; /* [q * n_dofs + i] */
    double *x, *values;
    struct norms {
        double l1, squares, max;
    } * norms;
} comparison;

static void place_batch(comparison *work, int32_t first, int n_cells)
{
    const rd_mesh *mesh = work->field->space->mesh;
    const int n_points = work->rule.n_points, n = n_cells * n_points;
    for (int k = 0; k < n; k++) {
        double x[RD_MAX_DIM];
        rd_element_position(mesh, work->field->points, first + k / n_points,
                            work->rule.points + k % n_points * (mesh->dim + 1), x);
        for (int d = 0; d < mesh->dim; d++)
            work->x[d * n + k] = x[d];
    }
}

static void compare_cell(comparison *work, int32_t cell, int component, const double *exact)
{
    const rd_field_view *field = work->field;
    if (!rd_owns_cell(field->space->mesh, cell))
        return;
    const int n = field->space->element.n_dofs;
    const double volume = rd_mesh_cell_geometry(field->space->mesh, field->points, cell, NULL);
    struct norms *norms = &work->norms[component];
    double local[RD_MAX_DOFS];
    rd_field_cell_coefficients(field, cell, component, local);
    for (int q = 0; q < work->rule.n_points; q++) {
        double value = 0;
        for (int i = 0; i < n; i++)
            value += work->basis[q * n + i] * local[i];
        const double error = fabs(value - exact[q]), weight = volume * work->rule.weights[q];
        norms->l1 += weight * error;
        norms->squares += weight * error * error;
        if (error > norms->max || isnan(error))
            norms->max = error;
    }
}

static rd_status compare(comparison *work)
{
    const rd_element *element = &work->field->space->element;
    const int n_components = work->field->n_components;
    /* Two degrees beyond the square of the leading error term. */
    RD_TRY(rd_quadrature_create(element->dim, 2 * element->degree + 4, &work->rule));
    const int n_points = work->rule.n_points, batch = RD_FIELD_BATCH / n_points;
    RD_ALLOCATE(work->basis, n_points * element->n_dofs);
    RD_ALLOCATE(work->x, RD_FIELD_BATCH * element->dim);
    RD_ALLOCATE(work->values, (size_t)RD_FIELD_BATCH * n_components);
    RD_ALLOCATE(work->norms, n_components);
    for (int q = 0; q < n_points; q++)
        rd_element_evaluate(element, work->rule.points + q * (element->dim + 1),
                            work->basis + q * element->n_dofs, NULL);

    for (int32_t first = 0, left = work->field->space->mesh->n_cells; left > 0;
         first += batch, left -= batch) {
        const int n_cells = left < batch ? left : batch;
        place_batch(work, first, n_cells);
        RD_TRY(rd_host_field_evaluate(&work->exact, (int64_t)n_cells * n_points, work->x, work->values));
        for (int c = 0; c < n_components; c++)
            for (int k = 0; k < n_cells; k++)
                compare_cell(work, first + k, c, work->values + ((size_t)c * n_cells + k) * n_points);
    }
    return RD_OK;
}

rd_status rd_field_measure_error(const rd_field_view *field, rd_field_fn exact, double t, void *context,
                                 double *l1, double *l2, double *max)
{
    RD_REQUIRE(exact, "the exact solution is null");
    comparison work = {.field = field,
                       .exact = {exact, context, t, field->space->mesh->dim, field->n_components}};
    rd_team *team = rd_space_team(field->space);
    const rd_status status = rd_agree(team, compare(&work));
    for (int c = 0; c < field->n_components && status == RD_OK; c++) {
        struct norms *own = work.norms + c;
        *own = (struct norms){rd_total(team, own->l1), rd_total(team, own->squares),
                              rd_greatest(team, own->max)};
        if (l1)
            l1[c] = work.norms[c].l1;
        if (l2)
            l2[c] = sqrt(work.norms[c].squares);
        if (max)
            max[c] = isnan(own->l1) ? NAN : own->max;
    }
    rd_quadrature_free(&work.rule);
    rd_free(work.basis);
    rd_free(work.x);
    rd_free(work.values);
    rd_free(work.norms);
    return status == RD_OK ? rd_check_transport(team) : status;
}

rd_status rd_space_measure_error(const rd_space *space, int32_t n_components, const double *coefficients,
                                 double t, rd_field_fn exact, void *context, double *l1, double *l2,
                                 double *max)
{
    rd_field_view field;
    RD_TRY(rd_field_from_user(space, n_components, coefficients, &field));
    return rd_field_measure_error(&field, exact, t, context, l1, l2, max);
}
