/* The scheme of last resort: Rusanov fluxes between the control volumes of the Bernstein coefficients.
 * For steps up to length / speed, each new coefficient is a convex combination of admissible states. */
#include "scheme/chunk_simd.h"

RD_INLINE vd edge_normal(const rd_chunk *chunk, const rd_shape *shape, int e, vd *normal, int dim)
{
    const double *weights = chunk->op->tables.subcell.normal[e];
    RD_UNROLL
    for (int d = 0; d < dim; d++) {
        normal[d] = vsplat(-0.0);
        RD_UNROLL
        for (int j = 0; j <= dim; j++)
            normal[d] += weights[j] * shape->normal[j][d];
    }
    return vsqrt(vdot(normal, normal, dim));
}

/* low[c][i] for vector v. Returns the speed that bounds the step. */
RD_INLINE vd rusanov(const rd_chunk *chunk, int64_t v, vd *low, int dim)
{
    const rd_operator *op = chunk->op;
    const rd_element *element = &op->space->element;
    const int64_t n_vars = op->n_vars, nd = op->n_cell_dofs, m = rd_vectors(chunk);
    const rd_shape shape = rd_shape_of(chunk, v, dim);
    const vd *u = (vd *)chunk->u + v, *flux = (vd *)chunk->flux + v, speed = ((vd *)chunk->speed)[v];
    for (int e = 0; e < element->n_edges; e++) {
        const int64_t i = element->edges[e][0], j = element->edges[e][1];
        vd normal[RD_MAX_DIM];
        const vd viscosity = speed * edge_normal(chunk, &shape, e, normal, dim);
        for (int64_t c = 0; c < n_vars; c++) {
            vd through = viscosity * (u[(c * nd + i) * m] - u[(c * nd + j) * m]);
            RD_UNROLL
            for (int64_t d = 0; d < dim; d++) {
                const vd *f = flux + (d * n_vars + c) * nd * m;
                through += normal[d] * (f[i * m] + f[j * m]);
            }
            low[c * nd + i] += 0.5 * through;
            low[c * nd + j] -= 0.5 * through;
        }
    }
    return speed;
}

/* Levels as the water feels them: where it is thin or absent, a bank counts no higher than the water beside.
 */
RD_INLINE void felt_levels(const vd *depth, const vd *bed, int64_t nd, int64_t m, vd *level)
{
    vd most = depth[0], top = vsplat(-HUGE_VAL);
    for (int64_t i = 1; i < nd; i++)
        most = vmax(most, depth[i * m]);
    const vd thin = RD_THIN_RATIO * most, inverse = vratio(vsplat(1), thin);
    for (int64_t i = 0; i < nd; i++)
        top = vmax(top, vselect(depth[i * m] >= thin, depth[i * m] + bed[i * m], top));
    for (int64_t i = 0; i < nd; i++) {
        const vd sunk = (1.0 - vclamp01(depth[i * m] * inverse)) * vpositive(bed[i * m] - top);
        level[i] = (depth[i * m] + bed[i * m] - top) - sunk;
    }
}

/* g H_i times the integral of B_i grad level: it sums to the Galerkin total, and moves no dry coefficient. */
RD_INLINE void add_level_force(const rd_chunk *chunk, const rd_shape *shape, int64_t v, vd *low, int dim,
                               int64_t nd)
{
    const rd_tables *tables = &chunk->op->tables;
    const int64_t m = rd_vectors(chunk), nl = nd == dim + 1 ? 1 : tables->lower.n_dofs;
    const vd *depth = (vd *)chunk->u + v;
    const double factor = chunk->op->model->gravity * chunk->op->space->element.degree;
    vd level[RD_MAX_DOFS];
    felt_levels(depth, (vd *)chunk->bed + v, nd, m, level);
    for (int64_t b = 0; b < nl; b++) {
        RD_UNROLL
        for (int d = 0; d < dim; d++) {
            vd slope = vsplat(-0.0);
            RD_UNROLL
            for (int j = 1; j <= dim; j++)
                slope += shape->normal[j][d] * (level[tables->raise[b][j]] - level[tables->raise[b][0]]);
            for (int64_t i = 0; i < nd; i++)
                low[(1 + d) * nd + i] += (factor * tables->lower_mass[i][b]) * depth[i * m] * slope;
        }
    }
}

/* A current carries all the water above the bed half way, or a shoreline would lag by half the cell's drop.
 * It does so only as far as its own speed pays for the climb, or a lake's shore would stir itself for ever.
 */
RD_INLINE vd carried_over(vd depth, vd over_sill, vd climb, vd outflow, vd per_head)
{
    const vd missed = vmin(vpositive(depth - climb), 2.0 * depth) - over_sill;
    return missed * vpositive(outflow) * vmin(outflow * outflow * per_head, vsplat(1));
}

