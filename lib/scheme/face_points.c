#include "scheme/face_points.h"

#include "scheme/viscous.h"

void rd_face_gradients(const rd_operator *op, int32_t face, int64_t q, double out[RD_MAX_DIM][RD_MAX_DOFS])
{
    const rd_boundary_face *where = &op->space->mesh->boundary_faces[face];
    const int64_t dim = op->dim, nd = op->n_cell_dofs, nq = op->tables.trace.n_points;
    const double *slopes = op->viscous->on_faces + ((where->face * nq + q) * (dim + 1) + 1) * nd;
    const double *rows = op->geometry.cells + rd_blocked(where->cell, rd_geometry_rows(op->dim));
    const double inverse = 1 / rows[dim * dim * RD_BLOCK];
    for (int64_t d = 0; d < dim; d++)
        for (int64_t i = 0; i < nd; i++) {
            double sum = 0;
            for (int64_t j = 0; j < dim; j++)
                sum += rows[(j * dim + d) * RD_BLOCK] * slopes[j * nd + i];
            out[d][i] = inverse * sum;
        }
}

static void differentiate(const rd_face_points *points, const double *field, int32_t face, int64_t q,
                          int64_t at)
{
    const rd_operator *op = points->op;
    const int64_t n_vars = op->n_vars, nd = op->n_cell_dofs;
    const int32_t *dofs = op->space->cell_dofs + op->space->mesh->boundary_faces[face].cell * nd;
    double gradients[RD_MAX_DIM][RD_MAX_DOFS];
    rd_face_gradients(op, face, q, gradients);
    for (int64_t d = 0; d < op->dim; d++)
        for (int64_t c = 0; c < n_vars; c++) {
            double sum = 0;
            for (int64_t i = 1; i < nd; i++)
                sum += gradients[d][i] * (field[dofs[i] * n_vars + c] - field[dofs[0] * n_vars + c]);
            points->gradient[(d * n_vars + c) * points->batch.n + at] = sum;
        }
}

static void fill_point(const rd_face_points *points, const double *field, int64_t at, double *x)
{
    const rd_operator *op = points->op;
    const rd_rule *rule = &op->tables.trace;
    const int64_t n = points->batch.n, nq = rule->n_points, q = at < points->count * nq ? at % nq : nq - 1;
    const int32_t face = rd_face_of_point(points, at);
    const rd_boundary_face *where = &op->space->mesh->boundary_faces[face];
    double lambda[RD_MAX_DIM + 1] = {0}, place[RD_MAX_DIM];
    for (int j = 0; j < op->dim; j++)
        lambda[rd_face_vertex(where->face, j)] = rule->points[q * op->dim + j];
    rd_element_position(op->space->mesh, op->geometry.points, where->cell, lambda, place);
    for (int64_t d = 0; d < op->dim; d++) {
        x[d * n + at] = place[d];
        points->normal[d * n + at] = op->geometry.boundary[face].normal[d];
    }
    for (int64_t c = 0; c < op->n_vars; c++) {
        double sum = 0;
        for (int a = 0; a < rule->n_functions; a++)
            sum += rule->basis[q * rule->n_functions + a] *
                   field[(int64_t)rd_boundary_dof(op, face, a) * op->n_vars + c];
        points->u[c * n + at] = sum;
    }
    if (points->gradient)
        differentiate(points, field, face, q, at);
}

rd_face_points rd_open_face_points(rd_operator *op, const double *u, double t, int32_t first, int32_t end)
{
    const int32_t nq = op->tables.trace.n_points, most = RD_BOUNDARY_POINTS / nq;
    rd_face_points points = {.op = op, .first = first, .count = end - first < most ? end - first : most};
    points.batch = rd_worker_batch(op, op->workers, rd_round_to_block((int64_t)points.count * nq), t);
    double *x = rd_batch_take(&points.batch, op->dim);
    points.batch.x = x;
    points.u = rd_batch_take(&points.batch, op->n_vars);
    points.normal = rd_batch_take(&points.batch, op->dim);
    if (op->viscous)
        points.gradient = rd_batch_take(&points.batch, (int64_t)op->dim * op->n_vars);
    for (int64_t at = 0; at < points.batch.n; at++)
        fill_point(&points, u, at, x);
    return points;
}

void rd_close_face_points(const rd_face_points *points)
{
    rd_fault *fault = points->batch.fault;
    if (fault->kind != RD_FAULT_NONE && fault->cell < 0)
        fault->cell = points->op->space->mesh->boundary_faces[rd_face_of_point(points, fault->point)].cell;
}
