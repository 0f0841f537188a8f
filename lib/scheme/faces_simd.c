/* Fluxes between the cells of a discontinuous space. Each cell works out its own side. */
#include "scheme/chunk_simd.h"

typedef struct {
    int f;
    vd *inner, *outer;         /* [c][a]: coefficients on the two sides */
    vd *inner_bed, *outer_bed; /* [a] */
    vd *normal;                /* [d]: outward, of unit length */
    vd *area;                  /* zero on the boundary, which has its own pass */
    vd *speed;
} face;

static int32_t neighbour_of(const rd_chunk *chunk, int64_t lane, int f)
{
    const rd_mesh *mesh = chunk->op->space->mesh;
    const int64_t cell = chunk->first + lane;
    return cell < mesh->n_cells ? mesh->neighbours[cell * (mesh->dim + 1) + f] : -1;
}

static void pick_face_rows(const rd_chunk *chunk, int f, const double *field, int64_t count, vd *out)
{
    const rd_tables *tables = &chunk->op->tables;
    const int64_t nd = chunk->op->n_cell_dofs, nf = tables->face.n_dofs, m = rd_vectors(chunk);
    for (int64_t c = 0; c < count; c++)
        for (int64_t a = 0; a < nf; a++)
            for (int64_t v = 0; v < m; v++)
                out[(c * nf + a) * m + v] = ((const vd *)field)[(c * nd + tables->on_face[f][a]) * m + v];
}

static face gather_face(const rd_chunk *chunk, rd_batch *batch, int f)
{
    const rd_operator *op = chunk->op;
    const int dim = op->dim, nf = op->tables.face.n_dofs, stride = (dim + 1) * nf;
    const int64_t m = rd_vectors(chunk), n_rows = (int64_t)op->n_vars * nf;
    const int32_t *across = op->geometry.across + (int64_t)f * nf * RD_BLOCK;
    face s = {.f = f};
    s.inner = rd_take(batch, n_rows), s.outer = rd_take(batch, n_rows);
    s.normal = rd_take(batch, dim), s.area = rd_take(batch, 1), s.speed = rd_take(batch, 1);
    pick_face_rows(chunk, f, chunk->u, op->n_vars, s.inner);
    RD_SIMD(rd_gather)(chunk, chunk->stage->u, op->n_vars, across, stride, nf, s.outer);
    if (op->bed) {
        s.inner_bed = rd_take(batch, nf), s.outer_bed = rd_take(batch, nf);
        pick_face_rows(chunk, f, chunk->bed, 1, s.inner_bed);
        RD_SIMD(rd_gather)(chunk, op->bed, 1, across, stride, nf, s.outer_bed);
    }
    for (int64_t v = 0; v < m; v++) {
        const rd_shape shape = rd_shape_of(chunk, v, dim);
        const vd size = vsqrt(vdot(shape.normal[f], shape.normal[f], dim)), inverse = -1.0 / size;
        for (int64_t d = 0; d < dim; d++)
            s.normal[d * m + v] = shape.normal[f][d] * inverse;
        s.area[v] = (double)dim * size;
        for (int lane = 0; lane < RD_LANES; lane++)
            if (neighbour_of(chunk, v * RD_LANES + lane, f) < 0)
                VLANE(s.area[v], lane) = 0;
        /* Both sides must find the same speed, so it comes from the face alone. */
        const int32_t *own = op->layout.dofs + rd_lanes_at(chunk, v, op->n_cell_dofs);
        const int32_t *other = across + rd_lanes_at(chunk, v, stride);
        s.speed[v] = vsplat(0);
        for (int64_t a = 0; a < nf; a++)
            s.speed[v] =
                vmax(s.speed[v],
                     vmax(vgather(op->survey->speed, own + (int64_t)op->tables.on_face[f][a] * RD_BLOCK),
                          vgather(op->survey->speed, other + a * RD_BLOCK)));
    }
    return s;
}

static vd *at_rule(const rd_chunk *chunk, rd_batch *batch, const rd_rule *rule, const vd *field,
                   int64_t count)
{
    vd *values = rd_take(batch, count);
    RD_SIMD(rd_multiply)
    (rule->basis, rule->n_points, rule->n_functions, count, rd_vectors(chunk), field, values);
    return values;
}

static vd *at_every_point(const rd_chunk *chunk, rd_batch *batch, const vd *rows, int64_t count)
{
    const int64_t m = rd_vectors(chunk), points = batch->n / RD_LANES;
    vd *values = rd_take(batch, count);
    for (int64_t c = 0; c < count; c++)
        for (int64_t k = 0; k < points; k += m)
            for (int64_t v = 0; v < m; v++)
                values[c * points + k + v] = rows[c * m + v];
    return values;
}

