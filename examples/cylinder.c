/* A bow shock forms ahead of a cylinder that is suddenly put in a supersonic stream. */
#include "common/gas.h"
#include "common/meshes.h"

#include <math.h>
#include <stdlib.h>

#define RADIUS 0.5
#define FAR_RADIUS 4.0

static rd_mesh *mesh_annulus(int64_t sectors)
{
    const int64_t n = sectors / 3 + 1;
    ring *rings = allocate(n + 1, sizeof *rings);
    for (int64_t k = 0; k <= n; k++)
        rings[k] = (ring){RADIUS * pow(FAR_RADIUS / RADIUS, (double)k / (double)n), sectors};
    rd_mesh *mesh = mesh_rings((double[]){0, 0}, n + 1, rings);
    free(rings);
    return mesh;
}

static void on_cylinder(const double x[3], double t, double *u, const void *data)
{
    (void)t, (void)data;
    u[0] = hypot(x[0], x[1]) < RADIUS;
}

/* Rayleigh's formula for the pressure at rest behind a normal shock, over the stream's. */
static double pitot_pressure(double mach)
{
    const double jump = (2 * GAMMA * mach * mach - (GAMMA - 1)) / (GAMMA + 1);
    return jump * pow((GAMMA + 1) * mach * mach / (2 * jump), GAMMA / (GAMMA - 1));
}

int main(int argc, char **argv)
{
    run r = {"cylinder", .cells = 180, .end = 3};
    double mach = 3, stream[4], nose[4];
    read_options(&r, argc, argv, "Supersonic flow past a cylinder. --cells counts the sectors round it.",
                 (option[]){{"mach", "of the stream", .real = &mach}, {0}});
    require(mach > 1, "--mach must exceed 1");
    gas_state(2, GAMMA, (double[]){mach, 0}, 1, stream);
    r.mesh = mesh_annulus(r.cells);
    check(rd_mesh_tag_where(r.mesh, "cylinder", evaluate_field, &(field){2, 1, on_cylinder, NULL}));
    check(rd_model_create_euler(2, GAMMA, &r.model));
    make_scheme(&r);
    check(rd_scheme_set_far_field(r.scheme, "*", stream, NULL, NULL));
    check(rd_scheme_set_wall(r.scheme, "cylinder"));
    make_stepper(&r);
    start_uniform(&r, stream);
    advance_in_frames(&r);
    check(rd_stepper_sample(r.stepper, 1, (double[]){-RADIUS, 0}, nose));
    report("nose pressure", "%.4f computed, %.4f in theory", gas_pressure(2, nose, 1), pitot_pressure(mach));
    report_gas(&r);
    finish(&r);
}
