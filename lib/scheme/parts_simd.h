/* Small steps that several splits take. */
#ifndef RD_SCHEME_PARTS_SIMD_H
#define RD_SCHEME_PARTS_SIMD_H

#include "scheme/split_simd.h"

/* Variable c at dof i less that at dof 0. Water's level stands for its depth, so that a lake feels nothing.
 */
RD_INLINE vd rd_rise(const rd_chunk *chunk, int64_t c, int64_t i, int64_t v)
{
    const int64_t m = rd_vectors(chunk);
    const vd *u = (vd *)chunk->u + c * chunk->op->n_cell_dofs * m + v;
    if (c > 0 || !chunk->op->water)
        return u[i * m] - u[0];
    const vd *bed = (vd *)chunk->bed + v;
    return (u[i * m] + bed[i * m]) - (u[0] + bed[0]);
}

/* Whether the stage only supplies a guess. On an irregular mesh an upwind residual over the lumped mass
 * misses the rate by O(1), which one correction cannot mend, so a split may leave that stage to Galerkin. */
RD_INLINE bool rd_only_guesses(const rd_chunk *chunk)
{
    return chunk->stage->pass == RD_PREDICT && chunk->stage->weight == 0;
}

/* out[c] = the state at dof i. */
RD_INLINE void rd_pick_dof(const rd_chunk *chunk, int64_t i, vd *out)
{
    const int64_t m = rd_vectors(chunk);
    for (int64_t c = 0; c < chunk->op->n_vars; c++)
        memcpy(out + c * m, (vd *)chunk->u + (c * chunk->op->n_cell_dofs + i) * m, (size_t)m * sizeof(vd));
}

/* Shares out evenly what `split` lacks of `total`, so that conservation hangs on no matrix's condition. */
RD_INLINE void rd_complete_split(const rd_chunk *chunk, const vd *total, vd *split)
{
    const int64_t nd = chunk->op->n_cell_dofs, m = rd_vectors(chunk);
    for (int64_t c = 0; c < chunk->op->n_vars; c++)
        for (int64_t v = 0; v < m; v++) {
            vd *parts = split + c * nd * m + v, missing = total[c * m + v];
            for (int64_t i = 0; i < nd; i++)
                missing -= parts[i * m];
            for (int64_t i = 0; i < nd; i++)
                parts[i * m] += missing * (1.0 / (double)nd);
        }
}

#endif
