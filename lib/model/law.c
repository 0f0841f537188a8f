#include "model/law.h"

const rd_law *rd_law_of(const rd_model *model, rd_isa isa)
{
    switch (model->kind) {
    case RD_EULER:
        return RD_SIMD_PICK(const rd_law, rd_euler_law, isa);
    case RD_SHALLOW_WATER:
        return RD_SIMD_PICK(const rd_law, rd_water_law, isa);
    case RD_HOST_LAW:
        return RD_SIMD_PICK(const rd_law, rd_host_law, isa);
    default:
        return RD_SIMD_PICK(const rd_law, rd_scalar_law, isa);
    }
}
