/* The Galerkin residual and the streamline term at any degree, by quadrature.
 * Derivatives are taken on Bernstein coefficients, where they are differences one degree lower. */
#include "scheme/chunk_simd.h"

typedef struct {
    rd_batch batch; /* the quadrature points */
    vd *u;          /* [c][q] */
    vd *gradient;   /* [d][c][q], or null */
    vd *forcing;    /* [c][q], or null: product - source */
    vd *force;      /* [d][q], or null: g H grad(H + b) */
} at_points;

RD_INLINE void differentiate_in(const rd_chunk *chunk, const vd *field, int64_t count, vd *slopes, int dim)
{
    const rd_tables *tables = &chunk->op->tables;
    const int64_t nd = chunk->op->n_cell_dofs, nl = tables->lower.n_dofs, m = rd_vectors(chunk);
    for (int64_t v = 0; v < m; v++) {
        const rd_shape shape = rd_shape_of(chunk, v, dim);
        const vd factor = (double)chunk->op->space->element.degree / shape.volume;
        for (int64_t c = 0; c < count; c++)
            for (int64_t b = 0; b < nl; b++) {
                const vd *values = field + c * nd * m + v;
                const int *raise = tables->raise[b];
                RD_UNROLL
                for (int d = 0; d < dim; d++) {
                    vd sum = vsplat(-0.0);
                    RD_UNROLL
                    for (int j = 1; j <= dim; j++)
                        sum += shape.normal[j][d] * (values[raise[j] * m] - values[raise[0] * m]);
                    slopes[((d * count + c) * nl + b) * m + v] = factor * sum;
                }
            }
    }
}

/* [d][c][q] of a field [c][i]. */
static vd *gradient_at(const rd_chunk *chunk, rd_batch *batch, const vd *field, int64_t count)
{
    const rd_rule *rule = &chunk->op->tables.cell_lower;
    const int dim = chunk->op->dim;
    vd *gradient = rd_take(batch, dim * count), *slopes = (vd *)batch->work;
    if (chunk->op->space->element.degree == 0)
        return memset(gradient, 0, (size_t)(dim * count * batch->n) * sizeof(double));
    RD_FOR_DIM(dim, differentiate_in, chunk, field, count, slopes);
    RD_SIMD(rd_multiply)
    (rule->basis, rule->n_points, rule->n_functions, dim * count, rd_vectors(chunk), slopes, gradient);
    return gradient;
}

static vd *values_at(const rd_chunk *chunk, rd_batch *batch, const double *field)
{
    const rd_rule *rule = &chunk->op->tables.cell;
    vd *values = rd_take(batch, chunk->op->n_vars);
    RD_SIMD(rd_multiply)
    (rule->basis, rule->n_points, rule->n_functions, chunk->op->n_vars, rd_vectors(chunk), (const vd *)field,
     values);
    return values;
}

/* out[c][i] = the integral of B_i values[c], added if `adds`. */
static void integrate(const rd_chunk *chunk, const rd_batch *batch, const vd *values, int64_t count,
                      bool adds, vd *out)
{
    const rd_rule *rule = &chunk->op->tables.cell;
    const int64_t m = rd_vectors(chunk);
    vd *means = (vd *)batch->work;
    RD_SIMD(rd_multiply)(rule->test, rule->n_functions, rule->n_points, count, m, values, means);
    for (int64_t v = 0; v < m; v++) {
        const vd volume = rd_shape_of(chunk, v, chunk->op->dim).volume;
        for (int64_t k = v; k < count * rule->n_functions * m; k += m)
            out[k] = adds ? out[k] + volume * means[k] : volume * means[k];
    }
}

static void find_force(const rd_chunk *chunk, at_points *at)
{
    const int64_t size = chunk->op->n_cell_dofs * rd_vectors(chunk), points = at->batch.n / RD_LANES;
    vd *level = (vd *)at->batch.work;
    at->batch.work += size * RD_LANES;
    for (int64_t k = 0; k < size; k++)
        level[k] = ((vd *)chunk->u)[k] + ((vd *)chunk->bed)[k];
    at->force = gradient_at(chunk, &at->batch, level, 1);
    const double gravity = chunk->op->model->gravity;
    for (int64_t d = 0; d < chunk->op->dim; d++)
        for (int64_t k = 0; k < points; k++)
            at->force[d * points + k] *= gravity * at->u[k];
}

