/* Linear advection, f = a u, and Burgers, f = a u^2 / 2. */
#include "base/simd.h"
#include "model/law.h"

RD_INLINE vd slope(const rd_model *model, vd u)
{
    return model->kind == RD_BURGERS ? u : vsplat(1);
}

static void flux(const rd_batch *batch, const double *u, double *out)
{
    const rd_model *model = batch->model;
    const int64_t m = batch->n / RD_LANES;
    const vd *state = (const vd *)u;
    for (int d = 0; d < model->dim; d++)
        for (int64_t v = 0; v < m; v++)
            ((vd *)out)[d * m + v] = model->direction[d] * state[v] * slope(model, 0.5 * state[v]);
}

static void flux_change(const rd_batch *batch, const double *u, const double *du, double *out)
{
    const rd_model *model = batch->model;
    const int64_t m = batch->n / RD_LANES;
    for (int d = 0; d < model->dim; d++)
        for (int64_t v = 0; v < m; v++)
            ((vd *)out)[d * m + v] =
                model->direction[d] * slope(model, ((const vd *)u)[v]) * ((const vd *)du)[v];
}

static void speed(const rd_batch *batch, const double *u, double *out)
{
    const double *a = batch->model->direction;
    const double length = hypot(hypot(a[0], a[1]), a[2]);
    for (int64_t v = 0; v < batch->n / RD_LANES; v++)
        ((vd *)out)[v] = length * vabs(slope(batch->model, ((const vd *)u)[v]));
}

static void waves(const rd_batch *batch, const double *u, const double *normal, double *out)
{
    const rd_model *model = batch->model;
    const int64_t m = batch->n / RD_LANES;
    for (int64_t v = 0; v < m; v++) {
        vd along = vsplat(0);
        for (int d = 0; d < model->dim; d++)
            along += model->direction[d] * ((const vd *)normal)[d * m + v];
        vwrite(out, m, v, 3, (vd[]){along * slope(model, ((const vd *)u)[v]), vsplat(1), vsplat(1)});
    }
}

const rd_law RD_SIMD(rd_scalar_law) = {
    .flux = flux, .flux_change = flux_change, .speed = speed, .waves = waves};
