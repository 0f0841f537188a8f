/* The Galerkin residual and the streamline term at continuous degree 1, from fluxes at the vertices. */
#include "scheme/chunk_simd.h"

RD_INLINE vd sum_of(const vd *values, int count)
{
    vd sum = values[0];
    RD_UNROLL
    for (int k = 1; k < count; k++)
        sum += values[k];
    return sum;
}

/* g H grad(H + b) in a cell, divided by H. */
RD_INLINE void level_force(const rd_chunk *chunk, const rd_shape *shape, int64_t v, const vd *depth,
                           vd *force, rd_form form)
{
    const int dim = form.dim;
    vd bed[RD_MAX_DIM + 1];
    vread(chunk->bed, form.m, v, dim + 1, bed);
    RD_UNROLL
    for (int d = 0; d < dim; d++) {
        vd slope = vsplat(-0.0);
        RD_UNROLL
        for (int j = 1; j <= dim; j++)
            slope += shape->normal[j][d] * ((depth[j] + bed[j]) - (depth[0] + bed[0]));
        force[d] = chunk->op->model->gravity * slope;
    }
}

/* psi_i = -normal_i . mean flux + the mass matrix times what is linear in the cell: the guess and the force.
 */
RD_INLINE void galerkin(rd_chunk *chunk, rd_form form)
{
    const int dim = form.dim;
    const int64_t n_vars = form.n_vars, nd = form.nd, m = form.m;
    const bool water = form.water, corrects = rd_corrects_mass(chunk);
    const bool evenly =
        !form.plain && chunk->op->model->invariants; /* so that a zero total leaves nothing at all */
    const double third = 1.0 / (dim + 1), twelfth = third / (dim + 2); /* so named for triangles */
    const vd *restrict u = (vd *)chunk->u, *restrict guess = (vd *)chunk->guess,
                       *restrict flux = (vd *)chunk->flux;
    vd *restrict psi = (vd *)chunk->psi, *restrict strong = form.plain ? NULL : (vd *)chunk->strong;
    vd *restrict mean = (vd *)chunk->mean, *restrict totals = (vd *)chunk->total;
    for (int64_t v = 0; v < m; v++) {
        const rd_shape shape = rd_shape_of(chunk, v, dim);
        vd depth[RD_MAX_DIM + 1], force[RD_MAX_DIM];
        vread(chunk->u, m, v, dim + 1, depth);
        if (water)
            level_force(chunk, &shape, v, depth, force, form);
        for (int64_t c = 0; c < n_vars; c++) {
            const int64_t at = c * nd * m + v;
            vd values[RD_MAX_DIM + 1], split[RD_MAX_DIM + 1], linear[RD_MAX_DIM + 1], total = vsplat(-0.0);
            vread((const double *)(u + at), m, 0, dim + 1, values);
            mean[c * m + v] = third * sum_of(values, dim + 1);
            RD_UNROLL
            for (int i = 0; i <= dim; i++)
                split[i] = linear[i] = vsplat(-0.0);
            RD_UNROLL
            for (int d = 0; d < dim; d++) {
                vread((const double *)(flux + d * n_vars * nd * m + at), m, 0, dim + 1, values);
                const vd mean_flux = third * sum_of(values, dim + 1);
                RD_UNROLL
                for (int i = 0; i <= dim; i++) {
                    split[i] -= shape.normal[i][d] * mean_flux;
                    total += shape.normal[i][d] * values[i];
                }
            }
            const vd flux_share = third * total;
            if (water && c > 0) {
                const vd push = c == 1 ? force[0] : force[dim - 1], depth_sum = sum_of(depth, dim + 1);
                total += third * push * depth_sum;
                RD_UNROLL
                for (int i = 0; i <= dim; i++) {
                    linear[i] = twelfth * push * ((evenly ? third * depth_sum : depth[i]) + depth_sum);
                    split[i] += linear[i];
                }
            }
            if (guess) {
                vread((const double *)(guess + at), m, 0, dim + 1, values);
                const vd sum = sum_of(values, dim + 1), weight = twelfth * shape.volume;
                total += third * shape.volume * sum;
                RD_UNROLL
                for (int i = 0; i <= dim; i++) {
                    linear[i] += weight * (values[i] + sum);
                    if (corrects)
                        split[i] += weight * (sum - (double)(dim + 1) * values[i]);
                }
            }
            totals[c * m + v] = total;
            vwrite((double *)(psi + at), m, 0, dim + 1, split);
            if (strong) {
                RD_UNROLL
                for (int i = 0; i <= dim; i++)
                    strong[at + i * m] = flux_share + linear[i];
            }
        }
    }
}

/* Adds to the cell's total what it has beyond the flux, in equal shares. */
static void add_to_total(rd_chunk *chunk, const vd *extra)
{
    const int64_t n_vars = chunk->op->n_vars, nd = chunk->op->n_cell_dofs, m = rd_vectors(chunk);
    for (int64_t c = 0; c < n_vars; c++)
        for (int64_t v = 0; v < m; v++) {
            const vd share = extra[c * m + v] * (1.0 / (double)nd);
            ((vd *)chunk->total)[c * m + v] += extra[c * m + v];
            for (int64_t k = c * nd * m + v; k < (c + 1) * nd * m; k += m) {
                ((vd *)chunk->psi)[k] += share;
                if (chunk->strong)
                    ((vd *)chunk->strong)[k] += share;
            }
        }
}

