#include "gas.h"

#include <math.h>
#include <stdlib.h>

void gas_state(int dim, double density, const double *velocity, double pressure, double *u)
{
    u[0] = density;
    u[dim + 1] = pressure / (GAMMA - 1);
    for (int d = 0; d < dim; d++) {
        u[1 + d] = velocity ? density * velocity[d] : 0;
        u[dim + 1] += u[1 + d] * u[1 + d] / (2 * density);
    }
}

double gas_pressure(int dim, const double *u, int64_t stride)
{
    double internal = u[(dim + 1) * stride];
    for (int d = 1; d <= dim; d++)
        internal -= u[d * stride] * u[d * stride] / (2 * u[0]);
    return (GAMMA - 1) * internal;
}

void report_gas(const run *r)
{
    int32_t dim;
    int64_t n;
    check(rd_model_get_size(r->model, &dim, NULL));
    double *u = sample_at_dofs(r, &n), least = HUGE_VAL, most = -HUGE_VAL;
    for (int64_t i = 0; i < n; i++) {
        least = fmin(least, gas_pressure(dim, u + i, n));
        most = fmax(most, gas_pressure(dim, u + i, n));
    }
    free(u);
    report_range(r, "density");
    report("pressure", "%.6g to %.6g", least, most);
}
