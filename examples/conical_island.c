/* A solitary wave runs up a cone, after the experiment of Briggs, Synolakis, Harkins and Green. */
#include "common/meshes.h"
#include "common/run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define GRAVITY 9.81
#define DEPTH 0.32

static const double centre[] = {12.96, 13.80};

/* The measured height over the depth, and the x of the gauges that measured it, where the crest starts. */
typedef struct {
    double height, start;
} wave;

static void cone(const double x[3], double t, double *u, const void *data)
{
    (void)t, (void)data;
    u[0] = fmin(fmax((3.6 - hypot(x[0] - centre[0], x[1] - centre[1])) / 4, 0), 0.625) - DEPTH;
}

static void solitary_wave(const double x[3], double t, double *u, const void *data)
{
    const wave *w = data;
    const double crest = w->start + t * sqrt(GRAVITY * DEPTH * (1 + w->height));
    const double rise = w->height * DEPTH / pow(cosh(sqrt(0.75 * w->height) * (x[0] - crest) / DEPTH), 2);
    double bed;
    cone(x, t, &bed, NULL);
    u[0] = fmax(rise - bed, 0);
    u[1] = u[0] * 2 * (sqrt(GRAVITY * (DEPTH + rise)) - sqrt(GRAVITY * DEPTH));
    u[2] = 0;
}

/* Rings from the crest's edge to the basin's, closest where the shore moves. */
static rd_mesh *mesh_round_island(int64_t sectors)
{
    const double finest = 4.8 / (double)sectors;
    ring *rings = allocate(3 * sectors + 2, sizeof *rings);
    int64_t n = 0;
    double radius = 1.1;
    while (radius < 13) {
        rings[n++] = (ring){radius, sectors};
        radius += finest * fmin(1 + 3 * fmax(radius - 2.4, 0), 8);
    }
    rd_mesh *mesh = mesh_rings(centre, n, rings);
    free(rings);
    return mesh;
}

/* Angles as in the laboratory's tables: 270 degrees faces the wave. */
static void report_runup(const run *r)
{
    for (int k = 0; k < 16; k++) {
        const double angle = k * M_PI / 8, end[] = {centre[0] + 3 * sin(angle), centre[1] - 3 * cos(angle)};
        double height;
        check(rd_stepper_get_runup(r->stepper, centre, end, 0, &height, NULL));
        report("run-up by angle", "%g %.5f", 22.5 * k, height);
    }
    double highest;
    check(rd_stepper_get_runup(r->stepper, NULL, NULL, 0, &highest, NULL));
    report("run-up", "%.5f", highest);
}

int main(int argc, char **argv)
{
    run r = {"conical_island", .cells = 240, .end = 10};
    const char *name = "B";
    double manning = 0.013; /* the handbook value for smooth concrete */
    read_options(&r, argc, argv, "Run-up on a conical island. --cells counts the sectors round it.",
                 (option[]){{"case", "A, B or C", .text = &name},
                            {"manning", "the floor's roughness", .real = &manning},
                            {0}});
    require(strlen(name) == 1 && strchr("ABC", *name), "--case must be A, B or C");
    /* The heights that the incident gauges recorded. Case B's is 9 % below the one usually quoted. */
    static const wave waves[] = {{0.0445, 5.76}, {0.0874, 6.82}, {0.1793, 7.56}};
    field bed = {2, 1, cone, NULL}, incoming = {2, 3, solitary_wave, &waves[*name - 'A']};
    r.mesh = mesh_round_island(r.cells);
    check(rd_model_create_shallow_water(2, GRAVITY, &r.model));
    check(rd_model_set_bed(r.model, evaluate_field, NULL, &bed));
    check(rd_model_set_manning_values(r.model, 1, &manning));
    make_scheme(&r);
    check(rd_scheme_set_far_field(r.scheme, "*", NULL, evaluate_field, &incoming));
    make_stepper(&r);
    check(rd_stepper_set_initial(r.stepper, evaluate_field, &incoming));
    check(rd_stepper_add_gauge(r.stepper, "6", (double[]){9.36, 13.80}));
    check(rd_stepper_add_gauge(r.stepper, "9", (double[]){10.36, 13.80}));
    check(rd_stepper_add_gauge(r.stepper, "16", (double[]){12.96, 11.22}));
    check(rd_stepper_add_gauge(r.stepper, "22", (double[]){15.56, 13.80}));
    check(rd_stepper_track_envelopes(r.stepper, 0, 0));
    advance_in_frames(&r);
    check(rd_stepper_write_gauges(r.stepper, result_path(&r, ".csv")));
    report_runup(&r);
    finish(&r);
}