/* B(u) grad u along the linear path, by the cell's rule. */
static void add_product(rd_chunk *chunk)
{
    const rd_operator *op = chunk->op;
    const rd_rule *rule = &op->tables.cell;
    const int64_t n_vars = op->n_vars, nd = op->n_cell_dofs, nq = rule->n_points, m = rd_vectors(chunk);
    rd_batch batch = RD_SIMD(rd_points_in)(chunk, &chunk->batch, rule->points, rule->n_points);
    vd *u = rd_take(&batch, n_vars), *gradient = rd_take(&batch, op->dim * n_vars),
       *product = rd_take(&batch, n_vars);
    RD_SIMD(rd_multiply)(rule->basis, rule->n_points, op->n_cell_dofs, n_vars, m, (vd *)chunk->u, u);
    for (int64_t v = 0; v < m; v++) {
        const rd_shape shape = rd_shape_of(chunk, v, op->dim);
        for (int64_t d = 0; d < op->dim; d++)
            for (int64_t c = 0; c < n_vars; c++) {
                const vd *values = (vd *)chunk->u + c * nd * m + v;
                vd slope = vsplat(0);
                for (int64_t j = 1; j < nd; j++)
                    slope += shape.normal[j][d] * (values[j * m] - values[0]);
                for (int64_t q = 0; q < nq; q++)
                    gradient[((d * n_vars + c) * nq + q) * m + v] = slope / shape.volume;
            }
    }
    rd_call_pair(&batch, op->model->product, "non-conservative product", (double *)u, (double *)gradient,
                 n_vars, (double *)product);
    vd *tested = (vd *)batch.work;
    RD_SIMD(rd_multiply)(rule->test, op->n_cell_dofs, rule->n_points, n_vars, m, product, tested);
    for (int64_t v = 0; v < m; v++) {
        const vd volume = rd_shape_of(chunk, v, op->dim).volume;
        for (int64_t r = 0; r < n_vars * nd; r++) {
            const vd share = volume * tested[r * m + v];
            ((vd *)chunk->psi)[r * m + v] += share;
            ((vd *)chunk->total)[r / nd * m + v] += share;
            if (chunk->strong)
                ((vd *)chunk->strong)[r * m + v] += share;
        }
    }
}

/* psi_i += normal_i . A tau total / volume */
RD_INLINE void add_streamline(rd_chunk *chunk, double time, rd_form form)
{
    const int dim = form.dim;
    const int64_t n_vars = form.n_vars, nd = form.nd, m = form.m;
    rd_batch batch = chunk->batch;
    vd *restrict change = rd_take(&batch, dim * n_vars), *restrict psi = (vd *)chunk->psi;
    chunk->op->law->flux_change(&batch, chunk->mean, chunk->total, (double *)change);
    for (int64_t v = 0; v < m; v++) {
        const rd_shape shape = rd_shape_of(chunk, v, dim);
        const vd factor = vratio(time * shape.length, ((vd *)chunk->speed)[v] * shape.volume);
        for (int64_t c = 0; c < n_vars; c++) {
            vd flux[RD_MAX_DIM];
            RD_UNROLL
            for (int d = 0; d < dim; d++)
                flux[d] = factor * change[(d * n_vars + c) * m + v];
            RD_UNROLL
            for (int i = 0; i <= dim; i++)
                psi[(c * nd + i) * m + v] += vdot(shape.normal[i], flux, dim);
        }
    }
}

/* A sheet much thinner than its cell's drop answers to gravity and friction sooner than a wave crosses the
 * cell. The streamline term and the sensor take that shorter time, as if the speed were greater. */
static void hasten_steep_sheets(rd_chunk *chunk)
{
    const int64_t m = rd_vectors(chunk), last = chunk->op->dim * m;
    const vd *bed = (vd *)chunk->bed;
    for (int64_t v = 0; v < m; v++) {
        const vd drop =
            vmax(vmax(bed[v], bed[m + v]), bed[last + v]) - vmin(vmin(bed[v], bed[m + v]), bed[last + v]);
        const vd speed = ((vd *)chunk->speed)[v], pull = 0.5 * chunk->op->model->gravity * drop;
        if (vany(pull > speed * speed))
            ((vd *)chunk->speed)[v] = vmax(speed, vratio(pull, speed));
    }
}

void RD_SIMD(rd_galerkin_vertices)(rd_chunk *chunk)
{
    const rd_operator *op = chunk->op;
    if (op->friction && op->bed && op->recipe.filter == RD_STREAMLINE)
        hasten_steep_sheets(chunk);
    RD_SIMD(rd_need_flux)(chunk);
    RD_FOR_VERTEX_FORM(chunk, galerkin, chunk);
    if (op->model->product.call)
        add_product(chunk);
    if (op->model->invariants) {
        vd *defect = rd_take(&chunk->batch, op->n_vars);
        RD_SIMD(rd_invariant_defect)(chunk, defect);
        add_to_total(chunk, defect);
    }
    /* It does not sum to zero, so a predictor that counts in the update goes without. */
    if (op->recipe.damping > 0 && chunk->stage->pass == RD_PREDICT && chunk->stage->weight == 0)
        RD_SIMD(rd_damp_predictor)(chunk);
    const double time = rd_streamline_time(chunk);
    if (time > 0)
        RD_FOR_VERTEX_FORM(chunk, add_streamline, chunk, time);
}
