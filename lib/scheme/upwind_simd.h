/* The multidimensional upwind splits at degree 1, for scalars and systems. */
#ifndef RD_SCHEME_UPWIND_SIMD_H
#define RD_SCHEME_UPWIND_SIMD_H

#include "scheme/parts_simd.h"

typedef struct {
    rd_batch batch; /* what is left of the scratch */
    vd *n, *lda;    /* [c][i]; the N split has a lumped time derivative */
    vd *viscosity;  /* the entropy fix: zero but where a wave fans out through speed zero */
} rd_upwind;

rd_upwind RD_SIMD(rd_upwind_splits)(const rd_chunk *chunk);
/* Adds the entropy fix to `split`, and puts it in place of the Galerkin split. */
void RD_SIMD(rd_use_upwind)(rd_chunk *chunk, const rd_upwind *upwind, vd *split);

rd_chunk_step RD_SIMD(rd_split_blend);

#endif
