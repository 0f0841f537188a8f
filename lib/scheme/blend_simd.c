/* LDA, with the share |total| / sum |N parts| of the N split, wave by wave. That is O(h) in smooth flow. */
#include "scheme/upwind_simd.h"

/* Wave w of a split's part i; with null `left`, variable w. */
static vd amplitude(const rd_chunk *chunk, const vd *left, const vd *split, int64_t w, int64_t i)
{
    const int64_t n_vars = chunk->op->n_vars, nd = chunk->op->n_cell_dofs, m = rd_vectors(chunk);
    if (!left)
        return split[(w * nd + i) * m];
    vd sum = vsplat(0);
    for (int64_t c = 0; c < n_vars; c++)
        sum += left[(w * n_vars + c) * m] * split[(c * nd + i) * m];
    return sum;
}

static void blend_wave(const rd_chunk *chunk, const rd_upwind *upwind, const vd *waves, int64_t w, int64_t v,
                       vd *split)
{
    const int64_t n_vars = chunk->op->n_vars, nd = chunk->op->n_cell_dofs, m = rd_vectors(chunk);
    const vd *right = waves ? waves + n_vars * m + v : NULL,
             *left = waves ? right + n_vars * n_vars * m : NULL;
    vd narrow[RD_MAX_DIM + 1], total = vsplat(0), size = total;
    for (int64_t i = 0; i < nd; i++) {
        narrow[i] = amplitude(chunk, left, upwind->n + v, w, i);
        total += narrow[i];
        size += vabs(narrow[i]);
    }
    const vd share = vratio(vabs(total), size);
    for (int64_t i = 0; i < nd; i++) {
        const vd change = share * (narrow[i] - amplitude(chunk, left, upwind->lda + v, w, i));
        if (!waves)
            split[(w * nd + i) * m + v] += change;
        for (int64_t c = 0; c < n_vars && waves; c++)
            split[(c * nd + i) * m + v] += change * right[(w * n_vars + c) * m];
    }
}

void RD_SIMD(rd_split_blend)(rd_chunk *chunk)
{
    if (rd_only_guesses(chunk))
        return;
    const int64_t n_rows = (int64_t)chunk->op->n_vars * chunk->op->n_cell_dofs, m = rd_vectors(chunk);
    rd_upwind upwind = RD_SIMD(rd_upwind_splits)(chunk);
    const vd *waves = RD_SIMD(rd_flow_waves)(chunk, &upwind.batch);
    vd *split = memcpy(upwind.batch.work, upwind.lda, (size_t)(n_rows * m) * sizeof(vd));
    for (int64_t w = 0; w < chunk->op->n_vars; w++)
        for (int64_t v = 0; v < m; v++)
            blend_wave(chunk, &upwind, waves, w, v, split);
    RD_SIMD(rd_use_upwind)(chunk, &upwind, split);
}
