#include "scheme/boundary.h"

#include "scheme/exchange.h"
#include "scheme/viscous.h"

#include <math.h>
#include <string.h>

typedef struct {
    rd_operator *op;
    const rd_stage *stage;
    bool settling;
    const rd_condition *condition;
    rd_inflow inflow;
} pass;

static void pad(const rd_face_batch *faces, double *rows, int64_t n_rows)
{
    const int64_t n = faces->batch.n, used = (int64_t)faces->n_faces * faces->rule->n_points;
    for (int64_t r = 0; r < n_rows; r++)
        for (int64_t i = used; i < n; i++)
            rows[r * n + i] = rows[r * n + used - 1];
}

static double *interpolate(rd_face_batch *faces, const double *field, int64_t width)
{
    const rd_rule *rule = faces->rule;
    const int64_t n = faces->batch.n, nq = rule->n_points, nf = rule->n_functions;
    double *values = memset(rd_batch_take(&faces->batch, width), 0, (size_t)(width * n) * sizeof(double));
    for (int64_t k = 0; k < faces->n_faces && field; k++)
        for (int a = 0; a < nf; a++) {
            const double *record = field + rd_boundary_dof(faces->op, faces->faces[k], a) * width;
            for (int64_t q = 0; q < nq; q++)
                for (int64_t c = 0; c < width && rule->basis[q * nf + a] != 0; c++)
                    values[c * n + k * nq + q] += rule->basis[q * nf + a] * record[c];
        }
    pad(faces, values, width);
    return values;
}

static void locate_points(rd_face_batch *faces)
{
    const rd_operator *op = faces->op;
    const rd_mesh *mesh = op->space->mesh;
    const int64_t n = faces->batch.n, nq = faces->rule->n_points, dim = op->dim;
    double *x = memset(rd_batch_take(&faces->batch, dim), 0, (size_t)(dim * n) * sizeof(double));
    for (int64_t k = 0; k < faces->n_faces; k++) {
        const rd_boundary_face *face = &mesh->boundary_faces[faces->faces[k]];
        for (int j = 0; j < dim; j++) {
            const double *vertex = op->geometry.points +
                                   mesh->cells[face->cell * (dim + 1) + rd_face_vertex(face->face, j)] * dim;
            for (int64_t q = 0; q < nq; q++)
                for (int64_t d = 0; d < dim; d++)
                    x[d * n + k * nq + q] += faces->rule->points[q * dim + j] * vertex[d];
        }
    }
    pad(faces, x, dim);
    faces->batch.x = x;
}

static rd_face_batch open_faces(const pass *p, const rd_rule *rule, const int32_t *list, int count)
{
    rd_operator *op = p->op;
    const int64_t nq = rule->n_points, n = rd_round_to_block(count * nq);
    rd_face_batch faces = {op,
                           p->condition,
                           rule,
                           p->stage->u,
                           list,
                           count,
                           .batch = rd_worker_batch(op, op->workers, n, p->stage->t)};
    faces.u = interpolate(&faces, p->stage->u, op->n_vars);
    if (op->water && p->condition->kind != RD_WALL)
        faces.bed = interpolate(&faces, op->bed, 1);
    faces.normal = rd_batch_take(&faces.batch, op->dim);
    for (int64_t k = 0; k < count; k++)
        for (int64_t d = 0; d < op->dim; d++)
            for (int64_t q = 0; q < nq; q++)
                faces.normal[d * n + k * nq + q] = op->geometry.boundary[list[k]].normal[d];
    pad(&faces, faces.normal, op->dim);
    if (p->condition->function || p->condition->outer || rd_model_needs_points(op->model))
        locate_points(&faces);
    return faces;
}

static void given_values(const rd_face_batch *faces, const char *name, int64_t n_rows, double *values)
{
    const rd_condition *condition = faces->condition;
    if (condition->function)
        rd_call_field(&faces->batch, condition->function, condition->context, name, n_rows, values);
    else
        for (int64_t r = 0; r < n_rows; r++)
            for (int64_t i = 0; i < faces->batch.n; i++)
                values[r * faces->batch.n + i] = condition->constant[r];
}

