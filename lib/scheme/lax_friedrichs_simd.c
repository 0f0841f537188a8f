/* The Lax-Friedrichs split: total / N + alpha (u_i - mean u). */
#include "scheme/split_simd.h"

void RD_SIMD(rd_lax_friedrichs)(const rd_chunk *chunk, vd *split)
{
    const rd_operator *op = chunk->op;
    const int64_t nd = op->n_cell_dofs, m = rd_vectors(chunk);
    const double share = 1.0 / (double)nd;
    for (int64_t v = 0; v < m; v++) {
        const rd_shape shape = rd_shape_of(chunk, v, op->dim);
        vd largest = vsplat(0);
        for (int j = 0; j <= op->dim; j++)
            largest = vmax(largest, vdot(shape.normal[j], shape.normal[j], op->dim));
        /* The total depends on a coefficient through its share of the largest face, at most. */
        const vd alpha =
            ((vd *)chunk->speed)[v] * vsqrt(largest) * ((double)op->dim / op->tables.face.n_dofs);
        for (int64_t c = 0; c < op->n_vars; c++) {
            vd excess = -((vd *)chunk->total)[c * m + v];
            for (int64_t k = c * nd * m + v; k < (c + 1) * nd * m; k += m) {
                split[k] =
                    alpha * (((vd *)chunk->u)[k] + (c == 0 && op->water ? ((vd *)chunk->bed)[k] : vsplat(0)));
                if (chunk->guess)
                    split[k] += share * shape.volume * ((vd *)chunk->guess)[k];
                excess += split[k];
            }
            for (int64_t k = c * nd * m + v; k < (c + 1) * nd * m; k += m)
                split[k] -= share * excess;
        }
    }
}

void RD_SIMD(rd_split_lax_friedrichs)(rd_chunk *chunk)
{
    vd *split = (vd *)chunk->batch.work;
    RD_SIMD(rd_lax_friedrichs)(chunk, split);
    rd_use_split(chunk, split);
}
