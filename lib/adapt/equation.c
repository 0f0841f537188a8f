/* The moving-mesh equation, div(omega grad x) = 0 on the original mesh, where omega is large if cells should
 * be small. A move makes a few Chebyshev iterations from the present mesh, which reach as many cells far. */
#include "adapt/sweep.h"

#include <math.h>
#include <string.h>

enum { ITERATIONS = 36, WIDENINGS = 2, SMOOTHINGS = 3 };
enum { MOST_RETREATS = 12, HALVINGS = 3 };

/* No cell gets thinner than this over the refinement, as a share of what it was at first. */
#define THINNEST 0.7
/* The need travels with the vertices, which would overshoot if they went all the way. */
#define RELAXATION 0.6

/* The greatest need among the neighbours, so that a wave finds small cells ahead of it. */
static void widen(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    const rd_dof_pass job = *(const rd_dof_pass *)arguments;
    const rd_links links = job.moving->links;
    for (int32_t dof = op->layout.dof_start[patch]; dof < op->layout.dof_start[patch + 1]; dof++) {
        double most = job.in[dof];
        for (int32_t k = links.start[dof]; k < links.start[dof + 1]; k++)
            most = job.in[links.other[k]] > most ? job.in[links.other[k]] : most;
        job.out[dof] = most;
    }
}

static void smooth(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    const rd_dof_pass job = *(const rd_dof_pass *)arguments;
    const rd_links links = job.moving->links;
    for (int32_t dof = op->layout.dof_start[patch]; dof < op->layout.dof_start[patch + 1]; dof++) {
        double sum = job.in[dof];
        for (int32_t k = links.start[dof]; k < links.start[dof + 1]; k++)
            sum += job.in[links.other[k]];
        job.out[dof] = sum / (1 + links.start[dof + 1] - links.start[dof]);
    }
}

/* For the offsets, with each row over its diagonal. An even omega then leaves the original mesh as it is. */
static void assemble(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    const rd_dof_pass job = *(const rd_dof_pass *)arguments;
    const rd_links links = job.moving->links;
    const int64_t dim = op->dim;
    double *couplings = job.moving->couplings;
    for (int64_t dof = op->layout.dof_start[patch]; dof < op->layout.dof_start[patch + 1]; dof++) {
        double diagonal = 0, pull[2] = {0};
        for (int64_t k = links.start[dof]; k < links.start[dof + 1]; k++) {
            const double rise =
                0.5 * job.factor * (job.in[links.other[k]] - job.in[dof]) * links.stiffness[k];
            diagonal += couplings[k] = (1 + job.factor * job.in[dof]) * links.stiffness[k] + rise;
            pull[0] += rise * links.reach[k * dim];
            pull[1] += rise * links.reach[k * dim + dim - 1];
        }
        const double inverse = diagonal > 0 ? 1 / diagonal : 0;
        for (int32_t k = links.start[dof]; k < links.start[dof + 1]; k++)
            couplings[k] *= inverse;
        job.moving->pull[dof * dim + dim - 1] = pull[1] * inverse;
        job.moving->pull[dof * dim] = pull[0] * inverse;
    }
}

/* The rows' eigenvalues lie below 2. Errors above `lowest` fall tenfold. */
static void solve(rd_moving *moving, rd_operator *op)
{
    const double lowest = 4.5 / (ITERATIONS * ITERATIONS), centre = 1 + lowest / 2,
                 radius = (2 - centre) / centre;
    double *iterates[] = {moving->target, moving->previous}, momentum = 1;
    for (int k = 0; k < 2; k++)
        memcpy(iterates[k], moving->offset, (size_t)moving->n_dofs * (size_t)op->dim * sizeof(double));
    for (int k = 0; k < ITERATIONS; k++) { /* an even count ends in the target */
        rd_for_patches(op, RD_SIMD_PICK(rd_patch_job, rd_iterate_patch, op->isa),
                       &(rd_dof_pass){moving, iterates[k % 2], iterates[1 - k % 2], 1 / centre, momentum});
        momentum = 1 / (1 - radius * radius * (k == 0 ? 0.5 : 0.25 * momentum));
    }
}

static void shorten(rd_moving *moving, int64_t dof, double share)
{
    for (int64_t k = dof * moving->dim; k < (dof + 1) * moving->dim; k++)
        moving->target[k] = moving->offset[k] + share * (moving->target[k] - moving->offset[k]);
}

/* Vertices at a cell that got too thin go only `factor` of their way. */
static void retreat(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    const rd_dof_pass *job = arguments;
    const double *faults = rd_collect(op, job->moving, patch, 1);
    for (int32_t dof = op->layout.dof_start[patch]; dof < op->layout.dof_start[patch + 1]; dof++)
        if (*faults++ > 0)
            shorten(job->moving, dof, job->factor);
}

rd_strain rd_moving_strain(rd_moving *moving, rd_operator *op, double least_length)
{
    rd_for_patches(op, RD_SIMD_PICK(rd_patch_job, rd_strain_patch, op->isa),
                   &(rd_sweep){.moving = moving, .share = 1, .least_length = least_length});
    rd_strain strain = {0, -1};
    for (int64_t patch = op->layout.n_patches - 1; patch >= 0; patch--) {
        strain.courant = fmax(strain.courant, moving->patches[2 * patch]);
        if (moving->patches[2 * patch + 1] >= 0)
            strain.folded = (int32_t)moving->patches[2 * patch + 1];
    }
    return strain;
}

static rd_strain keep_cells_sound(rd_moving *moving, rd_operator *op, double least_length)
{
    for (int round = 0; round < MOST_RETREATS; round++) {
        const rd_strain strain = rd_moving_strain(moving, op, least_length);
        if (strain.folded < 0)
            return strain;
        rd_for_patches(op, retreat, &(rd_dof_pass){moving, .factor = round < HALVINGS ? 0.5 : 0});
    }
    memcpy(moving->target, moving->offset, (size_t)moving->n_dofs * (size_t)op->dim * sizeof(double));
    return (rd_strain){0, -1};
}

rd_strain rd_moving_aim(rd_moving *moving, rd_operator *op, double refinement)
{
    double *needs[] = {moving->weight, moving->spare};
    int k = 0;
    for (; k < WIDENINGS + SMOOTHINGS; k++)
        rd_for_patches(op, k < WIDENINGS ? widen : smooth,
                       &(rd_dof_pass){moving, needs[k % 2], .out = needs[1 - k % 2]});
    rd_for_patches(op, assemble, &(rd_dof_pass){moving, needs[k % 2], .factor = refinement - 1});
    solve(moving, op);
    for (int32_t dof = 0; dof < moving->n_dofs; dof++)
        shorten(moving, dof, RELAXATION);
    return keep_cells_sound(moving, op, THINNEST / refinement);
}
