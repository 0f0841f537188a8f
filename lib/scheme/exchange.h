/* An operator on one rank's part of a mesh.
 *
 * Each rank works out the residuals of all cells at its own dofs, ghost cells too, and so has their rates.
 * The ghosts are then sent theirs. Every array by dof is thereby right at every dof. */
#ifndef RD_SCHEME_EXCHANGE_H
#define RD_SCHEME_EXCHANGE_H

#include "scheme/operator.h"
#include "space/halo.h"

/* The bits of op->rim. */
enum { RD_RIM_SENDS = 1, RD_RIM_RECEIVES = 2 };

/* Completes the geometry and the given data at the ghosts. Collective, within a region. */
rd_status rd_operator_connect(rd_operator *op);

void rd_for_patches_overlapped(rd_operator *op, rd_patch_job *job, const void *arguments, double *field,
                               int64_t width);

/* For a job that writes `field` at each patch's own dofs. The ghosts travel while inner patches work. */
static inline void rd_for_patches_and_share(rd_operator *op, rd_patch_job *job, const void *arguments,
                                            double *field, int64_t width)
{
    if (op->rim)
        rd_for_patches_overlapped(op, job, arguments, field, width);
    else
        rd_for_patches(op, job, arguments);
}

static inline rd_team *rd_operator_team(const rd_operator *op)
{
    return rd_space_team(op->space);
}

#endif
