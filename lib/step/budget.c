/* Where each variable's integral came from, out of the ledger. */
#include "step/monitor.h"
#include "step/together.h"

#include <string.h>

/* A patch's share of a step, for each variable. */
enum { GAINED, LOST, JUMPS, N_SHARES };

rd_status rd_budget_init(rd_budget *budget, const rd_scheme *scheme)
{
    const rd_mesh *mesh = scheme->space->mesh;
    budget->n_vars = rd_model_is_water(scheme->model) ? 1 : scheme->model->n_vars;
    budget->n_rows = RD_BUDGET_INFLOW + mesh->n_boundaries;
    RD_ALLOCATE(budget->totals, budget->n_rows * budget->n_vars);
    RD_ALLOCATE(budget->shares, (int64_t)mesh->n_patches * budget->n_vars * N_SHARES);
    return RD_OK;
}

static bool has_nodal_sources(const rd_operator *op)
{
    return op->ledger.source && (op->rain || op->model->rain.call || op->model->source.call);
}

static bool has_cell_sources(const rd_operator *op)
{
    return op->model->product.call || op->model->to_state.call || rd_source_in_cells(op);
}

static void tally(double *share, double gain)
{
    share[GAINED] += gain > 0 ? gain : 0;
    share[LOST] -= gain < 0 ? gain : 0;
}

static double sum_of_rows(const double *first, int64_t count)
{
    double sum = 0;
    for (int64_t r = 0; r < count; r++)
        sum += first[r * RD_BLOCK];
    return sum;
}

static void tally_cells(const rd_operator *op, int32_t patch, int64_t c, double *share)
{
    const rd_layout *layout = &op->layout;
    const int64_t nd = op->n_cell_dofs, nf = op->tables.face.n_dofs, n_vars = op->n_vars;
    for (int32_t cell = layout->cell_start[patch];
         cell < layout->cell_start[patch + 1] && cell < layout->n_cells; cell++) {
        if (!rd_owns_cell(op->space->mesh, cell))
            continue;
        tally(share, -sum_of_rows(op->ledger.cells + rd_blocked(cell, n_vars * nd) + c * nd * RD_BLOCK, nd));
        for (int f = 0; f <= op->dim && op->ledger.faces && op->model->product.call; f++)
            share[JUMPS] -= sum_of_rows(op->ledger.faces + rd_blocked(cell, (op->dim + 1) * n_vars * nf) +
                                            (f * n_vars + c) * nf * RD_BLOCK,
                                        nf);
    }
}

static void tally_patch(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    const rd_budget *budget = arguments;
    const int64_t first = op->layout.dof_start[patch];
    const int64_t end = has_nodal_sources(op) ? op->layout.dof_start[patch + 1] : first;
    for (int64_t c = 0; c < budget->n_vars; c++) {
        double share[N_SHARES] = {0};
        for (int64_t dof = first; dof < end; dof++)
            if (rd_owns_dof(op->space, dof))
                tally(share, op->ledger.source[dof * op->n_vars + c] / op->geometry.inverse_mass[dof]);
        if (has_cell_sources(op))
            tally_cells(op, patch, c, share);
        memcpy(budget->shares + ((int64_t)patch * budget->n_vars + c) * N_SHARES, share, sizeof share);
    }
}

static void add_sources(rd_budget *budget, rd_operator *op, double dt)
{
    const int64_t n_vars = budget->n_vars;
    rd_for_patches(op, tally_patch, budget);
    for (int64_t c = 0; c < n_vars; c++) {
        double sum[N_SHARES] = {0};
        for (int64_t patch = 0; patch < op->layout.n_patches; patch++)
            for (int k = 0; k < N_SHARES; k++)
                sum[k] += budget->shares[(patch * n_vars + c) * N_SHARES + k];
        if (op->ledger.faces && op->model->product.call) /* gain or loss is told from the whole mesh's sum */
            sum[JUMPS] = rd_total(rd_operator_team(op), sum[JUMPS]) * rd_is_root(rd_operator_team(op));
        tally(sum, sum[JUMPS]);
        budget->totals[RD_BUDGET_GAINED * n_vars + c] += dt * sum[GAINED];
        budget->totals[RD_BUDGET_LOST * n_vars + c] += dt * sum[LOST];
    }
}

