/* The viscous passes in their order, and the step that diffusion allows. */
#include "scheme/viscous.h"

#include "scheme/boundary.h"

#include <math.h>

/* Every explicit method here is stable for real eigenvalues up to 2 / step. */
#define STABLE_RANGE 1.8

static void lump_patch(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker, (void)arguments;
    const rd_layout *layout = &op->layout;
    const int64_t n_vars = op->n_vars, nd = op->n_cell_dofs;
    for (int64_t dof = layout->dof_start[patch]; dof < layout->dof_start[patch + 1]; dof++) {
        double *rate = op->viscous->rate + dof * n_vars;
        for (int64_t c = 0; c < n_vars; c++)
            rate[c] = 0;
        for (int32_t k = layout->around_start[dof]; k < layout->around_start[dof + 1]; k++) {
            const int64_t cell = (uint32_t)layout->around[k] / (uint32_t)nd,
                          i = layout->around[k] - cell * nd;
            const double *residual = op->viscous->cells + rd_blocked(cell, n_vars * nd) + i * RD_BLOCK;
            for (int64_t c = 0; c < n_vars; c++)
                rate[c] -= op->geometry.inverse_mass[dof] * residual[c * nd * RD_BLOCK];
        }
    }
}

/* A linear function has no second derivative in a cell, so the rate comes from the cells around each dof. */
static void lump(rd_operator *op)
{
    const int64_t n_vars = op->n_vars, nf = op->tables.face.n_dofs;
    rd_for_patches(op, lump_patch, NULL);
    for (int32_t face = 0; face < op->space->mesh->n_boundary_faces; face++)
        for (int a = 0; a < nf; a++) {
            const int64_t dof = rd_boundary_dof(op, face, a);
            for (int64_t c = 0; c < n_vars; c++)
                op->viscous->rate[dof * n_vars + c] -=
                    op->geometry.inverse_mass[dof] * op->viscous->boundary[(face * n_vars + c) * nf + a];
        }
}

void rd_viscous_evaluate(rd_operator *op, const double *u, double t)
{
    rd_for_patches(op, RD_SIMD_PICK(rd_patch_job, rd_viscous_patch, op->isa), &(rd_viscous_work){u, t, NULL});
    rd_viscous_boundary(op, u, t);
    if (op->recipe.vertices && !op->compact)
        lump(op);
}

static double penalty_stiffness(const rd_operator *op, int32_t cell, int f)
{
    const rd_mesh *mesh = op->space->mesh;
    const int32_t face = rd_boundary_face_of(op, cell, f);
    if (!rd_condition_holds_values(rd_scheme_condition(op->scheme, mesh->boundary_faces[face].boundary)))
        return 0;
    const double *rows = op->geometry.cells + rd_blocked(cell, rd_geometry_rows(op->dim));
    const double slope =
        op->geometry.boundary[face].area / (op->dim * rows[(int64_t)op->dim * op->dim * RD_BLOCK]);
    return op->viscous->face_stiffness * slope * slope;
}

/* Bounds the largest eigenvalue of the sum of g g^T, over the barycentric gradients g, by its Frobenius norm.
 */
static double stiffness_of(const rd_operator *op, int32_t cell)
{
    const int64_t dim = op->dim;
    const double *rows = op->geometry.cells + rd_blocked(cell, rd_geometry_rows(op->dim));
    double square = 0;
    for (int64_t d = 0; d < dim; d++)
        for (int64_t e = 0; e < dim; e++) {
            double sum = 0, along_d = 0, along_e = 0;
            for (int64_t j = 0; j < dim; j++) {
                sum += rows[(j * dim + d) * RD_BLOCK] * rows[(j * dim + e) * RD_BLOCK];
                along_d += rows[(j * dim + d) * RD_BLOCK];
                along_e += rows[(j * dim + e) * RD_BLOCK];
            }
            square += (sum + along_d * along_e) * (sum + along_d * along_e);
        }
    const double volume = rows[dim * dim * RD_BLOCK];
    double stiffness = op->viscous->cell_stiffness * sqrt(square) / (volume * volume);
    for (int f = 0; f <= dim; f++)
        if (op->space->mesh->neighbours[cell * (dim + 1) + f] < 0)
            stiffness += penalty_stiffness(op, cell, f);
    return stiffness;
}

static void scale_patch(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker, (void)arguments;
    const rd_layout *layout = &op->layout;
    for (int32_t cell = layout->cell_start[patch];
         cell < layout->cell_start[patch + 1] && cell < layout->n_cells; cell++)
        op->viscous->decay[cell] *= stiffness_of(op, cell) / STABLE_RANGE;
}

static void spread_patch(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    const rd_layout *layout = &op->layout;
    const rd_survey *survey = arguments;
    for (int32_t dof = layout->dof_start[patch]; dof < layout->dof_start[patch + 1]; dof++) {
        double most = 0;
        for (int32_t k = layout->around_start[dof]; k < layout->around_start[dof + 1]; k++) {
            const double decay = op->viscous->decay[(uint32_t)layout->around[k] / (uint32_t)op->n_cell_dofs];
            most = decay > most ? decay : most;
        }
        survey->decay[dof] = most;
    }
}

void rd_viscous_survey(rd_operator *op, const double *u, double t, rd_survey *survey)
{
    rd_for_patches(op, RD_SIMD_PICK(rd_patch_job, rd_viscous_patch, op->isa),
                   &(rd_viscous_work){u, t, survey});
    rd_for_patches(op, scale_patch, NULL);
    rd_for_patches(op, spread_patch, survey);
    for (int32_t dof = 0; dof < op->layout.n_dofs; dof++) {
        const double stiffness =
            survey->speed[dof] / op->geometry.length[dof] + op->viscous->step * survey->decay[dof];
        survey->stiffness = stiffness > survey->stiffness ? stiffness : survey->stiffness;
    }
}
