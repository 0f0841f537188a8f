/* The tables of sections 7.2 and 7.4 of the paper (see librd(7)): an adapted mesh against fixed ones. */
#include "common/driver.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <time.h>

#define GRAVITY 9.81
#define BASIN_DEPTH 0.32
#define WAVE_HEIGHT 0.096 /* over the depth: the experiment's case B */

enum { FRAMES = 4, SAMPLES = 20000, ALL_SAMPLES = FRAMES * SAMPLES };

static int32_t hump(int64_t n, const double *x, double t, double *bed, void *context)
{
    (void)t, (void)context;
    for (int64_t i = 0; i < n; i++)
        bed[i] = 0.8 * exp(-5 * pow(x[i] - 0.9, 2) - 50 * pow(x[n + i] - 0.5, 2));
    return RD_CALLBACK_OK;
}

static int32_t raised_strip(int64_t n, const double *x, double t, double *level, void *context)
{
    (void)t, (void)context;
    for (int64_t i = 0; i < n; i++)
        level[i] = x[i] > 0.05 && x[i] < 0.15 ? 1.01 : 1;
    return RD_CALLBACK_OK;
}

static int32_t cone(int64_t n, const double *x, double t, double *bed, void *context)
{
    (void)t, (void)context;
    for (int64_t i = 0; i < n; i++) {
        const double height = (3.6 - sqrt(pow(x[i] - 12.96, 2) + pow(x[n + i] - 13.8, 2))) / 4;
        bed[i] = (height < 0 ? 0 : height > 0.625 ? 0.625 : height) - BASIN_DEPTH;
    }
    return RD_CALLBACK_OK;
}

static int32_t solitary_wave(int64_t n, const double *x, double t, double *u, void *context)
{
    const double crest = 6.82 + t * sqrt(GRAVITY * BASIN_DEPTH * (1 + WAVE_HEIGHT));
    cone(n, x, t, u, context);
    for (int64_t i = 0; i < n; i++) {
        const double rise =
            WAVE_HEIGHT * BASIN_DEPTH / pow(cosh(sqrt(0.75 * WAVE_HEIGHT) * (x[i] - crest) / BASIN_DEPTH), 2);
        u[i] = fmax(rise - u[i], 0);
        u[n + i] = u[i] * 2 * (sqrt(GRAVITY * (BASIN_DEPTH + rise)) - sqrt(GRAVITY * BASIN_DEPTH));
        u[2 * n + i] = 0;
    }
    return RD_CALLBACK_OK;
}

typedef struct {
    const char *name;
    rd_field_fn bed;
    double size[2], end;
    int64_t coarse, fine; /* cells along x */
} problem;

typedef struct {
    int64_t nodes, steps;
    double seconds;
    double levels[ALL_SAMPLES], depths[ALL_SAMPLES];
} result;

static rd_scheme *make_scheme(const problem *p, int64_t cells, int64_t *nodes)
{
    rd_mesh *mesh;
    rd_space *space;
    rd_model *model;
    rd_scheme *scheme;
    const int64_t counts[] = {cells, llround((double)cells * p->size[1] / p->size[0])};
    check(rd_mesh_create_box(2, (double[]){0, 0}, p->size, counts, NULL, 0.15, 0, &mesh));
    check(rd_space_create(mesh, 1, 1, RD_BASIS_BERNSTEIN, &space));
    check(rd_space_get_size(space, nodes, NULL));
    check(rd_model_create_shallow_water(2, GRAVITY, &model));
    check(rd_model_set_bed(model, p->bed, NULL, NULL));
    check(rd_scheme_create(space, model, NULL, &scheme));
    if (p->bed == hump) {
        check(rd_scheme_set_wall(scheme, "*"));
        check(rd_scheme_set_wave(scheme, "left", 1, NULL, NULL));
        check(rd_scheme_set_wave(scheme, "right", 1, NULL, NULL));
    } else {
        check(rd_scheme_set_far_field(scheme, "*", NULL, solitary_wave, NULL));
    }
    rd_model_destroy(&model);
    rd_space_destroy(&space);
    rd_mesh_destroy(&mesh);
    return scheme;
}

