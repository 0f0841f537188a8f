/* What the viscous residual needs to know about the reference element, and its buffers. */
#include "base/small_matrix.h"
#include "scheme/viscous.h"

#include <math.h>
#include <string.h>

enum { SQUARE = RD_MAX_DOFS * RD_MAX_DOFS, POWER_ITERATIONS = 100 };

/* values[i], and slopes[j * stride + i]. */
static void tabulate(const rd_element *element, const double *lambda, double *values, double *slopes,
                     int64_t stride)
{
    double derivatives[RD_MAX_DOFS * (RD_MAX_DIM + 1)];
    const int64_t corners = element->dim + 1;
    rd_element_evaluate(element, lambda, values, derivatives);
    for (int64_t j = 0; j < element->dim; j++)
        for (int64_t i = 0; i < element->n_dofs; i++)
            slopes[j * stride + i] = derivatives[i * corners + j + 1] - derivatives[i * corners];
}

/* The gradient is constant at degree 1, where the centroid will do. */
static rd_status tabulate_cell(const rd_operator *op, rd_viscous *viscous)
{
    const rd_rule *rule = &op->tables.cell;
    const int64_t nd = op->n_cell_dofs, dim = op->dim;
    const int64_t nq = viscous->n_points = op->recipe.vertices ? 1 : rule->n_points;
    RD_ALLOCATE(viscous->points, nq * (dim + 1));
    RD_ALLOCATE(viscous->basis, nq * nd);
    RD_ALLOCATE(viscous->slopes, dim * nq * nd);
    RD_ALLOCATE(viscous->test, dim * nq * nd);
    for (int64_t q = 0; q < nq; q++) {
        double weight = 0, *lambda = viscous->points + q * (dim + 1);
        for (int64_t j = 0; j <= dim; j++)
            lambda[j] = nq == 1 ? 1 / (double)(dim + 1) : rule->points[q * (dim + 1) + j];
        for (int64_t i = 0; i < nd; i++)
            weight += nq == 1 ? 1 / (double)nd : rule->test[i * nq + q];
        tabulate(&op->space->element, lambda, viscous->basis + q * nd, viscous->slopes + q * nd, nq * nd);
        for (int64_t j = 0; j < dim; j++)
            for (int64_t i = 0; i < nd; i++)
                viscous->test[(i * dim + j) * nq + q] = weight * viscous->slopes[(j * nq + q) * nd + i];
    }
    return RD_OK;
}

/* The divergence is at most linear, so its values at the element's points are its Bernstein coefficients. */
static rd_status tabulate_divergence(const rd_operator *op, rd_viscous *viscous)
{
    const rd_element *lower = &op->tables.lower;
    const int64_t nd = op->n_cell_dofs, nl = lower->n_dofs, nq = viscous->n_points, dim = op->dim;
    double mass[SQUARE], inverse[SQUARE], values[RD_MAX_DOFS], slopes[RD_MAX_DIM * RD_MAX_DOFS] = {0};
    RD_ALLOCATE(viscous->divergence, nd * dim * nq);
    memcpy(mass, lower->mass, sizeof mass);
    rd_invert_small(lower->n_dofs, mass, inverse);
    for (int64_t i = 0; i < nd; i++) {
        tabulate(lower, op->space->element.points[i], values, slopes, nl);
        for (int64_t k = 0; k < dim * nq; k++)
            for (int64_t b = 0; b < nl * nl; b++)
                /* NOLINTNEXTLINE(clang-analyzer-core.*): tabulate fills dim rows */
                viscous->divergence[i * dim * nq + k] += slopes[k / nq * nl + b / nl] * inverse[b] *
                                                         op->tables.cell_lower.test[b % nl * nq + k % nq];
    }
    return RD_OK;
}

static rd_status tabulate_faces(const rd_operator *op, rd_viscous *viscous)
{
    const rd_rule *rule = &op->tables.trace;
    const int64_t nd = op->n_cell_dofs, nq = rule->n_points, dim = op->dim;
    RD_ALLOCATE(viscous->on_faces, (dim + 1) * nq * (dim + 1) * nd);
    for (int64_t k = 0; k < (dim + 1) * nq; k++) {
        double lambda[RD_MAX_DIM + 1] = {0}, *rows = viscous->on_faces + k * (dim + 1) * nd;
        for (int j = 0; j < dim; j++)
            lambda[rd_face_vertex((int)(k / nq), j)] = rule->points[k % nq * dim + j];
        tabulate(&op->space->element, lambda, rows, rows + nd, nd);
    }
    return RD_OK;
}

