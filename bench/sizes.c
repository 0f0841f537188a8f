/* The cost per element on a small mesh and a large one, numbered in order and at random, on one thread and
 * two. The contenders take turns of about equal length, and a ratio is the median over the rounds. */
#include "common/run.h"
#include "inputs.h"

#include <threads.h>

typedef struct {
    const char *name;
    int64_t triangles;
    bool shuffled;
    int32_t threads;
    int rival;     /* the contender that it is compared with */
    bool paired;   /* it runs at the same time as its rival, with nothing shared */
    int64_t steps; /* in a turn */
    rd_stepper *stepper;
    double *costs; /* by round: seconds per element per step */
} contender;

static void start(contender *entry, int32_t degree)
{
    const int64_t side = llround(sqrt((double)entry->triangles / 2));
    rd_mesh *mesh;
    rd_space *space;
    rd_model *model;
    rd_scheme *scheme;
    entry->triangles = 2 * side * side;
    check(rd_mesh_create_box(2, (double[]){0, 0}, (double[]){20, 20}, (int64_t[]){side, side}, NULL, 0.2, 0,
                             &mesh));
    if (entry->shuffled) {
        rd_mesh *ordered = mesh;
        mesh = shuffle_mesh(ordered, &(double){0});
        rd_mesh_destroy(&ordered);
    }
    check(rd_space_create(mesh, degree, true, RD_BASIS_BERNSTEIN, &space));
    check(rd_model_create_shallow_water(2, GRAVITY, &model));
    check(rd_scheme_create(space, model, NULL, &scheme));
    check(rd_scheme_set_far_field(scheme, "*", (double[]){1, 1, 1}, NULL, NULL));
    check(rd_stepper_create(scheme, &entry->stepper));
    check(rd_stepper_set_threads(entry->stepper, entry->threads));
    check(rd_stepper_set_initial(entry->stepper, water_vortex, NULL));
    check(rd_stepper_step(entry->stepper));
    rd_scheme_destroy(&scheme);
    rd_model_destroy(&model);
    rd_space_destroy(&space);
    rd_mesh_destroy(&mesh);
}

static int take_steps(void *argument)
{
    const contender *entry = argument;
    for (int64_t step = 0; step < entry->steps; step++)
        check(rd_stepper_step(entry->stepper));
    return 0;
}

static double time_turn(contender *entry, contender *partner)
{
    thrd_t other;
    const double begin = seconds();
    require(!partner || thrd_create(&other, take_steps, partner) == thrd_success, "cannot start a thread");
    take_steps(entry);
    require(!partner || thrd_join(other, NULL) == thrd_success, "cannot join a thread");
    return (seconds() - begin) / (double)(entry->steps * entry->triangles * (partner ? 2 : 1));
}

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Of values / divisors, or of the values if those are null. */
static double median(int32_t n, const double *values, const double *divisors)
{
    double *sorted = allocate(n, sizeof *sorted);
    for (int32_t k = 0; k < n; k++)
        sorted[k] = divisors ? values[k] / divisors[k] : values[k];
    qsort(sorted, (size_t)n, sizeof *sorted, compare);
    const double middle = (sorted[(n - 1) / 2] + sorted[n / 2]) / 2;
    free(sorted);
    return middle;
}

int main(int argc, char **argv)
{
    int64_t small = 100000, large = 10000000;
    int32_t degree = 1, rounds = 15;
    parse_options(argc, argv,
                  "Times a vortex in shallow water on two sizes of mesh. The defaults need 10 GB.",
                  (option[]){{"small", "triangles in the small mesh", .integer = &small},
                             {"large", "triangles in the large mesh", .integer = &large},
                             {"degree", "of the space", .small = &degree},
                             {"rounds", "turns that each contender takes", .small = &rounds},
                             {0}});
    rounds = rounds > 0 ? rounds : 1;
    contender entries[] = {{"small", small, false, 1, .rival = 0},
                           {"small, shuffled", small, true, 1, .rival = 0},
                           {"small, two threads", small, false, 2, .rival = 0},
                           {"small, two runs at once", small, false, 1, .rival = 0, .paired = true},
                           {"large", large, false, 1, .rival = 0},
                           {"large, shuffled", large, true, 1, .rival = 0},
                           {"large, two threads", large, false, 2, .rival = 4}};
    const int count = sizeof entries / sizeof *entries;
    for (int k = 0; k < count; k++) {
        start(entries + k, degree);
        entries[k].steps = llround(fmax((double)large / (double)entries[k].triangles, 1));
        entries[k].costs = allocate(rounds, sizeof(double));
    }
    for (int round = 0; round < rounds; round++)
        for (int k = 0; k < count; k++)
            entries[k].costs[round] =
                time_turn(entries + k, entries[k].paired ? entries + entries[k].rival : NULL);
    for (int k = 0; k < count; k++) {
        const contender *entry = entries + k, *rival = entries + entry->rival;
        const double ratio = median(rounds, entry->costs, rival->costs);
        const bool both_cores = entry->threads > 1 || entry->paired;
        report(entry->name, "%lld triangles, %.1f ns per element per stage, %.2f times the %s of %s",
               (long long)entry->triangles, 1e9 * median(rounds, entry->costs, NULL) / (degree + 1),
               both_cores ? 1 / ratio : ratio, both_cores ? "speed" : "time", rival->name);
    }
    for (int k = 0; k < count; k++) {
        rd_stepper_destroy(&entries[k].stepper);
        free(entries[k].costs);
    }
    return 0;
}
