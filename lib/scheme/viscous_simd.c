/* The viscous residual in the cells, and its way into the advective kernels. */
#include "scheme/chunk_simd.h"
#include "scheme/viscous.h"

/* Of speed / length: rotation below this is noise. */
#define FAINT_SHEAR 3e-4

typedef struct {
    rd_batch batch; /* the rule's points */
    vd *u;          /* [c][q] */
    vd *gradient;   /* [d][c][q] */
    vd *along;      /* [c][j][q]: slopes along the edges from vertex 0, and later the flux against them */
} at_points;

static void locate_points(const rd_chunk *chunk, rd_batch *batch)
{
    const rd_operator *op = chunk->op;
    const int64_t n = chunk->batch.n, nq = op->viscous->n_points;
    double *x = rd_batch_take(batch, op->dim), place[RD_MAX_DIM];
    for (int64_t i = 0; i < n; i++) {
        const int32_t cell =
            chunk->first + i < op->layout.n_cells ? chunk->first + (int32_t)i : op->layout.n_cells - 1;
        for (int64_t q = 0; q < nq; q++) {
            rd_element_position(op->space->mesh, op->geometry.points, cell,
                                op->viscous->points + q * (op->dim + 1), place);
            for (int64_t d = 0; d < op->dim; d++)
                x[(d * nq + q) * n + i] = place[d];
        }
    }
    batch->x = x;
}

RD_INLINE void find_gradient(const rd_chunk *chunk, const at_points *at, int dim)
{
    const int64_t n_vars = chunk->op->n_vars, m = rd_vectors(chunk), points = at->batch.n / RD_LANES;
    for (int64_t v = 0; v < m; v++) {
        const rd_shape shape = rd_shape_of(chunk, v, dim);
        const vd inverse = 1.0 / shape.volume;
        for (int64_t c = 0; c < n_vars; c++)
            for (int64_t k = v; k < points; k += m)
                for (int64_t d = 0; d < dim; d++) {
                    vd sum = vsplat(0);
                    RD_UNROLL
                    for (int64_t j = 0; j < dim; j++)
                        sum += shape.normal[j + 1][d] * at->along[(c * dim + j) * points + k];
                    at->gradient[(d * n_vars + c) * points + k] = inverse * sum;
                }
    }
}

static at_points open_points(const rd_chunk *chunk, const double *field)
{
    const rd_operator *op = chunk->op;
    const rd_viscous *viscous = op->viscous;
    const int nd = op->n_cell_dofs, nq = viscous->n_points;
    const int64_t n_vars = op->n_vars, m = rd_vectors(chunk);
    at_points at = {.batch = chunk->batch};
    vd *u = rd_take(&at.batch, n_vars * nd);
    RD_SIMD(rd_gather)(chunk, field, op->n_vars, op->layout.dofs, nd, nd, u);
    at.batch.n *= nq;
    if (op->model->viscous_flux.call)
        locate_points(chunk, &at.batch);
    at.u = rd_take(&at.batch, n_vars);
    at.gradient = rd_take(&at.batch, op->dim * n_vars);
    at.along = rd_take(&at.batch, op->dim * n_vars);
    RD_SIMD(rd_multiply)(viscous->basis, nq, nd, n_vars, m, u, at.u);
    RD_SIMD(rd_multiply)(viscous->slopes, op->dim * nq, nd, n_vars, m, u, at.along);
    RD_FOR_DIM(op->dim, find_gradient, chunk, &at);
    return at;
}

RD_INLINE void turn_flux(const rd_chunk *chunk, const at_points *at, const vd *flux, int dim)
{
    const int64_t n_vars = chunk->op->n_vars, m = rd_vectors(chunk), points = at->batch.n / RD_LANES;
    for (int64_t v = 0; v < m; v++) {
        const rd_shape shape = rd_shape_of(chunk, v, dim);
        for (int64_t c = 0; c < n_vars; c++)
            for (int64_t k = v; k < points; k += m) {
                vd vector[RD_MAX_DIM];
                vread((const double *)(flux + c * points), n_vars * points, k, dim, vector);
                RD_UNROLL
                for (int64_t j = 0; j < dim; j++)
                    at->along[(c * dim + j) * points + k] = vdot(shape.normal[j + 1], vector, dim);
            }
    }
}

