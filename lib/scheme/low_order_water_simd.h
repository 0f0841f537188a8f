/* Shallow water's low-order scheme, on fronts and in open water. */
#ifndef RD_SCHEME_LOW_ORDER_WATER_SIMD_H
#define RD_SCHEME_LOW_ORDER_WATER_SIMD_H

#include "scheme/chunk_simd.h"

/* Levels as the water feels them: where it is thin or absent, a bank counts no higher than the water beside.
 */
RD_INLINE void felt_levels(const vd *depth, const vd *bed, int64_t nd, int64_t m, vd *level)
{
    vd most = depth[0], top = vsplat(-HUGE_VAL);
    for (int64_t i = 1; i < nd; i++)
        most = vmax(most, depth[i * m]);
    const vd thin = RD_THIN_RATIO * most, inverse = vratio(vsplat(1), thin);
    RD_UNROLL
    for (int64_t i = 0; i < nd; i++)
        top = vmax(top, vselect(depth[i * m] >= thin, depth[i * m] + bed[i * m], top));
    RD_UNROLL
    for (int64_t i = 0; i < nd; i++) {
        const vd sunk = (1.0 - vclamp01(depth[i * m] * inverse)) * vpositive(bed[i * m] - top);
        level[i] = (depth[i * m] + bed[i * m] - top) - sunk;
    }
}

