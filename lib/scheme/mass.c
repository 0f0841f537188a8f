#include "scheme/mass.h"

#include "base/small_matrix.h"
#include "model/law.h"
#include "scheme/exchange.h"

#include <math.h>

#include <string.h>

typedef struct {
    const rd_operator *op;
    const double *local; /* the element's matrix */
    bool integrates;     /* sum volume * local over the cells at a dof, or take the first cell's row */
    int64_t *place;      /* by dof: one more than its position, if that is in the current row */
} row_source;

/* Appends a row at `end`, or only counts it while the matrix has no arrays. */
static int64_t append_row(const row_source *from, int32_t dof, int64_t end, rd_sparse *matrix)
{
    const rd_operator *op = from->op;
    const int64_t nd = op->n_cell_dofs, begin = end, dim = op->dim;
    const int32_t first = op->layout.around_start[dof];
    for (int32_t k = first; k < (from->integrates ? op->layout.around_start[dof + 1] : first + 1); k++) {
        const int64_t cell = op->layout.around[k] / nd, i = op->layout.around[k] % nd;
        const double volume =
            op->geometry.cells[rd_blocked(cell, rd_geometry_rows(op->dim)) + dim * dim * RD_BLOCK];
        for (int64_t j = 0; j < nd; j++) {
            const int32_t column = op->space->cell_dofs[cell * nd + j];
            if (fabs(from->local[i * nd + j]) < 1e-13)
                continue;
            if (from->place[column] <= begin)
                from->place[column] = ++end;
            if (matrix->values) {
                matrix->columns[from->place[column] - 1] = column;
                matrix->values[from->place[column] - 1] +=
                    (from->integrates ? volume : 1) * from->local[i * nd + j];
            }
        }
    }
    return end;
}

static rd_status assemble(const row_source *from, rd_sparse *matrix)
{
    const int32_t n = from->op->layout.n_dofs;
    RD_ALLOCATE(matrix->start, (int64_t)n + 1);
    for (int filling = 0; filling < 2; filling++) {
        if (filling) {
            RD_ALLOCATE(matrix->columns, matrix->start[n]);
            RD_ALLOCATE(matrix->values, matrix->start[n]);
        }
        memset(from->place, 0, (size_t)n * sizeof *from->place);
        for (int32_t dof = 0; dof < n; dof++)
            matrix->start[dof + 1] = append_row(from, dof, matrix->start[dof], matrix);
    }
    return RD_OK;
}

static rd_status transpose(int32_t n, const rd_sparse *matrix, rd_sparse *out)
{
    RD_ALLOCATE(out->start, (int64_t)n + 2);
    RD_ALLOCATE(out->columns, matrix->start[n]);
    RD_ALLOCATE(out->values, matrix->start[n]);
    for (int64_t k = 0; k < matrix->start[n]; k++)
        out->start[matrix->columns[k] + 2]++;
    for (int32_t row = 0; row < n; row++)
        out->start[row + 2] += out->start[row + 1];
    for (int32_t row = 0; row < n; row++)
        for (int64_t k = matrix->start[row]; k < matrix->start[row + 1]; k++) {
            const int64_t at = out->start[matrix->columns[k] + 1]++;
            out->columns[at] = row;
            out->values[at] = matrix->values[k];
        }
    return RD_OK;
}

static void divide_by_diagonal(const rd_operator *op, rd_mass *mass)
{
    for (int32_t row = 0; row < op->layout.n_dofs; row++) {
        double diagonal = 1;
        for (int64_t k = mass->matrix.start[row]; k < mass->matrix.start[row + 1]; k++)
            diagonal = mass->matrix.columns[k] == row ? mass->matrix.values[k] : diagonal;
        for (int64_t k = mass->matrix.start[row]; k < mass->matrix.start[row + 1]; k++)
            mass->matrix.values[k] /= diagonal;
        for (int64_t k = mass->load.start[row]; k < mass->load.start[row + 1]; k++)
            mass->load.values[k] /= diagonal * op->geometry.inverse_mass[mass->load.columns[k]];
    }
}

