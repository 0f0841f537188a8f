/* The N and LDA splits, from the matrices K_j = A . normal_j at the mean state. Both solve with the sum of
 * the K_j^+, and start from the true total, so no Roe average is needed. */
#include "scheme/upwind_simd.h"

/* Speeds below this share of the cell's largest are rounded off, so that the sum can be inverted at rest. */
#define STAGNANT 0.02

/* plus[c][k] = the part of K that runs along the normal, whose size is `size`. */
static void positive_part(const rd_chunk *chunk, const vd *waves, const vd *size, vd *plus)
{
    const int64_t n_vars = chunk->op->n_vars, m = rd_vectors(chunk);
    const vd *right = waves + n_vars * m, *left = right + n_vars * n_vars * m;
    memset(plus, 0, (size_t)(n_vars * n_vars * m) * sizeof(vd));
    for (int64_t w = 0; w < n_vars; w++)
        for (int64_t v = 0; v < m; v++) {
            const vd speed = waves[w * m + v], least = STAGNANT * ((vd *)chunk->speed)[v];
            const vd rounded =
                vselect(vabs(speed) < least, 0.5 * (least + vratio(speed * speed, least)), vabs(speed));
            const vd forward = 0.5 * size[v] * (speed + rounded);
            for (int64_t c = 0; c < n_vars; c++) {
                const vd factor = forward * right[(w * n_vars + c) * m + v];
                for (int64_t k = 0; k < n_vars; k++)
                    plus[(c * n_vars + k) * m + v] += factor * left[(w * n_vars + k) * m + v];
            }
        }
}

/* Harten and Hyman's viscosity, for the slowest and the fastest wave on the way from a face to its vertex. */
static void find_fans(const rd_chunk *chunk, const vd *at_mean, const vd *at_vertex, const vd *size,
                      vd *viscosity)
{
    const int64_t m = rd_vectors(chunk);
    for (int64_t v = 0; v < m; v++)
        for (int side = -1; side <= 1; side += 2) {
            const double sign = side;
            vd mean = sign * at_mean[v], vertex = sign * at_vertex[v];
            for (int64_t w = 1; w < chunk->op->n_vars; w++) {
                mean = vmax(mean, sign * at_mean[w * m + v]);
                vertex = vmax(vertex, sign * at_vertex[w * m + v]);
            }
            const vd growth = sign * (vertex - mean) / (double)chunk->op->dim;
            viscosity[v] = vmax(viscosity[v], size[v] * vmin(growth - vabs(mean), ((vd *)chunk->speed)[v]));
        }
}

/* plus[j][c][k], and the viscosity. */
static void find_matrices(const rd_chunk *chunk, rd_batch batch, vd *plus, vd *viscosity)
{
    const rd_operator *op = chunk->op;
    const int64_t n_vars = op->n_vars, m = rd_vectors(chunk), wave_rows = n_vars + 2 * n_vars * n_vars;
    vd *unit = rd_take(&batch, op->dim), *size = rd_take(&batch, 1), *u = rd_take(&batch, n_vars);
    vd *at_mean = rd_take(&batch, wave_rows), *at_vertex = rd_take(&batch, wave_rows);
    memset(viscosity, 0, (size_t)m * sizeof(vd));
    for (int64_t j = 0; j <= op->dim; j++) {
        for (int64_t v = 0; v < m; v++) {
            const rd_shape shape = rd_shape_of(chunk, v, op->dim);
            size[v] = vsqrt(vdot(shape.normal[j], shape.normal[j], op->dim));
            for (int64_t d = 0; d < op->dim; d++)
                unit[d * m + v] = shape.normal[j][d] / size[v];
        }
        op->law->waves(&batch, chunk->mean, (double *)unit, (double *)at_mean);
        positive_part(chunk, at_mean, size, plus + j * n_vars * n_vars * m);
        rd_pick_dof(chunk, j, u);
        op->law->waves(&batch, (double *)u, (double *)unit, (double *)at_vertex);
        find_fans(chunk, at_mean, at_vertex, size, viscosity);
    }
}

/* Gauss-Jordan on n rows of n + 2, each lane with its own pivots. An unknown without a pivot comes out zero.
 */
static void solve(vd *rows, int64_t n)
{
    const int64_t width = n + 2;
    for (int64_t k = 0; k < n; k++) {
        vd *pivot = rows + k * width;
        for (vd *row = pivot + width; row < rows + n * width; row += width) {
            const vmask larger = vabs(row[k]) > vabs(pivot[k]);
            for (int64_t c = k; c < width && vany(larger); c++) {
                const vd old = pivot[c];
                pivot[c] = vselect(larger, row[c], old);
                row[c] = vselect(larger, old, row[c]);
            }
        }
        const vd inverse =
            vratio_above(vselect(pivot[k] < 0.0, vsplat(-1), vsplat(1)), vabs(pivot[k]), 1e-150);
        for (int64_t c = k + 1; c < width; c++)
            pivot[c] *= inverse;
        for (vd *row = rows; row < rows + n * width; row += width)
            for (int64_t c = k + 1; c < width && row != pivot; c++)
                row[c] -= row[k] * pivot[c];
    }
}