/* Only the water above both beds moves between two coefficients, which keeps a lake at rest. */
RD_INLINE vd rusanov_water(const rd_chunk *chunk, int64_t v, vd *low, int dim, int64_t nd)
{
    const rd_element *element = &chunk->op->space->element;
    const int64_t m = rd_vectors(chunk);
    const rd_shape shape = rd_shape_of(chunk, v, dim);
    const vd *u = (vd *)chunk->u + v, *bed = (vd *)chunk->bed + v;
    const double dry = chunk->batch.dry, gravity = chunk->op->model->gravity;
    vd velocity[RD_MAX_DOFS][2], depth[RD_MAX_DOFS], fastest = vsplat(0), most = vsplat(0);
    for (int64_t i = 0; i < nd; i++) {
        depth[i] = u[i * m];
        most = vmax(most, depth[i]);
        const vd inverse = vratio_above(vsplat(1), depth[i], dry);
        RD_UNROLL
        for (int d = 0; d < dim; d++)
            velocity[i][d] = u[((1 + d) * nd + i) * m] * inverse;
    }
    const vd moves = vselect(most > dry, vsplat(0.5), vsplat(0));
    for (int e = 0; e < element->n_edges; e++) {
        const int64_t i = element->edges[e][0], j = element->edges[e][1];
        vd normal[RD_MAX_DIM];
        const vd area = edge_normal(chunk, &shape, e, normal, dim);
        const vd hi = rd_depth_over_sill(depth[i], bed[i * m], bed[j * m]);
        const vd hj = rd_depth_over_sill(depth[j], bed[j * m], bed[i * m]);
        const vd vi = vdot(velocity[i], normal, dim), vj = vdot(velocity[j], normal, dim);
        const vd viscosity = vmax(vabs(vi), vabs(vj)) + area * vsqrt(gravity * vmax(hi, hj));
        const vd climb = 0.5 * (bed[j * m] - bed[i * m]);
        const vd per_head = vratio(vsplat(4), gravity * vabs(climb) * area * area);
        const vd from_i =
            moves * (hi * (viscosity + vi) + 2.0 * carried_over(depth[i], hi, climb, vi, per_head));
        const vd from_j =
            moves * (hj * (viscosity - vj) + 2.0 * carried_over(depth[j], hj, -climb, -vj, per_head));
        fastest = vmax(fastest, viscosity / area);
        low[i] += from_i - from_j;
        low[j] -= from_i - from_j;
        RD_UNROLL
        for (int d = 0; d < dim; d++) {
            const vd carried = from_i * velocity[i][d] - from_j * velocity[j][d];
            low[(1 + d) * nd + i] += carried;
            low[(1 + d) * nd + j] -= carried;
        }
    }
    add_level_force(chunk, &shape, v, low, dim, nd);
    return fastest;
}

static vd low_order(const rd_chunk *chunk, int64_t v, vd *low)
{
    const rd_operator *op = chunk->op;
    for (int k = 0; k < op->n_vars * op->n_cell_dofs; k++)
        low[k] = vsplat(0);
    if (!op->water)
        return RD_FOR_DIM(op->dim, rusanov, chunk, v, low);
    if (op->dim == 2 && op->n_cell_dofs == 3)
        return rusanov_water(chunk, v, low, 2, 3);
    return op->dim == 2 ? rusanov_water(chunk, v, low, 2, op->n_cell_dofs)
                        : rusanov_water(chunk, v, low, 1, op->n_cell_dofs);
}

static vmask find_front(const rd_chunk *chunk, int64_t v)
{
    const int64_t m = rd_vectors(chunk);
    const vd *depth = (vd *)chunk->u + v;
    vd least = depth[0], most = least;
    for (int64_t i = 1; i < chunk->op->n_cell_dofs; i++) {
        least = vmin(least, depth[i * m]);
        most = vmax(most, depth[i * m]);
    }
    const vmask front = rd_is_front(chunk, least, most);
    for (int lane = 0; lane < RD_LANES && chunk->op->front; lane++)
        chunk->op->front[chunk->first + v * RD_LANES + lane] |= VLANE(front, lane) != 0;
    return front;
}

/* Whether a cell's residuals of this variable can sum to anything but round-off. */
static bool has_total(const rd_operator *op, int64_t c)
{
    const rd_model *model = op->model;
    return (op->water && c > 0) || model->product.call || model->to_state.call || rd_source_in_cells(op);
}

void RD_SIMD(rd_blend_low_order)(rd_chunk *chunk, bool fronts)
{
    const rd_operator *op = chunk->op;
    const int64_t nd = op->n_cell_dofs, m = rd_vectors(chunk);
    for (int64_t v = 0; v < m && nd > 1; v++) {
        const vmask front = fronts ? find_front(chunk, v) : vsplat(0) > 0.0;
        const vd share = vselect(front, vsplat(1), ((vd *)chunk->rough)[v]);
        if (!vany(share > 0.0))
            continue;
        if (!op->water)
            RD_SIMD(rd_need_flux)(chunk);
        vd *low = (vd *)chunk->batch.work;
        RD_SIMD(rd_note_stiffness)(chunk, v, share * low_order(chunk, v, low));
        for (int64_t c = 0; c < op->n_vars; c++, low += nd) {
            /* The cell keeps its total, which holds its sources, unless it is on a front. */
            vd *psi = (vd *)chunk->psi + c * nd * m + v, excess = vsplat(0);
            for (int64_t i = 0; i < nd && has_total(op, c); i++)
                excess += psi[i * m] - low[i];
            excess = vselect(front, vsplat(0), excess * (1.0 / (double)nd));
            for (int64_t i = 0; i < nd; i++)
                psi[i * m] = vselect(share >= 1.0, low[i] + excess,
                                     psi[i * m] + share * (low[i] + excess - psi[i * m]));
        }
    }
}
