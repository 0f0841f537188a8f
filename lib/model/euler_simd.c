/* The Euler equations of a perfect gas. */
#include "model/frame_simd.h"
#include "model/law.h"

typedef struct {
    vd u[RD_MAX_DIM + 2];
    vd inverse_density, velocity[RD_MAX_DIM], kinetic /* per unit mass */, pressure, enthalpy;
} gas;

RD_INLINE gas read_gas(const double *u, int64_t m, int64_t v, double gamma, int dim)
{
    gas s = {0};
    vread(u, m, v, dim + 2, s.u);
    s.inverse_density = vratio(vsplat(1), s.u[0]);
    RD_UNROLL
    for (int d = 0; d < dim; d++)
        s.velocity[d] = s.u[1 + d] * s.inverse_density;
    s.kinetic = 0.5 * vdot(s.velocity, s.velocity, dim);
    s.pressure = (gamma - 1) * (s.u[dim + 1] - s.u[0] * s.kinetic);
    s.enthalpy = (s.u[dim + 1] + s.pressure) * s.inverse_density;
    return s;
}

RD_INLINE vd sound_speed(const gas *s, double gamma)
{
    return vsqrt(vpositive(gamma * s->pressure * s->inverse_density));
}

RD_INLINE void flux_in(const rd_batch *batch, const double *u, double *out, int dim)
{
    const int64_t m = batch->n / RD_LANES;
    const double gamma = batch->model->gamma;
    for (int64_t v = 0; v < m; v++) {
        const gas s = read_gas(u, m, v, gamma, dim);
        RD_UNROLL
        for (int d = 0; d < dim; d++) {
            vd *f = (vd *)out + d * (dim + 2) * m + v;
            f[0] = s.u[1 + d];
            RD_UNROLL
            for (int k = 0; k < dim; k++)
                f[(1 + k) * m] = s.u[1 + d] * s.velocity[k] + (k == d ? s.pressure : vsplat(-0.0));
            f[(dim + 1) * m] = s.u[1 + d] * s.enthalpy;
        }
    }
}

RD_INLINE void flux_change_in(const rd_batch *batch, const double *u, const double *change, double *out,
                              int dim)
{
    const int64_t m = batch->n / RD_LANES;
    const double gamma = batch->model->gamma;
    for (int64_t v = 0; v < m; v++) {
        const gas s = read_gas(u, m, v, gamma, dim);
        vd du[RD_MAX_DIM + 2];
        vread(change, m, v, dim + 2, du);
        const vd dp = (gamma - 1) * (du[dim + 1] - vdot(s.velocity, du + 1, dim) + s.kinetic * du[0]);
        RD_UNROLL
        for (int d = 0; d < dim; d++) {
            vd *f = (vd *)out + d * (dim + 2) * m + v;
            const vd push = du[1 + d] - s.velocity[d] * du[0]; /* density times the change of velocity */
            f[0] = du[1 + d];
            RD_UNROLL
            for (int k = 0; k < dim; k++)
                f[(1 + k) * m] =
                    s.velocity[d] * du[1 + k] + push * s.velocity[k] + (k == d ? dp : vsplat(-0.0));
            f[(dim + 1) * m] = s.velocity[d] * (du[dim + 1] + dp) + push * s.enthalpy;
        }
    }
}

RD_INLINE void speed_in(const rd_batch *batch, const double *u, double *out, int dim)
{
    const int64_t m = batch->n / RD_LANES;
    const double gamma = batch->model->gamma;
    for (int64_t v = 0; v < m; v++) {
        const gas s = read_gas(u, m, v, gamma, dim);
        ((vd *)out)[v] = vsqrt(2.0 * s.kinetic) + sound_speed(&s, gamma);
    }
}

RD_INLINE void margin_in(const rd_batch *batch, const double *u, double *out, int dim)
{
    const int64_t m = batch->n / RD_LANES;
    const double gamma = batch->model->gamma;
    for (int64_t v = 0; v < m; v++) {
        const gas s = read_gas(u, m, v, gamma, dim);
        /* The pressure must stand clear of the round-off in the energy that it is taken from. */
        const vmask physical = (s.u[0] > 1e-290) & (s.pressure > 1e-14 * vabs(s.u[dim + 1]));
        ((vd *)out)[v] = vselect(physical, vsplat(1), vsplat(-1));
    }
}

