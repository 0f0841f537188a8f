/* A balance sheet: residuals over some span of time, in true conservation form and the Bernstein basis, such
 * that lumped mass * change + cells + faces + boundary = lumped mass * source at each dof. */
#ifndef RD_FLUX_SHEET_H
#define RD_FLUX_SHEET_H

#include "flux/dual.h"

typedef struct {
    double *values; /* one block, which with the duration is all that a checkpoint must hold */
    int64_t size;
    double duration; /* zero if the values are per unit time */

    int n_vars;
    double *cells;    /* [cell][c][i] */
    double *faces;    /* [cell][f][c][a]; null in a continuous space */
    double *boundary; /* [boundary face][c][a] */
    double *source;   /* [dof][c] */
    double *change;   /* [dof][c]; null unless the caller's basis differs */
} rd_sheet;

rd_status rd_sheet_init(rd_sheet *sheet, const rd_dual *dual, int n_vars);
void rd_sheet_clear(rd_sheet *sheet);

/* What follows is in the caller's basis. */

/* The mean of function i of a cell's or a face's element. */
double rd_basis_mean(const rd_space *space, const rd_element *element, int i);
/* Turns integrals against the Bernstein functions into those against the caller's. */
void rd_basis_retest(const rd_space *space, const rd_element *element, double *integrals);

/* One variable in one cell: the fluxes along its edges, and each dof's share of its sources. */
void rd_sheet_split_cell(const rd_sheet *sheet, const rd_dual *dual, int32_t cell, double volume, int c,
                         double flux[RD_MAX_EDGES], double source[RD_MAX_DOFS]);
/* On an inner face of a discontinuous space, by function: the flux out, and this side's half of what the two
 * sides do not agree on, which is the source of a jump. */
void rd_sheet_split_face(const rd_sheet *sheet, const rd_dual *dual, int32_t cell, int f, int c,
                         double flux[RD_MAX_FACE_DOFS], double source[RD_MAX_FACE_DOFS]);

#endif
