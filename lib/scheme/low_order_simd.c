/* The scheme of last resort: Rusanov fluxes between the control volumes of the Bernstein coefficients.
 * For steps up to length / speed, each new coefficient is a convex combination of admissible states. */
#include "scheme/low_order_water_simd.h"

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
        const vd viscosity = speed * rd_edge_normal(chunk, &shape, e, normal, dim);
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

RD_INLINE vd low_order(const rd_chunk *chunk, int64_t v, vmask front, vd *low, rd_form form)
{
    RD_UNROLL
    for (int k = 0; k < form.n_vars * form.nd; k++)
        low[k] = vsplat(0);
    if (!form.water)
        return form.plain ? rusanov(chunk, v, low, form) : rusanov_of_any_form(chunk, v, low);
    const vmask blended = vselect(front, vsplat(0), ((vd *)chunk->rough)[v]) > 0.0;
    return form.dim == 2 ? rd_rusanov_water(chunk, v, front, blended, low, 2, form)
                         : rd_rusanov_water(chunk, v, front, blended, low, 1, form);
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
