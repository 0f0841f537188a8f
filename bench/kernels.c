/* The cost of a stage, and the ratios between instruction sets, thread counts and kinds of model.
 * The contenders take turns and each keeps its best round, so that they share the machine's moods. */
#include "inputs.h"

#include <stdio.h>
#include <unistd.h>

static int32_t water_flux(int64_t n, const double *u, const double *x, double t, double *f, void *context)
{
    (void)x, (void)t, (void)context;
    for (int64_t i = 0; i < n; i++) {
        const double depth = u[i], qx = u[n + i], qy = u[2 * n + i];
        const double inverse = 1 / depth, pressure = 0.5 * GRAVITY * depth * depth;
        f[i] = qx;
        f[n + i] = qx * qx * inverse + pressure;
        f[2 * n + i] = f[4 * n + i] = qx * qy * inverse;
        f[3 * n + i] = qy;
        f[5 * n + i] = qy * qy * inverse + pressure;
    }
    return RD_CALLBACK_OK;
}

static int32_t water_speed(int64_t n, const double *u, const double *x, double t, double *speed,
                           void *context)
{
    (void)x, (void)t, (void)context;
    for (int64_t i = 0; i < n; i++)
        speed[i] = sqrt(u[n + i] * u[n + i] + u[2 * n + i] * u[2 * n + i]) / u[i] + sqrt(GRAVITY * u[i]);
    return RD_CALLBACK_OK;
}

typedef struct {
    const char *name, *instruction_set;
    int32_t threads;
    enum { BUILT_IN, FLUX_AND_SPEED, FLUX_ALONE } law;
    rd_stepper *stepper;
    double best; /* seconds a step */
} contender;

static void start(contender *entry, rd_space *space)
{
    rd_model *model;
    rd_scheme *scheme;
    check(entry->law == BUILT_IN ? rd_model_create_shallow_water(2, GRAVITY, &model)
                                 : rd_model_create(2, 3, water_flux, NULL, &model));
    if (entry->law == FLUX_AND_SPEED)
        check(rd_model_set_max_speed(model, water_speed, NULL));
    check(rd_scheme_create(space, model, NULL, &scheme));
    check(rd_stepper_create(scheme, &entry->stepper));
    check(rd_stepper_set_threads(entry->stepper, entry->threads));
    check(rd_stepper_set_instruction_set(entry->stepper, entry->instruction_set));
    check(rd_stepper_set_initial(entry->stepper, water_vortex, NULL));
    for (int warming = 0; warming < 2; warming++)
        check(rd_stepper_step(entry->stepper));
    rd_scheme_destroy(&scheme);
    rd_model_destroy(&model);
    entry->best = HUGE_VAL;
}

static void time_round(contender *entry, int steps)
{
    const double begin = seconds();
    for (int step = 0; step < steps; step++)
        check(rd_stepper_step(entry->stepper));
    entry->best = fmin(entry->best, (seconds() - begin) / steps);
}

/* Zero where the system does not tell. */
static double resident_bytes(void)
{
    long size = 0, resident = 0;
    FILE *file = fopen("/proc/self/statm", "r");
    if (file) {
        /* NOLINTNEXTLINE(cert-err34-c): the kernel's own numbers */
        resident = fscanf(file, "%ld %ld", &size, &resident) == 2 ? resident : 0;
        (void)fclose(file);
    }
    return (double)resident * (double)sysconf(_SC_PAGESIZE);
}

int main(int argc, char **argv)
{
    int64_t triangles = 400000;
    int32_t degree = 1, rounds = 8, turn = 0;
    bool continuous = true, compare = true;
    parse_options(argc, argv, "Times the default scheme on a vortex in shallow water.",
                  (option[]){{"triangles", "about how many", .integer = &triangles},
                             {"degree", "of the space", .small = &degree},
                             {"continuous", "the space is continuous", .flag = &continuous},
                             {"rounds", "turns that each contender takes", .small = &rounds},
                             {"steps", "in a turn; 0 suits the mesh", .small = &turn},
                             {"compare", "time more than the default path", .flag = &compare},
                             {0}});
    enum { TUNED, SCALAR, BASELINE, THREADED, HOSTED, BARE, COUNT };
    contender entries[COUNT] = {{"default", "auto", 1, BUILT_IN, NULL, 0},
                                {"scalar", "scalar", 1, BUILT_IN, NULL, 0},
                                {"baseline", "baseline", 1, BUILT_IN, NULL, 0},
                                {"two threads", "auto", 2, BUILT_IN, NULL, 0},
                                {"host's flux and speed", "auto", 1, FLUX_AND_SPEED, NULL, 0},
                                {"host's flux alone", "auto", 1, FLUX_ALONE, NULL, 0}};
    const int count = compare ? COUNT : 1, stages = degree + 1;
    const int64_t side = llround(sqrt((double)triangles / 2));
    const double n_cells = 2.0 * (double)(side * side), before = resident_bytes();
    rd_mesh *mesh;
    rd_space *space;
    check(rd_mesh_create_box(2, (double[]){0, 0}, (double[]){20, 20}, (int64_t[]){side, side},
                             (int32_t[]){1, 1}, 0.2, 0, &mesh));
    check(rd_space_create(mesh, degree, continuous, RD_BASIS_BERNSTEIN, &space));
    start(entries, space);
    const char *name;
    check(rd_stepper_get_instruction_set(entries->stepper, &name));
    report("case", "%.0f triangles of degree %d, %s", n_cells, degree, name);
    report("memory", "%.0f bytes per element, mesh included", (resident_bytes() - before) / n_cells);

    for (int k = 1; k < count; k++)
        start(entries + k, space);
    for (int round = 0; round < rounds; round++)
        for (int k = 0; k < count; k++)
            time_round(entries + k, turn > 0 ? turn : 2 + (int)(4e5 / n_cells));
    int64_t steps;
    check(rd_stepper_get_time(entries->stepper, NULL, &steps, NULL));
    report("steps", "%lld", (long long)steps);
    report("stages", "%d a step", stages);
    for (int k = 0; k < count; k++) {
        report(entries[k].name, "%.1f ns per element per stage, %.2f times the default's %s",
               1e9 * entries[k].best / stages / n_cells,
               k == THREADED ? entries->best / entries[k].best : entries[k].best / entries->best,
               k == THREADED ? "speed" : "time");
        rd_stepper_destroy(&entries[k].stepper);
    }
    rd_space_destroy(&space);
    rd_mesh_destroy(&mesh);
    return 0;
}
