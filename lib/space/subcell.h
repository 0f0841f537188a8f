/* Fluxes and control volumes on the sub-triangulation of an element (section 4 of the paper). */
#ifndef RD_SPACE_SUBCELL_H
#define RD_SPACE_SUBCELL_H

#include "space/element.h"

typedef struct {
    /* A^T L^-1: the flux from edges[e][0] to edges[e][1] is sum_i recovery[e][i] psi_i. Rows sum to zero. */
    double recovery[RD_MAX_EDGES][RD_MAX_DOFS];
    /* The control volumes' normal on edge e, from edges[e][0] to edges[e][1], in the Bernstein basis, is
     * sum_j normal[e][j] * volume * grad lambda_j. */
    double normal[RD_MAX_EDGES][RD_MAX_DIM + 1];
    double lagrange_normal[RD_MAX_EDGES][RD_MAX_DIM + 1]; /* the same in the Lagrange basis */
} rd_subcell;

void rd_subcell_init(rd_subcell *subcell, const rd_element *element);

#endif
