/* The host's law, with whatever it leaves out derived from its flux. */
#include "base/simd.h"
#include "model/law.h"

/* Relative size of a finite difference. Jacobians only steer dissipation and the step, so their truncation
 * error is harmless, while their round-off noise would show in the solution. */
#define NUDGE 1e-5

static void flux(const rd_batch *batch, const double *u, double *out)
{
    const rd_model *model = batch->model;
    rd_call_state(batch, model->flux, "flux", u, (int64_t)model->dim * model->n_vars, out);
}

RD_INLINE vd size_of(const rd_batch *batch, int c, vd u)
{
    return vabs(u) + 1e-3 * batch->magnitude[c];
}

/* out[d] += B_d du: the product with du as the derivative along d alone. */
static void add_product(rd_batch batch, const double *u, const double *du, double *out)
{
    const rd_model *model = batch.model;
    const int64_t size = model->n_vars * batch.n;
    double *gradient = rd_batch_take(&batch, (int64_t)model->dim * model->n_vars);
    double *product = rd_batch_take(&batch, model->n_vars);
    for (int d = 0; d < model->dim; d++) {
        memset(gradient, 0, (size_t)(model->dim * size) * sizeof *gradient);
        memcpy(gradient + d * size, du, (size_t)size * sizeof *gradient);
        rd_call_pair(&batch, model->product, "non-conservative product", u, gradient, model->n_vars, product);
        for (int64_t k = 0; k < size / RD_LANES; k++)
            ((vd *)(out + d * size))[k] += ((vd *)product)[k];
    }
}

/* (f(u + step du) - f(u)) / step, given f(u). */
static void difference(rd_batch batch, const double *u, const double *du, const double *base, double *out)
{
    const int n_vars = batch.model->n_vars, n_rows = batch.model->dim * n_vars;
    const int64_t m = batch.n / RD_LANES;
    vd *nudged = (vd *)rd_batch_take(&batch, n_vars), *inverse_step = (vd *)rd_batch_take(&batch, 1);
    const vd *state = (const vd *)u, *change = (const vd *)du;
    for (int64_t v = 0; v < m; v++) {
        vd top = vsplat(0), bottom = vsplat(1); /* the largest |du| / size, as a fraction */
        for (int c = 0; c < n_vars; c++) {
            const vd amount = vabs(change[c * m + v]), size = size_of(&batch, c, state[c * m + v]);
            const vmask larger = amount * bottom > top * size;
            top = vselect(larger, amount, top);
            bottom = vselect(larger, size, bottom);
        }
        const vd step = vratio(NUDGE * bottom, top);
        inverse_step[v] = vratio(vsplat(1), step);
        for (int c = 0; c < n_vars; c++)
            nudged[c * m + v] = state[c * m + v] + step * change[c * m + v];
    }
    flux(&batch, (double *)nudged, out);
    for (int row = 0; row < n_rows; row++)
        for (int64_t v = 0; v < m; v++)
            ((vd *)out)[row * m + v] =
                (((vd *)out)[row * m + v] - ((const vd *)base)[row * m + v]) * inverse_step[v];
}

static void flux_change(const rd_batch *given, const double *u, const double *du, double *out)
{
    rd_batch batch = *given;
    const rd_model *model = batch.model;
    const int64_t n_vars = model->n_vars, n_rows = model->dim * n_vars, m = batch.n / RD_LANES;
    if (model->jacobian.call) {
        const vd *matrix = (vd *)batch.work;
        rd_call_state(&batch, model->jacobian, "Jacobian", u, n_rows * n_vars, batch.work);
        for (int64_t row = 0; row < n_rows; row++)
            for (int64_t v = 0; v < m; v++) {
                vd sum = vsplat(0);
                for (int64_t k = 0; k < n_vars; k++)
                    sum += matrix[(row * n_vars + k) * m + v] * ((const vd *)du)[k * m + v];
                ((vd *)out)[row * m + v] = sum;
            }
    } else {
        double *base = rd_batch_take(&batch, n_rows);
        flux(&batch, u, base);
        difference(batch, u, du, base, out);
    }
    if (model->product.call)
        add_product(*given, u, du, out);
}

/* matrix[d][c][k] = df_dc / du_k + B_dck */
static void quasilinear_matrices(rd_batch batch, const double *u, double *matrix)
{
    const rd_model *model = batch.model;
    const int64_t n_vars = model->n_vars, n_rows = model->dim * n_vars, n = batch.n, m = n / RD_LANES;
    double *base = rd_batch_take(&batch, n_rows), *column = rd_batch_take(&batch, n_rows);
    double *unit = rd_batch_take(&batch, n_vars);
    const bool exact = model->jacobian.call;
    if (exact)
        rd_call_state(&batch, model->jacobian, "Jacobian", u, n_rows * n_vars, matrix);
    else
        flux(&batch, u, base);
    for (int64_t k = 0; k < n_vars && (!exact || model->product.call); k++) {
        for (int64_t c = 0; c < n_vars; c++)
            for (int64_t v = 0; v < m; v++)
                ((vd *)unit)[c * m + v] = vsplat(c == k);
        if (exact)
            for (int64_t row = 0; row < n_rows; row++)
                memcpy(column + row * n, matrix + (row * n_vars + k) * n, (size_t)n * sizeof *matrix);
        else
            difference(batch, u, unit, base, column);
        if (model->product.call)
            add_product(batch, u, unit, column);
        for (int64_t row = 0; row < n_rows; row++)
            memcpy(matrix + (row * n_vars + k) * n, column + row * n, (size_t)n * sizeof *matrix);
    }
}