/* At points that fill the domain evenly, and line up with no mesh. */
static void sample(const problem *p, const rd_stepper *stepper, double *levels, double *depths)
{
    double *x = allocate(SAMPLES, 2 * sizeof *x), *u = allocate(SAMPLES, 3 * sizeof *u);
    for (int i = 0; i < SAMPLES; i++) {
        x[i] = p->size[0] * (i + 0.5) / SAMPLES;
        x[SAMPLES + i] = p->size[1] * fmod(i * (sqrt(5) - 1) / 2, 1);
    }
    check(rd_stepper_sample(stepper, SAMPLES, x, u));
    check(rd_stepper_sample_bed(stepper, SAMPLES, x, levels));
    for (int i = 0; i < SAMPLES; i++)
        levels[i] += depths[i] = u[i];
    free(x);
    free(u);
}

/* The processor time counts all from making the stepper on, but the sampling. */
static void run(const problem *p, int64_t cells, bool adapts, result *r)
{
    rd_scheme *scheme = make_scheme(p, cells, &r->nodes);
    rd_stepper *stepper;
    clock_t spent = -clock();
    check(rd_stepper_create(scheme, &stepper));
    check(rd_stepper_set_threads(stepper, 1));
    if (adapts)
        check(rd_stepper_set_adaptation(stepper, 0, NULL, NULL));
    check(p->bed == hump ? rd_stepper_set_lake(stepper, 0, raised_strip, NULL)
                         : rd_stepper_set_initial(stepper, solitary_wave, NULL));
    for (int64_t frame = 0; frame < FRAMES; frame++) {
        check(rd_stepper_advance(stepper, p->end * (double)(frame + 1) / FRAMES));
        spent += clock();
        sample(p, stepper, r->levels + frame * SAMPLES, r->depths + frame * SAMPLES);
        spent -= clock();
    }
    spent += clock();
    r->seconds = fmin(r->seconds > 0 ? r->seconds : HUGE_VAL, (double)spent / CLOCKS_PER_SEC);
    check(rd_stepper_get_time(stepper, NULL, &r->steps, NULL));
    rd_stepper_destroy(&stepper);
    rd_scheme_destroy(&scheme);
}

/* The mean distance between the levels, over all frames, where the reference has water. */
static double error_of(const result *r, const result *reference)
{
    double sum = 0, count = 0;
    for (int i = 0; i < ALL_SAMPLES; i++)
        if (reference->depths[i] > 1e-3)
            sum += fabs(r->levels[i] - reference->levels[i]), count++;
    return sum / count;
}

static void tabulate(const problem *p, double finer, int32_t repeats)
{
    static const char *const names[] = {"coarse", "fine", "adapted"};
    result *results = allocate(4, sizeof *results), *fine = results + 1, *reference = results + 3;
    run(p, llround(finer * (double)p->fine), false, reference);
    report(p->name, "the reference has %" PRId64 " nodes", reference->nodes);
    for (int k = 0; k < 3 * repeats; k++)
        run(p, k % 3 == 1 ? p->fine : p->coarse, k % 3 == 2, results + k % 3);
    for (const result *r = results; r < reference; r++)
        report(names[r - results],
               "%" PRId64 " nodes, %" PRId64
               " steps, error %.3g; over the fine mesh's, error %.2f and time %.2f",
               r->nodes, r->steps, error_of(r, reference), error_of(r, reference) / error_of(fine, reference),
               r->seconds / fine->seconds);
    free(results);
}

int main(int argc, char **argv)
{
    double finer = 3;
    int32_t repeats = 3;
    parse_options(
        argc, argv, "Error and time on an adapted mesh, against a fixed one with four times the nodes.",
        (option[]){{"finer", "the reference's cells along a side, over the fine mesh's", .real = &finer},
                   {"repeats", "runs to take the least time of", .small = &repeats},
                   {0}});
    repeats = repeats > 1 ? repeats : 1;
    tabulate(&(problem){"hump", hump, {2, 1}, 0.48, 154, 316}, finer, repeats);
    tabulate(&(problem){"conical island", cone, {25, 28.2}, 8, 96, 183}, finer, repeats);
    return 0;
}
