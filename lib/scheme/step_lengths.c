/* With a consistent mass, the stable step is not one multiple of the low-order scheme's. Boundaries and thin
 * cells have faster modes, and a current along thin cells slower ones. The shares here leave a margin of
 * about a tenth on lattices of each shape, which are the worst case; test/python/test_default_step.py has
 * them. */
#include "scheme/boundary.h"

#include <math.h>
#include <string.h>

typedef struct {
    double tensor[RD_MAX_DIM][RD_MAX_DIM]; /* the sum of n n^T over the faces, with a trace of 1 */
    double obtuse;                         /* minus the cosine of the widest angle between faces, or 0 */
} cell_form;

static cell_form form_of(const rd_operator *op, int32_t cell)
{
    double normals[RD_MAX_DIM + 1][RD_MAX_DIM] = {0}, squares[RD_MAX_DIM + 1] = {0}, trace = 0;
    cell_form form = {0};
    rd_mesh_cell_geometry(op->space->mesh, op->geometry.points, cell, normals);
    for (int j = 0; j <= op->dim; j++) {
        for (int d = 0; d < op->dim; d++)
            squares[j] += normals[j][d] * normals[j][d];
        trace += squares[j];
    }
    for (int j = 0; j <= op->dim; j++) {
        for (int k = 0; k < op->dim * op->dim; k++)
            form.tensor[k / op->dim][k % op->dim] +=
                normals[j][k / op->dim] * normals[j][k % op->dim] / trace;
        for (int i = 0; i < j; i++) {
            double product = 0;
            for (int d = 0; d < op->dim; d++)
                product += normals[i][d] * normals[j][d];
            form.obtuse = fmax(form.obtuse, product / (sqrt(squares[i]) * sqrt(squares[j])));
        }
    }
    return form;
}

/* The tensor's greatest eigenvalue, from its invariants: 1 / dim for an equilateral cell, and 1 for a flat
 * one. */
static double thinness_of(const cell_form *form)
{
    double a[3][3], square = 0;
    for (int k = 0; k < 9; k++) {
        a[k / 3][k % 3] = form->tensor[k / 3][k % 3] - (k % 4 == 0) / 3.0;
        square += a[k / 3][k % 3] * a[k / 3][k % 3];
    }
    double determinant = 0;
    for (int j = 0; j < 3; j++)
        determinant +=
            a[0][j] * (a[1][(j + 1) % 3] * a[2][(j + 2) % 3] - a[1][(j + 2) % 3] * a[2][(j + 1) % 3]);
    const double radius = sqrt(square / 6), cube = 2 * radius * radius * radius;
    return 1.0 / 3 + (cube > 0 ? 2 * radius * cos(acos(fmax(fmin(determinant / cube, 1), -1)) / 3) : 0);
}

static double share_for_shape(const rd_operator *op, int32_t cell)
{
    const cell_form form = form_of(op, cell);
    if (!op->space->continuous || op->space->element.degree != 3)
        return 1 - (op->recipe.filter == RD_STREAMLINE ? 0.3 : 0.15) * form.obtuse * form.obtuse;
    const double thinness = thinness_of(&form);
    if (op->dim == 3)
        return fmin(1, 1.43 - 0.68 * thinness);
    return fmin(1, fmax(2.5 - 2 * thinness, 1.42 - 0.65 * thinness)); /* 1 for half a square */
}

static void allow_for_shapes(rd_operator *op, double *cuts)
{
    for (int32_t cell = 0; cell < op->layout.n_cells && op->dim > 1; cell++) {
        const double cut = 1 - share_for_shape(op, cell);
        const int32_t *dofs = op->space->cell_dofs + (int64_t)cell * op->n_cell_dofs;
        for (int i = 0; i < op->n_cell_dofs; i++)
            cuts[dofs[i]] = fmax(cuts[dofs[i]], cut);
    }
}

static void allow_for_boundaries(rd_operator *op, double *cuts)
{
    static const double reflecting[RD_MAX_DEGREE + 1] = {1, 1, 0.95, 0.75},
                                                   absorbing[RD_MAX_DEGREE + 1] = {1, 1, 1, 0.85};
    const rd_mesh *mesh = op->space->mesh;
    for (int32_t b = 0; b < mesh->n_boundary_faces && op->space->continuous; b++) {
        const rd_condition_kind kind =
            rd_scheme_condition(op->scheme, mesh->boundary_faces[b].boundary)->kind;
        const bool absorbs = kind == RD_FAR_FIELD || kind == RD_OUTFLOW || kind == RD_WAVE;
        for (int a = 0; a < op->tables.face.n_dofs; a++) {
            double *cut = cuts + rd_boundary_dof(op, b, a);
            *cut = fmax(*cut, 1 - (absorbs ? absorbing : reflecting)[op->space->element.degree]);
        }
    }
}

/* The cells' mean tensor at each dof, over its greatest eigenvalue. */
static void measure_crossing(rd_operator *op)
{
    double *crossing = memset(op->geometry.crossing, 0, 3 * (size_t)op->layout.n_dofs * sizeof *crossing);
    for (int32_t cell = 0; cell < op->layout.n_cells; cell++) {
        const cell_form form = form_of(op, cell);
        for (int i = 0; i < op->n_cell_dofs; i++) {
            double *own = crossing + 3 * (int64_t)op->space->cell_dofs[(int64_t)cell * op->n_cell_dofs + i];
            own[0] += form.tensor[0][0];
            own[1] += form.tensor[0][1];
            own[2] += form.tensor[1][1];
        }
    }
    for (double *own = crossing; own < crossing + 3 * (int64_t)op->layout.n_dofs; own += 3) {
        const double greatest = (own[0] + own[2]) / 2 + hypot((own[0] - own[2]) / 2, own[1]);
        for (int k = 0; k < 3; k++)
            own[k] /= greatest;
    }
}

void rd_geometry_shorten_lengths(rd_operator *op)
{
    rd_geometry *geometry = &op->geometry;
    double *cuts = op->records; /* which are zero, and free, between evaluations */
    memcpy(geometry->low_length, geometry->length, (size_t)op->layout.n_dofs * sizeof(double));
    for (int cause = 0; cause < 2; cause++) {
        (cause == 0 ? allow_for_shapes : allow_for_boundaries)(op, cuts);
        for (int32_t dof = 0; dof < op->layout.n_dofs; dof++) {
            geometry->length[dof] *= 1 - cuts[dof];
            cuts[dof] = 0;
        }
    }
    if (geometry->crossing)
        measure_crossing(op);
}