RD_INLINE vd trace_of_square(const vd *a, int n)
{
    vd trace = vsplat(0);
    RD_UNROLL
    for (int i = 0; i < n; i++) {
        RD_UNROLL
        for (int j = 0; j < n; j++)
            trace += a[i * n + j] * a[j * n + i];
    }
    return vabs(trace);
}

RD_INLINE void square(const vd *a, int n, vd scale, vd *out)
{
    RD_UNROLL
    for (int i = 0; i < n; i++) {
        RD_UNROLL
        for (int j = 0; j < n; j++) {
            vd sum = vsplat(0);
            RD_UNROLL
            for (int k = 0; k < n; k++)
                sum += a[i * n + k] * a[k * n + j];
            out[i * n + j] = scale * sum;
        }
    }
}

/* trace(A^8)^(1/8) bounds real eigenvalues from above, within n^(1/8), in whatever units. Spoils a. */
RD_INLINE vd squared_radius(vd *a, vd *spare, int n)
{
    const vd size = trace_of_square(a, n);
    square(a, n, vratio(vsplat(1), size), spare);
    square(spare, n, vsplat(1), a);
    return size * vsqrt(vsqrt(trace_of_square(a, n)));
}

/* The largest spectral radius along the axes and the diagonals. */
RD_INLINE void fastest_wave(const rd_batch *batch, const vd *matrix, vd *a, vd *spare, vd *out, int n_vars)
{
    const int dim = batch->model->dim, size = n_vars * n_vars;
    const int64_t m = batch->n / RD_LANES;
    const int n_diagonals = dim == 1 ? 0 : 1 << (dim - 1);
    for (int64_t v = 0; v < m; v++) {
        vd largest = vsplat(0);
        for (int direction = 0; direction < dim + n_diagonals; direction++) {
            const bool axis = direction < dim;
            for (int k = 0; k < size; k++)
                a[k] = matrix[((axis ? direction : 0) * size + k) * m + v];
            for (int d = 1; d < dim && !axis; d++) {
                const double sign = (direction - dim) >> (d - 1) & 1 ? -1 : 1;
                for (int k = 0; k < size; k++)
                    a[k] += sign * matrix[(d * size + k) * m + v];
            }
            largest = vmax(largest, squared_radius(a, spare, n_vars) * (axis ? 1.0 : 1.0 / dim));
        }
        out[v] = vsqrt(largest);
    }
}

static void speed(const rd_batch *given, const double *u, double *out)
{
    rd_batch batch = *given;
    const rd_model *model = batch.model;
    const int64_t n_vars = model->n_vars, m = batch.n / RD_LANES;
    vd *speeds = (vd *)out;
    if (model->speed.call) {
        rd_call_state(&batch, model->speed, "wave speed", u, 1, out);
        for (int64_t v = 0; v < m; v++)
            speeds[v] = vabs(speeds[v]);
        return;
    }
    double *matrix = rd_batch_take(&batch, model->dim * n_vars * n_vars);
    quasilinear_matrices(batch, u, matrix);
    vd *a = (vd *)batch.work, *spare = a + n_vars * n_vars;
    if (n_vars == 1)
        for (int64_t v = 0; v < m; v++) {
            vread(matrix, m, v, model->dim, a);
            speeds[v] = vsqrt(vdot(a, a, model->dim));
        }
    else if (n_vars == 3)
        fastest_wave(&batch, (vd *)matrix, (vd[9]){0}, (vd[9]){0}, speeds, 3);
    else
        fastest_wave(&batch, (vd *)matrix, a, spare, speeds, model->n_vars);
}

static void waves(const rd_batch *given, const double *u, const double *normal, double *out)
{
    rd_batch batch = *given;
    const rd_model *model = batch.model;
    const int64_t n_vars = model->n_vars, size = n_vars * n_vars, m = batch.n / RD_LANES;
    if (model->eigenvectors.call) {
        rd_call_pair(&batch, model->eigenvectors, "eigenvectors", u, normal, n_vars + 2 * size, out);
        return;
    }
    vd *matrix = (vd *)rd_batch_take(&batch, model->dim * size);
    quasilinear_matrices(batch, u, (double *)matrix);
    for (int64_t k = 0; k < size; k++)
        for (int64_t v = 0; v < m; v++) {
            vd sum = vsplat(0);
            for (int d = 0; d < model->dim; d++)
                sum += matrix[(d * size + k) * m + v] * ((const vd *)normal)[d * m + v];
            matrix[k * m + v] = sum;
        }
    rd_decompose(model->n_vars, batch.n, (double *)matrix, out);
}

const rd_law RD_SIMD(rd_host_law) = {
    .flux = flux, .flux_change = flux_change, .speed = speed, .waves = waves};
