/* A small wave crosses a lake over a submerged hump: section 7.2 of the paper (see librd(7)). */
#include "common/meshes.h"
#include "common/run.h"

#include <math.h>
#include <stdlib.h>

static void hump(const double x[3], double t, double *u, const void *data)
{
    (void)t, (void)data;
    u[0] = 0.8 * exp(-5 * pow(x[0] - 0.9, 2) - 50 * pow(x[1] - 0.5, 2));
}

static void raised_strip(const double x[3], double t, double *u, const void *data)
{
    (void)t;
    u[0] = 1 + (x[0] > 0.05 && x[0] < 0.15 ? *(const double *)data : 0);
}

static void report_level(const run *r)
{
    int64_t n;
    check(rd_space_get_size(r->space, &n, NULL));
    double *u = allocate(3 * n, sizeof *u), *bed = allocate(n, sizeof *bed), least = HUGE_VAL,
           most = -HUGE_VAL;
    check(rd_stepper_get_state(r->stepper, u));
    check(rd_stepper_get_bed(r->stepper, bed, NULL));
    for (int64_t i = 0; i < n; i++) {
        least = fmin(least, u[i] + bed[i] - 1);
        most = fmax(most, u[i] + bed[i] - 1);
    }
    report("rise", "%.4g to %.4g", least, most);
    free(u);
    free(bed);
}

int main(int argc, char **argv)
{
    run r = {"hump", .cells = 240, .end = 0.48, .frames = 16};
    double height = 0.01;
    read_options(&r, argc, argv, "A wave over a hump, in a lake that otherwise stays exactly at rest.",
                 (option[]){{"height", "of the raised strip", .real = &height}, {0}});
    field bed = {2, 1, hump, NULL}, level = {2, 1, raised_strip, &height};
    r.mesh = mesh_box((box){2, .upper = {2, 1}}, r.cells);
    check(rd_model_create_shallow_water(2, 9.81, &r.model));
    check(rd_model_set_bed(r.model, evaluate_field, NULL, &bed));
    make_scheme(&r);
    check(rd_scheme_set_wall(r.scheme, "*"));
    check(rd_scheme_set_wave(r.scheme, "left", 1, NULL, NULL));
    check(rd_scheme_set_wave(r.scheme, "right", 1, NULL, NULL));
    make_stepper(&r);
    check(rd_stepper_set_lake(r.stepper, 0, evaluate_field, &level));
    advance_in_frames(&r);
    report_level(&r);
    finish(&r);
}