static void find_forcing(const rd_chunk *chunk, at_points *at)
{
    const rd_model *model = chunk->op->model;
    const int64_t size = model->n_vars * at->batch.n / RD_LANES;
    at->forcing = rd_take(&at->batch, model->n_vars);
    if (model->product.call)
        rd_call_pair(&at->batch, model->product, "non-conservative product", (double *)at->u,
                     (double *)at->gradient, model->n_vars, (double *)at->forcing);
    else
        memset(at->forcing, 0, (size_t)size * sizeof(vd));
    if (model->source.call) {
        const vd *source = (vd *)at->batch.work;
        rd_call_state(&at->batch, model->source, "source", (double *)at->u, model->n_vars, at->batch.work);
        for (int64_t k = 0; k < size; k++)
            at->forcing[k] -= source[k];
    }
}

/* guess + A grad u + B grad u + g H grad b - S */
static vd *pointwise_residual(const rd_chunk *chunk, at_points *at)
{
    const rd_operator *op = chunk->op;
    const int64_t points = at->batch.n / RD_LANES, size = op->n_vars * points;
    vd *residual = chunk->guess ? values_at(chunk, &at->batch, chunk->guess)
                                : memset(rd_take(&at->batch, op->n_vars), 0, (size_t)size * sizeof(vd));
    rd_model conservative = *op->model; /* the forcing holds the product already */
    conservative.product.call = NULL;
    rd_batch batch = at->batch;
    batch.model = &conservative;
    vd *change = rd_take(&batch, (int64_t)op->dim * op->n_vars);
    for (int64_t d = 0; d < op->dim; d++) {
        const vd *along = at->gradient + d * size;
        op->law->flux_change(&batch, (double *)at->u, (const double *)along, (double *)change);
        for (int64_t k = 0; k < size; k++)
            residual[k] += change[d * size + k];
        for (int64_t k = 0; k < points && at->force; k++)
            residual[(1 + d) * points + k] +=
                at->force[d * points + k] - op->model->gravity * at->u[k] * along[k];
    }
    for (int64_t k = 0; k < size && at->forcing; k++)
        residual[k] += at->forcing[k];
    return residual;
}

static void sum_strong(rd_chunk *chunk)
{
    const int64_t nd = chunk->op->n_cell_dofs, m = rd_vectors(chunk);
    for (int64_t c = 0; c < chunk->op->n_vars; c++)
        for (int64_t v = 0; v < m; v++) {
            vd sum = vsplat(0);
            for (int64_t i = 0; i < nd; i++)
                sum += ((vd *)chunk->strong)[(c * nd + i) * m + v];
            ((vd *)chunk->total)[c * m + v] = sum;
        }
}

/* flux -= A tau residual */
static void add_streamline(const rd_chunk *chunk, const at_points *at, const vd *residual, double time,
                           vd *flux)
{
    const rd_operator *op = chunk->op;
    const int64_t m = rd_vectors(chunk), n_rows = (int64_t)op->dim * op->n_vars;
    rd_batch batch = at->batch;
    vd *change = rd_take(&batch, n_rows);
    op->law->flux_change(&batch, (double *)at->u, (const double *)residual, (double *)change);
    for (int64_t v = 0; v < m; v++) {
        const vd tau = vratio(time * rd_shape_of(chunk, v, op->dim).length, ((vd *)chunk->speed)[v]);
        for (int64_t k = v; k < n_rows * batch.n / RD_LANES; k += m)
            flux[k] -= tau * change[k];
    }
}

