/* Outflow: waves that come in see no gradient. To prescribe nothing at all would leave them free to grow. */
#include "scheme/boundary.h"

#include <math.h>
#include <string.h>

/* Weights on the cell's dofs that give the change from point q of a face to a point a little way inside. */
static void inward_weights(const rd_face_batch *faces, const rd_boundary_face *face, int64_t q,
                           double *weights)
{
    const rd_operator *op = faces->op;
    const rd_element *element = &op->space->element;
    double normals[RD_MAX_DIM + 1][RD_MAX_DIM] = {0}, lambda[RD_MAX_DIM + 1] = {0},
                                step[RD_MAX_DIM + 1] = {0};
    double values[RD_MAX_DOFS], slopes[RD_MAX_DOFS * (RD_MAX_DIM + 1)];
    rd_mesh_cell_geometry(op->space->mesh, op->geometry.points, face->cell, normals);
    for (int j = 0; j < op->dim; j++)
        lambda[rd_face_vertex(face->face, j)] = faces->rule->points[q * op->dim + j];
    for (int j = 0; j <= op->dim; j++)
        for (int d = 0; d < op->dim; d++)
            step[j] += normals[j][d] * normals[face->face][d];
    /* At degree 1, half the height just cancels what the cell sends against the wind. */
    const double reach = 1 / (step[face->face] * element->degree * (element->degree + 1));
    rd_element_evaluate(element, lambda, values, slopes);
    for (int i = 0; i < element->n_dofs; i++) {
        weights[i] = 0;
        for (int j = 0; j <= op->dim; j++)
            weights[i] += reach * step[j] * slopes[i * (op->dim + 1) + j];
    }
}

static double change_of(const rd_operator *op, int64_t cell, const double *weights, const double *field,
                        int64_t width)
{
    const int32_t *dofs = op->space->cell_dofs + cell * op->n_cell_dofs;
    double sum = 0;
    for (int i = 1; i < op->n_cell_dofs; i++)
        sum += weights[i] * (field[dofs[i] * width] - field[dofs[0] * width]);
    return sum;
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
    if (faces->rule == &op->tables.lumped || op->n_cell_dofs == 1)
        return;
    for (int64_t i = 0; i < faces->n_faces * nq; i++) {
        const rd_boundary_face *face = &op->space->mesh->boundary_faces[faces->faces[i / nq]];
        double weights[RD_MAX_DOFS];
        inward_weights(faces, face, i % nq, weights);
        for (int64_t c = 0; c < op->n_vars; c++) {
            double change = change_of(op, face->cell, weights, faces->field + c, op->n_vars);
            if (c == 0 && op->bed) /* a lake has no slope in level, a uniform flow none in depth */
                change = minmod(change, change + change_of(op, face->cell, weights, op->bed, 1));
            outer[c * n + i] += change;
        }
    }
    rd_batch batch = faces->batch;
    double *margin = rd_batch_take(&batch, 1);
    rd_law_margin(op->law, &batch, outer, margin);
    for (int64_t i = 0; i < n; i++)
        for (int64_t c = 0; c < op->n_vars && margin[i] < 0; c++)
            outer[c * n + i] = faces->u[c * n + i];
}
