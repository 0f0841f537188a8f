/* The viscous flux f_v(u, grad u), whose divergence stands on the right of the law. */
#ifndef RD_MODEL_VISCOUS_H
#define RD_MODEL_VISCOUS_H

#include "model/law.h"

static inline bool rd_model_is_viscous(const rd_model *model)
{
    return model->viscous_flux.call || model->viscosity > 0 || model->diffusivity > 0;
}

/* From gradient[d][c], out[d][c]: the sum of what the model has been given. */
RD_SIMD_DECLARE(rd_law_pair, rd_viscous_flux);

/* A bound on the diffusion coefficients. The host's flux is probed with changes of the gradient that are
 * small against magnitude * `per_length`. */
typedef void rd_diffusion_bound(const rd_batch *batch, const double *u, const double *gradient,
                                const double *per_length, double *out);
RD_SIMD_DECLARE(rd_diffusion_bound, rd_bound_diffusion);

#endif