static void check_outer_state(rd_face_batch faces, const double *outer)
{
    double *margin = rd_batch_take(&faces.batch, 1);
    RD_SIMD_PICK(rd_margin_finder, rd_law_margin, faces.op->isa)(faces.op->law, &faces.batch, outer, margin);
    for (int64_t i = 0; i < faces.batch.n && faces.batch.fault->kind == RD_FAULT_NONE; i++)
        if (margin[i] < 0)
            *faces.batch.fault = (rd_fault){RD_FAULT_INADMISSIBLE, "state given for the boundary",
                                            .t = faces.batch.t, .point = i, .cell = -1};
}

static void outer_state(const pass *p, rd_face_batch faces, double *outer)
{
    const rd_condition *condition = p->condition;
    double *given = rd_batch_take(&faces.batch, 1);
    switch (condition->kind) {
    case RD_OUTFLOW:
        rd_outflow_state(&faces, outer);
        break;
    case RD_PRESSURE:
        given_values(&faces, "boundary pressure", 1, given);
        rd_pressure_state(&faces, given, outer);
        if (condition->function)
            check_outer_state(faces, outer);
        break;
    case RD_DISCHARGE:
        rd_discharge_state(&faces, &p->inflow, outer);
        break;
    case RD_LEVEL:
    case RD_WAVE:
        given_values(&faces, "boundary level", 1, given);
        (condition->kind == RD_LEVEL ? rd_level_state : rd_wave_state)(&faces, given, outer);
        break;
    case RD_FAR_FIELD:
        given_values(&faces, "far field", faces.op->n_vars, outer);
        check_outer_state(faces, outer);
        break;
    default:
        rd_call_pair(&faces.batch, (rd_pair_hook){condition->outer, condition->context}, "boundary state",
                     faces.u, faces.normal, faces.op->n_vars, outer);
        check_outer_state(faces, outer);
    }
}

/* The fastest wave between the two states. One that comes in from outside bounds the step too. */
static double *bound_speed(rd_operator *op, rd_face_batch *faces, const double *outer)
{
    const int64_t n = faces->batch.n;
    double *speed = interpolate(faces, op->survey->speed, 1);
    rd_batch batch = faces->batch;
    double *other = rd_batch_take(&batch, 1), *between = rd_batch_take(&batch, op->n_vars);
    const bool may_bend = op->model->kind == RD_HOST_LAW && op->n_vars == 1;
    for (int sample = 0; sample <= may_bend; sample++) {
        for (int64_t i = 0; i < n && sample; i++)
            between[i] = 0.5 * (faces->u[i] + outer[i]);
        op->law->speed(&batch, sample ? between : outer, other);
        for (int64_t i = 0; i < n; i++)
            speed[i] = other[i] > speed[i] ? other[i] : speed[i];
    }
    for (int64_t i = 0; i < n; i++) {
        const double length = op->recipe.step / RD_LOW_ORDER_STEP *
                              op->geometry.length[rd_boundary_dof(op, rd_face_at(faces, i), 0)];
        if (speed[i] > op->workers->stiffness * length)
            op->workers->stiffness = speed[i] / length;
    }
    return speed;
}

static void open_flux(const pass *p, rd_face_batch faces, bool low, double *flux)
{
    rd_operator *op = p->op;
    const rd_condition_kind kind = p->condition->kind;
    double *outer = rd_batch_take(&faces.batch, op->n_vars);
    outer_state(p, faces, outer);
    const double *speed = bound_speed(op, &faces, outer);
    /* A level or a discharge gives the state on the boundary itself. */
    const double *inner = kind == RD_LEVEL || kind == RD_DISCHARGE ? outer : faces.u;
    const rd_riemann_kind riemann = op->water            ? RD_HLLC
                                    : low                ? RD_RUSANOV
                                    : op->law->hllc      ? RD_HLLC
                                    : op->model->riemann ? RD_HOST_RIEMANN
                                                         : RD_ROE;
    RD_SIMD_PICK(rd_riemann_solver, rd_riemann, op->isa)
    (riemann, op->law, &faces.batch, inner, outer, faces.normal, speed, flux);
    RD_SIMD_PICK(rd_law_riemann, rd_add_jump_product, op->isa)
    (&faces.batch, inner, outer, faces.normal, flux);
}

