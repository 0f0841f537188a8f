#include "model/law.h"

#include <math.h>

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

void rd_law_margin(const rd_law *law, const rd_batch *batch, const double *u, double *margin)
{
    const rd_model *model = batch->model;
    const int64_t n = batch->n;
    if (law->margin)
        law->margin(batch, u, margin);
    else
        for (int64_t i = 0; i < n; i++)
            margin[i] = 1;
    if (model->margin.call) {
        double *hosts = batch->work;
        rd_call_state(batch, model->margin, "admissible set", u, 1, hosts);
        for (int64_t i = 0; i < n; i++)
            margin[i] = hosts[i] < margin[i] ? hosts[i] : margin[i];
    }
    for (int c = 0; c < model->n_vars; c++) {
#pragma omp simd
        for (int64_t i = 0; i < n; i++)
            margin[i] = fabs(u[c * n + i]) < HUGE_VAL ? margin[i] : -1;
    }
}