/* lumped[c][i]: the time derivative's part. */
static vd lumped_rate(const rd_chunk *chunk, vd volume, int64_t c, int64_t i, int64_t v)
{
    const int64_t nd = chunk->op->n_cell_dofs;
    return chunk->guess
               ? volume * (1.0 / (double)nd) * ((vd *)chunk->guess)[(c * nd + i) * rd_vectors(chunk) + v]
               : vsplat(0);
}

/* LDA: K_i^+ N total. N: K_i^+ (u_i - inflow state), where that state makes the parts sum to the total. */
static void distribute(const rd_chunk *chunk, const vd *plus, int64_t v, const rd_upwind *out)
{
    const int64_t n = chunk->op->n_vars, nd = chunk->op->n_cell_dofs, m = rd_vectors(chunk), width = n + 2;
    const vd volume = rd_shape_of(chunk, v, chunk->op->dim).volume;
    vd *rises = (vd *)out->batch.work, *rows = rises + n * nd;
    for (int64_t k = 0; k < n * nd; k++)
        rises[k] = rd_rise(chunk, k % n, k / n, v);
    memset(rows, 0, (size_t)(n * width) * sizeof(vd));
    for (int64_t c = 0; c < n; c++) {
        vd *row = rows + c * width;
        row[n] = ((vd *)chunk->total)[c * m + v];
        row[n + 1] = -row[n];
        for (int64_t j = 0; j < nd; j++) {
            row[n + 1] += lumped_rate(chunk, volume, c, j, v);
            for (int64_t k = 0; k < n; k++) {
                const vd entry = plus[((j * n + c) * n + k) * m + v];
                row[k] += entry;
                row[n + 1] += entry * rises[j * n + k];
            }
        }
    }
    solve(rows, n);
    for (int64_t c = 0; c < n; c++)
        for (int64_t i = 0; i < nd; i++) {
            vd lda = vsplat(0), narrow = lumped_rate(chunk, volume, c, i, v);
            for (int64_t k = 0; k < n; k++) {
                const vd entry = plus[((i * n + c) * n + k) * m + v];
                lda += entry * rows[k * width + n];
                narrow += entry * (rises[i * n + k] - rows[k * width + n + 1]);
            }
            out->lda[(c * nd + i) * m + v] = lda;
            out->n[(c * nd + i) * m + v] = narrow;
        }
}

rd_upwind RD_SIMD(rd_upwind_splits)(const rd_chunk *chunk)
{
    const int64_t n_vars = chunk->op->n_vars, n_rows = n_vars * chunk->op->n_cell_dofs;
    rd_upwind upwind = {.batch = chunk->batch};
    upwind.n = rd_take(&upwind.batch, n_rows);
    upwind.lda = rd_take(&upwind.batch, n_rows);
    upwind.viscosity = rd_take(&upwind.batch, 1);
    vd *plus = rd_take(&upwind.batch, n_rows * n_vars);
    find_matrices(chunk, upwind.batch, plus, upwind.viscosity);
    for (int64_t v = 0; v < rd_vectors(chunk); v++)
        distribute(chunk, plus, v, &upwind);
    rd_complete_split(chunk, (vd *)chunk->total, upwind.n);
    return upwind;
}

void RD_SIMD(rd_use_upwind)(rd_chunk *chunk, const rd_upwind *upwind, vd *split)
{
    const int64_t nd = chunk->op->n_cell_dofs, m = rd_vectors(chunk);
    for (int64_t v = 0; v < m; v++)
        for (int64_t c = 0; c < chunk->op->n_vars && vany(upwind->viscosity[v] > 0.0); c++)
            for (int64_t i = 1; i < nd; i++) /* completing the split takes the mean away */
                split[(c * nd + i) * m + v] += upwind->viscosity[v] * rd_rise(chunk, c, i, v);
    rd_complete_split(chunk, (vd *)chunk->total, split);
    rd_use_split(chunk, split);
}

void RD_SIMD(rd_split_n)(rd_chunk *chunk)
{
    const rd_upwind upwind = RD_SIMD(rd_upwind_splits)(chunk);
    RD_SIMD(rd_use_upwind)(chunk, &upwind, upwind.n);
}

void RD_SIMD(rd_split_lda)(rd_chunk *chunk)
{
    if (rd_only_guesses(chunk))
        return;
    const rd_upwind upwind = RD_SIMD(rd_upwind_splits)(chunk);
    RD_SIMD(rd_use_upwind)(chunk, &upwind, upwind.lda);
}
