#include "scheme/finite_volume_simd.h"

/* Each side gives up the pressure of its own depth at the sill, which a lake's flux is made of, and feels the
 * slope of the level between its vertex and the edge. */
static void settle_water(const rd_chunk *chunk, int64_t i, const vd *state, const vd *other, vd *over_sill,
                         vd *push)
{
    const int64_t n_vars = chunk->op->n_vars, m = rd_vectors(chunk);
    const double half_g = 0.5 * chunk->op->model->gravity;
    for (int64_t v = 0; v < m; v++) {
        const vd level = state[n_vars * m + v], own = ((vd *)chunk->u)[i * m + v];
        const vd depth = rd_depth_over_sill(state[v], level - state[v], other[n_vars * m + v] - other[v]);
        const vd share = vratio(depth, state[v]), rise = level - (own + ((vd *)chunk->bed)[i * m + v]);
        over_sill[v] = depth;
        for (int64_t c = 1; c < n_vars; c++)
            over_sill[c * m + v] = share * state[c * m + v];
        push[v] = half_g * ((own + state[v]) * rise - depth * depth);
    }
}

static vd *state_at_edge(const rd_chunk *chunk, rd_batch *batch, rd_reconstruction *reconstruct, int64_t i,
                         int64_t j)
{
    const int64_t n_vars = chunk->op->n_vars, m = rd_vectors(chunk);
    vd *state = rd_take(batch, n_vars + 1);
    rd_pick_dof(chunk, i, state);
    for (int64_t v = 0; v < m && chunk->op->water; v++)
        state[n_vars * m + v] = state[v] + ((vd *)chunk->bed)[i * m + v];
    if (reconstruct)
        reconstruct(chunk, *batch, i, j, state);
    return state;
}

/* The piece of the dual face in this cell, from vertex i to vertex j. */
static void measure_face(const rd_chunk *chunk, int64_t i, int64_t j, vd *unit, vd *area)
{
    const int dim = chunk->op->dim;
    const int64_t m = rd_vectors(chunk);
    for (int64_t v = 0; v < m; v++) {
        const rd_shape shape = rd_shape_of(chunk, v, dim);
        vd normal[RD_MAX_DIM] = {0};
        for (int d = 0; d < dim; d++)
            normal[d] = (shape.normal[j][d] - shape.normal[i][d]) / (double)(dim + 1);
        area[v] = vsqrt(vdot(normal, normal, dim));
        for (int64_t d = 0; d < dim; d++)
            unit[d * m + v] = normal[d] / area[v];
    }
}

static void add_edge(rd_chunk *chunk, rd_batch batch, rd_reconstruction *reconstruct, int64_t i, int64_t j)
{
    const rd_operator *op = chunk->op;
    const int64_t n_vars = op->n_vars, nd = op->n_cell_dofs, m = rd_vectors(chunk);
    double middle[RD_MAX_DIM + 1] = {0};
    middle[i] = middle[j] = 0.5;
    batch = RD_SIMD(rd_points_in)(chunk, &batch, middle, 1);
    vd *unit = rd_take(&batch, op->dim), *area = rd_take(&batch, 1), *flux = rd_take(&batch, n_vars);
    vd *from = state_at_edge(chunk, &batch, reconstruct, i, j);
    vd *to = state_at_edge(chunk, &batch, reconstruct, j, i), *push = rd_take(&batch, 2);
    measure_face(chunk, i, j, unit, area);
    if (op->water) {
        vd *over_sill = rd_take(&batch, 2 * n_vars);
        settle_water(chunk, i, from, to, over_sill, push);
        settle_water(chunk, j, to, from, over_sill + n_vars * m, push + m);
        from = over_sill;
        to = over_sill + n_vars * m;
    }
    RD_SIMD(rd_riemann)
    (op->scheme->riemann, op->law, &batch, (double *)from, (double *)to, (double *)unit, chunk->speed,
     (double *)flux);
    for (int64_t c = 0; c < n_vars; c++)
        for (int64_t v = 0; v < m; v++) {
            vd *psi = (vd *)chunk->psi + c * nd * m + v, out = flux[c * m + v], in = out;
            if (op->water && c > 0) {
                out += push[v] * unit[(c - 1) * m + v];
                in += push[m + v] * unit[(c - 1) * m + v];
            }
            psi[i * m] += area[v] * out;
            psi[j * m] -= area[v] * in;
        }
}

void RD_SIMD(rd_dual_fluxes)(rd_chunk *chunk, rd_reconstruction *reconstruct)
{
    const int64_t nd = chunk->op->n_cell_dofs, m = rd_vectors(chunk);
    rd_batch batch = chunk->batch;
    /* What the Galerkin residuals sum to is no flux: the product and the water's weight. The cell keeps it.
     */
    vd *kept = rd_take(&batch, chunk->op->n_vars), *psi = (vd *)chunk->psi;
    for (int64_t c = 0; c < chunk->op->n_vars; c++)
        for (int64_t v = 0; v < m; v++) {
            kept[c * m + v] = vsplat(0);
            for (int64_t k = c * nd * m + v; k < (c + 1) * nd * m; k += m) {
                kept[c * m + v] += psi[k];
                psi[k] = vsplat(0);
            }
        }
    for (int64_t i = 0; i < nd; i++)
        for (int64_t j = i + 1; j < nd; j++)
            add_edge(chunk, batch, reconstruct, i, j);
    rd_complete_split(chunk, kept, psi);
}

void RD_SIMD(rd_split_finite_volume)(rd_chunk *chunk)
{
    RD_SIMD(rd_dual_fluxes)(chunk, NULL);
}
