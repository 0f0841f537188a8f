/* The viscous flux through the boundary. Where a condition holds values g, the gradient is raised by
 * penalty * (g - u) n, and the cell gets the term that keeps the operator symmetric. */
#include "scheme/face_points.h"
#include "scheme/viscous.h"

#include <string.h>

/* An adiabatic wall's energy is such that the jump to it holds no jump in temperature. */
static void stick_gas(const rd_face_points *points, const rd_condition *wall, int64_t i, double *held)
{
    const rd_operator *op = points->op;
    const int64_t n = points->batch.n, dim = op->dim, last = (dim + 1) * n + i;
    const double *u = points->u;
    double across = 0, kinetic = 0, work = 0;
    for (int64_t d = 0; d < dim; d++)
        across += wall->constant[d] * points->normal[d * n + i];
    for (int64_t d = 0, k = n + i; d < dim; d++, k += n) {
        const double velocity = wall->constant[d] - across * points->normal[d * n + i];
        held[k] = u[i] * velocity;
        kinetic += 0.5 * held[k] * velocity;
        work += velocity * (held[k] - u[k]);
    }
    held[last] =
        wall->temperature > 0 ? kinetic + u[i] * wall->temperature / (op->model->gamma - 1) : u[last] + work;
}

static void find_held_values(const rd_face_points *points, const rd_condition *condition, double *held)
{
    const rd_operator *op = points->op;
    const int64_t n = points->batch.n;
    memcpy(held, points->u, (size_t)(op->n_vars * n) * sizeof *held);
    if (condition->kind == RD_OUTER_STATE)
        rd_call_pair(&points->batch, (rd_pair_hook){condition->outer, condition->context}, "boundary state",
                     points->u, points->normal, op->n_vars, held);
    else if (condition->function)
        rd_call_field(&points->batch, condition->function, condition->context, "far field", op->n_vars, held);
    else if (condition->kind == RD_FAR_FIELD)
        for (int64_t k = 0; k < op->n_vars * n; k++)
            held[k] = condition->constant[k / n];
    else if (condition->no_slip && op->model->kind == RD_EULER)
        for (int64_t i = 0; i < n; i++)
            stick_gas(points, condition, i, held);
    else if (condition->no_slip)
        memset(held + op->model->momentum * n, 0, (size_t)(op->dim * n) * sizeof *held);
}

static double penalty_on(const rd_operator *op, int32_t face)
{
    const int64_t dim = op->dim, cell = op->space->mesh->boundary_faces[face].cell;
    const double volume =
        op->geometry.cells[rd_blocked(cell, rd_geometry_rows(op->dim)) + dim * dim * RD_BLOCK];
    return rd_viscous_penalty(op) * op->geometry.boundary[face].area / ((double)dim * volume);
}

static void penalise(const rd_face_points *points, const double *held)
{
    const rd_operator *op = points->op;
    const int64_t n = points->batch.n, n_vars = op->n_vars;
    for (int64_t i = 0; i < n; i++) {
        const double penalty = penalty_on(op, rd_face_of_point(points, i));
        for (int64_t d = 0; d < op->dim; d++)
            for (int64_t k = i; k < n_vars * n; k += n)
                points->gradient[d * n_vars * n + k] +=
                    penalty * (held[k] - points->u[k]) * points->normal[d * n + i];
    }
}

static void add_symmetry(const rd_face_points *points, int64_t at, const double *plain, const double *flux)
{
    const rd_operator *op = points->op;
    const rd_rule *rule = &op->tables.trace;
    const int64_t n = points->batch.n, n_vars = op->n_vars, nd = op->n_cell_dofs, q = at % rule->n_points;
    const int32_t face = rd_face_of_point(points, at);
    double gradients[RD_MAX_DIM][RD_MAX_DOFS], weight = 0;
    double *cell = op->viscous->cells + rd_blocked(op->space->mesh->boundary_faces[face].cell, n_vars * nd);
    rd_face_gradients(op, face, q, gradients);
    for (int64_t a = 0; a < rule->n_functions; a++)
        weight += rule->test[a * rule->n_points + q];
    weight *= op->geometry.boundary[face].area / penalty_on(op, face);
    for (int64_t d = 0; d < op->dim; d++)
        for (int64_t c = 0, k = d * n_vars * n + at; c < n_vars; c++, k += n)
            for (int64_t i = 0; i < nd; i++)
                cell[(c * nd + i) * RD_BLOCK] += weight * gradients[d][i] * (flux[k] - plain[k]);
}