static void bound_eigenvalues(int n, const double *local, rd_mass *mass)
{
    double scaled[RD_MAX_DOFS * RD_MAX_DOFS], waves[RD_MAX_DOFS * (1 + 2 * RD_MAX_DOFS)];
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            scaled[i * n + j] = local[i * n + j] / sqrt(local[i * n + i] * local[j * n + j]);
    rd_decompose(n, 1, scaled, waves);
    mass->lowest = mass->highest = waves[0];
    for (int w = 1; w < n; w++) {
        mass->lowest = fmin(mass->lowest, waves[w]);
        mass->highest = fmax(mass->highest, waves[w]);
    }
}

/* The lumped rate is off by O(h^2). Each pass shrinks that by a fixed factor, so finer meshes need more to
 * get it under the scheme's own O(h^(degree + 1)). A warm start is off by less. Degree 3 needs the most,
 * since on irregular meshes its lumped rate also has a small part of O(h). */
static void count_passes(const rd_operator *op, rd_mass *mass)
{
    const double root = sqrt(mass->highest / mass->lowest), gain = log((root + 1) / (root - 1));
    const double fineness = log((double)rd_global_cells(op->space->mesh) / tgamma(op->dim + 1)) / op->dim;
    const int degree = op->space->element.degree;
    const double needed = degree == 3 ? 3 * fineness - 4.5 : (degree - 1) * fineness;
    mass->cold_passes = (int)fmax(ceil((needed - 1.2) / gain), degree + 1);
    mass->warm_passes = (int)fmax(ceil((needed - 0.5 * fineness - 1.2) / gain), 3);
    if (op->recipe.filter == RD_NO_FILTER) /* nothing damps what an inexact solve stirs up */
        mass->cold_passes = mass->warm_passes = (int)fmax(mass->cold_passes, ceil(7 / gain));
}

/* Each function of the solver's basis is a Bernstein function plus multiples of those that live on the edges,
 * faces and cells around its own. The multiples minimise the condition number of the scaled mass matrix. */
static double solver_basis(const rd_element *element, const int *own, const int *other)
{
    static const double multiples[RD_MAX_DIM][6] = {{-0.750, -1.333, 0.667, -0.547, 0, 0},
                                                    {-0.489, -0.871, 0.258, -0.465, 0.360, -0.408},
                                                    {-0.308, -0.667, 0.025, -0.203, 0.330, -0.375}};
    int own_size = 0, other_size = 0, shared = 0;
    for (int j = 0; j <= element->dim; j++) {
        if (own[j] && !other[j])
            return 0;
        own_size += own[j] > 0;
        other_size += other[j] > 0;
        shared += own[j] < other[j] ? own[j] : other[j];
    }
    if (shared == element->degree)
        return 1;
    const int relation = element->degree == 2 ? 0
                         : other_size == 3    ? 3 + own_size
                         : own_size == 2      ? 3
                                              : 3 - shared;
    /* NOLINTNEXTLINE(clang-analyzer-core.*): dim is at least 1 */
    return multiples[element->dim - 1][relation];
}

