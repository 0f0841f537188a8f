/* Numerical fluxes that need nothing but a law's table. */
#include "base/simd.h"
#include "model/law.h"

/* The whole flux along the normal. */
static vd *normal_flux(const rd_law *law, rd_batch *batch, const double *u, const double *normal)
{
    const rd_model *model = batch->model;
    const int64_t n_vars = model->n_vars, m = batch->n / RD_LANES;
    vd *out = (vd *)rd_batch_take(batch, n_vars);
    rd_batch inner = *batch;
    const vd *f = (vd *)rd_batch_take(&inner, model->dim * n_vars), *n = (const vd *)normal;
    law->flux(&inner, u, (double *)f);
    for (int64_t c = 0; c < n_vars; c++)
        for (int64_t v = 0; v < m; v++) {
            vd sum = f[c * m + v] * n[v];
            for (int d = 1; d < model->dim; d++)
                sum += f[(d * n_vars + c) * m + v] * n[d * m + v];
            out[c * m + v] = sum;
        }
    for (int d = 0; d < model->dim && rd_model_is_water(model); d++)
        for (int64_t v = 0; v < m; v++)
            out[(1 + d) * m + v] +=
                0.5 * model->gravity * ((const vd *)u)[v] * ((const vd *)u)[v] * n[d * m + v];
    return out;
}

static void rusanov(const rd_law *law, rd_batch batch, const double *left, const double *right,
                    const double *normal, const double *speed, double *flux)
{
    const int64_t m = batch.n / RD_LANES;
    const vd *fl = normal_flux(law, &batch, left, normal), *fr = normal_flux(law, &batch, right, normal);
    const vd *ul = (const vd *)left, *ur = (const vd *)right;
    for (int c = 0; c < batch.model->n_vars; c++)
        for (int64_t v = 0, k = c * m; v < m; v++, k++)
            ((vd *)flux)[k] = 0.5 * (fl[k] + fr[k] - ((const vd *)speed)[v] * (ur[k] - ul[k]));
}

/* Each wave takes the flux of its upwind side, so any average serves. Where the flux bends enough for a
 * wave's speed to change sign between the states, that wave gets the bend as viscosity instead. */
static void roe(const rd_law *law, rd_batch batch, const double *left, const double *right,
                const double *normal, const double *speed, double *flux)
{
    const int64_t n_vars = batch.model->n_vars, m = batch.n / RD_LANES;
    const vd *ul = (const vd *)left, *ur = (const vd *)right;
    const vd *fl = normal_flux(law, &batch, left, normal), *fr = normal_flux(law, &batch, right, normal);
    vd *mean = (vd *)rd_batch_take(&batch, n_vars), *out = (vd *)flux;
    for (int64_t k = 0; k < n_vars * m; k++) {
        mean[k] = 0.5 * (ul[k] + ur[k]);
        out[k] = 0.5 * (fl[k] + fr[k]);
    }
    const vd *fm = normal_flux(law, &batch, (double *)mean, normal);
    if (law->roe_average)
        law->roe_average(&batch, left, right, (double *)mean);
    const vd *speeds = (vd *)rd_batch_take(&batch, n_vars + 2 * n_vars * n_vars);
    const vd *rights = speeds + n_vars * m, *lefts = rights + n_vars * n_vars * m;
    law->waves(&batch, (double *)mean, normal, (double *)speeds);

    for (int64_t w = 0; w < n_vars; w++)
        for (int64_t v = 0; v < m; v++) {
            vd jump = vsplat(0), flux_jump = jump, bend = jump;
            for (int64_t c = 0, k = v; c < n_vars; c++, k += m) {
                const vd l = lefts[w * n_vars * m + k];
                jump += l * (ur[k] - ul[k]);
                flux_jump += l * (fr[k] - fl[k]);
                bend += l * (fl[k] + fr[k] - 2.0 * fm[k]);
            }
            const vd lambda = speeds[w * m + v], bound = ((const vd *)speed)[v];
            const vd mismatch = vabs(flux_jump - lambda * jump);
            const vd spread = vmin(vratio(vmax(2.0 * vabs(bend), mismatch), vabs(jump)), bound);
            const vd upwind = batch.model->product.call ? vabs(lambda) * jump
                                                        : vselect(lambda > 0.0, flux_jump, -flux_jump);
            const vd damping = vselect(vabs(lambda) > spread, upwind, spread * jump);
            for (int64_t c = 0, k = v; c < n_vars; c++, k += m)
                out[k] -= 0.5 * damping * rights[w * n_vars * m + k];
        }
}

/* A non-conservative product acts across a jump too: along the straight path, half to each side. */
static void add_product(rd_batch batch, const vd *inner, const vd *outer, const vd *normal, vd *flux)
{
    const rd_model *model = batch.model;
    const int64_t n_vars = model->n_vars, points = batch.n / RD_LANES;
    vd *u = (vd *)rd_batch_take(&batch, n_vars), *gradient = (vd *)rd_batch_take(&batch, model->dim * n_vars),
       *product = (vd *)rd_batch_take(&batch, n_vars);
    for (int side = -1; side <= 1; side += 2) { /* two Gauss points */
        for (int64_t c = 0; c < n_vars; c++)
            for (int64_t k = c * points, q = 0; q < points; k++, q++) {
                u[k] = inner[k] + (0.5 + side * 0.28867513459481287) * (outer[k] - inner[k]);
                for (int64_t d = 0; d < model->dim; d++)
                    gradient[d * n_vars * points + k] = (outer[k] - inner[k]) * normal[d * points + q];
            }
        rd_call_pair(&batch, model->product, "non-conservative product", (double *)u, (double *)gradient,
                     n_vars, (double *)product);
        for (int64_t k = 0; k < n_vars * points; k++)
            flux[k] += 0.25 * product[k];
    }
}

void RD_SIMD(rd_riemann)(rd_riemann_kind kind, const rd_law *law, const rd_batch *batch, const double *left,
                         const double *right, const double *normal, const double *speed, double *flux)
{
    const rd_model *model = batch->model;
    if (kind == RD_HLLC) {
        law->hllc(batch, left, right, normal, flux);
    } else if (kind == RD_ROE) {
        roe(law, *batch, left, right, normal, speed, flux);
    } else if (kind == RD_HOST_RIEMANN) {
        const int32_t code = batch->fault->kind ? 0
                                                : model->riemann(batch->n, left, right, normal, batch->x,
                                                                 batch->t, flux, model->riemann_context);
        rd_batch_judge(batch, "numerical flux", code, model->n_vars, flux);
    } else {
        rusanov(law, *batch, left, right, normal, speed, flux);
    }
}

void RD_SIMD(rd_add_jump_product)(const rd_batch *batch, const double *left, const double *right,
                                  const double *normal, double *flux)
{
    if (batch->model->product.call)
        add_product(*batch, (const vd *)left, (const vd *)right, (const vd *)normal, (vd *)flux);
}