/* blocked[c][i] = matrix * along, over the volume if `per_volume`. */
static void store_product(const rd_chunk *chunk, const at_points *at, const double *matrix, bool per_volume,
                          double *blocked)
{
    const rd_operator *op = chunk->op;
    const int64_t n_rows = (int64_t)op->n_vars * op->n_cell_dofs, m = rd_vectors(chunk);
    vd *product = (vd *)at->batch.work;
    RD_SIMD(rd_multiply)
    (matrix, op->n_cell_dofs, op->dim * op->viscous->n_points, op->n_vars, m, at->along, product);
    for (int64_t v = 0; v < m; v++) {
        const vd factor = per_volume ? 1.0 / rd_shape_of(chunk, v, op->dim).volume : vsplat(1);
        for (int64_t r = 0; r < n_rows; r++)
            vstore(blocked + rd_lanes_at(chunk, v, n_rows) + r * RD_BLOCK, factor * product[r * m + v]);
    }
}

/* Galerkin with jumps has no use for the residual of the whole equation. */
static bool wants_rate(const rd_operator *op)
{
    return op->recipe.filter == RD_STREAMLINE || op->recipe.split;
}

static void find_residuals(const rd_chunk *chunk, at_points *at)
{
    const rd_operator *op = chunk->op;
    vd *flux = rd_take(&at->batch, (int64_t)op->dim * op->n_vars);
    RD_SIMD(rd_viscous_flux)(&at->batch, (double *)at->u, (double *)at->gradient, (double *)flux);
    RD_FOR_DIM(op->dim, turn_flux, chunk, at, flux);
    store_product(chunk, at, op->viscous->test, false, op->viscous->cells);
    if (op->viscous->divergence && wants_rate(op))
        store_product(chunk, at, op->viscous->divergence, true, op->viscous->rate);
}

static void find_diffusivity(const rd_chunk *chunk, at_points *at, const rd_survey *survey)
{
    const int64_t m = rd_vectors(chunk), points = at->batch.n / RD_LANES;
    vd *per_length = rd_take(&at->batch, 1), *bound = rd_take(&at->batch, 1);
    for (int64_t k = 0; k < points; k++)
        per_length[k] = k < m ? 1.0 / rd_shape_of(chunk, k, chunk->op->dim).length : per_length[k - m];
    at->batch.magnitude = survey->magnitude;
    RD_SIMD(rd_bound_diffusion)
    (&at->batch, (double *)at->u, (double *)at->gradient, (double *)per_length, (double *)bound);
    for (int64_t v = 0; v < m; v++) {
        for (int64_t k = v + m; k < points; k += m)
            bound[v] = vmax(bound[v], bound[k]);
        vstore(chunk->op->viscous->decay + chunk->first + v * RD_LANES, bound[v]);
    }
}

void RD_SIMD(rd_viscous_patch)(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    const rd_viscous_work *job = arguments;
    const int32_t end = op->layout.cell_start[patch + 1];
    for (int32_t first = op->layout.cell_start[patch]; first < end; first += op->chunk_cells) {
        const int32_t count = end - first < op->chunk_cells ? end - first : op->chunk_cells;
        const rd_chunk chunk = {
            .op = op, .first = first, .batch = rd_worker_batch(op, worker, count, job->t)};
        at_points at = open_points(&chunk, job->u);
        if (job->survey)
            find_diffusivity(&chunk, &at, job->survey);
        else
            find_residuals(&chunk, &at);
        if (worker->fault.kind != RD_FAULT_NONE && worker->fault.cell < 0) {
            const int32_t slot = first + (int32_t)(worker->fault.point % count);
            worker->fault.cell = slot < op->layout.n_cells ? slot : op->layout.n_cells - 1;
        }
    }
}

/* out[c][i] += share * blocked, where the share, one a cell, is 1 if null. */
static void add_blocked(const rd_chunk *chunk, const double *blocked, const vd *share, vd *out)
{
    const int64_t n_rows = (int64_t)chunk->op->n_vars * chunk->op->n_cell_dofs, m = rd_vectors(chunk);
    for (int64_t v = 0; v < m; v++)
        for (int64_t r = 0; r < n_rows; r++)
            out[r * m + v] += (share ? share[v] : vsplat(1)) *
                              vload(blocked + rd_lanes_at(chunk, v, n_rows) + r * RD_BLOCK);
}

static vd *take_zeros(rd_chunk *chunk)
{
    const int64_t n_rows = (int64_t)chunk->op->n_vars * chunk->op->n_cell_dofs;
    return memset(rd_take(&chunk->batch, n_rows), 0, (size_t)(n_rows * chunk->batch.n) * sizeof(double));
}

