/* A sparse matrix between dofs, made from one element's and laid out for fast products.
 *
 * The two dofs of a cubic's edge have the same columns, so their rows form one strip and share each load.
 * Within a patch the strips go by shape, which lets the processor foresee where each one ends. */
#ifndef RD_SCHEME_STRIPS_H
#define RD_SCHEME_STRIPS_H

#include "scheme/operator.h"

typedef struct {
    int32_t rows[2]; /* the second is -1 in a strip of one row */
    int32_t n_columns;
} rd_strip;

typedef struct {
    int64_t strip, column, value;
} rd_strip_offsets;

typedef struct {
    rd_strip_offsets *start; /* by patch */
    rd_strip *strips;
    uint32_t *columns; /* where each one's record begins in the field that is multiplied */
    double *values;    /* [strip][column][row] */
} rd_strips;

typedef struct {
    int stride;          /* of that field */
    const double *local; /* the element's matrix */
    bool integrates;     /* sum volume * local over the cells; otherwise they all agree on an entry */
    const bool *wanted;  /* by function of the element: whether it has rows. Null for all. */
    const double *row_divisors, *column_divisors; /* by dof, or null */
} rd_strip_source;

/* Entries below this, in a matrix of the reference element, are zeros but for round-off. */
#define RD_NO_ENTRY 1e-13

rd_status rd_strips_init(rd_strips *matrix, const rd_operator *op, const rd_strip_source *source);
void rd_strips_free(rd_strips *matrix);

#endif
