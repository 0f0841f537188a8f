/* Outflow: waves that come in take the mean of the cell. To prescribe nothing, or to extrapolate the normal
 * derivative, lets them grow on irregular meshes. */
#include "scheme/boundary.h"

#include <math.h>
#include <string.h>

static double cell_mean(const rd_operator *op, int64_t cell, const double *field, int64_t width)
{
    double sum = 0;
    for (int i = 0; i < op->n_cell_dofs; i++)
        sum += field[op->space->cell_dofs[cell * op->n_cell_dofs + i] * width];
    return sum / op->n_cell_dofs;
}

static double minmod(double a, double b)
{
    return a * b <= 0 ? 0 : fabs(a) < fabs(b) ? a : b;
}

void rd_outflow_state(const rd_face_batch *faces, double *outer)
{
    const rd_operator *op = faces->op;
    const int64_t n = faces->batch.n, nq = faces->rule->n_points;
    memcpy(outer, faces->u, (size_t)(op->n_vars * n) * sizeof *outer);
    for (int64_t k = 0; k < faces->n_faces && faces->rule != &op->tables.lumped; k++) {
        const int64_t cell = op->space->mesh->boundary_faces[faces->faces[k]].cell;
        const double bed = op->bed ? cell_mean(op, cell, op->bed, 1) : 0;
        for (int64_t c = 0; c < op->n_vars; c++) {
            const double mean = cell_mean(op, cell, faces->field + c, op->n_vars);
            for (int64_t i = k * nq; i < (k + 1) * nq; i++) {
                const double change = mean - outer[c * n + i];
                /* A lake has no slope in level, and a uniform flow none in depth. */
                outer[c * n + i] += c == 0 && op->bed ? minmod(change, change + bed - faces->bed[i]) : change;
            }
        }
    }
}

/* The gas inside, at the given pressure. The Riemann flux lets a supersonic exit ignore it. */
void rd_pressure_state(const rd_face_batch *faces, const double *pressure, double *outer)
{
    const int64_t n = faces->batch.n, dim = faces->op->dim;
    memcpy(outer, faces->u, (size_t)((dim + 1) * n) * sizeof *outer);
    for (int64_t i = 0; i < n; i++) {
        double square = 0;
        for (int64_t d = 1; d <= dim; d++)
            square += outer[d * n + i] * outer[d * n + i];
        outer[(dim + 1) * n + i] = pressure[i] / (faces->op->model->gamma - 1) + 0.5 * square / outer[i];
    }
}