/* A wall passes momentum: only its normal part if the flow slips. Energy passes as heat, or as work. */
static void screen_wall(const rd_face_points *points, const rd_condition *wall, const double *held,
                        int64_t at, double *outflow)
{
    const rd_operator *op = points->op;
    const int64_t n = points->batch.n, first = op->model->momentum;
    double passed[RD_MAX_VARIABLES] = {0}, push = 0;
    for (int64_t d = 0; d < op->dim; d++)
        push += outflow[first + d] * points->normal[d * n + at];
    for (int64_t d = 0; d < op->dim; d++)
        passed[first + d] = wall->no_slip ? outflow[first + d] : push * points->normal[d * n + at];
    for (int64_t c = 1; c <= op->dim && wall->no_slip && op->model->kind == RD_EULER; c++)
        passed[op->dim + 1] += outflow[c] * held[c * n + at] / held[at];
    if (wall->temperature > 0)
        passed[op->dim + 1] = outflow[op->dim + 1];
    memcpy(outflow, passed, sizeof passed);
}

static void add_outflow(const rd_face_points *points, const rd_condition *condition, const double *held,
                        int64_t at, const double *flux)
{
    const rd_operator *op = points->op;
    const rd_rule *rule = &op->tables.trace;
    const int64_t n = points->batch.n, n_vars = op->n_vars, nf = rule->n_functions, nq = rule->n_points;
    const int32_t face = rd_face_of_point(points, at);
    double outflow[RD_MAX_VARIABLES] = {0};
    for (int64_t d = 0; d < op->dim; d++)
        for (int64_t c = 0; c < n_vars; c++)
            outflow[c] -= flux[(d * n_vars + c) * n + at] * points->normal[d * n + at];
    if (condition->kind == RD_WALL)
        screen_wall(points, condition, held, at, outflow);
    for (int64_t c = 0; c < n_vars; c++)
        for (int64_t a = 0; a < nf; a++)
            op->viscous->boundary[(face * n_vars + c) * nf + a] +=
                op->geometry.boundary[face].area * rule->test[a * nq + at % nq] * outflow[c];
}

static void run_faces(rd_face_points *points, const rd_condition *condition)
{
    const rd_operator *op = points->op;
    rd_law_pair *viscous_flux = RD_SIMD_PICK(rd_law_pair, rd_viscous_flux, op->isa);
    const int64_t rows = (int64_t)op->dim * op->n_vars;
    const bool holds = rd_condition_holds_values(condition);
    double *held = rd_batch_take(&points->batch, op->n_vars), *plain = rd_batch_take(&points->batch, rows);
    double *flux = holds ? rd_batch_take(&points->batch, rows) : plain;
    find_held_values(points, condition, held);
    viscous_flux(&points->batch, held, points->gradient, plain);
    if (holds) {
        penalise(points, held);
        viscous_flux(&points->batch, held, points->gradient, flux);
    }
    rd_close_face_points(points);
    for (int64_t at = 0; at < (int64_t)points->count * op->tables.trace.n_points; at++) {
        if (holds)
            add_symmetry(points, at, plain, flux);
        add_outflow(points, condition, held, at, flux);
    }
}

void rd_viscous_boundary(rd_operator *op, const double *u, double t)
{
    const rd_mesh *mesh = op->space->mesh;
    memset(op->viscous->boundary, 0,
           (size_t)mesh->n_boundary_faces * (size_t)(op->n_vars * op->tables.face.n_dofs) * sizeof(double));
    for (int32_t first = 0, end = 0; first < mesh->n_boundary_faces; first = end) {
        const int32_t boundary = mesh->boundary_faces[first].boundary;
        const rd_condition *condition = rd_scheme_condition(op->scheme, boundary);
        const bool passes =
            rd_condition_holds_values(condition) || (condition->kind == RD_WALL && op->model->momentum >= 0);
        while (end < mesh->n_boundary_faces && mesh->boundary_faces[end].boundary == boundary)
            end++;
        while (first < end && passes) {
            rd_face_points points = rd_open_face_points(op, u, t, first, end);
            run_faces(&points, condition);
            first += points.count;
        }
    }
}
