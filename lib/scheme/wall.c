/* A slip wall. Only normal momentum passes: Rusanov's flux against the mirror state. */
#include "scheme/boundary.h"

#include <string.h>

/* A wall pushes back on flow into it, at this share of an upwind flux's rate. All of it would shorten the
 * step at corners. */
#define WALL_PENALTY 0.5

/* The velocity of gas or water into the wall. A host's model tells none, and gets zero. */
static double approach(const rd_face_batch *faces, int64_t i)
{
    const rd_operator *op = faces->op;
    const int64_t n = faces->batch.n;
    if (!(op->water || op->model->kind == RD_EULER) || faces->u[i] <= (op->water ? faces->batch.dry : 0))
        return 0;
    double momentum = 0;
    for (int64_t d = 0; d < op->dim; d++)
        momentum += faces->u[(1 + d) * n + i] * faces->normal[d * n + i];
    return momentum / faces->u[i];
}

/* A step in which the wall takes far more momentum than there is throws thin water back faster than it came.
 */
static void bound_step(const rd_operator *op, int32_t face, double braking)
{
    const int n_dofs = op->tables.face.n_dofs, faces_at_dof = op->space->continuous ? op->dim : 1;
    const double rate = braking * faces_at_dof * op->geometry.boundary[face].area / n_dofs;
    for (int a = 0; a < n_dofs; a++) {
        const double stiffness = rate * op->geometry.inverse_mass[rd_boundary_dof(op, face, a)];
        if (stiffness > op->workers->stiffness)
            op->workers->stiffness = stiffness;
    }
}

void rd_wall_flux(const rd_face_batch *faces, const double *speed, bool low, double *flux)
{
    const rd_operator *op = faces->op;
    const int64_t n = faces->batch.n, n_vars = op->n_vars, dim = op->dim, first = op->model->momentum;
    memset(flux, 0, (size_t)(n_vars * n) * sizeof *flux);
    if (first < 0)
        return;
    const double penalty = (low && !op->water) || !op->space->continuous ? 1 : WALL_PENALTY;
    const double *normal = faces->normal;
    rd_batch batch = faces->batch;
    double *f = rd_batch_take(&batch, dim * n_vars);
    op->law->flux(&batch, faces->u, f);
    for (int64_t i = 0; i < n; i++) {
        /* A flow that leaves the wall counts in full, or it would draw momentum out of it without end. */
        const double velocity = approach(faces, i),
                     viscosity = penalty * speed[i] - (velocity < 0 ? (1 - penalty) * velocity : 0);
        double push = 0;
        for (int64_t k = 0; k < dim; k++) {
            double along = viscosity * faces->u[(first + k) * n + i];
            for (int64_t d = 0; d < dim; d++)
                along += f[(d * n_vars + first + k) * n + i] * normal[d * n + i];
            push += along * normal[k * n + i];
        }
        for (int64_t k = 0; k < dim; k++)
            flux[(first + k) * n + i] = push * normal[k * n + i];
        if (op->water && velocity > 0)
            bound_step(op, rd_face_at(faces, i), (1 + penalty) * velocity);
    }
}