static void remove_pressure(const rd_face_batch *faces, double *flux)
{
    const int64_t n = faces->batch.n;
    for (int64_t d = 0; d < faces->op->dim; d++)
        for (int64_t i = 0; i < n; i++)
            flux[(1 + d) * n + i] -=
                0.5 * faces->op->model->gravity * faces->u[i] * faces->u[i] * faces->normal[d * n + i];
}

static void add_to_records(rd_operator *op, int32_t face, const double *terms)
{
    const rd_boundary_face *where = &op->space->mesh->boundary_faces[face];
    const int64_t nf = op->tables.face.n_dofs, n_vars = op->n_vars;
    const int32_t patch = op->boundary_patch[face];
    bool stirs = false;
    const uint16_t *records = op->layout.records + rd_blocked(where->cell, op->n_cell_dofs);
    for (int64_t a = 0; a < nf; a++) {
        double *record = op->records + ((int64_t)op->layout.record_start[patch] +
                                        records[(int64_t)op->tables.on_face[where->face][a] * RD_BLOCK]) *
                                           op->record_width;
        for (int64_t c = 0; c < n_vars; c++) {
            record[c] += terms[c * nf + a];
            stirs |= terms[c * nf + a] != 0;
        }
    }
    op->stirred[patch] |= stirs;
}

static double *booked_terms(const rd_operator *op, int32_t face)
{
    return op->ledger.boundary + (int64_t)face * op->n_vars * op->tables.face.n_dofs;
}

static void book(const pass *p, int32_t face, const double *terms)
{
    rd_operator *op = p->op;
    double *booked = booked_terms(op, face);
    const double share = p->settling ? op->roughness[op->space->mesh->boundary_faces[face].cell] : 0;
    for (int k = 0; k < op->n_vars * op->tables.face.n_dofs; k++)
        booked[k] = !p->settling ? booked[k] + p->stage->weight * terms[k]
                    : share >= 1 ? terms[k]
                                 : booked[k] + share * (terms[k] - booked[k]);
    if (p->settling)
        add_to_records(op, face, booked);
    else
        op->waiting.faces[op->waiting.count++] = face;
}

static void run_faces(const pass *p, bool low, const int32_t *list, int count)
{
    rd_operator *op = p->op;
    if (count == 0)
        return;
    const rd_rule *rule = low ? &op->tables.lumped : &op->tables.trace;
    rd_face_batch faces = open_faces(p, rule, list, count);
    const int64_t n = faces.batch.n, nq = rule->n_points, nf = rule->n_functions;
    double *flux = rd_batch_take(&faces.batch, op->n_vars);
    if (p->condition->kind == RD_WALL)
        rd_wall_flux(&faces, interpolate(&faces, op->survey->speed, 1), low, flux);
    else if (p->condition->kind == RD_OUTER_FLUX)
        rd_call_pair(&faces.batch, (rd_pair_hook){p->condition->outer, p->condition->context},
                     "boundary flux", faces.u, faces.normal, op->n_vars, flux);
    else
        open_flux(p, faces, low, flux);
    if (faces.bed)
        remove_pressure(&faces, flux);
    rd_fault *fault = faces.batch.fault;
    if (fault->kind != RD_FAULT_NONE && fault->cell < 0)
        fault->cell = op->space->mesh->boundary_faces[rd_face_at(&faces, fault->point)].cell;

    for (int64_t k = 0; k < count; k++) {
        double *terms = op->waiting.terms + list[k] * nf * op->n_vars;
        for (int64_t c = 0; c < op->n_vars; c++)
            for (int64_t a = 0; a < nf; a++) {
                double sum = 0;
                for (int64_t q = 0; q < nq; q++)
                    sum += rule->test[a * nq + q] * flux[c * n + k * nq + q];
                terms[c * nf + a] = op->geometry.boundary[list[k]].area * sum;
            }
        for (int64_t r = 0; op->viscous && r < op->n_vars * nf; r++)
            terms[r] += op->viscous->boundary[list[k] * nf * op->n_vars + r];
        book(p, list[k], terms);
    }
}

typedef enum { HIGH_ORDER, LOW_ORDER, SKIPPED } treatment;

