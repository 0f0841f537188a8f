/* Thacker's radial oscillation in a paraboloid: an exact solution with a moving shore. */
#include "common/meshes.h"
#include "common/run.h"

#include <math.h>

#define GRAVITY 9.81
#define DEPTH 0.1 /* at the centre, at rest; the shore is then at radius 1 */
#define FIRST_SHORE 0.8

static double frequency(void)
{
    return sqrt(8 * GRAVITY * DEPTH);
}

static void bowl(const double x[3], double t, double *u, const void *data)
{
    (void)t, (void)data;
    u[0] = DEPTH * (pow(x[0] - 2, 2) + pow(x[1] - 2, 2) - 1);
}

static void oscillation(const double x[3], double t, double *u, const void *data)
{
    (void)data;
    const double a = (1 - FIRST_SHORE * FIRST_SHORE) / (1 + FIRST_SHORE * FIRST_SHORE);
    const double phase = 1 - a * cos(frequency() * t), squeeze = sqrt(1 - a * a) / phase;
    u[0] = fmax(DEPTH * squeeze * (1 - squeeze * (pow(x[0] - 2, 2) + pow(x[1] - 2, 2))), 0);
    for (int d = 0; d < 2; d++)
        u[1 + d] = u[0] * frequency() * a * sin(frequency() * t) / (2 * phase) * (x[d] - 2);
}

int main(int argc, char **argv)
{
    run r = {"thacker", .cells = 200, .end = 3 * 2 * M_PI / frequency(), .frames = 12};
    read_options(&r, argc, argv, "Water sloshes in a bowl for three periods, against the exact solution.",
                 NULL);
    field bed = {2, 1, bowl, NULL}, exact = {2, 3, oscillation, NULL};
    r.mesh = mesh_box((box){2, .upper = {4, 4}}, r.cells);
    check(rd_model_create_shallow_water(2, GRAVITY, &r.model));
    check(rd_model_set_bed(r.model, evaluate_field, NULL, &bed));
    make_scheme(&r);
    check(rd_scheme_set_wall(r.scheme, "*"));
    make_stepper(&r);
    check(rd_stepper_set_initial(r.stepper, evaluate_field, &exact));
    advance_in_frames(&r);
    double l1[3], area;
    check(rd_stepper_measure_error(r.stepper, evaluate_field, &exact, l1, NULL, NULL));
    check(rd_mesh_get_measure(r.mesh, &area));
    report("mean depth error", "%.4e", l1[0] / area);
    report_range(&r, "depth");
    report_mass_change(&r);
    finish(&r);
}