/* psi_i -= the integral of grad B_i . flux, from the flux's means against the lower basis. */
RD_INLINE void subtract_divergence(rd_chunk *chunk, const vd *moments, int dim)
{
    const rd_operator *op = chunk->op;
    const int64_t n_vars = op->n_vars, nd = op->n_cell_dofs, nl = op->tables.lower.n_dofs,
                  m = rd_vectors(chunk);
    const double degree = op->space->element.degree;
    for (int64_t v = 0; v < m; v++) {
        rd_shape shape = rd_shape_of(chunk, v, dim);
        RD_UNROLL
        for (int j = 0; j <= dim; j++) {
            RD_UNROLL
            for (int d = 0; d < dim; d++)
                shape.normal[j][d] *= degree;
        }
        for (int64_t b = 0; b < nl; b++) {
            int64_t raised[RD_MAX_DIM + 1];
            RD_UNROLL
            for (int j = 0; j <= dim; j++)
                raised[j] = op->tables.raise[b][j] * m;
            vd *psi = (vd *)chunk->psi + v;
            for (int64_t c = 0; c < n_vars; c++, psi += nd * m) {
                vd moment[RD_MAX_DIM];
                vread((const double *)(moments + (c * nl + b) * m), n_vars * nl * m, v, dim, moment);
                RD_UNROLL
                for (int j = 0; j <= dim; j++) {
                    vd sum = psi[raised[j]];
                    RD_UNROLL
                    for (int d = 0; d < dim; d++)
                        sum -= shape.normal[j][d] * moment[d];
                    psi[raised[j]] = sum;
                }
            }
        }
    }
}

static void find_mean(rd_chunk *chunk)
{
    const int nd = chunk->op->n_cell_dofs;
    double weights[RD_MAX_DOFS];
    for (int i = 0; i < nd; i++)
        weights[i] = 1.0 / nd;
    RD_SIMD(rd_multiply)
    (weights, 1, nd, chunk->op->n_vars, rd_vectors(chunk), (vd *)chunk->u, (vd *)chunk->mean);
}

static void add_flux_terms(rd_chunk *chunk, at_points *at, double time)
{
    const rd_operator *op = chunk->op;
    const rd_rule *lower = &op->tables.cell_lower;
    const int64_t n_rows = (int64_t)op->dim * op->n_vars;
    vd *flux = rd_take(&at->batch, n_rows);
    op->law->flux(&at->batch, (double *)at->u, (double *)flux);
    if (time > 0 || chunk->strong) {
        const vd *residual = pointwise_residual(chunk, at);
        if (time > 0)
            add_streamline(chunk, at, residual, time, flux);
        if (chunk->strong) {
            integrate(chunk, &at->batch, residual, op->n_vars, false, (vd *)chunk->strong);
            sum_strong(chunk);
        }
    }
    vd *moments = (vd *)at->batch.work;
    RD_SIMD(rd_multiply)
    (lower->test, lower->n_functions, lower->n_points, n_rows, rd_vectors(chunk), flux, moments);
    RD_FOR_DIM(op->dim, subtract_divergence, chunk, moments);
}

void RD_SIMD(rd_galerkin_quadrature)(rd_chunk *chunk)
{
    const rd_operator *op = chunk->op;
    const rd_rule *rule = &op->tables.cell;
    const int64_t nd = op->n_cell_dofs, m = rd_vectors(chunk);
    const bool forced = op->model->source.call || op->model->product.call;
    const double time = rd_streamline_time(chunk);
    find_mean(chunk);
    memset(chunk->psi, 0, (size_t)(op->n_vars * nd * m) * sizeof(vd));
    if (forced)
        chunk->forcing = rd_batch_take(&chunk->batch, op->n_vars * nd);

    at_points at = {.batch = RD_SIMD(rd_points_in)(chunk, &chunk->batch, rule->points, rule->n_points)};
    at.u = values_at(chunk, &at.batch, chunk->u);
    if (time > 0 || chunk->strong || op->model->product.call)
        at.gradient = gradient_at(chunk, &at.batch, (vd *)chunk->u, op->n_vars);
    if (op->water) {
        find_force(chunk, &at);
        integrate(chunk, &at.batch, at.force, op->dim, false, (vd *)chunk->psi + nd * m);
    }
    if (forced) {
        find_forcing(chunk, &at);
        integrate(chunk, &at.batch, at.forcing, op->n_vars, false, (vd *)chunk->forcing);
    }
    if (nd > 1)
        add_flux_terms(chunk, &at, time);
    if (rd_corrects_mass(chunk))
        RD_SIMD(rd_correct_mass)(chunk, (vd *)chunk->guess, NULL);
}
