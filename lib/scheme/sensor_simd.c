/* How rough the flow is in a cell. Readings are ratios of like quantities, so they have no units. */
#include "scheme/chunk_simd.h"

/* A variable's scale is its range over the domain. A positive one, and the momentum that goes with it, are
 * held against their own size too, or a shock in thin gas or water would hide behind a larger one elsewhere.
 */
RD_INLINE vd scale_of(const rd_chunk *chunk, int64_t v, int c)
{
    const rd_operator *op = chunk->op;
    const vd global = vsplat(op->survey->scale[c]), *mean = (vd *)chunk->mean;
    if (!op->water && op->model->kind != RD_EULER)
        return global;
    return vmin(global,
                c == 0 || c > op->dim ? mean[c * rd_vectors(chunk) + v] : mean[v] * ((vd *)chunk->speed)[v]);
}

static void judge(rd_chunk *chunk, int64_t v, vd reading)
{
    const rd_recipe *recipe = &chunk->op->recipe;
    vd *rough = (vd *)chunk->rough + v;
    *rough = vmax(*rough, vclamp01((reading - recipe->smooth) / (recipe->rough - recipe->smooth)));
}

RD_INLINE void sense(rd_chunk *chunk, int64_t v, const vd *sizes, int64_t stride, vd unit)
{
    const double smooth = chunk->op->recipe.smooth;
    for (int c = 0; c < chunk->op->n_vars; c++) {
        const vd size = vabs(sizes[c * stride]), scale = unit * scale_of(chunk, v, c);
        if (vany(size > smooth * scale))
            judge(chunk, v, vratio(size, scale));
    }
}

void RD_SIMD(rd_sense)(rd_chunk *chunk, int64_t v, const vd *sizes, double leniency)
{
    sense(chunk, v, sizes, 1, vsplat(leniency));
}

/* The change that the residual would make while a wave crosses the cell. */
void RD_SIMD(rd_sense_residual)(rd_chunk *chunk)
{
    const int64_t m = rd_vectors(chunk), dim = chunk->op->dim;
    /* Without a guess the residual is the rate itself, which only a discontinuity makes this large. */
    const double leniency = chunk->stage->pass == RD_PREDICT ? 10 : 1;
    for (int64_t v = 0; v < m; v++) {
        const double *rows = chunk->op->geometry.cells + rd_lanes_at(chunk, v, rd_geometry_rows((int)dim));
        const vd volume = vload(rows + dim * dim * RD_BLOCK),
                 length = vload(rows + (dim * dim + 1) * RD_BLOCK);
        sense(chunk, v, (vd *)chunk->total + v, m, leniency * ((vd *)chunk->speed)[v] * volume / length);
    }
}