static void add_inflows(rd_budget *budget, const rd_operator *op, double dt)
{
    const rd_mesh *mesh = op->space->mesh;
    const int64_t nf = op->tables.face.n_dofs;
    for (int64_t c = 0; c < budget->n_vars; c++)
        for (int64_t face = 0; face < mesh->n_boundary_faces;) {
            const int64_t boundary = mesh->boundary_faces[face].boundary;
            double outflow = 0;
            for (; face < mesh->n_boundary_faces && mesh->boundary_faces[face].boundary == boundary; face++)
                for (int64_t a = 0; a < nf && rd_owns_cell(mesh, mesh->boundary_faces[face].cell); a++)
                    outflow += op->ledger.boundary[(face * op->n_vars + c) * nf + a];
            budget->totals[(RD_BUDGET_INFLOW + boundary) * budget->n_vars + c] -= dt * outflow;
        }
}

static double integral(const rd_operator *op, const double *u, int variable)
{
    double integrals[RD_MAX_VARIABLES];
    rd_field_integrate(&(rd_field_view){op->space, op->geometry.points, op->n_vars, u, false}, integrals);
    return integrals[variable];
}

static void open_budget(rd_budget *budget, const rd_operator *op, const double *u)
{
    double integrals[RD_MAX_VARIABLES];
    rd_field_integrate(&(rd_field_view){op->space, op->geometry.points, op->n_vars, u, false}, integrals);
    memset(budget->totals, 0, (size_t)(budget->n_rows * budget->n_vars) * sizeof *budget->totals);
    memcpy(budget->totals, integrals, (size_t)budget->n_vars * sizeof *integrals);
    budget->open = true;
}

void rd_budget_add_step(rd_budget *budget, const rd_engine *engine)
{
    if (!budget->open)
        open_budget(budget, engine->op, engine->next);
    rd_team *team = rd_operator_team(engine->op);
    if (!rd_is_root(team)) /* the sum over the ranks must count the past once */
        memset(budget->totals, 0, (size_t)(budget->n_rows * budget->n_vars) * sizeof *budget->totals);
    add_inflows(budget, engine->op, engine->dt);
    if (has_nodal_sources(engine->op) || has_cell_sources(engine->op))
        add_sources(budget, engine->op, engine->dt);
    rd_sum_over(team, budget->n_rows * budget->n_vars, budget->totals);
}

static double total(const rd_budget *budget, int64_t row, int variable)
{
    return budget->open ? budget->totals[row * budget->n_vars + variable] : 0;
}

static void give(double *output, double value)
{
    if (output)
        *output = value;
}

rd_status rd_stepper_get_budget(const rd_stepper *stepper, int32_t variable, double *start, double *now,
                                double *inflows, double *gained, double *lost, double *remainder)
{
    RD_DEFAULT_FLOATS;
    RD_TRY(rd_stepper_check_state(stepper, __func__));
    const rd_budget *budget = &rd_monitor_of(stepper)->budget;
    const rd_operator *op = stepper->engine->op;
    RD_TRY(rd_team_check_same(rd_operator_team(op), (rd_setting[]){{"the variable", variable}, {0}}));
    RD_REQUIRE(variable >= 0 && variable < op->n_vars, "the variable is %d, and must be 0 to %d", variable,
               op->n_vars - 1);
    if (variable >= budget->n_vars)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "shallow water has a budget of its volume, variable 0, alone: "
                                             "record the fluxes for one of momentum");
    const double present = integral(op, stepper->u, variable);
    const double first = budget->open ? total(budget, RD_BUDGET_START, variable) : present;
    double explained = total(budget, RD_BUDGET_GAINED, variable) - total(budget, RD_BUDGET_LOST, variable);
    for (int64_t row = RD_BUDGET_INFLOW; row < budget->n_rows; row++) {
        explained += total(budget, row, variable);
        if (inflows)
            inflows[row - RD_BUDGET_INFLOW] = total(budget, row, variable);
    }
    give(start, first);
    give(now, present);
    give(gained, total(budget, RD_BUDGET_GAINED, variable));
    give(lost, total(budget, RD_BUDGET_LOST, variable));
    give(remainder, (present - first) - explained);
    return rd_check_transport(rd_operator_team(op));
}
