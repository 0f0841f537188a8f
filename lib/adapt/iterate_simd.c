/* The inner loop of the mesh equation. Its first links are unrolled, so that the valence costs no branch. */
#include "adapt/sweep_simd.h"

typedef struct {
    double at[2];
} point;

/* sum + factor * x */
RD_INLINE point add_multiple(point sum, double factor, const double *x, int dim)
{
#if RD_LANES > 1
    if (dim == 2) {
        double both __attribute__((vector_size(16))), term __attribute__((vector_size(16)));
        memcpy(&both, &sum, sizeof both);
        memcpy(&term, x, sizeof term);
        both += factor * term;
        memcpy(&sum, &both, sizeof sum);
        return sum;
    }
#endif
    for (int d = 0; d < dim; d++)
        sum.at[d] += factor * x[d];
    return sum;
}

RD_INLINE void iterate(const rd_dof_pass job, int64_t first, int64_t end, int dim)
{
    const rd_moving moving = *job.moving;
    const double pull = job.momentum * job.factor;
    for (int64_t dof = first; dof < end; dof++) {
        const int32_t *other = moving.links.other + moving.links.start[dof];
        const double *couplings = moving.couplings + moving.links.start[dof];
        point mean = {0}, next = {0};
        memcpy(&mean, moving.pull + dof * dim, (size_t)dim * sizeof(double));
        RD_UNROLL
        for (int k = 0; k < rd_usual_links(dim); k += 2) {
            mean = add_multiple(mean, couplings[k], job.in + (int64_t)other[k] * dim, dim);
            mean = add_multiple(mean, couplings[k + 1], job.in + (int64_t)other[k + 1] * dim, dim);
        }
        for (int k = rd_usual_links(dim); k < moving.links.stiff_end[dof] - moving.links.start[dof]; k++)
            mean = add_multiple(mean, couplings[k], job.in + (int64_t)other[k] * dim, dim);
        next = add_multiple(next, 1 - job.momentum, job.out + dof * dim, dim);
        next = add_multiple(next, job.momentum - pull, job.in + dof * dim, dim);
        next = add_multiple(next, pull, mean.at, dim);
        memcpy(job.out + dof * dim, &next, (size_t)dim * sizeof(double));
        rd_moving_constrain(&moving, dof, job.out + dof * dim, dim);
    }
}

void RD_SIMD(rd_iterate_patch)(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    const int32_t *start = op->layout.dof_start + patch;
    const rd_dof_pass *job = arguments;
    op->dim == 1 ? iterate(*job, start[0], start[1], 1) : iterate(*job, start[0], start[1], 2);
}
