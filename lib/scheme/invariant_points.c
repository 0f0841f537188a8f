/* The quadrature of approximation in invariants, and the true bed at its points. */
#include "scheme/operator.h"
#include "space/field.h"
#include "space/quadrature.h"

#include <math.h>

enum { DEFAULT_DEGREE = 7, CELLS_AT_ONCE = 32 };

static rd_status list_points(rd_invariant_points *at, int64_t dim, const rd_quadrature *face,
                             const rd_quadrature *cell)
{
    at->n_face_points = face->n_points;
    at->n_points = (int)(dim + 1) * face->n_points + cell->n_points;
    RD_ALLOCATE(at->lambda, at->n_points * (dim + 1));
    RD_ALLOCATE(at->weights, at->n_points);
    int64_t k = 0;
    for (int f = 0; f <= dim; f++)
        for (int64_t q = 0; q < face->n_points; q++, k++) {
            at->weights[k] = face->weights[q];
            for (int j = 0; j < dim; j++)
                at->lambda[k * (dim + 1) + rd_face_vertex(f, j)] = face->points[q * dim + j];
        }
    for (int64_t q = 0; q < cell->n_points; q++, k++) {
        at->weights[k] = cell->weights[q];
        for (int64_t j = 0; j <= dim; j++)
            at->lambda[k * (dim + 1) + j] = cell->points[q * (dim + 1) + j];
    }
    return RD_OK;
}

/* Points first_point and on of a run of cells; point i is in cell i % CELLS_AT_ONCE. */
typedef struct {
    const rd_operator *op;
    int64_t first_slot, first_point, n;
    double *x, *step, *values, *slope;
} run;

static void place(const run *r)
{
    const rd_mesh *mesh = r->op->space->mesh;
    const int64_t dim = mesh->dim;
    for (int64_t i = 0; i < r->n; i++) {
        const int64_t slot = r->first_slot + i % CELLS_AT_ONCE,
                      cell = slot < mesh->n_cells ? slot : mesh->n_cells - 1;
        const double *lambda = r->op->invariant.lambda + (r->first_point + i / CELLS_AT_ONCE) * (dim + 1);
        const double length =
            r->op->geometry.cells[rd_blocked(cell, rd_geometry_rows(mesh->dim)) + (dim * dim + 1) * RD_BLOCK];
        double inset = 0.02;
        for (int64_t d = 0; d < dim; d++) {
            r->x[d * r->n + i] = 0;
            for (int64_t j = 0; j <= dim; j++)
                r->x[d * r->n + i] +=
                    lambda[j] * r->op->geometry.points[mesh->cells[cell * (dim + 1) + j] * dim + d];
        }
        for (int64_t j = 0; j <= dim; j++)
            inset = fmin(inset, lambda[j]);
        r->step[i] =
            inset > 0 ? exp2(floor(log2(inset * length / 4))) : 0; /* exact to add, and stays inside */
    }
}

/* Without the host's gradient, central differences of fourth order. */
static rd_status differentiate(const run *r)
{
    const rd_model *model = r->op->model;
    if (model->bed_gradient)
        return rd_host_field_evaluate(
            &(rd_host_field){model->bed_gradient, model->bed.context, 0, model->dim, model->dim}, r->n, r->x,
            r->slope);
    const rd_host_field bed = {model->bed.call, model->bed.context, 0, model->dim, 1};
    static const double offsets[] = {-2, -1, 1, 2}, weights[] = {1, -8, 8, -1};
    for (int64_t d = 0; d < model->dim; d++)
        for (int k = 0; k < 4; k++) {
            place(r);
            for (int64_t i = 0; i < r->n; i++)
                r->x[d * r->n + i] += offsets[k] * r->step[i];
            RD_TRY(rd_host_field_evaluate(&bed, r->n, r->x, r->values));
            for (int64_t i = 0; i < r->n; i++)
                r->slope[d * r->n + i] =
                    (k ? r->slope[d * r->n + i] : 0) + weights[k] * r->values[i] / (12 * r->step[i]);
        }
    return RD_OK;
}

static void keep(const run *r, const double *values, int64_t n_values, int64_t first_row, int64_t n_rows)
{
    for (int64_t i = 0; i < n_values; i++) {
        const int64_t slot = r->first_slot + i % CELLS_AT_ONCE;
        if (slot < r->op->layout.n_slots)
            r->op->invariant.bed[rd_blocked(slot, n_rows) + (first_row + i / CELLS_AT_ONCE) * RD_BLOCK] =
                values[i];
    }
}

static rd_status sample_bed(rd_operator *op, double *work)
{
    const rd_model *model = op->model;
    const int64_t dim = op->dim, n_points = op->invariant.n_points,
                  on_faces = (dim + 1) * op->invariant.n_face_points;
    const int64_t n_rows = n_points + dim * (n_points - on_faces), size = n_points * CELLS_AT_ONCE;
    RD_ALLOCATE(op->invariant.bed, op->layout.n_slots * n_rows);
    for (int64_t slot = 0; slot < op->layout.n_slots; slot += CELLS_AT_ONCE) {
        run r = {
            op, slot, 0, size, work, work + dim * size, work + (dim + 1) * size, work + (dim + 2) * size};
        place(&r);
        RD_TRY(rd_host_field_evaluate(&(rd_host_field){model->bed.call, model->bed.context, 0, op->dim, 1},
                                      r.n, r.x, r.values));
        keep(&r, r.values, r.n, 0, n_rows);
        r.first_point = on_faces;
        r.n = (n_points - on_faces) * CELLS_AT_ONCE;
        place(&r);
        RD_TRY(differentiate(&r));
        keep(&r, r.slope, dim * r.n, n_points, n_rows);
    }
    return RD_OK;
}

rd_status rd_invariant_points_init(rd_operator *op)
{
    const int degree = op->scheme->quadrature_degree ? op->scheme->quadrature_degree : DEFAULT_DEGREE;
    rd_quadrature face = {0}, cell = {0};
    rd_status status = rd_quadrature_create(op->dim - 1, op->dim == 3 && degree > 8 ? 8 : degree, &face);
    if (status == RD_OK)
        status = rd_quadrature_create(op->dim, degree, &cell);
    if (status == RD_OK)
        status = list_points(&op->invariant, op->dim, &face, &cell);
    rd_quadrature_free(&face);
    rd_quadrature_free(&cell);
    if (status != RD_OK || !op->model->bed.call)
        return status;
    double *work;
    RD_ALLOCATE(work, (2 * op->dim + 2) * op->invariant.n_points * CELLS_AT_ONCE);
    status = sample_bed(op, work);
    rd_free(work);
    return status;
}
