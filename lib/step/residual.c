/* One evaluation of the scheme, turned from the kernels' weak form into the paper's. */
#include "scheme/boundary.h"
#include "step/stepper.h"
#include "step/together.h"

#include <math.h>
#include <rd/residual.h>
#include <string.h>

/* The ledger is its own, since the stepper's still describes the last step. */
typedef struct {
    rd_ledger ledger;
    uint8_t *booked;
    double *guess, *scratch; /* fields */
} evaluation;

static rd_status open_evaluation(const rd_operator *op, evaluation *work)
{
    const int64_t slots = op->layout.n_slots, face_rows = (int64_t)op->n_vars * op->tables.face.n_dofs;
    RD_ALLOCATE(work->ledger.cells, slots * op->n_vars * op->n_cell_dofs);
    RD_ALLOCATE(work->ledger.boundary, op->space->mesh->n_boundary_faces * face_rows);
    if (!op->space->continuous)
        RD_ALLOCATE(work->ledger.faces, slots * (op->dim + 1) * face_rows);
    RD_ALLOCATE(work->booked, op->layout.n_patches);
    RD_ALLOCATE(work->guess, (int64_t)op->layout.n_dofs * op->n_vars);
    RD_ALLOCATE(work->scratch, (int64_t)op->layout.n_dofs * op->n_vars);
    return RD_OK;
}

static void close_evaluation(const evaluation *work)
{
    rd_free(work->ledger.cells);
    rd_free(work->ledger.boundary);
    rd_free(work->ledger.faces);
    rd_free(work->booked);
    rd_free(work->guess);
    rd_free(work->scratch);
}

static double volume_of(const rd_operator *op, int32_t cell)
{
    return rd_mesh_cell_geometry(op->space->mesh, op->geometry.points, cell, NULL);
}

static double *entry(const rd_operator *op, const evaluation *work, int32_t cell, int64_t c, int64_t i)
{
    const int64_t nd = op->n_cell_dofs;
    return work->ledger.cells + rd_blocked(cell, op->n_vars * nd) + (c * nd + i) * RD_BLOCK;
}

/* The kernels take sources at the dofs as part of the guess. */
static void subtract_sources(const rd_stepper *stepper, evaluation *work)
{
    rd_operator *op = stepper->engine->op;
    rd_for_patches(op, RD_SIMD_PICK(rd_patch_job, rd_source_patch, op->isa),
                   &(rd_source_work){stepper->engine, stepper->u, NULL, stepper->clock.t, work->scratch});
    for (int64_t k = 0; k < (int64_t)op->layout.n_dofs * op->n_vars; k++)
        work->guess[k] -= work->scratch[k];
}

/* As in a lumped sweep, the kernels then apply the mass matrix to the guess, and solve nothing. */
static void run_kernels(const rd_stepper *stepper, bool steady, evaluation *work)
{
    rd_operator *op = stepper->engine->op;
    const rd_operator before = *op;
    op->ledger = work->ledger;
    op->booked = work->booked;
    op->recipe.consistent = false;
    rd_operator_rate(op,
                     &(rd_stage){.u = stepper->u,
                                 .guess = work->guess,
                                 .t = stepper->clock.t,
                                 .pass = steady ? RD_STEADY : RD_CORRECT,
                                 .weight = 1,
                                 .opens = true},
                     work->scratch);
    op->ledger = before.ledger;
    op->booked = before.booked;
    op->recipe = before.recipe;
    memset(op->roughness, 0, (size_t)op->layout.n_slots * sizeof *op->roughness);
}

/* The kernels leave out the lumped mass, and book the fluxes between cells apart. */
static void complete_cell(const rd_operator *op, const evaluation *work, int32_t cell)
{
    const int64_t nd = op->n_cell_dofs, nf = op->tables.face.n_dofs, n_vars = op->n_vars;
    const double mass = volume_of(op, cell) / (double)nd;
    for (int64_t c = 0; c < n_vars; c++)
        for (int64_t i = 0; i < nd; i++)
            *entry(op, work, cell, c, i) +=
                mass * work->guess[op->space->cell_dofs[cell * nd + i] * n_vars + c];
    for (int64_t f = 0; f <= op->dim && work->ledger.faces; f++) {
        const double *flux = work->ledger.faces + rd_blocked(cell, (op->dim + 1) * n_vars * nf);
        for (int64_t k = 0; k < n_vars * nf; k++)
            *entry(op, work, cell, k / nf, op->tables.on_face[f][k % nf]) +=
                flux[(f * n_vars * nf + k) * RD_BLOCK];
    }
}

/* Residuals go with test functions, so they change basis by the transpose. */
static double tested(const rd_space *space, const double *bernstein, int64_t stride, int i)
{
    const int nd = space->element.n_dofs;
    if (!space->lagrange || space->element.degree <= 1)
        return bernstein[i * stride];
    double sum = 0;
    for (int j = 0; j < nd; j++)
        sum += space->element.to_bernstein[j * nd + i] * bernstein[j * stride];
    return sum;
}

