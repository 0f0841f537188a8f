/* The shallow-water equations, in one or two dimensions. */
#include "model/frame_simd.h"
#include "model/law.h"

#define FOR_DIM(dim, function, ...) ((dim) == 1 ? function(__VA_ARGS__, 1) : function(__VA_ARGS__, 2))

typedef struct {
    vd u[3], velocity[2];
} water;

RD_INLINE water read_water(const double *u, int64_t m, int64_t v, double dry, int dim)
{
    water s = {0};
    vread(u, m, v, dim + 1, s.u);
    const vd inverse = vratio_above(vsplat(1), s.u[0], dry);
    RD_UNROLL
    for (int d = 0; d < dim; d++)
        s.velocity[d] = s.u[1 + d] * inverse;
    return s;
}

RD_INLINE void flux_in(const rd_batch *batch, const double *u, double *out, int dim)
{
    const int64_t m = batch->n / RD_LANES;
    const double dry = batch->dry;
    for (int64_t v = 0; v < m; v++) {
        const water s = read_water(u, m, v, dry, dim);
        RD_UNROLL
        for (int d = 0; d < dim; d++) {
            vd *f = (vd *)out + d * (dim + 1) * m + v;
            f[0] = s.u[1 + d];
            RD_UNROLL
            for (int k = 0; k < dim; k++)
                f[(1 + k) * m] = s.u[1 + d] * s.velocity[k];
        }
    }
}

RD_INLINE void flux_change_in(const rd_batch *batch, const double *u, const double *change, double *out,
                              int dim)
{
    const int64_t m = batch->n / RD_LANES;
    const double dry = batch->dry, gravity = batch->model->gravity;
    for (int64_t v = 0; v < m; v++) {
        const water s = read_water(u, m, v, dry, dim);
        vd du[3];
        vread(change, m, v, dim + 1, du);
        const vd dp = gravity * s.u[0] * du[0];
        RD_UNROLL
        for (int d = 0; d < dim; d++) {
            vd *f = (vd *)out + d * (dim + 1) * m + v;
            const vd push = du[1 + d] - s.velocity[d] * du[0]; /* depth times the change of velocity */
            f[0] = du[1 + d];
            RD_UNROLL
            for (int k = 0; k < dim; k++)
                f[(1 + k) * m] =
                    s.velocity[d] * du[1 + k] + push * s.velocity[k] + (k == d ? dp : vsplat(-0.0));
        }
    }
}

RD_INLINE void speed_in(const rd_batch *batch, const double *u, double *out, int dim)
{
    const int64_t m = batch->n / RD_LANES;
    const double dry = batch->dry, gravity = batch->model->gravity;
    for (int64_t v = 0; v < m; v++) {
        const water s = read_water(u, m, v, dry, dim);
        ((vd *)out)[v] = vsqrt(vdot(s.velocity, s.velocity, dim)) + vsqrt(vpositive(gravity * s.u[0]));
    }
}

static void margin(const rd_batch *batch, const double *u, double *out)
{
    memcpy(out, u, (size_t)batch->n * sizeof *out);
}

/* Waves in the order: slow, shear, fast. */
static void waves(const rd_batch *batch, const double *u, const double *normal, double *out)
{
    const int dim = batch->model->dim, n_vars = dim + 1;
    const int64_t m = batch->n / RD_LANES;
    for (int64_t v = 0; v < m; v++) {
        const water s = read_water(u, m, v, batch->dry, dim);
        vd n[3] = {0}, tangents[2][3] = {0}, speeds[3], right[3][3] = {0}, left[3][3] = {0};
        vread(normal, m, v, dim, n);
        rd_tangents(n, dim, tangents);
        const vd c = vsqrt(batch->model->gravity * vmax(s.u[0], vsplat(batch->dry + 1e-200)));
        const vd along = vdot(s.velocity, n, dim);
        speeds[1] = along;
        left[1][0] = -vdot(s.velocity, tangents[0], dim);
        for (int d = 0; d < dim; d++)
            right[1][1 + d] = left[1][1 + d] = tangents[0][d];
        for (int side = -1; side <= 1; side += 2) {
            const int w = side < 0 ? 0 : dim;
            const vd signed_c = (double)side * c;
            speeds[w] = along + signed_c;
            right[w][0] = vsplat(1);
            left[w][0] = 0.5 - 0.5 * along / signed_c;
            for (int d = 0; d < dim; d++) {
                right[w][1 + d] = s.velocity[d] + signed_c * n[d];
                left[w][1 + d] = 0.5 * n[d] / signed_c;
            }
        }
        vwrite(out, m, v, n_vars, speeds);
        for (int w = 0; w < n_vars; w++) {
            vwrite(out + (1 + w) * n_vars * batch->n, m, v, n_vars, right[w]);
            vwrite(out + (1 + n_vars + w) * n_vars * batch->n, m, v, n_vars, left[w]);
        }
    }
}

