#include "base/simd.h"
#include "model/viscous.h"

/* Newton's stress with Stokes's hypothesis, and Fourier's law on the internal energy. */
RD_INLINE void add_navier_stokes(const rd_batch *batch, const vd *u, const vd *gradient, vd *out, int dim)
{
    const int64_t m = batch->n / RD_LANES, n_vars = dim + 2, last = (dim + 1) * m;
    const double viscosity = batch->model->viscosity, conduction = batch->model->conduction;
    for (int64_t v = 0; v < m; v++) {
        const vd volume = vratio(vsplat(1), u[v]), energy = u[last + v] * volume;
        vd velocity[RD_MAX_DIM], shear[RD_MAX_DIM][RD_MAX_DIM], expansion = vsplat(0);
        for (int64_t k = 0; k < dim; k++)
            velocity[k] = u[(1 + k) * m + v] * volume;
        for (int64_t d = 0; d < dim; d++) {
            const vd *along = gradient + d * n_vars * m + v;
            for (int64_t k = 0; k < dim; k++)
                shear[d][k] = (along[(1 + k) * m] - velocity[k] * along[0]) * volume;
            expansion += shear[d][d];
        }
        for (int64_t d = 0; d < dim; d++) {
            const vd *along = gradient + d * n_vars * m + v;
            vd *flux = out + d * n_vars * m + v;
            flux[last] +=
                conduction * ((along[last] - energy * along[0]) * volume - vdot(velocity, shear[d], dim));
            for (int64_t k = 0; k < dim; k++) {
                const vd stress =
                    viscosity * (shear[d][k] + shear[k][d] - (k == d ? 2.0 / 3 : 0.0) * expansion);
                flux[(1 + k) * m] += stress;
                flux[last] += stress * velocity[k];
            }
        }
    }
}

static void call_host(const rd_batch *batch, const double *u, const double *gradient, double *out)
{
    const rd_model *model = batch->model;
    rd_call_pair(batch, model->viscous_flux, "viscous flux", u, gradient, (int64_t)model->dim * model->n_vars,
                 out);
}

void RD_SIMD(rd_viscous_flux)(const rd_batch *batch, const double *u, const double *gradient, double *out)
{
    const rd_model *model = batch->model;
    const int64_t size = batch->n * model->dim * model->n_vars;
    if (model->viscous_flux.call)
        call_host(batch, u, gradient, out);
    else
        memset(out, 0, (size_t)size * sizeof *out);
    for (int64_t k = 0; k < size / RD_LANES && model->diffusivity > 0; k++)
        ((vd *)out)[k] += model->diffusivity * ((const vd *)gradient)[k];
    if (model->viscosity > 0)
        RD_FOR_DIM(model->dim, add_navier_stokes, batch, (const vd *)u, (const vd *)gradient, (vd *)out);
}

/* The trace of d f_v / d grad u in the worst direction, which bounds eigenvalues that are not negative. */
static void bound_host(rd_batch batch, const double *u, const double *gradient, const vd *per_length, vd *out)
{
    const int64_t n_vars = batch.model->n_vars, rows = batch.model->dim * n_vars, m = batch.n / RD_LANES;
    vd *flux = (vd *)rd_batch_take(&batch, rows), *moved = (vd *)rd_batch_take(&batch, rows),
       *changed = (vd *)rd_batch_take(&batch, rows), *trace = (vd *)rd_batch_take(&batch, 1);
    call_host(&batch, u, gradient, (double *)flux);
    memcpy(moved, gradient, (size_t)(rows * m) * sizeof *moved);
    for (int64_t r = 0; r < rows; r++) {
        const double size = batch.magnitude[r % n_vars], nudge = 1e-4 * (size > 1e-100 ? size : 1);
        for (int64_t v = 0; v < m; v++)
            moved[r * m + v] += nudge * per_length[v];
        call_host(&batch, u, (double *)moved, (double *)changed);
        for (int64_t v = 0, k = r * m; v < m; v++, k++) {
            moved[k] = ((const vd *)gradient)[k];
            trace[v] =
                (r % n_vars ? trace[v] : vsplat(0)) + vabs(changed[k] - flux[k]) / (nudge * per_length[v]);
            out[v] = vmax(out[v], trace[v]);
        }
    }
}

void RD_SIMD(rd_bound_diffusion)(const rd_batch *batch, const double *u, const double *gradient,
                                 const double *per_length, double *out)
{
    const rd_model *model = batch->model;
    const double stress = 4.0 / 3 * model->viscosity,
                 dynamic = stress > model->conduction ? stress : model->conduction;
    memset(out, 0, (size_t)batch->n * sizeof *out);
    if (model->viscous_flux.call)
        bound_host(*batch, u, gradient, (const vd *)per_length, (vd *)out);
    for (int64_t v = 0; v < batch->n / RD_LANES; v++)
        ((vd *)out)[v] += model->diffusivity + vratio(vsplat(dynamic), ((const vd *)u)[v]);
}