/* Waves in the order: slow sound, entropy, shears, fast sound. */
static void waves(const rd_batch *batch, const double *u, const double *normal, double *out)
{
    const int dim = batch->model->dim, n_vars = dim + 2, last = dim + 1;
    const int64_t m = batch->n / RD_LANES;
    const double gamma = batch->model->gamma;
    for (int64_t v = 0; v < m; v++) {
        const gas s = read_gas(u, m, v, gamma, dim);
        vd n[3] = {0}, tangents[2][3] = {0}, speeds[5], right[5][5] = {0}, left[5][5] = {0}, dp[5];
        vread(normal, m, v, dim, n);
        rd_tangents(n, dim, tangents);
        const vd c = vmax(sound_speed(&s, gamma), 1e-8 * vsqrt(s.kinetic) + 1e-100);
        const vd along = vdot(s.velocity, n, dim), scale = (gamma - 1) / (c * c);
        dp[0] = scale * s.kinetic; /* the gradient of pressure, over c^2 */
        for (int d = 0; d < dim; d++)
            dp[1 + d] = -scale * s.velocity[d];
        dp[last] = scale;
        for (int side = -1; side <= 1; side += 2) {
            const int w = side < 0 ? 0 : last;
            const vd signed_c = (double)side * c;
            speeds[w] = along + signed_c;
            right[w][0] = vsplat(1);
            right[w][last] = s.kinetic + 1.0 / scale + signed_c * along;
            left[w][0] = 0.5 * (dp[0] - along / signed_c);
            left[w][last] = 0.5 * dp[last];
            for (int d = 0; d < dim; d++) {
                right[w][1 + d] = s.velocity[d] + signed_c * n[d];
                left[w][1 + d] = 0.5 * (dp[1 + d] + n[d] / signed_c);
            }
        }
        speeds[1] = along;
        for (int k = 0; k < n_vars; k++) {
            right[1][k] = k == 0 ? vsplat(1) : k == last ? s.kinetic : s.velocity[k - 1];
            left[1][k] = (double)(k == 0) - dp[k];
        }
        for (int w = 2; w < last; w++) {
            speeds[w] = along;
            right[w][last] = vdot(s.velocity, tangents[w - 2], dim);
            left[w][0] = -right[w][last];
            for (int d = 0; d < dim; d++)
                right[w][1 + d] = left[w][1 + d] = tangents[w - 2][d];
        }
        vwrite(out, m, v, n_vars, speeds);
        for (int w = 0; w < n_vars; w++) {
            vwrite(out + (1 + w) * n_vars * batch->n, m, v, n_vars, right[w]);
            vwrite(out + (1 + n_vars + w) * n_vars * batch->n, m, v, n_vars, left[w]);
        }
    }
}

RD_INLINE void hllc_in(const rd_batch *batch, const double *left, const double *right, const double *normal,
                       double *out, int dim)
{
    const int64_t m = batch->n / RD_LANES;
    const double gamma = batch->model->gamma;
    for (int64_t v = 0; v < m; v++) {
        const gas l = read_gas(left, m, v, gamma, dim), r = read_gas(right, m, v, gamma, dim);
        vd n[RD_MAX_DIM];
        vread(normal, m, v, dim, n);
        const vd vl = vdot(l.velocity, n, dim), vr = vdot(r.velocity, n, dim);
        const vd cl = sound_speed(&l, gamma), cr = sound_speed(&r, gamma);
        const vd slow = vmin(vl - cl, vr - cr), fast = vmax(vl + cl, vr + cr);
        const vd ml = l.u[0] * (vl - slow), mr = r.u[0] * (fast - vr);
        const vd contact = vratio(l.pressure - r.pressure + ml * vl + mr * vr, ml + mr);
        const vd star_pressure = l.pressure + ml * (vl - contact);

        /* F = F_side + wave (u* - u), on the side of the contact where the face lies. */
        const vmask from_left = contact >= 0.0;
        const vd wave = vselect(from_left, vmin(slow, vsplat(0)), vpositive(fast));
        const vd along = vselect(from_left, vl, vr), p = vselect(from_left, l.pressure, r.pressure);
        const vd weight = vratio(vabs(wave), vabs(wave - contact));
        const vd carry = along + weight * (contact - along), push = p + weight * (star_pressure - p);
        vd *f = (vd *)out + v;
        f[0] = carry * vselect(from_left, l.u[0], r.u[0]);
        RD_UNROLL
        for (int d = 0; d < dim; d++)
            f[(1 + d) * m] = carry * vselect(from_left, l.u[1 + d], r.u[1 + d]) + push * n[d];
        f[(dim + 1) * m] = carry * vselect(from_left, l.u[dim + 1], r.u[dim + 1]) + p * along +
                           weight * (star_pressure * contact - p * along);
    }
}

static void roe_average(const rd_batch *batch, const double *left, const double *right, double *out)
{
    const int dim = batch->model->dim;
    const int64_t m = batch->n / RD_LANES;
    const double gamma = batch->model->gamma;
    for (int64_t v = 0; v < m; v++) {
        const gas l = read_gas(left, m, v, gamma, dim), r = read_gas(right, m, v, gamma, dim);
        const vd wl = vsqrt(vpositive(l.u[0])), wr = vsqrt(vpositive(r.u[0])), share = vratio(wr, wl + wr);
        vd mean[RD_MAX_DIM + 2] = {wl * wr}, kinetic = vsplat(0);
        for (int d = 0; d < dim; d++) {
            const vd velocity = l.velocity[d] + share * (r.velocity[d] - l.velocity[d]);
            mean[1 + d] = mean[0] * velocity;
            kinetic += 0.5 * velocity * velocity;
        }
        const vd enthalpy = l.enthalpy + share * (r.enthalpy - l.enthalpy);
        mean[dim + 1] = mean[0] * (enthalpy + (gamma - 1) * kinetic) / gamma;
        vwrite(out, m, v, dim + 2, mean);
    }
}

static void flux(const rd_batch *batch, const double *u, double *out)
{
    RD_FOR_DIM(batch->model->dim, flux_in, batch, u, out);
}

static void flux_change(const rd_batch *batch, const double *u, const double *du, double *out)
{
    RD_FOR_DIM(batch->model->dim, flux_change_in, batch, u, du, out);
}

static void speed(const rd_batch *batch, const double *u, double *out)
{
    RD_FOR_DIM(batch->model->dim, speed_in, batch, u, out);
}

static void margin(const rd_batch *batch, const double *u, double *out)
{
    RD_FOR_DIM(batch->model->dim, margin_in, batch, u, out);
}

static void hllc(const rd_batch *batch, const double *left, const double *right, const double *normal,
                 double *out)
{
    RD_FOR_DIM(batch->model->dim, hllc_in, batch, left, right, normal, out);
}

const rd_law RD_SIMD(rd_euler_law) = {flux, flux_change, speed, margin, waves, hllc, roe_average};
