/* Which dofs each dof's residual reads, and colours such that no residual reads two dofs of one. */
#ifndef RD_SCHEME_STENCIL_H
#define RD_SCHEME_STENCIL_H

#include "base/ilu.h"
#include "scheme/operator.h"

typedef struct {
    rd_pattern pattern;
    int32_t n_colours;
    int32_t *colours; /* by dof */
} rd_stencil;

rd_status rd_stencil_init(rd_stencil *stencil, const rd_operator *op);
void rd_stencil_free(rd_stencil *stencil);

#endif
