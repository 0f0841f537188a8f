/* The setters of the viscous flux. */
#include "model/model.h"

#include <math.h>

static rd_status check_diffusive(const rd_model *model, const char *function)
{
    RD_TRY(rd_model_check_settable(model, -1, function));
    if (rd_model_is_water(model))
        return RD_FAIL(RD_ERROR_UNSUPPORTED,
                       "%s: shallow water takes no viscous flux, which would not respect its dry land",
                       function);
    return RD_OK;
}

rd_status rd_model_set_diffusivity(rd_model *model, double diffusivity)
{
    RD_TRY(check_diffusive(model, __func__));
    RD_REQUIRE(diffusivity >= 0 && isfinite(diffusivity),
               "the diffusivity is %g, and must be finite and not negative", diffusivity);
    model->diffusivity = diffusivity;
    return RD_OK;
}

rd_status rd_model_set_viscosity(rd_model *model, double viscosity, double prandtl)
{
    RD_TRY(rd_model_check_settable(model, RD_EULER, __func__));
    RD_REQUIRE(viscosity >= 0 && isfinite(viscosity),
               "the viscosity is %g, and must be finite and not negative", viscosity);
    RD_REQUIRE(prandtl > 0, "the Prandtl number is %g, and must be positive", prandtl);
    model->viscosity = viscosity;
    model->conduction = model->gamma * viscosity / prandtl;
    return RD_OK;
}

rd_status rd_model_set_viscous_flux(rd_model *model, rd_pair_fn flux, void *context)
{
    RD_TRY(check_diffusive(model, __func__));
    model->viscous_flux = (rd_pair_hook){flux, context};
    return RD_OK;
}
