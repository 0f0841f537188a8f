/* The bed, friction and rain under a moving mesh. They always come from what the host gave. */
#include "adapt/moving.h"

#include <string.h>

/* Values at the vertices stand for a linear function on each cell of the original mesh. */
static rd_status interpolate(const rd_operator *op, const rd_datum *datum, int64_t n, const double *x,
                             double *values)
{
    const rd_mesh *mesh = op->space->mesh;
    int32_t cell = -1;
    for (int64_t k = 0; k < n; k++) {
        const double point[RD_MAX_DIM] = {x[k], x[(op->dim - 1) * n + k]};
        double lambda[RD_MAX_DIM + 1];
        if (cell < 0 || !rd_walk(mesh, mesh->points, point, &cell, lambda))
            RD_TRY(rd_locate(op->space->locator, mesh, mesh->points, point, &cell, lambda));
        const int32_t *corners = mesh->cells + (int64_t)cell * (op->dim + 1);
        const double first = values[k] = datum->values[mesh->vertex_to_user[corners[0]]];
        for (int j = 1; j <= op->dim; j++)
            values[k] += lambda[j] * (datum->values[mesh->vertex_to_user[corners[j]]] - first);
    }
    return RD_OK;
}

/* At the n points of moving->x. */
static rd_status evaluate(const rd_moving *moving, const rd_operator *op, const rd_datum *datum,
                          const char *what, int64_t n, double *values)
{
    rd_status status = RD_OK;
    if (datum->call)
        status = rd_host_field_evaluate(&(rd_host_field){datum->call, datum->context, 0, op->dim, 1}, n,
                                        moving->x, values);
    else if (datum->count > 1)
        status = interpolate(op, datum, n, moving->x, values);
    else
        for (int64_t k = 0; k < n; k++)
            values[k] = datum->values[0];
    return status == RD_OK ? RD_OK : RD_FAIL(status, "the %s: %s", what, rd_error_message());
}

rd_status rd_moving_sample(rd_moving *moving, const rd_operator *op, const rd_datum *datum, const char *what,
                           const double *offset, double *values)
{
    const int64_t dim = op->dim;
    for (int64_t first = 0; first < moving->n_dofs; first += RD_FIELD_BATCH) {
        const int64_t n = moving->n_dofs - first < RD_FIELD_BATCH ? moving->n_dofs - first : RD_FIELD_BATCH;
        for (int64_t d = 0; d < dim; d++)
            for (int64_t k = 0; k < n; k++)
                moving->x[d * n + k] = moving->home[(first + k) * dim + d] + offset[(first + k) * dim + d];
        RD_TRY(evaluate(moving, op, datum, what, n, values + first));
    }
    return RD_OK;
}

rd_status rd_moving_set_bed_degree(rd_moving *moving, int degree)
{
    /* With the corners, whose values are known, the centre alone is exact to degree 2. */
    rd_quadrature rule = {0};
    if (degree > 1)
        RD_TRY(rd_quadrature_create(moving->dim, degree == 2 ? 1 : degree, &rule));
    rd_quadrature_free(&moving->bed_rule);
    moving->bed_degree = degree;
    moving->bed_rule = rule;
    moving->bed_rule_corners = degree == 2 ? 1.0 / (moving->dim + 2) : 0;
    return RD_OK;
}

/* Puts the rule's points of a cell in a batch of n from `at` on, and returns the cell's volume. */
static inline double place_rule(const rd_moving *moving, const rd_operator *op, const double *offset,
                                int64_t cell, int64_t n, int64_t at, int dim)
{
    const rd_mesh *mesh = op->space->mesh;
    const rd_quadrature *rule = &moving->bed_rule;
    double x[3][2] = {{0}};
    for (int j = 0; j <= dim; j++)
        for (int d = 0; d < dim; d++)
            x[j][d] = mesh->points[(int64_t)mesh->cells[cell * (dim + 1) + j] * dim + d] +
                      offset[(int64_t)op->space->cell_dofs[cell * (dim + 1) + j] * dim + d];
    for (int64_t q = 0; q < rule->n_points; q++)
        for (int d = 0; d < dim; d++) {
            const double *lambda = rule->points + q * (dim + 1);
            moving->x[d * n + at + q] = lambda[0] * x[0][d] + lambda[1] * x[1][d] + lambda[dim] * x[2][d];
        }
    return dim == 1 ? x[1][0] - x[0][0]
                    : 0.5 * ((x[1][0] - x[0][0]) * (x[2][1] - x[0][1]) -
                             (x[1][1] - x[0][1]) * (x[2][0] - x[0][0]));
}