static rd_batch face_points(const rd_chunk *chunk, const rd_batch *from, const rd_rule *rule, int f)
{
    enum { MOST_POINTS = 32 };
    const int dim = chunk->op->dim;
    double lambda[MOST_POINTS * (RD_MAX_DIM + 1)] = {0};
    for (int q = 0; q < rule->n_points && chunk->corners; q++)
        for (int j = 0; j < dim; j++)
            lambda[q * (dim + 1) + rd_face_vertex(f, j)] = rule->points[q * dim + j];
    return RD_SIMD(rd_points_in)(chunk, from, lambda, rule->n_points);
}

static void lower_to_sill(int64_t n_vars, int64_t points, const vd *bed, const vd *other_bed, vd *u)
{
    for (int64_t k = 0; k < points; k++) {
        const vd depth = rd_depth_over_sill(u[k], bed[k], other_bed[k]), share = vratio(depth, u[k]);
        u[k] = depth;
        for (int64_t c = 1; c < n_vars; c++)
            u[c * points + k] *= share;
    }
}

/* out[c][a]: the flux against each face function, less the hydrostatic pressure on this side. */
static void integrate_flux(const rd_chunk *chunk, const rd_batch *from, const face *s, const rd_rule *rule,
                           rd_riemann_kind kind, vd *out)
{
    const rd_operator *op = chunk->op;
    const int64_t n_vars = op->n_vars, m = rd_vectors(chunk);
    rd_batch batch = face_points(chunk, from, rule, s->f);
    const int64_t points = batch.n / RD_LANES;
    vd *inner = at_rule(chunk, &batch, rule, s->inner, n_vars),
       *outer = at_rule(chunk, &batch, rule, s->outer, n_vars);
    const vd *normal = at_every_point(chunk, &batch, s->normal, op->dim),
             *speed = at_every_point(chunk, &batch, s->speed, 1);
    if (s->inner_bed) {
        const vd *inner_bed = at_rule(chunk, &batch, rule, s->inner_bed, 1);
        const vd *outer_bed = at_rule(chunk, &batch, rule, s->outer_bed, 1);
        lower_to_sill(n_vars, points, inner_bed, outer_bed, inner);
        lower_to_sill(n_vars, points, outer_bed, inner_bed, outer);
    }
    vd *flux = rd_take(&batch, n_vars);
    RD_SIMD(rd_riemann)
    (kind, op->law, &batch, (double *)inner, (double *)outer, (const double *)normal, (const double *)speed,
     (double *)flux);
    for (int64_t d = 0; d < op->dim && op->water; d++)
        for (int64_t k = 0; k < points; k++)
            flux[(1 + d) * points + k] -=
                0.5 * op->model->gravity * inner[k] * inner[k] * normal[d * points + k];
    RD_SIMD(rd_add_jump_product)
    (&batch, (double *)inner, (double *)outer, (const double *)normal, (double *)flux);
    RD_SIMD(rd_multiply)(rule->test, rule->n_functions, rule->n_points, n_vars, m, flux, out);
    for (int64_t r = 0; r < n_vars * rule->n_functions; r++)
        for (int64_t v = 0; v < m; v++)
            out[r * m + v] *= s->area[v];
}

/* Gives `flux` its share of the low-order flux. */
static void blend(const rd_chunk *chunk, rd_batch batch, const face *s, const vd *share, vd *flux)
{
    const rd_operator *op = chunk->op;
    const int64_t n_rows = (int64_t)op->n_vars * op->tables.face.n_dofs, m = rd_vectors(chunk);
    vd *low = rd_take(&batch, n_rows);
    integrate_flux(chunk, &batch, s, &op->tables.lumped, op->water ? RD_HLLC : RD_RUSANOV, low);
    for (int64_t r = 0; r < n_rows; r++)
        for (int64_t v = 0, k = r * m; v < m; v++, k++)
            flux[k] = vselect(share[v] >= 1.0, low[k], flux[k] + share[v] * (low[k] - flux[k]));
}