/* Where diffusion crosses a cell sooner than a wave, the streamline term and the sensor take its time. */
static void hasten(rd_chunk *chunk)
{
    const rd_operator *op = chunk->op;
    vd *speed = rd_take(&chunk->batch, 1);
    for (int64_t v = 0; v < rd_vectors(chunk); v++) {
        const int32_t *dofs = op->layout.dofs + rd_lanes_at(chunk, v, op->n_cell_dofs);
        vd decay = vsplat(HUGE_VAL); /* each dof's is at least the cell's own */
        for (int64_t i = 0; i < op->n_cell_dofs; i++)
            decay = vmin(decay, vgather(op->survey->decay, dofs + i * RD_BLOCK));
        speed[v] = ((vd *)chunk->speed)[v] + decay * rd_shape_of(chunk, v, op->dim).length;
    }
    chunk->speed = (double *)speed;
}

void RD_SIMD(rd_open_viscous)(rd_chunk *chunk)
{
    const rd_operator *op = chunk->op;
    const int nd = op->n_cell_dofs;
    if (!wants_rate(op))
        return;
    vd *rate = take_zeros(chunk), *guess = chunk->guess ? (vd *)chunk->guess : take_zeros(chunk);
    if (op->recipe.vertices)
        RD_SIMD(rd_gather)(chunk, op->viscous->rate, op->n_vars, op->layout.dofs, nd, nd, rate);
    else
        add_blocked(chunk, op->viscous->rate, NULL, rate);
    for (int64_t k = 0; k < rd_vectors(chunk) * op->n_vars * nd; k++)
        guess[k] -= rate[k];
    chunk->guess = (double *)guess;
    chunk->viscous_rate = (double *)rate;
    chunk->wave_speed = chunk->speed;
    if (op->recipe.filter != RD_JUMPS)
        hasten(chunk);
}

/* The share of the velocity's variation in a cell that is not rotation, after Ducros. */
RD_INLINE vd compression_share(const rd_chunk *chunk, int64_t v, int dim)
{
    const int64_t nd = chunk->op->n_cell_dofs, m = rd_vectors(chunk);
    const rd_shape shape = rd_shape_of(chunk, v, dim);
    const vd *u = (vd *)chunk->u + v,
             faint = FAINT_SHEAR * ((vd *)chunk->speed)[v] * shape.volume / shape.length;
    vd slopes[RD_MAX_DIM][RD_MAX_DIM] = {0}, expansion = vsplat(0), rotation = expansion;
    for (int64_t j = 0; j <= dim; j++)
        for (int64_t k = 0; k < dim; k++)
            for (int d = 0; d < dim; d++)
                slopes[d][k] += shape.normal[j][d] * vratio(u[((1 + k) * nd + j) * m], u[j * m]);
    for (int d = 0; d < dim; d++) {
        expansion += slopes[d][d];
        for (int k = 0; k < d; k++)
            rotation += (slopes[d][k] - slopes[k][d]) * (slopes[d][k] - slopes[k][d]);
    }
    return 1.0 - vratio(rotation, rotation + expansion * expansion + faint * faint);
}

/* A boundary layer is as steep as a shock, but the low order's viscosity would swamp the gas's own. */
static void spare_shear_layers(rd_chunk *chunk)
{
    vd *rough = (vd *)chunk->rough;
    for (int64_t v = 0; v < rd_vectors(chunk); v++)
        if (vany(rough[v] > 0.0))
            rough[v] *= RD_FOR_DIM(chunk->op->dim, compression_share, chunk, v);
}

void RD_SIMD(rd_close_viscous)(rd_chunk *chunk)
{
    if (chunk->viscous_rate) {
        chunk->speed = chunk->wave_speed;
        if (rd_corrects_mass(chunk)) /* the mass matrix belongs on the whole rate */
            RD_SIMD(rd_correct_mass)(chunk, (vd *)chunk->viscous_rate, NULL);
    }
    if (chunk->op->model->kind == RD_EULER)
        spare_shear_layers(chunk);
    if (!chunk->forcing)
        chunk->forcing = (double *)take_zeros(chunk);
    add_blocked(chunk, chunk->op->viscous->cells, NULL, (vd *)chunk->forcing);
}

void RD_SIMD(rd_settle_viscous)(rd_chunk *chunk)
{
    add_blocked(chunk, chunk->op->viscous->cells, (vd *)chunk->rough, (vd *)chunk->psi);
}
