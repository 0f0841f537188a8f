/* LLFs: the filtered Galerkin split where the flow is smooth, the limited Lax-Friedrichs one where it is not.
 */
#include "scheme/split_simd.h"

/* The limiter costs little accuracy, so it takes over well before the sensor reads 1. By itself it steepens
 * fans into shocks, so part of the low-order scheme stays. */
#define LIMITER_GAIN 1.5
#define LOW_ORDER_SHARE 0.8

/* Along the momentum; at rest, along its residual, which is where it is about to go. */
static void find_direction(const rd_chunk *chunk, vd *direction)
{
    const rd_operator *op = chunk->op;
    const int64_t m = rd_vectors(chunk), first = op->model->momentum;
    for (int64_t v = 0; v < m; v++) {
        vd along[RD_MAX_DIM] = {0};
        if (first >= 0) {
            const rd_shape shape = rd_shape_of(chunk, v, op->dim);
            const vd crossing = vratio(1e-3 * shape.length, ((vd *)chunk->speed)[v] * shape.volume);
            for (int64_t d = 0; d < op->dim; d++)
                along[d] = ((vd *)chunk->mean)[(first + d) * m + v] -
                           crossing * ((vd *)chunk->total)[(first + d) * m + v];
        }
        const vd size = vsqrt(vdot(along, along, op->dim));
        for (int64_t d = 0; d < op->dim; d++)
            direction[d * m + v] = vselect(size > 1e-140, vratio(along[d], size), vsplat(d == 0));
    }
}

const vd *RD_SIMD(rd_flow_waves)(const rd_chunk *chunk, rd_batch *batch)
{
    const int64_t n_vars = chunk->op->n_vars;
    if (n_vars == 1 || !(rd_model_knows_waves(chunk->op->model) || chunk->op->scheme->kind->decomposes))
        return NULL;
    vd *direction = rd_take(batch, chunk->op->dim), *waves = rd_take(batch, n_vars + 2 * n_vars * n_vars);
    find_direction(chunk, direction);
    chunk->op->law->waves(batch, chunk->mean, (double *)direction, (double *)waves);
    return waves;
}

static void limit(vd *parts, int64_t count)
{
    vd total = vsplat(0), kept = total;
    for (int64_t i = 0; i < count; i++)
        total += parts[i];
    for (int64_t i = 0; i < count; i++) {
        parts[i] = vpositive(vselect(total < 0.0, -parts[i], parts[i]));
        kept += parts[i];
    }
    const vd factor = vratio(total, kept);
    for (int64_t i = 0; i < count; i++)
        parts[i] *= factor;
}

void RD_SIMD(rd_limit_split)(const rd_chunk *chunk, rd_batch batch, const vd *waves, const vd *wanted,
                             vd *split)
{
    const int64_t n_vars = chunk->op->n_vars, nd = chunk->op->n_cell_dofs, m = rd_vectors(chunk);
    vd *parts = (vd *)batch.work; /* [wave][i] */
    for (int64_t v = 0; v < m; v++) {
        if (wanted && !vany(wanted[v] > 0.0))
            continue;
        const vd *right = waves ? waves + n_vars * m + v : NULL,
                 *left = waves ? right + n_vars * n_vars * m : NULL;
        for (int64_t w = 0; w < n_vars; w++) {
            for (int64_t i = 0; i < nd; i++) {
                parts[w * nd + i] = waves ? vsplat(0) : split[(w * nd + i) * m + v];
                for (int64_t c = 0; c < n_vars && waves; c++)
                    parts[w * nd + i] += left[(w * n_vars + c) * m] * split[(c * nd + i) * m + v];
            }
            limit(parts + w * nd, nd);
        }
        for (int64_t c = 0; c < n_vars; c++) {
            vd *out = split + c * nd * m + v, missing = ((vd *)chunk->total)[c * m + v];
            for (int64_t i = 0; i < nd; i++) {
                out[i * m] = waves ? vsplat(0) : parts[c * nd + i];
                for (int64_t w = 0; w < n_vars && waves; w++)
                    out[i * m] += right[(w * n_vars + c) * m] * parts[w * nd + i];
                missing -= out[i * m];
            }
            for (int64_t i = 0; i < nd; i++) /* conservation must not hang on the eigenvectors' condition */
                out[i * m] += missing * (1.0 / (double)nd);
        }
    }
}

void RD_SIMD(rd_split_limited)(rd_chunk *chunk)
{
    const rd_operator *op = chunk->op;
    const int64_t n_rows = (int64_t)op->n_vars * op->n_cell_dofs, m = rd_vectors(chunk);
    vd *rough = (vd *)chunk->rough;
    bool any = false;
    for (int64_t v = 0; v < m; v++)
        any |= vany(rough[v] > 0.0);
    if (!any || chunk->stage->pass == RD_PREDICT)
        return;
    rd_batch batch = chunk->batch;
    vd *split = rd_take(&batch, n_rows), *psi = (vd *)chunk->psi;
    const vd *waves = RD_SIMD(rd_flow_waves)(chunk, &batch);
    RD_SIMD(rd_lax_friedrichs)(chunk, split);
    RD_SIMD(rd_limit_split)(chunk, batch, waves, rough, split);
    for (int64_t v = 0; v < m; v++) {
        const vd share = vclamp01(LIMITER_GAIN * rough[v]);
        for (int64_t k = v; k < n_rows * m; k += m)
            psi[k] += share * (split[k] - ((vd *)chunk->strong)[k]);
        rough[v] *= LOW_ORDER_SHARE;
    }
}