static void add_at_dofs(const rd_space *space, int32_t cell, const double *bernstein, int64_t stride,
                        double *out)
{
    const int64_t nd = space->element.n_dofs;
    for (int i = 0; i < nd; i++)
        out[space->dof_to_user[space->cell_dofs[cell * nd + i]]] += tested(space, bernstein, stride, i);
}

static void assemble(const rd_operator *op, const evaluation *work, double *at_dofs)
{
    const rd_mesh *mesh = op->space->mesh;
    const int64_t nf = op->tables.face.n_dofs, n_dofs = op->layout.n_dofs;
    memset(at_dofs, 0, (size_t)(op->n_vars * n_dofs) * sizeof *at_dofs);
    for (int64_t c = 0; c < op->n_vars; c++) {
        for (int32_t cell = 0; cell < mesh->n_cells; cell++)
            add_at_dofs(op->space, cell, entry(op, work, cell, c, 0), RD_BLOCK, at_dofs + c * n_dofs);
        for (int64_t b = 0; b < mesh->n_boundary_faces; b++) {
            const rd_boundary_face *face = &mesh->boundary_faces[b];
            double terms[RD_MAX_DOFS] = {0};
            for (int64_t a = 0; a < nf; a++)
                terms[op->tables.on_face[face->face][a]] =
                    work->ledger.boundary[(b * op->n_vars + c) * nf + a];
            add_at_dofs(op->space, face->cell, terms, 1, at_dofs + c * n_dofs);
        }
    }
}

/* Fills points `first` on of a batch with the state and place of the rule's points on a face. */
static void sample_face(const rd_stepper *stepper, int64_t face, int64_t first, int64_t n, double *u,
                        double *x)
{
    const rd_operator *op = stepper->engine->op;
    const rd_rule *rule = &op->tables.trace;
    const int32_t cell = (int32_t)(face / (op->dim + 1)), f = (int32_t)(face % (op->dim + 1));
    const int32_t *dofs = op->space->cell_dofs + (int64_t)cell * op->n_cell_dofs;
    for (int64_t q = 0; q < rule->n_points && first + q < n; q++) {
        double lambda[RD_MAX_DIM + 1] = {0}, place[RD_MAX_DIM];
        for (int j = 0; j < op->dim; j++)
            lambda[rd_face_vertex(f, j)] = rule->points[q * op->dim + j];
        rd_element_position(op->space->mesh, op->geometry.points, cell, lambda, place);
        for (int64_t d = 0; d < op->dim; d++)
            x[d * n + first + q] = place[d];
        for (int64_t c = 0; c < op->n_vars; c++) {
            double sum = 0;
            for (int a = 0; a < rule->n_functions; a++)
                sum += rule->basis[q * rule->n_functions + a] *
                       stepper->u[(int64_t)dofs[op->tables.on_face[f][a]] * op->n_vars + c];
            u[c * n + first + q] = sum;
        }
    }
}

static void add_face(const rd_operator *op, const evaluation *work, int64_t face, const double *flux,
                     int64_t n)
{
    const rd_rule *rule = &op->tables.trace;
    const int32_t cell = (int32_t)(face / (op->dim + 1)), f = (int32_t)(face % (op->dim + 1));
    double normals[RD_MAX_DIM + 1][RD_MAX_DIM];
    rd_mesh_cell_geometry(op->space->mesh, op->geometry.points, cell, normals);
    for (int64_t c = 0; c < op->n_vars; c++)
        for (int64_t q = 0; q < rule->n_points; q++) {
            double out = 0;
            for (int64_t d = 0; d < op->dim; d++)
                out -= op->dim * normals[f][d] * flux[(d * op->n_vars + c) * n + q];
            for (int64_t a = 0; a < rule->n_functions; a++)
                *entry(op, work, cell, c, op->tables.on_face[f][a]) +=
                    rule->test[a * rule->n_points + q] * out;
        }
}

static void add_faces(const rd_stepper *stepper, const evaluation *work, const int64_t *faces, int64_t count)
{
    rd_operator *op = stepper->engine->op;
    const int64_t nq = op->tables.trace.n_points, n = rd_round_to_block(count * nq);
    rd_batch batch = rd_worker_batch(op, op->workers, n, stepper->clock.t);
    double *u = rd_batch_take(&batch, op->n_vars), *x = rd_batch_take(&batch, op->dim);
    double *flux = rd_batch_take(&batch, (int64_t)op->dim * op->n_vars);
    for (int64_t k = 0; k * nq < n; k++) /* the padding repeats the last face */
        sample_face(stepper, faces[k < count ? k : count - 1], k * nq, n, u, x);
    batch.x = x;
    op->law->flux(&batch, u, flux);
    for (int64_t k = 0; k < count; k++) {
        if (batch.fault->kind != RD_FAULT_NONE && batch.fault->cell < 0 &&
            (batch.fault->point < (k + 1) * nq || k == count - 1))
            batch.fault->cell = (int32_t)(faces[k] / (op->dim + 1));
        add_face(op, work, faces[k], flux + k * nq, n);
    }
}

