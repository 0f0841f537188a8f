/* Steady inviscid flow past an aerofoil of unit chord. */
#include "common/gas.h"

#include <math.h>
#include <stdlib.h>

static void report_figures(const run *r, const char *wall, double mach, double angle)
{
    int64_t count;
    double force[2];
    check(rd_stepper_get_history(r->stepper, &count, NULL));
    double *history = allocate(count, sizeof *history);
    check(rd_stepper_get_history(r->stepper, NULL, history));
    check(rd_stepper_get_force(r->stepper, wall, force, NULL));
    report("residual drop", "%.5g", 1 / history[count - 1]);
    free(history);
    report("lift", "%.5f", (force[1] * cos(angle) - force[0] * sin(angle)) / (mach * mach / 2));
    report("drag", "%.5f", (force[0] * cos(angle) + force[1] * sin(angle)) / (mach * mach / 2));
}

int main(int argc, char **argv)
{
    run r = {.name = "naca0012"};
    const char *path = "", *wall = "airfoil";
    double mach = 0.8, degrees = 1.25, tolerance = 1e-8, stream[4];
    int64_t iterations = 20000;
    read_options(&r, argc, argv, "Transonic flow past an aerofoil, with its lift and drag coefficients.",
                 (option[]){{"mesh", "a file, such as SU2's mesh_NACA0012_inv.su2", .text = &path},
                            {"wall", "the aerofoil's boundary; others are far field", .text = &wall},
                            {"mach", "of the free stream", .real = &mach},
                            {"angle", "of attack, in degrees", .real = &degrees},
                            {"tolerance", "for the residual, over its largest", .real = &tolerance},
                            {"iterations", "at most", .integer = &iterations},
                            {0}});
    require(*path != '\0', "this case needs --mesh");
    require(mach > 0, "--mach must be positive");
    const double angle = degrees * M_PI / 180;
    gas_state(2, 1, (double[]){mach * cos(angle), mach * sin(angle)}, 1 / GAMMA, stream);
    check(rd_mesh_read(path, 0, &r.mesh));
    check(rd_model_create_euler(2, GAMMA, &r.model));
    make_scheme(&r);
    check(rd_scheme_set_wall(r.scheme, wall));
    check(rd_scheme_set_far_field(r.scheme, "*", stream, NULL, NULL));
    make_stepper(&r);
    start_uniform(&r, stream);
    const rd_status status = rd_stepper_solve_steady(r.stepper, tolerance, iterations);
    if (status != RD_ERROR_NO_CONVERGENCE)
        check(status);
    check(rd_stepper_write(r.stepper, result_path(&r, ".vtu")));
    report_figures(&r, wall, mach, angle);
    finish(&r);
    check(status);
}