/* g H_i times the integral of B_i grad level: it sums to the Galerkin total, and moves no dry coefficient. */
RD_INLINE void add_level_force(const rd_chunk *chunk, const rd_shape *shape, int64_t v, const vd *level,
                               vd share, vd *low, int dim, int64_t nd)
{
    const rd_tables *tables = &chunk->op->tables;
    const int64_t m = rd_vectors(chunk), nl = nd == dim + 1 ? 1 : tables->lower.n_dofs;
    const vd *depth = (vd *)chunk->u + v;
    const vd factor = chunk->op->model->gravity * chunk->op->space->element.degree * share;
    for (int64_t b = 0; b < nl; b++) {
        RD_UNROLL
        for (int d = 0; d < dim; d++) {
            vd slope = vsplat(-0.0);
            RD_UNROLL
            for (int j = 1; j <= dim; j++)
                slope += shape->normal[j][d] * (level[tables->raise[b][j]] - level[tables->raise[b][0]]);
            RD_UNROLL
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

typedef struct {
    vd depth, bed, velocity[2];
} column;

/* Only the water above both beds moves, which keeps a lake at rest beside dry land. Returns the viscosity. */
RD_INLINE vd flux_on_front(const column *a, const column *b, const vd *normal, vd area, double gravity,
                           vd *flux, int dim)
{
    const vd ha = rd_depth_over_sill(a->depth, a->bed, b->bed),
             hb = rd_depth_over_sill(b->depth, b->bed, a->bed);
    const vd va = vdot(a->velocity, normal, dim), vb = vdot(b->velocity, normal, dim),
             climb = 0.5 * (b->bed - a->bed);
    const vd viscosity = vmax(vabs(va), vabs(vb)) + area * vsqrt(gravity * vmax(ha, hb));
    const vd per_head = vratio(vsplat(4), gravity * vabs(climb) * area * area);
    const vd from_a = 0.5 * ha * (viscosity + va) + carried_over(a->depth, ha, climb, va, per_head);
    const vd from_b = 0.5 * hb * (viscosity - vb) + carried_over(b->depth, hb, -climb, -vb, per_head);
    flux[0] = from_a - from_b;
    RD_UNROLL
    for (int d = 0; d < dim; d++)
        flux[1 + d] = from_a * a->velocity[d] - from_b * b->velocity[d];
    return viscosity;
}

/* The viscosity acts on what depth and level agree on, so it spares both a lake and a sheet on a slope.
 * Momentum spreads only with that water or down a gradient of velocity, or shallows would be driven too fast.
 */
RD_INLINE vd flux_in_water(const column *a, const column *b, const vd *normal, vd area, double gravity,
                           vd *flux, int dim)
{
    const vd va = vdot(a->velocity, normal, dim), vb = vdot(b->velocity, normal, dim);
    const vd viscosity =
        vmax(vabs(va), vabs(vb)) + area * vsqrt(vpositive(gravity * vmax(a->depth, b->depth)));
    const vd deeper = b->depth - a->depth, higher = deeper + (b->bed - a->bed);
    const vd agreed = vpositive(vmin(deeper, higher)) + vmin(vmax(deeper, higher), vsplat(0));
    flux[0] = 0.5 * (a->depth * va + b->depth * vb - viscosity * agreed);
    RD_UNROLL
    for (int d = 0; d < dim; d++) { /* on a flat bed this is the jump in discharge */
        const vd jump = agreed * vselect(deeper > 0.0, b->velocity[d], a->velocity[d]) +
                        vmin(a->depth, b->depth) * (b->velocity[d] - a->velocity[d]);
        flux[1 + d] =
            0.5 * (a->depth * va * a->velocity[d] + b->depth * vb * b->velocity[d] - viscosity * jump);
    }
    return viscosity;
}

/* 1 where a front is still, and 0 once its head varies by a hundredth of the bed's drop. */
RD_INLINE vd calm_of(const column *at, const vd *level, double gravity, int dim)
{
    vd drop = vsplat(0), stir = drop;
    RD_UNROLL
    for (int i = 0; i <= dim; i++) {
        const int j = i < dim ? i + 1 : 0;
        drop = vmax(drop, vabs(at[i].bed - at[j].bed));
        stir =
            vmax(stir, vabs(level[i] - level[j]) + vdot(at[i].velocity, at[i].velocity, dim) * (1 / gravity));
    }
    return vratio(vpositive(drop - 100.0 * stir), drop);
}

/* The level's force acts on a whole column, but on a calm front only the water above the sill moves. The two
 * would trade energy unevenly, and a ripple at a rough shore would grow. So there only that water is pushed.
 */
RD_INLINE void add_sill_force(const column *at, int64_t i, int64_t j, const vd *normal, vd gravity, vd *low,
                              int dim)
{
    const vd hi = rd_depth_over_sill(at[i].depth, at[i].bed, at[j].bed),
             hj = rd_depth_over_sill(at[j].depth, at[j].bed, at[i].bed), push = 0.5 * gravity * (hj - hi);
    RD_UNROLL
    for (int64_t d = 0; d < dim; d++) {
        low[(1 + d) * (dim + 1) + i] += hi * push * normal[d];
        low[(1 + d) * (dim + 1) + j] += hj * push * normal[d];
    }
}

/* A bank that water cannot climb brakes it as a soft wall would, or a pond in a pit would keep its speed for
 * ever. Flow along the bank or down it is spared. */
RD_INLINE void add_bank_force(const column *at, const rd_shape *shape, vmask front, double gravity, vd *low,
                              int dim, int64_t nd)
{
    vd uphill[RD_MAX_DIM] = {0}, top = at[0].bed;
    RD_UNROLL
    for (int j = 1; j <= dim; j++) {
        top = vmax(top, at[j].bed);
        RD_UNROLL
        for (int d = 0; d < dim; d++)
            uphill[d] += shape->normal[j][d] * (at[j].bed - at[0].bed);
    }
    const vd width = vratio(0.1 * shape->volume, (double)nd * shape->length * vdot(uphill, uphill, dim));
    RD_UNROLL
    for (int64_t i = 0; i < nd; i++) {
        const vd depth = vpositive(at[i].depth), drop = top - at[i].bed;
        const vd blocked = vselect(front, depth * vratio(vpositive(drop - depth), drop), vsplat(0));
        const vd push =
            width * blocked * vsqrt(gravity * depth) * vpositive(vdot(at[i].velocity, uphill, dim));
        RD_UNROLL
        for (int64_t d = 0; d < dim; d++)
            low[(1 + d) * nd + i] += push * uphill[d];
    }
}

RD_INLINE vd rd_rusanov_water(const rd_chunk *chunk, int64_t v, vmask front, vmask blended, vd *low, int dim,
                              rd_form form)
{
    const rd_element *element = &chunk->op->space->element;
    const int64_t nd = form.nd, m = form.m;
    const rd_shape shape = rd_shape_of(chunk, v, dim);
    const double dry = chunk->batch.dry, gravity = chunk->op->model->gravity;
    column at[RD_MAX_FACE_DOFS];
    vd fastest = vsplat(0), most = vsplat(0);
    RD_UNROLL
    for (int64_t i = 0; i < nd; i++) {
        const vd *u = (vd *)chunk->u + i * m + v, inverse = vratio_above(vsplat(1), u[0], dry);
        at[i] =
            (column){u[0], ((vd *)chunk->bed)[i * m + v], {u[nd * m] * inverse, u[dim * nd * m] * inverse}};
        most = vmax(most, u[0]);
    }
    vd level[RD_MAX_DOFS], calm = vsplat(0);
    felt_levels((vd *)chunk->u + v, (vd *)chunk->bed + v, nd, m, level);
    if (nd == dim + 1 && vany(front))
        calm = vselect(front & (most > dry), calm_of(at, level, gravity, dim), calm);
    for (int e = 0; e < element->n_edges; e++) {
        const int64_t i = element->edges[e][0], j = element->edges[e][1];
        vd normal[RD_MAX_DIM], on_front[3] = {0}, in_water[3] = {0};
        const vd area = rd_edge_normal(chunk, &shape, e, normal, dim);
        const vd slow =
            vany(front) ? flux_on_front(at + i, at + j, normal, area, gravity, on_front, dim) : vsplat(0);
        const vd fast =
            vany(blended) ? flux_in_water(at + i, at + j, normal, area, gravity, in_water, dim) : vsplat(0);
        fastest = vmax(fastest, vselect(front, slow, fast) / area);
        RD_UNROLL
        for (int c = 0; c <= dim; c++) {
            const vd flux = vselect(most > dry, vselect(front, on_front[c], in_water[c]), vsplat(0));
            low[c * nd + i] += flux;
            low[c * nd + j] -= flux;
        }
        if (vany(calm > 0.0))
            add_sill_force(at, i, j, normal, gravity * calm, low, dim);
    }
    add_level_force(chunk, &shape, v, level, 1.0 - calm, low, dim, nd);
    if (vany(front))
        add_bank_force(at, &shape, front, gravity, low, dim, nd);
    return fastest;
}

#endif
