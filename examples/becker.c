/* The inside of a Mach 2 shock, which Becker solved for a Prandtl number of 3/4. */
#include "common/gas.h"
#include "common/meshes.h"

#include <math.h>

#define VISCOSITY 0.1
/* In the shock's frame: the speeds before and behind it, the mass flux and the total enthalpy. */
#define FAST 2.0
#define SLOW 0.75
#define MASS_FLUX 2.0
#define ENTHALPY 4.5
#define DRIFT 0.2

/* The place is known in terms of the speed, and bisection turns that round. */
static void exact(const double x[3], double t, double *u, const void *data)
{
    (void)data;
    const double length = 8 * GAMMA * VISCOSITY / (3 * (GAMMA + 1) * MASS_FLUX);
    double low = SLOW, high = FAST, v = 0;
    for (int halving = 0; halving < 46; halving++) {
        v = (low + high) / 2;
        if (length * (FAST * log(FAST - v) - SLOW * log(v - SLOW)) / (FAST - SLOW) > x[0] - DRIFT * t)
            low = v;
        else
            high = v;
    }
    const double density = MASS_FLUX / v;
    gas_state(1, density, (double[]){v + DRIFT}, density * (ENTHALPY - v * v / 2) * (GAMMA - 1) / GAMMA, u);
}

int main(int argc, char **argv)
{
    run r = {"becker", .cells = 200, .end = 0.5};
    read_options(&r, argc, argv, "A viscous shock drifts, against its exact solution.", NULL);
    field shock = {1, 3, exact, NULL};
    double errors[3];
    r.mesh = mesh_box((box){1, {-1.5}, .upper = {1.5}}, r.cells);
    check(rd_model_create_euler(1, GAMMA, &r.model));
    check(rd_model_set_viscosity(r.model, VISCOSITY, 0.75));
    make_scheme(&r);
    check(rd_scheme_set_far_field(r.scheme, "*", NULL, evaluate_field, &shock));
    make_stepper(&r);
    check(rd_stepper_set_initial(r.stepper, evaluate_field, &shock));
    advance_in_frames(&r);
    check(rd_stepper_measure_error(r.stepper, evaluate_field, &shock, NULL, errors, NULL));
    report("density error", "%.4e", errors[0]);
    finish(&r);
}
