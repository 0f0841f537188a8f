/* Synolakis's solitary wave on a plane beach. The offshore depth and gravity are 1; x grows seaward. */
#include "common/meshes.h"
#include "common/run.h"

#include <math.h>

#define TOE 19.85

static void slope(const double x[3], double t, double *u, const void *data)
{
    (void)t, (void)data;
    u[0] = -fmin(x[0] / TOE, 1);
}

static void solitary_wave(const double x[3], double t, double *u, const void *data)
{
    const double height = *(const double *)data, k = sqrt(0.75 * height);
    const double rise = height / pow(cosh(k * (x[0] - TOE) - acosh(sqrt(20))), 2);
    double bed;
    slope(x, t, &bed, NULL);
    u[0] = fmax(rise - bed, 0);
    u[1] = -rise * u[0];
}

int main(int argc, char **argv)
{
    run r = {"beach", .cells = 4600, .end = 120, .frames = 24};
    double height = 0.019, runup;
    read_options(&r, argc, argv, "A solitary wave climbs a 1:19.85 beach. Writes the series of two gauges.",
                 (option[]){{"height", "of the wave, over the depth", .real = &height}, {0}});
    require(height > 0, "--height must be positive");
    field bed = {1, 1, slope, NULL};
    r.mesh = mesh_box((box){1, .lower = {-15}, .upper = {100}}, r.cells);
    check(rd_model_create_shallow_water(1, 1, &r.model));
    check(rd_model_set_bed(r.model, evaluate_field, NULL, &bed));
    make_scheme(&r);
    check(rd_scheme_set_wall(r.scheme, "left"));
    check(rd_scheme_set_wave(r.scheme, "right", 0, NULL, NULL));
    make_stepper(&r);
    check(rd_stepper_set_initial(r.stepper, evaluate_field, &(field){1, 2, solitary_wave, &height}));
    check(rd_stepper_add_gauge(r.stepper, "near", (double[]){0.25}));
    check(rd_stepper_add_gauge(r.stepper, "far", (double[]){9.95}));
    check(rd_stepper_track_envelopes(r.stepper, 0, 0));
    advance_in_frames(&r);
    check(rd_stepper_write_gauges(r.stepper, result_path(&r, ".csv")));
    check(rd_stepper_get_runup(r.stepper, NULL, NULL, 0, &runup, NULL));
    report("run-up", "%.5f", runup);
    finish(&r);
}