static bool find_fronts(const rd_chunk *chunk, const face *s, vd *share)
{
    const int64_t m = rd_vectors(chunk);
    bool any = false;
    for (int64_t v = 0; v < m; v++) {
        vd least = s->inner[v], most = least;
        for (int64_t k = v; k < chunk->op->tables.face.n_dofs * m; k += m) {
            least = vmin(least, vmin(s->inner[k], s->outer[k]));
            most = vmax(most, vmax(s->inner[k], s->outer[k]));
        }
        share[v] = vselect(rd_is_front(chunk, least, most), vsplat(1), vsplat(0));
        any |= vany(share[v] > 0.0);
    }
    return any;
}

static void sense_jumps(rd_chunk *chunk, const face *s)
{
    const int64_t nf = chunk->op->tables.face.n_dofs, m = rd_vectors(chunk);
    for (int64_t v = 0; v < m; v++) {
        vd sizes[RD_MAX_VARIABLES];
        for (int64_t c = 0; c < chunk->op->n_vars; c++) {
            vd sum = vsplat(0);
            for (int64_t k = c * nf * m + v; k < (c + 1) * nf * m; k += m)
                sum += s->inner[k] - s->outer[k];
            sizes[c] = sum;
        }
        RD_SIMD(rd_sense)(chunk, v, sizes, (double)nf);
    }
}

static double *ledger_of(const rd_chunk *chunk, int f)
{
    return chunk->op->ledger.faces +
           (int64_t)f * chunk->op->n_vars * chunk->op->tables.face.n_dofs * RD_BLOCK;
}

static void book_and_add(rd_chunk *chunk, int f, const vd *flux)
{
    const rd_operator *op = chunk->op;
    const int64_t nd = op->n_cell_dofs, nf = op->tables.face.n_dofs, m = rd_vectors(chunk);
    rd_book(chunk, ledger_of(chunk, f), (op->dim + 1) * nf * op->n_vars, nf * op->n_vars, m, flux);
    for (int64_t c = 0; c < op->n_vars; c++)
        for (int64_t a = 0; a < nf; a++)
            for (int64_t v = 0; v < m; v++)
                ((vd *)chunk->psi)[(c * nd + op->tables.on_face[f][a]) * m + v] += flux[(c * nf + a) * m + v];
}

void RD_SIMD(rd_add_face_fluxes)(rd_chunk *chunk)
{
    const rd_operator *op = chunk->op;
    const bool monotone = op->scheme->kind->first_order;
    for (int f = 0; f <= op->dim; f++) {
        rd_batch batch = chunk->batch;
        const face s = gather_face(chunk, &batch, f);
        vd *flux = rd_take(&batch, (int64_t)op->n_vars * op->tables.face.n_dofs), *share = rd_take(&batch, 1);
        integrate_flux(chunk, &batch, &s, &op->tables.trace, monotone ? RD_RUSANOV : op->scheme->riemann,
                       flux);
        if (op->water && find_fronts(chunk, &s, share))
            blend(chunk, batch, &s, share, flux);
        if (op->recipe.sensor == RD_JUMP_SENSOR)
            sense_jumps(chunk, &s);
        book_and_add(chunk, f, flux);
    }
}

/* A face is as rough as the rougher of its cells. */
static bool find_shares(const rd_chunk *chunk, int f, double *share)
{
    const float *roughness = chunk->op->roughness;
    bool any = false;
    for (int64_t i = 0; i < chunk->batch.n; i++) {
        const int32_t neighbour = neighbour_of(chunk, i, f);
        const float own = roughness[chunk->first + i];
        share[i] = neighbour < 0 ? 0 : roughness[neighbour] > own ? roughness[neighbour] : own;
        any |= share[i] > 0;
    }
    return any;
}

void RD_SIMD(rd_settle_face_fluxes)(rd_chunk *chunk)
{
    const rd_operator *op = chunk->op;
    const int64_t n_rows = (int64_t)op->n_vars * op->tables.face.n_dofs, m = rd_vectors(chunk);
    for (int f = 0; f <= op->dim; f++) {
        rd_batch batch = chunk->batch;
        vd *flux = rd_take(&batch, n_rows), *share = rd_take(&batch, 1);
        for (int64_t v = 0; v < m; v++)
            for (int64_t r = 0; r < n_rows; r++)
                flux[r * m + v] =
                    vload(ledger_of(chunk, f) + rd_lanes_at(chunk, v, (op->dim + 1) * n_rows) + r * RD_BLOCK);
        /* Water has its own guard, and its faces must keep the pressure that goes with the cells' totals. */
        if (!op->water && find_shares(chunk, f, (double *)share)) {
            const face s = gather_face(chunk, &batch, f);
            blend(chunk, batch, &s, share, flux);
        }
        book_and_add(chunk, f, flux);
    }
}