static rd_status build_continuous(const rd_operator *op, rd_mass *mass, int64_t *place)
{
    const rd_element *element = &op->space->element;
    const int n = element->n_dofs;
    double basis[RD_MAX_DOFS * RD_MAX_DOFS] = {0}, inverse[RD_MAX_DOFS * RD_MAX_DOFS],
                               local[RD_MAX_DOFS * RD_MAX_DOFS];
    for (int k = 0; k < n * n; k++)
        local[k] = basis[k] = solver_basis(element, element->index[k % n], element->index[k / n]);
    rd_invert_small(n, local, inverse);
    for (int i = 0; i < n * n; i++) {
        local[i] = 0;
        for (int k = 0; k < n * n; k++)
            local[i] += basis[k / n * n + i / n] * element->mass[k] * basis[k % n * n + i % n];
    }
    bound_eigenvalues(n, local, mass);
    count_passes(op, mass);

    RD_TRY(assemble(&(row_source){op, local, true, place}, &mass->matrix));
    RD_TRY(assemble(&(row_source){op, inverse, false, place}, &mass->from_bernstein));
    RD_TRY(assemble(&(row_source){op, basis, false, place}, &mass->to_bernstein));
    RD_TRY(transpose(op->layout.n_dofs, &mass->to_bernstein, &mass->load));
    divide_by_diagonal(op, mass);
    const int64_t size = (int64_t)op->layout.n_dofs * op->record_width;
    RD_ALLOCATE(mass->right_side, size);
    RD_ALLOCATE(mass->lumped, size);
    RD_ALLOCATE(mass->iterates[0], size);
    RD_ALLOCATE(mass->iterates[1], size);
    RD_ALLOCATE(mass->frozen, op->layout.n_dofs);
    return RD_OK;
}

rd_status rd_mass_create(const rd_operator *op, rd_mass **mass)
{
    RD_ALLOCATE(*mass, 1);
    if (!op->space->continuous) {
        const int n = op->n_cell_dofs;
        double scaled[RD_MAX_DOFS * RD_MAX_DOFS];
        for (int k = 0; k < n * n; k++)
            scaled[k] = n * op->space->element.mass[k];
        rd_invert_small(n, scaled, (*mass)->cell_inverse);
        return RD_OK;
    }
    int64_t *place;
    RD_ALLOCATE(place, op->layout.n_dofs);
    const rd_status status = build_continuous(op, *mass, place);
    rd_free(place);
    return status;
}

void rd_mass_destroy(rd_mass *mass)
{
    if (!mass)
        return;
    const rd_sparse *matrices[] = {&mass->matrix, &mass->load, &mass->from_bernstein, &mass->to_bernstein};
    for (size_t k = 0; k < sizeof matrices / sizeof(const rd_sparse *); k++) {
        rd_free(matrices[k]->start);
        rd_free(matrices[k]->columns);
        rd_free(matrices[k]->values);
    }
    rd_free(mass->right_side);
    rd_free(mass->lumped);
    rd_free(mass->iterates[0]);
    rd_free(mass->iterates[1]);
    rd_free(mass->frozen);
    rd_free(mass);
}

void rd_mass_solve(rd_operator *op, bool warm, double *rate)
{
    rd_mass *mass = op->mass;
    rd_patch_job *job = RD_SIMD_PICK(rd_patch_job, rd_mass_patch, op->isa);
    const double centre = (mass->highest + mass->lowest) / 2,
                 spread = (mass->highest - mass->lowest) / (2 * centre);
    rd_for_patches_and_share(
        op, job,
        &(rd_mass_work){.phase = RD_MASS_BEGIN, .rate = rate, .other = mass->iterates[0], .warm = warm},
        mass->iterates[0], op->record_width);
    double omega = 1;
    for (int pass = 0; pass < (warm ? mass->warm_passes : mass->cold_passes); pass++) {
        if (pass > 0)
            omega = 1 / (1 - spread * spread * (pass == 1 ? 0.5 : omega / 4));
        double *current = mass->iterates[0], *next = mass->iterates[1];
        rd_for_patches_and_share(
            op, job, &(rd_mass_work){RD_MASS_PASS, rate, current, next, omega - 1, omega / centre, warm},
            next, op->record_width);
        mass->iterates[0] = next;
        mass->iterates[1] = current;
    }
    rd_for_patches_and_share(
        op, job, &(rd_mass_work){.phase = RD_MASS_END, .rate = rate, .current = mass->iterates[0]}, rate,
        op->n_vars);
}

void rd_mass_solve_cells(const rd_operator *op, int32_t patch, double *rate)
{
    RD_SIMD_PICK(rd_patch_job, rd_mass_patch, op->isa)
    ((rd_operator *)op, patch, NULL, &(rd_mass_work){.phase = RD_MASS_CELLS, .rate = rate});
}
