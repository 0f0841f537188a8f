/* PSI: the N split, limited wave by wave so that each part is a bounded share of the total. */
#include "scheme/upwind_simd.h"

void RD_SIMD(rd_split_psi)(rd_chunk *chunk)
{
    /* For a system the limited parts need not go downwind, and a steady iteration then never settles. */
    if (chunk->stage->pass == RD_STEADY && chunk->op->n_vars > 1) {
        RD_SIMD(rd_split_blend)(chunk);
        return;
    }
    rd_upwind upwind = RD_SIMD(rd_upwind_splits)(chunk);
    const vd *waves = RD_SIMD(rd_flow_waves)(chunk, &upwind.batch);
    RD_SIMD(rd_limit_split)(chunk, upwind.batch, waves, NULL, upwind.n);
    RD_SIMD(rd_use_upwind)(chunk, &upwind, upwind.n);
}
