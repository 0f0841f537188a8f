/* What a reconstruction needs to know about the neighbours of each dof, at degree 1. */
#ifndef RD_SCHEME_SLOPES_H
#define RD_SCHEME_SLOPES_H

#include "scheme/operator.h"

/* op->slopes is [dof][field][entry]. The fields are the variables and then, for water, the level. The entries
 * are how far the neighbours reach below and above the dof's value, and then the gradient. */
enum { RD_SLOPE_BELOW, RD_SLOPE_ABOVE, RD_SLOPE_GRADIENT };

static inline int64_t rd_slope_fields(const rd_operator *op)
{
    return op->n_vars + op->water;
}

static inline int64_t rd_slope_width(const rd_operator *op)
{
    return rd_slope_fields(op) * (RD_SLOPE_GRADIENT + op->dim);
}

/* Takes an rd_stage. */
rd_patch_job rd_find_slopes;

#endif