/* The integral of B_i f(u) . n over each face that has no numerical flux between cells. */
static void add_own_fluxes(const rd_stepper *stepper, const evaluation *work)
{
    const rd_operator *op = stepper->engine->op;
    const rd_mesh *mesh = op->space->mesh;
    const int64_t n_faces = (int64_t)mesh->n_cells * (op->dim + 1);
    int64_t faces[RD_BOUNDARY_POINTS], count = 0;
    for (int64_t face = 0; face < n_faces; face++) {
        if (op->space->continuous || mesh->neighbours[face] < 0)
            faces[count++] = face;
        if (count == RD_BOUNDARY_POINTS / op->tables.trace.n_points || (count > 0 && face == n_faces - 1)) {
            add_faces(stepper, work, faces, count);
            count = 0;
        }
    }
}

static void export_cells(const rd_operator *op, const evaluation *work, double *in_cells)
{
    const rd_mesh *mesh = op->space->mesh;
    for (int32_t cell = 0; cell < mesh->n_cells; cell++)
        for (int i = 0; i < op->n_cell_dofs; i++) {
            const int own = rd_space_local_dof(op->space, cell, i);
            for (int64_t c = 0; c < op->n_vars; c++)
                in_cells[(c * mesh->n_cells + mesh->cell_to_user[cell]) * op->n_cell_dofs + i] =
                    tested(op->space, entry(op, work, cell, c, 0), RD_BLOCK, own);
        }
}

static rd_status check_faults(const rd_operator *op)
{
    const rd_fault *fault = rd_operator_fault(op);
    return fault ? rd_operator_report(op, fault) : RD_OK;
}

static rd_status evaluate(const rd_stepper *stepper, const double *rate, evaluation *work, double *at_dofs,
                          double *in_cells)
{
    rd_operator *op = stepper->engine->op;
    RD_TRY(rd_agree(rd_operator_team(op), open_evaluation(op, work)));
    if (rate)
        rd_space_import(op->space, op->n_vars, rate, work->guess);
    if (stepper->engine->nodal_sources)
        subtract_sources(stepper, work);
    run_kernels(stepper, !rate, work);
    RD_TRY(check_faults(op));
    for (int32_t cell = 0; cell < op->layout.n_cells; cell++)
        complete_cell(op, work, cell);
    if (at_dofs)
        assemble(op, work, at_dofs);
    if (in_cells) {
        add_own_fluxes(stepper, work);
        RD_TRY(check_faults(op));
        export_cells(op, work, in_cells);
    }
    return RD_OK;
}

rd_status rd_stepper_evaluate_residual(rd_stepper *stepper, const double *rate, double *at_dofs,
                                       double *in_cells)
{
    RD_DEFAULT_FLOATS;
    RD_TRY(rd_stepper_check_state(stepper, __func__));
    RD_TRY(rd_stepper_check_idle(stepper, __func__));
    rd_operator *op = stepper->engine->op;
    const int64_t n_dofs = op->layout.n_dofs;
    int64_t k = 0;
    while (rate && k < op->n_vars * n_dofs && isfinite(rate[k]))
        k++;
    RD_REQUIRE_ALL(rd_operator_team(op), !rate || k == op->n_vars * n_dofs,
                   "the rate of variable %lld at dof %lld is %g", (long long)(k / n_dofs),
                   (long long)(k % n_dofs), rate[k]);
    evaluation work = {0};
    stepper->running = true;
    op->survey = stepper->engine->survey;
    rd_operator_reset(op, true);
    const rd_status status =
        rd_agree(rd_operator_team(op), evaluate(stepper, rate, &work, at_dofs, in_cells));
    rd_operator_reset(op, true);
    stepper->running = false;
    close_evaluation(&work);
    return status;
}

rd_status rd_stepper_get_lumped_mass(const rd_stepper *stepper, double *mass)
{
    RD_TRY(rd_stepper_check_state(stepper, __func__));
    RD_NOT_NULL(mass);
    const rd_operator *op = stepper->engine->op;
    memset(mass, 0, (size_t)op->layout.n_dofs * sizeof *mass);
    for (int32_t cell = 0; cell < op->layout.n_cells; cell++) {
        const double each = volume_of(op, cell) / op->n_cell_dofs;
        add_at_dofs(op->space, cell, &each, 0, mass);
    }
    return RD_OK;
}
