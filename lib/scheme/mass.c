#include "scheme/mass.h"

#include "base/small_matrix.h"
#include "model/law.h"
#include "scheme/exchange.h"

#include <math.h>
#include <string.h>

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

/* Each function of the solver's basis is a Bernstein function plus multiples of those that live on the edges,
 * faces and cells around its own. The multiples minimise the condition number of the scaled mass matrix.
 * The last two of a triangle make its cubic bubble orthogonal to the rest. */
static double solver_basis(const rd_element *element, const int *own, const int *other)
{
    static const double multiples[RD_MAX_DIM][6] = {{-0.750, -1.333, 0.667, -0.547, 0, 0},
                                                    {-0.489, -0.872, 0.258, -0.465, 0.421, -0.40125},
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

static rd_status build_matrices(const rd_operator *op, const double *basis, const double *local,
                                double *diagonal, rd_mass *mass)
{
    const int n = op->n_cell_dofs;
    double inverse[RD_MAX_DOFS * RD_MAX_DOFS], transposed[RD_MAX_DOFS * RD_MAX_DOFS],
        copy[RD_MAX_DOFS * RD_MAX_DOFS];
    bool coupled[RD_MAX_DOFS] = {0}, lone[RD_MAX_DOFS];
    for (int k = 0; k < n * n; k++) {
        transposed[k % n * n + k / n] = copy[k] = basis[k];
        coupled[k / n] |= k / n != k % n && fabs(local[k]) >= RD_NO_ENTRY;
    }
    rd_invert_small(n, copy, inverse);
    for (int i = 0; i < n; i++)
        lone[i] = !coupled[i];
    for (int64_t entry = 0; entry < (int64_t)op->layout.n_cells * n; entry++)
        diagonal[op->space->cell_dofs[entry]] += rd_cell_volume(op, entry / n) * local[entry % n * (n + 1)];

    /* Rates are packed, and iterates are records. */
    const int packed = op->n_vars, padded = op->record_width;
    rd_strip_source load = {packed, transposed, false, lone, diagonal, op->geometry.inverse_mass};
    RD_TRY(rd_strips_init(&mass->lone_load, op, &load));
    load.wanted = coupled;
    RD_TRY(rd_strips_init(&mass->load, op, &load));
    RD_TRY(rd_strips_init(&mass->from_bernstein, op, &(rd_strip_source){packed, inverse, .wanted = coupled}));
    RD_TRY(
        rd_strips_init(&mass->matrix, op, &(rd_strip_source){padded, local, true, coupled, diagonal, NULL}));
    return rd_strips_init(&mass->to_bernstein, op, &(rd_strip_source){padded, .local = basis});
}

static rd_status build_continuous(const rd_operator *op, rd_mass *mass, double *diagonal)
{
    const rd_element *element = &op->space->element;
    const int n = element->n_dofs;
    double basis[RD_MAX_DOFS * RD_MAX_DOFS] = {0}, local[RD_MAX_DOFS * RD_MAX_DOFS] = {0};
    for (int k = 0; k < n * n; k++)
        basis[k] = solver_basis(element, element->index[k % n], element->index[k / n]);
    for (int i = 0; i < n * n; i++)
        for (int k = 0; k < n * n; k++)
            local[i] += basis[k / n * n + i / n] * element->mass[k] * basis[k % n * n + i % n];
    bound_eigenvalues(n, local, mass);
    RD_TRY(build_matrices(op, basis, local, diagonal, mass));

    const int64_t size = (int64_t)op->layout.n_dofs * op->record_width;
    RD_ALLOCATE(mass->right_side, size);
    RD_ALLOCATE(mass->lumped, size);
    RD_ALLOCATE(mass->iterates[0], size);
    RD_ALLOCATE(mass->iterates[1], size);
    RD_ALLOCATE(mass->readings, op->layout.n_patches);
    if (op->front)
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
    double *diagonal;
    RD_ALLOCATE(diagonal, op->layout.n_dofs);
    const rd_status status = build_continuous(op, *mass, diagonal);
    rd_free(diagonal);
    return status;
}

void rd_mass_destroy(rd_mass *mass)
{
    if (!mass)
        return;
    rd_strips_free(&mass->lone_load);
    rd_strips_free(&mass->load);
    rd_strips_free(&mass->from_bernstein);
    rd_strips_free(&mass->matrix);
    rd_strips_free(&mass->to_bernstein);
    rd_free(mass->right_side);
    rd_free(mass->lumped);
    rd_free(mass->iterates[0]);
    rd_free(mass->iterates[1]);
    rd_free(mass->readings);
    rd_free(mass->frozen);
    rd_free(mass);
}

void rd_mass_solve(rd_operator *op, bool warm, double *rate)
{
    rd_mass *mass = op->mass;
    rd_patch_job *job = RD_SIMD_PICK(rd_patch_job, rd_mass_patch, op->isa);
    const double centre = (mass->highest + mass->lowest) / 2,
                 spread = (mass->highest - mass->lowest) / (2 * centre);
    rd_mass_work work = {RD_MASS_BEGIN, rate, .other = mass->iterates[0], .warm = warm};
    if (op->front && memchr(op->front, 1, (size_t)op->layout.n_cells))
        work.frozen = mass->frozen;
    rd_for_patches_and_share(op, job, &work, work.other, op->record_width);
    double omega = 1;
    for (int pass = 0; pass == 0 || pass < (warm ? mass->passes.warm : mass->passes.cold); pass++) {
        if (pass > 0)
            omega = 1 / (1 - spread * spread * (pass == 1 ? 0.5 : omega / 4));
        double *current = mass->iterates[0], *next = mass->iterates[1];
        work =
            (rd_mass_work){RD_MASS_PASS, rate, current, next, omega - 1, omega / centre, warm, work.frozen};
        rd_for_patches_and_share(op, job, &work, next, op->record_width);
        mass->iterates[0] = next;
        mass->iterates[1] = current;
        if (pass == 0 && !warm)
            rd_mass_count_passes(op);
    }
    work.phase = RD_MASS_END;
    work.current = mass->iterates[0];
    rd_for_patches_and_share(op, job, &work, rate, op->n_vars);
}

void rd_mass_solve_cells(const rd_operator *op, int32_t patch, double *rate)
{
    RD_SIMD_PICK(rd_patch_job, rd_mass_patch, op->isa)
    ((rd_operator *)op, patch, NULL, &(rd_mass_work){.phase = RD_MASS_CELLS, .rate = rate});
}
