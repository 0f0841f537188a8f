/* From residuals in the patches' records to rates at the dofs. */
#include "scheme/boundary.h"
#include "scheme/chunk.h"
#include "scheme/exchange.h"
#include "scheme/mass.h"
#include "scheme/slopes.h"
#include "scheme/viscous.h"

#include <string.h>

typedef struct {
    double *rate;
    bool solves_cells;
} assembly;

static inline void divide_by_mass(int32_t count, int64_t n_vars, int64_t width,
                                  const double *restrict records, const double *restrict inverse_mass,
                                  double *restrict rate)
{
    for (int64_t i = 0; i < count; i++) {
        const double factor = -inverse_mass[i];
#pragma GCC unroll 4
        for (int64_t c = 0; c < n_vars; c++)
            rate[i * n_vars + c] = factor * records[i * width + c];
    }
}

static void assemble_patch(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    const assembly *job = arguments;
    const rd_layout *layout = &op->layout;
    const int64_t n_vars = op->n_vars, width = op->record_width, first = layout->dof_start[patch];
    const int32_t count = layout->dof_start[patch + 1] - layout->dof_start[patch];
    const rd_loan *loans = layout->loans + layout->loan_start[patch],
                  *end = layout->loans + layout->loan_start[patch + 1];
    bool reached = op->stirred[patch];
    for (const rd_loan *loan = loans; loan < end && !reached; loan++)
        for (int64_t c = 0; c < n_vars && op->stirred[loan->patch]; c++)
            reached |= op->records[loan->record * width + c] != 0;
    op->idle[patch] = reached ? 0 : op->idle[patch] + !rd_patch_sleeps(op, patch);
    if (rd_patch_sleeps(op, patch))
        return;

    const double *records = op->records + layout->record_start[patch] * width;
    const double *inverse_mass = op->geometry.inverse_mass;
    if (n_vars == 3)
        divide_by_mass(count, 3, 4, records, inverse_mass + first, job->rate + first * 3);
    else if (n_vars == 4)
        divide_by_mass(count, 4, 4, records, inverse_mass + first, job->rate + first * 4);
    else
        divide_by_mass(count, n_vars, width, records, inverse_mass + first, job->rate + first * n_vars);
    for (const rd_loan *loan = loans; loan < end; loan++)
        for (int64_t c = 0; c < n_vars; c++)
            job->rate[loan->dof * n_vars + c] -=
                inverse_mass[loan->dof] * op->records[loan->record * width + c];
    if (job->solves_cells)
        rd_mass_solve_cells(op, patch, job->rate);
}

static void evaluate(rd_operator *op, const rd_stage *stage, bool warm, double *rate)
{
    const bool continuous = op->space->continuous;
    if (op->slopes)
        rd_for_patches(op, rd_find_slopes, stage);
    /* A host expects no other callback during a boundary's, and ranks may wait for each other there. */
    const bool overlaps = !op->rim && !rd_scheme_boundary_calls_host(op->scheme);
    rd_for_patches_beside(op, overlaps ? rd_boundary_evaluate : NULL,
                          RD_SIMD_PICK(rd_patch_job, rd_evaluate_patch, op->isa), stage);
    if (!overlaps)
        rd_boundary_evaluate(op, stage);
    rd_boundary_add(op);
    rd_for_patches_and_share(op, assemble_patch, &(assembly){rate, op->recipe.consistent && !continuous},
                             rate, op->n_vars);
    if (op->recipe.consistent && continuous)
        rd_mass_solve(op, warm, rate);
}

void rd_operator_rate(rd_operator *op, const rd_stage *stage, double *rate)
{
    rd_stage own = *stage;
    bool warm = stage->pass == RD_CORRECT;
    if (op->viscous)
        rd_viscous_evaluate(op, stage->u, stage->t);
    if (op->recipe.consistent) {
        own.guess = NULL;
        own.pass = RD_CORRECT;
    }
    /* The streamline term wants the rate itself. The Galerkin rate is near enough to keep the order, and to
     * take it spares a mass matrix that depends on the solution. */
    if (op->recipe.consistent && op->recipe.filter == RD_STREAMLINE) {
        evaluate(op, &(rd_stage){.u = stage->u, .t = stage->t, .pass = RD_CORRECT, .plain = true}, warm,
                 rate);
        warm = true;
        own.guess = rate;
    }
    evaluate(op, &own, warm, rate);
}

void rd_operator_settle(rd_operator *op, const double *u, double t, const double *solved, double *rate)
{
    const rd_settling settling = {{.u = u, .t = t, .weight = 1, .opens = true}, solved};
    rd_for_patches(op, RD_SIMD_PICK(rd_patch_job, rd_settle_patch, op->isa), &settling);
    rd_boundary_settle(op, &settling.stage);
    rd_for_patches_and_share(op, assemble_patch, &(assembly){rate, false}, rate, op->n_vars);
    memset(op->roughness, 0, (size_t)op->layout.n_slots * sizeof *op->roughness);
}
