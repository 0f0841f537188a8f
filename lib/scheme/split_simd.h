/* What the splits share. A split is handed a chunk with its total residual, and calls rd_use_split. */
#ifndef RD_SCHEME_SPLIT_SIMD_H
#define RD_SCHEME_SPLIT_SIMD_H

#include "scheme/chunk_simd.h"

/* The Lax-Friedrichs split [c][i] of the total, with a lumped time derivative. */
void RD_SIMD(rd_lax_friedrichs)(const rd_chunk *chunk, vd *split);

/* The waves of the mean state along the flow, laid out as the law's, or null if they would cost too much. */
const vd *RD_SIMD(rd_flow_waves)(const rd_chunk *chunk, rd_batch *batch);

/* Keeps, wave by wave or with null `waves` variable by variable, the parts of `split` that have the total's
 * sign, scaled to sum to it (section 3 of the paper). Only for the vectors where `wanted`, if given, is set.
 */
void RD_SIMD(rd_limit_split)(const rd_chunk *chunk, rd_batch batch, const vd *waves, const vd *wanted,
                             vd *split);

/* Puts `split` in place of the Galerkin split. */
RD_INLINE void rd_use_split(rd_chunk *chunk, const vd *split)
{
    const int64_t size = (int64_t)chunk->op->n_vars * chunk->op->n_cell_dofs * rd_vectors(chunk);
    for (int64_t k = 0; k < size; k++)
        ((vd *)chunk->psi)[k] += split[k] - ((vd *)chunk->strong)[k];
}

#endif