static double multiply(int64_t n, const double *matrix, const double *in, double scale, double *out)
{
    double square = 0;
    for (int64_t i = 0; i < n; i++) {
        out[i] = 0;
        for (int64_t k = 0; k < n; k++)
            out[i] += scale * matrix[i * n + k] * in[k];
        square += out[i] * out[i];
    }
    return sqrt(square);
}

/* Of `matrix` over the element's mass matrix. */
static double largest_eigenvalue(const rd_element *element, bool lumped, const double *matrix)
{
    const int n = element->n_dofs;
    double mass[SQUARE], inverse[SQUARE], vector[RD_MAX_DOFS], image[RD_MAX_DOFS], norm = 1;
    for (int k = 0; k < n * n; k++)
        mass[k] = lumped ? (k / n == k % n) / (double)n : element->mass[k];
    rd_invert_small(n, mass, inverse);
    for (int i = 0; i < n; i++)
        vector[i] = sin(1 + i * i);
    for (int iteration = 0; iteration < POWER_ITERATIONS && norm > 0; iteration++) {
        multiply(n, matrix, vector, 1 / norm, image);
        norm = multiply(n, inverse, image, 1, vector);
    }
    return norm;
}

/* The cell's matrix is that of the barycentric derivatives less their mean, which is a regular simplex's. */
static void bound_stiffness(const rd_operator *op, rd_viscous *viscous)
{
    const rd_tables *tables = &op->tables;
    const int64_t nd = op->n_cell_dofs, nf = tables->face.n_dofs, nq = viscous->n_points, dim = op->dim;
    const bool lumped = op->recipe.vertices && !op->recipe.consistent && op->time_order <= 2;
    double cell[SQUARE] = {0}, face[SQUARE] = {0};
    for (int64_t k = 0; k < nd * nd; k++)
        for (int64_t pair = 0; pair < dim * dim; pair++)
            for (int64_t q = 0, j = pair / dim, l = pair % dim; q < nq; q++)
                cell[k] += ((j == l) - 1 / (double)(dim + 1)) * viscous->test[(k / nd * dim + j) * nq + q] *
                           viscous->slopes[(l * nq + q) * nd + k % nd];
    for (int64_t k = 0; k < nf * nf; k++)
        face[tables->on_face[0][k / nf] * nd + tables->on_face[0][k % nf]] = tables->face.mass[k];
    viscous->cell_stiffness = largest_eigenvalue(&op->space->element, lumped, cell);
    viscous->face_stiffness =
        rd_viscous_penalty(op) * op->dim * largest_eigenvalue(&op->space->element, lumped, face);
}

rd_status rd_viscous_create(const rd_operator *op, rd_viscous **viscous)
{
    const int64_t n_vars = op->n_vars, in_cells = op->layout.n_slots * n_vars * op->n_cell_dofs;
    RD_ALLOCATE(*viscous, 1);
    rd_viscous *made = *viscous;
    RD_ALLOCATE(made->cells, in_cells);
    RD_ALLOCATE(made->boundary, op->space->mesh->n_boundary_faces * n_vars * op->tables.face.n_dofs);
    RD_ALLOCATE(made->rate, op->recipe.vertices ? op->layout.n_dofs * n_vars : in_cells);
    RD_ALLOCATE(made->decay, op->layout.n_slots);
    RD_TRY(tabulate_cell(op, made));
    RD_TRY(tabulate_faces(op, made));
    bound_stiffness(op, made);
    made->step = op->recipe.step;
    return op->recipe.vertices ? RD_OK : tabulate_divergence(op, made);
}

void rd_viscous_destroy(rd_viscous *viscous)
{
    if (!viscous)
        return;
    void *blocks[] = {viscous->points,     viscous->basis,    viscous->slopes, viscous->test,
                      viscous->divergence, viscous->on_faces, viscous->cells,  viscous->boundary,
                      viscous->rate,       viscous->decay,    viscous};
    for (size_t b = 0; b < sizeof blocks / sizeof *blocks; b++)
        rd_free(blocks[b]);
}
