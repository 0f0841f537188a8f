/* A circular shock runs into a density wave: section 7.1 of the paper (see librd(7)). */
#include "common/gas.h"
#include "common/meshes.h"

#include <math.h>
#include <stdlib.h>

/* The paper misprints the speed, which is that behind a Mach 3 shock, and the amplitude. */
static void shock_and_wave(const double x[3], double t, double *u, const void *data)
{
    (void)t, (void)data;
    const double radius = hypot(x[0], x[1]), scale = radius > 0 ? 2.629369 / radius : 0;
    if (radius <= 1)
        gas_state(2, 3.857143, (double[]){scale * x[0], scale * x[1]}, 10.333333, u);
    else
        gas_state(2, 1 + 0.2 * sin(5 * fmin(radius, 4)), NULL, 1, u);
}

static rd_mesh *mesh_disc(double radius, int64_t n)
{
    ring *rings = allocate(n + 1, sizeof *rings);
    for (int64_t k = 0; k <= n; k++)
        rings[k] = (ring){radius * (double)k / (double)n, k ? 6 * k : 1};
    rd_mesh *mesh = mesh_rings((double[]){0, 0}, n + 1, rings);
    free(rings);
    return mesh;
}

int main(int argc, char **argv)
{
    run r = {"shu_osher", .cells = 27, .degree = 2, .end = 1.8, .frames = 9};
    read_options(&r, argc, argv, "Shu and Osher's problem on a disc. --cells counts its rings.", NULL);
    r.mesh = mesh_disc(6, r.cells);
    check(rd_model_create_euler(2, GAMMA, &r.model));
    make_scheme(&r);
    check(rd_scheme_set_wall(r.scheme, "*"));
    make_stepper(&r);
    check(rd_stepper_set_initial(r.stepper, evaluate_field, &(field){2, 4, shock_and_wave, NULL}));
    advance_in_frames(&r);
    report_gas(&r);
    report_mass_change(&r);
    finish(&r);
}