static treatment treatment_of(const pass *p, int32_t face)
{
    const rd_operator *op = p->op;
    const int64_t cell = op->space->mesh->boundary_faces[face].cell;
    if (p->settling)
        return op->roughness[cell] > 0 ? LOW_ORDER : SKIPPED;
    if (!op->water)
        return HIGH_ORDER;
    double least = HUGE_VAL, most = 0;
    for (int i = 0; i < op->n_cell_dofs; i++) {
        const double depth =
            p->stage->u[(int64_t)op->space->cell_dofs[cell * op->n_cell_dofs + i] * op->n_vars];
        least = depth < least ? depth : least;
        most = depth > most ? depth : most;
    }
    if (most <= op->survey->dry)
        return p->condition->kind == RD_WALL || p->condition->kind == RD_OUTFLOW ? SKIPPED : LOW_ORDER;
    return least < op->recipe.front * most ? LOW_ORDER : HIGH_ORDER;
}

static double total_discharge(const pass *p, int32_t first)
{
    rd_face_batch faces = open_faces(p, &p->op->tables.lumped, &first, 1);
    double *values = rd_batch_take(&faces.batch, 1);
    given_values(&faces, "boundary discharge", 1, values);
    if (faces.batch.fault->kind != RD_FAULT_NONE && faces.batch.fault->cell < 0)
        faces.batch.fault->cell = p->op->space->mesh->boundary_faces[first].cell;
    return values[0];
}

static void run_boundary(pass *p, int32_t first, int32_t end)
{
    rd_operator *op = p->op;
    const rd_tables *tables = &op->tables;
    const int most =
        RD_BOUNDARY_POINTS /
        (tables->trace.n_points > tables->lumped.n_points ? tables->trace.n_points : tables->lumped.n_points);
    int32_t lists[2][RD_BOUNDARY_POINTS];
    int counts[2] = {0};
    if (p->condition->kind == RD_DISCHARGE)
        p->inflow = rd_share_discharge(
            op, p->stage->u, first, end,
            rd_greatest(rd_operator_team(op), first < end ? total_discharge(p, first) : -HUGE_VAL));
    for (int32_t face = first; face < end; face++) {
        treatment how = treatment_of(p, face);
        /* Settling keeps a given discharge, which the low order would take at the wrong time. */
        if (p->settling &&
            (how == SKIPPED || p->condition->kind == RD_DISCHARGE || p->condition->kind == RD_OUTER_FLUX)) {
            add_to_records(op, face, booked_terms(op, face));
        } else if (how != SKIPPED) {
            lists[how][counts[how]++] = face;
            if (counts[how] == most) {
                run_faces(p, how == LOW_ORDER, lists[how], most);
                counts[how] = 0;
            }
        }
    }
    run_faces(p, false, lists[HIGH_ORDER], counts[HIGH_ORDER]);
    run_faces(p, true, lists[LOW_ORDER], counts[LOW_ORDER]);
}

static void run(rd_operator *op, const rd_stage *stage, bool settling)
{
    const rd_mesh *mesh = op->space->mesh;
    for (int32_t boundary = 0, first = 0, end = 0; boundary < mesh->n_boundaries; boundary++, first = end) {
        while (end < mesh->n_boundary_faces && mesh->boundary_faces[end].boundary == boundary)
            end++;
        if (first < end || mesh->part) /* a discharge is shared out by all ranks together */
            run_boundary(&(pass){op, stage, settling, .condition = rd_scheme_condition(op->scheme, boundary)},
                         first, end);
    }
}

void rd_boundary_evaluate(rd_operator *op, const void *arguments)
{
    const rd_stage *stage = arguments;
    op->waiting.count = 0;
    if (stage->opens)
        memset(op->ledger.boundary, 0,
               (size_t)(booked_terms(op, op->space->mesh->n_boundary_faces) - op->ledger.boundary) *
                   sizeof(double));
    run(op, stage, false);
}

void rd_boundary_add(rd_operator *op)
{
    const int64_t n_terms = (int64_t)op->n_vars * op->tables.face.n_dofs;
    for (int32_t k = 0; k < op->waiting.count; k++)
        add_to_records(op, op->waiting.faces[k], op->waiting.terms + op->waiting.faces[k] * n_terms);
}

void rd_boundary_settle(rd_operator *op, const rd_stage *stage)
{
    run(op, stage, true);
}
