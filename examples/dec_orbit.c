/* Deferred correction on the host's own residual: one turn of a Kepler orbit, at each order. */
#include "common/driver.h"

#include <math.h>
#include <stdio.h>

/* u is position, then velocity. */
static int32_t kepler(int64_t n, const double *u, const double *rate, double t, double *residual,
                      void *context)
{
    (void)n, (void)t, (void)context;
    const double pull = pow(hypot(u[0], u[1]), -3);
    for (int d = 0; d < 2; d++) {
        residual[d] = rate[d] - u[2 + d];
        residual[2 + d] = rate[2 + d] + pull * u[d];
    }
    return RD_CALLBACK_OK;
}

/* How far from its start the body is after one period. */
static double miss(int32_t order, int64_t steps)
{
    const double eccentricity = 0.2, dt = 2 * acos(-1) / (double)steps;
    double u[4] = {1 - eccentricity, 0, 0, sqrt((1 + eccentricity) / (1 - eccentricity))};
    rd_dec *dec = NULL;
    check(rd_dec_create(4, order, kepler, NULL, NULL, &dec));
    for (int64_t k = 0; k < steps; k++)
        check(rd_dec_step(dec, (double)k * dt, dt, u));
    rd_dec_destroy(&dec);
    return hypot(u[0] - (1 - eccentricity), u[1]);
}

int main(int argc, char **argv)
{
    int64_t steps = 60;
    parse_options(argc, argv, "Deferred correction of order 1 to 8 on a Kepler orbit.",
                  (option[]){{"steps", "in the coarser of two runs", .integer = &steps}, {0}});
    if (steps < 1) {
        fprintf(stderr, "--steps must be positive\n");
        return 2;
    }
    for (int32_t order = 1; order <= 8; order++) {
        const double coarse = miss(order, steps), fine = miss(order, 2 * steps);
        char name[32];
        snprintf(name, sizeof name, "order %d", (int)order);
        report(name, "error %.2e, measured order %.2f", fine, log2(coarse / fine));
    }
    return 0;
}
