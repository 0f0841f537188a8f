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
RD_INLINE vd rusanov(const rd_chunk *chunk, int64_t v, vd *low, rd_form form)
{
    const int dim = form.dim;
    const rd_operator *op = chunk->op;
    const rd_element *element = &op->space->element;
    const int64_t n_vars = form.n_vars, nd = form.nd, m = form.m;
    const rd_shape shape = rd_shape_of(chunk, v, dim);
    const vd *u = (vd *)chunk->u + v, *flux = (vd *)chunk->flux + v, speed = ((vd *)chunk->speed)[v];
    for (int e = 0; e < element->n_edges; e++) {
        const int64_t i = element->edges[e][0], j = element->edges[e][1];
        vd normal[RD_MAX_DIM] = {0};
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

static vd rusanov_of_any_form(const rd_chunk *chunk, int64_t v, vd *low)
{
    const int dim = chunk->op->dim, nd = chunk->op->n_cell_dofs;
    return dim == 2 ? rusanov(chunk, v, low, rd_form_of(chunk, 2, nd))
                    : rusanov(chunk, v, low, rd_form_of(chunk, dim, nd));
}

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

RD_INLINE vd rusanov_water(const rd_chunk *chunk, int64_t v, vmask front, vmask blended, vd *low, int dim,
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
        const vd area = edge_normal(chunk, &shape, e, normal, dim);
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
    return fastest;
}

RD_INLINE vd low_order(const rd_chunk *chunk, int64_t v, vmask front, vd *low, rd_form form)
{
    RD_UNROLL
    for (int k = 0; k < form.n_vars * form.nd; k++)
        low[k] = vsplat(0);
    if (!form.water)
        return form.plain ? rusanov(chunk, v, low, form) : rusanov_of_any_form(chunk, v, low);
    const vmask blended = vselect(front, vsplat(0), ((vd *)chunk->rough)[v]) > 0.0;
    return form.dim == 2 ? rusanov_water(chunk, v, front, blended, low, 2, form)
                         : rusanov_water(chunk, v, front, blended, low, 1, form);
}

RD_INLINE vmask find_front(const rd_chunk *chunk, int64_t v, rd_form form)
{
    const vd *depth = (vd *)chunk->u + v;
    vd least = depth[0], most = least;
    RD_UNROLL
    for (int64_t i = 1; i < form.nd; i++) {
        least = vmin(least, depth[i * form.m]);
        most = vmax(most, depth[i * form.m]);
    }
    return rd_is_front(chunk, least, most);
}

/* Whether a cell's residuals of this variable can sum to anything but round-off. */
static bool has_total(const rd_operator *op, int64_t c)
{
    const rd_model *model = op->model;
    return (op->water && c > 0) || model->product.call || model->to_state.call || rd_source_in_cells(op);
}

RD_INLINE void blend(rd_chunk *chunk, bool fronts, rd_form form)
{
    const rd_operator *op = chunk->op;
    const int64_t nd = form.nd, m = form.m;
    for (int64_t v = 0; v < m; v++) {
        const vmask front = form.water && fronts ? find_front(chunk, v, form) : vsplat(0) > 0.0;
        const vd share = vselect(front, vsplat(1), ((vd *)chunk->rough)[v]);
        if (!vany(share > 0.0))
            continue;
        for (int lane = 0; lane < RD_LANES && op->front; lane++)
            op->front[chunk->first + v * RD_LANES + lane] |= VLANE(front, lane) != 0;
        if (!form.water)
            RD_SIMD(rd_need_flux)(chunk);
        vd few[12], *low = form.plain ? few : (vd *)chunk->batch.work;
        RD_SIMD(rd_note_stiffness)(chunk, v, share * low_order(chunk, v, front, low, form));
        for (int64_t c = 0; c < form.n_vars; c++, low += nd) {
            /* The cell keeps its total, which holds its sources, unless it is on a front. */
            vd *psi = (vd *)chunk->psi + c * nd * m + v, excess = vsplat(0);
            RD_UNROLL
            for (int64_t i = 0; i < nd; i++)
                excess += psi[i * m] - low[i];
            excess = has_total(op, c) ? vselect(front, vsplat(0), excess * (1.0 / (double)nd)) : vsplat(0);
            RD_UNROLL
            for (int64_t i = 0; i < nd; i++)
                psi[i * m] = vselect(share >= 1.0, low[i] + excess,
                                     psi[i * m] + share * (low[i] + excess - psi[i * m]));
        }
    }
}

void RD_SIMD(rd_blend_low_order)(rd_chunk *chunk, bool fronts)
{
    if (chunk->op->n_cell_dofs > 1)
        RD_FOR_FORM(chunk, blend, chunk, fronts);
}
