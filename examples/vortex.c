/* An isentropic vortex drifts across a periodic square, on a jittered mesh. */
#include "common/gas.h"
#include "common/meshes.h"

#include <math.h>

#define SIDE 16.0

static void vortex(const double x[3], double t, double *u, const void *data)
{
    (void)data;
    const double dx = remainder(x[0] - t, SIDE), dy = remainder(x[1] - t, SIDE);
    const double swirl = 5 / (2 * M_PI) * exp((1 - dx * dx - dy * dy) / 2);
    const double density = pow(1 - (GAMMA - 1) / (2 * GAMMA) * swirl * swirl, 1 / (GAMMA - 1));
    gas_state(2, density, (double[]){1 - swirl * dy, 1 + swirl * dx}, pow(density, GAMMA), u);
}

int main(int argc, char **argv)
{
    run r = {"vortex", .cells = 64, .degree = 2, .end = 2};
    read_options(&r, argc, argv, "A smooth Euler flow and its error. Double --cells to see the order.", NULL);
    field exact = {2, 4, vortex, NULL};
    r.mesh = mesh_box((box){2, {-SIDE / 2, -SIDE / 2}, {SIDE / 2, SIDE / 2}, 0.2, {1, 1}}, r.cells);
    check(rd_model_create_euler(2, GAMMA, &r.model));
    make_scheme(&r);
    make_stepper(&r);
    check(rd_stepper_set_initial(r.stepper, evaluate_field, &exact));
    advance_in_frames(&r);
    double l2[4];
    check(rd_stepper_measure_error(r.stepper, evaluate_field, &exact, NULL, l2, NULL));
    report("density error", "%.4e", l2[0]);
    report_mass_change(&r);
    finish(&r);
}
