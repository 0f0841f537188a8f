/* How rough the flow is in a cell. Readings are ratios of like quantities, so they have no units. */
#include "scheme/chunk_simd.h"

/* A variable's scale is its range over the domain. A positive one, and the momentum that goes with it, are
 * held against their own size too, or a shock in thin gas or water would hide behind a larger one elsewhere.
 */
RD_INLINE vd scale_of(const rd_chunk *chunk, int64_t v, int c, rd_form form)
{
    const rd_operator *op = chunk->op;
    const vd global = vsplat(op->survey->scale[c]), *mean = (vd *)chunk->mean;
    if (!form.water && op->model->kind != RD_EULER)
        return global;
    return vmin(global, c == 0 || c > form.dim ? mean[c * form.m + v] : mean[v] * ((vd *)chunk->speed)[v]);
}

RD_INLINE vd span_of(const vd *values, const vd *offsets, int64_t count, int64_t m)
{
    vd low = vsplat(HUGE_VAL), high = -low;
    RD_UNROLL
    for (int64_t k = 0; k < count; k++) {
        const vd value = offsets ? values[k * m] + offsets[k * m] : values[k * m];
        low = vmin(low, value);
        high = vmax(high, value);
    }
    return high - low;
}

/* The low order's dissipation is its share times the variation across the cell. Dividing by that variation
 * keeps the dissipation as small as the reading, so a steep but smooth wave loses little. */
RD_INLINE void judge(rd_chunk *chunk, int64_t v, const vd *sizes, int64_t stride, vd unit, rd_form form)
{
    const rd_operator *op = chunk->op;
    const int64_t nd = form.nd, m = form.m;
    vd reading = vsplat(0), variation = reading;
    for (int c = 0; c < form.n_vars; c++) {
        const vd *u = (vd *)chunk->u + c * nd * m + v;
        vd span = span_of(u, NULL, nd, m);
        if (form.water && c == 0)
            span = vmin(span, span_of(u, (vd *)chunk->bed + v, nd, m));
        const vd inverse = vratio(vsplat(1), scale_of(chunk, v, c, form));
        reading = vmax(reading, vabs(sizes[c * stride]) * inverse);
        variation = vmax(variation, span * inverse);
    }
    const rd_thresholds *limits = &op->recipe.thresholds;
    variation = vmin(variation, vsplat(1));
    const vd share =
        vratio(reading - limits->smooth * unit, unit * (limits->rough + limits->steep * variation));
    ((vd *)chunk->rough)[v] = vmax(((vd *)chunk->rough)[v], vclamp01(share));
}

RD_INLINE void sense(rd_chunk *chunk, int64_t v, const vd *sizes, int64_t stride, vd unit, rd_form form)
{
    const vd threshold = chunk->op->recipe.thresholds.smooth * unit;
    vmask above = vabs(sizes[0]) > threshold * scale_of(chunk, v, 0, form);
    RD_UNROLL
    for (int c = 1; c < form.n_vars; c++)
        above |= vabs(sizes[c * stride]) > threshold * scale_of(chunk, v, c, form);
    if (vany(above))
        judge(chunk, v, sizes, stride, unit, form);
}

void RD_SIMD(rd_sense)(rd_chunk *chunk, int64_t v, const vd *sizes, double leniency)
{
    sense(chunk, v, sizes, 1, vsplat(leniency), rd_form_of(chunk, chunk->op->dim, chunk->op->n_cell_dofs));
}

/* The change that the residual would make while a wave crosses the cell. */
RD_INLINE void sense_residual(rd_chunk *chunk, rd_form form)
{
    /* Without a guess the residual is the rate itself, which only a discontinuity makes this large. */
    const double leniency = chunk->stage->pass == RD_PREDICT ? 10 : 1;
    for (int64_t v = 0; v < form.m; v++) {
        const rd_shape shape = rd_shape_of(chunk, v, form.dim);
        sense(chunk, v, (vd *)chunk->total + v, form.m,
              leniency * ((vd *)chunk->speed)[v] * shape.volume / shape.length, form);
    }
}

void RD_SIMD(rd_sense_residual)(rd_chunk *chunk)
{
    RD_FOR_FORM(chunk, sense_residual, chunk);
}

/* A flux that is not convex has shocks that break the entropy condition and yet look smooth to the jumps.
 * So a host's scalar also takes the low order where its flux bends much between a cell's extremes. */
void RD_SIMD(rd_sense_bend)(rd_chunk *chunk)
{
    const rd_operator *op = chunk->op;
    const int64_t m = rd_vectors(chunk), dim = op->dim;
    const double scale = op->survey->scale[0], smooth = 0.015, rough = 0.03;
    double centre[3 * (RD_MAX_DIM + 1)];
    for (int k = 0; k < 3 * (RD_MAX_DIM + 1); k++)
        centre[k] = 1.0 / (double)(dim + 1);
    rd_batch batch = RD_SIMD(rd_points_in)(chunk, &chunk->batch, centre, 3);
    vd *u = rd_take(&batch, 1), *flux = rd_take(&batch, dim);
    bool wide = false;
    for (int64_t v = 0; v < m; v++) {
        vd low = ((vd *)chunk->u)[v], high = low;
        for (int64_t k = m + v; k < op->n_cell_dofs * m; k += m) {
            low = vmin(low, ((vd *)chunk->u)[k]);
            high = vmax(high, ((vd *)chunk->u)[k]);
        }
        vwrite((double *)u, m, v, 3, (vd[]){low, high, 0.5 * (low + high)});
        wide |= vany(high - low > smooth * scale); /* the bend is no more than this */
    }
    if (!wide)
        return;
    op->law->flux(&batch, (double *)u, (double *)flux);
    for (int64_t v = 0; v < m; v++) {
        vd square = vsplat(0);
        for (int64_t k = v; k < 3 * dim * m; k += 3 * m) {
            const vd difference = flux[k] + flux[k + m] - 2.0 * flux[k + 2 * m];
            square += difference * difference;
        }
        const vd bend = vratio(vsqrt(square), vsplat(op->survey->max_speed * scale));
        ((vd *)chunk->rough)[v] = vmax(((vd *)chunk->rough)[v], vclamp01((bend - smooth) / rough));
    }
}