/* HLL for depth and normal discharge; the tangential velocity goes with the water. */
RD_INLINE void hllc_in(const rd_batch *batch, const double *left, const double *right, const double *normal,
                       double *out, int dim)
{
    const int64_t m = batch->n / RD_LANES;
    const double g = batch->model->gravity;
    for (int64_t v = 0; v < m; v++) {
        const water l = read_water(left, m, v, batch->dry, dim), r = read_water(right, m, v, batch->dry, dim);
        vd n[2];
        vread(normal, m, v, dim, n);
        const vd hl = vpositive(l.u[0]), hr = vpositive(r.u[0]), cl = vsqrt(g * hl), cr = vsqrt(g * hr);
        const vd vl = vdot(l.velocity, n, dim), vr = vdot(r.velocity, n, dim), ql = hl * vl, qr = hr * vr;
        const vd slow = vmin(vmin(vl - cl, vr - cr), vsplat(0)), fast = vpositive(vmax(vl + cl, vr + cr));
        const vd share = vratio(-slow, fast - slow), viscosity = share * fast;
        const vd pl = ql * vl + 0.5 * g * hl * hl, pr = qr * vr + 0.5 * g * hr * hr;
        const vd mass = ql + share * (qr - ql) - viscosity * (hr - hl);
        const vd push = pl + share * (pr - pl) - viscosity * (qr - ql);
        vd *f = (vd *)out + v;
        f[0] = mass;
        RD_UNROLL
        for (int d = 0; d < dim; d++)
            f[(1 + d) * m] = push * n[d] +
                             mass * vselect(mass > 0.0, l.velocity[d] - vl * n[d], r.velocity[d] - vr * n[d]);
    }
}

static void roe_average(const rd_batch *batch, const double *left, const double *right, double *out)
{
    const int dim = batch->model->dim;
    const int64_t m = batch->n / RD_LANES;
    for (int64_t v = 0; v < m; v++) {
        const water l = read_water(left, m, v, batch->dry, dim), r = read_water(right, m, v, batch->dry, dim);
        const vd wl = vsqrt(vpositive(l.u[0])), wr = vsqrt(vpositive(r.u[0])), share = vratio(wr, wl + wr);
        vd mean[3] = {0.5 * (l.u[0] + r.u[0])};
        for (int d = 0; d < dim; d++)
            mean[1 + d] = mean[0] * (l.velocity[d] + share * (r.velocity[d] - l.velocity[d]));
        vwrite(out, m, v, dim + 1, mean);
    }
}

static void flux(const rd_batch *batch, const double *u, double *out)
{
    FOR_DIM(batch->model->dim, flux_in, batch, u, out);
}

static void flux_change(const rd_batch *batch, const double *u, const double *du, double *out)
{
    FOR_DIM(batch->model->dim, flux_change_in, batch, u, du, out);
}

static void speed(const rd_batch *batch, const double *u, double *out)
{
    FOR_DIM(batch->model->dim, speed_in, batch, u, out);
}

static void hllc(const rd_batch *batch, const double *left, const double *right, const double *normal,
                 double *out)
{
    FOR_DIM(batch->model->dim, hllc_in, batch, left, right, normal, out);
}

const rd_law RD_SIMD(rd_water_law) = {flux, flux_change, speed, margin, waves, hllc, roe_average};
