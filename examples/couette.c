/* A gas between a wall at rest and a sliding, warmer lid, heated by its own friction. */
#include "common/gas.h"
#include "common/meshes.h"

#include <math.h>

#define VISCOSITY 0.05
#define PRANDTL 0.72
#define COLD 0.8

static void report_errors(const run *r, bool adiabatic)
{
    const double heating = PRANDTL * (GAMMA - 1) / (2 * GAMMA);
    double velocity = 0, temperature = 0;
    for (int k = 0; k <= 200; k++) {
        const double y = k / 200.0;
        const double exact =
            adiabatic ? 1 + heating * (1 - y * y) : COLD + (1 - COLD) * y + heating * y * (1 - y);
        double u[4];
        check(rd_stepper_sample(r->stepper, 1, (double[]){0.3, y}, u));
        velocity = fmax(velocity, fabs(u[1] / u[0] - y));
        temperature = fmax(temperature, fabs(gas_pressure(2, u, 1) / u[0] - exact));
    }
    report("velocity error", "%.4e", velocity);
    report("temperature error", "%.4e", temperature);
}

int main(int argc, char **argv)
{
    run r = {"couette", .cells = 24};
    bool adiabatic = false;
    double rest[4], friction[2];
    read_options(&r, argc, argv, "Steady compressible Couette flow, against its exact solution.",
                 (option[]){{"adiabatic", "insulate the wall at rest", .flag = &adiabatic}, {0}});
    r.mesh = mesh_box((box){2, {0, 0}, {1, 1}, 0.2, {1, 0}}, r.cells);
    check(rd_model_create_euler(2, GAMMA, &r.model));
    check(rd_model_set_viscosity(r.model, VISCOSITY, PRANDTL));
    make_scheme(&r);
    check(rd_scheme_set_no_slip(r.scheme, "bottom", NULL, adiabatic ? 0 : COLD));
    check(rd_scheme_set_no_slip(r.scheme, "top", (double[]){1, 0}, 1));
    make_stepper(&r);
    gas_state(2, 1, NULL, 1, rest);
    start_uniform(&r, rest);
    check(rd_stepper_solve_steady(r.stepper, 1e-10, 0));
    check(rd_stepper_write(r.stepper, result_path(&r, ".vtu")));
    check(rd_stepper_get_force(r.stepper, "bottom", NULL, friction));
    report_errors(&r, adiabatic);
    report("friction over the exact one", "%.6f", friction[0] / VISCOSITY);
    finish(&r);
}