/* Adds, at each corner of some cells, the volume and the integral of what the corners' values miss. */
static inline rd_status add_defects(rd_moving *moving, const rd_operator *op, const double *offset,
                                    const double *bed, int64_t first, int64_t count, int dim)
{
    const rd_quadrature *rule = &moving->bed_rule;
    const int64_t nq = rule->n_points, nd = dim + 1;
    double *volumes = moving->values + RD_FIELD_BATCH;
    for (int64_t k = 0; k < count; k++)
        volumes[k] = place_rule(moving, op, offset, first + k, count * nq, k * nq, dim);
    RD_TRY(evaluate(moving, op, &op->model->bed, "bed", count * nq, moving->values));
    for (int64_t k = 0; k < count; k++) {
        const int32_t *dofs = op->space->cell_dofs + (first + k) * nd;
        double mean = 0, defect = 0;
        for (int j = 0; j < nd; j++)
            mean += bed[dofs[j]] * (1.0 / (dim + 1));
        for (int64_t q = 0; q < nq; q++)
            defect += rule->weights[q] * (moving->values[k * nq + q] - mean);
        for (int j = 0; j < nd; j++) {
            moving->guess[2 * (int64_t)dofs[j]] += volumes[k];
            moving->guess[2 * (int64_t)dofs[j] + 1] += volumes[k] * defect;
        }
    }
    return RD_OK;
}

/* A mean over the control volume has the same integral, but misses a plane bed where the mesh is uneven. */
rd_status rd_moving_integrate_bed(rd_moving *moving, const rd_operator *op, const double *offset, double *bed)
{
    if (moving->bed_rule.n_points == 0)
        return RD_OK;
    const int64_t n_cells = op->layout.n_cells, most = RD_FIELD_BATCH / moving->bed_rule.n_points;
    memset(moving->guess, 0, 2 * (size_t)moving->n_dofs * sizeof(double));
    for (int64_t first = 0; first < n_cells; first += most) {
        const int64_t count = n_cells - first < most ? n_cells - first : most;
        RD_TRY(op->dim == 1 ? add_defects(moving, op, offset, bed, first, count, 1)
                            : add_defects(moving, op, offset, bed, first, count, 2));
    }
    for (int64_t dof = 0; dof < moving->n_dofs; dof++)
        bed[dof] += (1 - moving->bed_rule_corners) * moving->guess[2 * dof + 1] / moving->guess[2 * dof];
    return RD_OK;
}

static bool varies(const rd_datum *datum)
{
    return datum->call || datum->count > 1;
}

rd_status rd_moving_sample_coefficients(rd_moving *moving, rd_operator *op)
{
    const rd_model *model = op->model;
    const bool rubs = op->friction && varies(&model->manning), rains = op->rain && varies(&model->rain);
    double *manning = moving->spare, *rain = moving->new_bed;
    if (rubs)
        RD_TRY(rd_moving_sample(moving, op, &model->manning, "Manning coefficient", moving->offset, manning));
    for (int32_t dof = 0; dof < moving->n_dofs && rubs && model->manning.call; dof++) {
        char place[128];
        RD_REQUIRE(manning[dof] >= 0, "the Manning coefficient is %g in %s", manning[dof],
                   rd_operator_name_cell(op, rd_cell_at_dof(op, dof), place));
    }
    if (rains) {
        RD_TRY(rd_moving_sample(moving, op, &model->rain, "rain", moving->offset, rain));
        memcpy(op->rain, rain, (size_t)moving->n_dofs * sizeof *rain);
    }
    for (int32_t dof = 0; dof < moving->n_dofs && rubs; dof++)
        op->friction[dof] = model->gravity * manning[dof] * manning[dof];
    return RD_OK;
}
