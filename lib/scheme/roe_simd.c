/* Roe's splitting in one dimension: each wave of the total goes downwind. The total holds the product along
 * the straight path, the bed, the sources and the time derivative (sections 5.1 and 6.1 of the paper). */
#include "scheme/parts_simd.h"

/* growth[w]: how much faster each wave is on the right than on the left. It asks no order of the waves. */
static void find_growth(const rd_chunk *chunk, rd_batch batch, vd *const sides[2], const vd *waves,
                        vd *growth)
{
    const int64_t n_vars = chunk->op->n_vars, m = rd_vectors(chunk), size = n_vars * m;
    const vd *right = waves + size, *left = right + n_vars * size;
    vd *change = rd_take(&batch, n_vars);
    memset(growth, 0, (size_t)size * sizeof(vd));
    for (int64_t w = 0; w < n_vars; w++)
        for (int side = 0; side < 2; side++) {
            chunk->op->law->flux_change(&batch, (double *)sides[side], (const double *)(right + w * size),
                                        (double *)change);
            for (int64_t c = 0; c < n_vars; c++)
                for (int64_t v = 0; v < m; v++)
                    growth[w * m + v] += (side ? 1.0 : -1.0) * left[w * size + c * m + v] * change[c * m + v];
        }
}

/* A wave that fans out through speed zero has |speed| rounded off to a parabola: Harten's entropy fix. */
static void send_wave(const rd_chunk *chunk, const vd *waves, vd growth, int64_t w, int64_t v, vd *split)
{
    const int64_t n_vars = chunk->op->n_vars, m = rd_vectors(chunk);
    const vd *right = waves + (1 + w) * n_vars * m + v, *left = right + n_vars * n_vars * m;
    vd total = vsplat(0), jump = total;
    for (int64_t c = 0; c < n_vars; c++) {
        total += left[c * m] * ((vd *)chunk->total)[c * m + v];
        jump += left[c * m] * rd_rise(chunk, c, 1, v);
    }
    const vd speed = waves[w * m + v], width = vmax(vabs(speed), vmin(growth, 2.0 * ((vd *)chunk->speed)[v]));
    const vd sign = vratio(speed, width);
    const vd bias = 0.5 * (sign * total + 0.5 * (width - sign * speed) * jump);
    for (int64_t c = 0; c < n_vars; c++) {
        split[2 * c * m + v] -= bias * right[c * m];
        split[(2 * c + 1) * m + v] += bias * right[c * m];
    }
}

void RD_SIMD(rd_split_roe)(rd_chunk *chunk)
{
    if (rd_only_guesses(chunk))
        return;
    const rd_law *law = chunk->op->law;
    const int64_t n_vars = chunk->op->n_vars, m = rd_vectors(chunk);
    rd_batch batch = chunk->batch;
    vd *split = rd_take(&batch, 2 * n_vars), *waves = rd_take(&batch, n_vars + 2 * n_vars * n_vars);
    vd *average = rd_take(&batch, n_vars), *growth = rd_take(&batch, n_vars), *normal = rd_take(&batch, 1);
    vd *sides[2];
    for (int side = 0; side < 2; side++)
        rd_pick_dof(chunk, side, sides[side] = rd_take(&batch, n_vars));
    for (int64_t v = 0; v < m; v++)
        normal[v] = vsplat(1);
    if (law->roe_average)
        law->roe_average(&batch, (double *)sides[0], (double *)sides[1], (double *)average);
    law->waves(&batch, law->roe_average ? (double *)average : chunk->mean, (double *)normal, (double *)waves);
    find_growth(chunk, batch, sides, waves, growth);

    memset(split, 0, (size_t)(2 * n_vars * m) * sizeof(vd));
    for (int64_t w = 0; w < n_vars; w++)
        for (int64_t v = 0; v < m; v++)
            send_wave(chunk, waves, growth[w * m + v], w, v, split);
    rd_complete_split(chunk, (vd *)chunk->total, split);
    rd_use_split(chunk, split);
}
