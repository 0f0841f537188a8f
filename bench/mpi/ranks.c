/* Speed and memory against the number of ranks, with one thread each. One rank is a plain serial run.
 * The program starts itself under MPI_COMMAND, for each count in turn. */
#include "common/driver.h"

#include <math.h>
#include <rd/mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

enum { ROUNDS = 7 };

/* A strip of the square, numbered as in the whole. No rank ever holds more. */
static rd_mesh *make_mesh(int64_t side, int rank, int size)
{
    const int64_t first = side * rank / size, rows = side * (rank + 1) / size - first;
    rd_mesh *piece, *part;
    check(rd_mesh_create_box(2, (double[]){0, (double)first},
                             (double[]){(double)side, (double)(first + rows)}, (int64_t[]){side, rows}, NULL,
                             0, 0, &piece));
    if (size == 1)
        return piece;
    int64_t n_points, n_cells;
    check(rd_mesh_get_size(piece, NULL, &n_points, &n_cells));
    double *x = allocate(2 * n_points, sizeof *x);
    int64_t *numbers = allocate(n_points + n_cells, sizeof *numbers);
    check(rd_mesh_get_points(piece, x));
    for (int64_t k = 0; k < n_points; k++)
        numbers[k] = llround(x[2 * k]) + (side + 1) * llround(x[2 * k + 1]);
    for (int64_t k = 0; k < n_cells; k++)
        numbers[n_points + k] = 2 * side * first + k;
    free(x);
    rd_team *team;
    check(rd_team_create_mpi(MPI_COMM_WORLD, &team));
    check(rd_mesh_join(piece, numbers, numbers + n_points, 0, NULL, team, &part));
    rd_team_destroy(&team);
    rd_mesh_destroy(&piece);
    free(numbers);
    return part;
}

static int32_t swell(int64_t n, const double *x, double t, double *level, void *context)
{
    (void)t, (void)context;
    for (int64_t i = 0; i < n; i++)
        level[i] = 1 + 0.1 * sin(x[i] / 20) * cos(x[n + i] / 20);
    return RD_CALLBACK_OK;
}

static double best_time(rd_stepper *stepper, int64_t steps)
{
    double best = HUGE_VAL;
    for (int round = 0; round < ROUNDS; round++) {
        const double start = seconds();
        for (int64_t step = 0; step < steps; step++)
            check(rd_stepper_step(stepper));
        best = fmin(best, (seconds() - start) / (double)steps);
    }
    return best;
}

/* Prints the slowest rank's seconds per step, and the largest peak memory in megabytes. */
static void work(int64_t side, int32_t degree, int64_t steps)
{
    int rank, size;
    MPI_Init(NULL, NULL);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    rd_mesh *mesh = make_mesh(side, rank, size);
    rd_space *space;
    rd_model *model;
    rd_scheme *scheme;
    rd_stepper *stepper;
    check(rd_space_create(mesh, degree, true, RD_BASIS_BERNSTEIN, &space));
    check(rd_model_create_shallow_water(2, 9.81, &model));
    check(rd_scheme_create(space, model, NULL, &scheme));
    check(rd_scheme_set_wall(scheme, "*"));
    check(rd_stepper_create(scheme, &stepper));
    check(rd_stepper_set_threads(stepper, 1));
    check(rd_stepper_set_lake(stepper, 0, swell, NULL));
    double figures[] = {best_time(stepper, steps), 0};
    struct rusage usage;
    figures[1] = getrusage(RUSAGE_SELF, &usage) == 0 ? (double)usage.ru_maxrss / 1024 : NAN;
    MPI_Allreduce(MPI_IN_PLACE, figures, 2, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    if (rank == 0)
        printf("%g %g\n", figures[0], figures[1]);
    rd_stepper_destroy(&stepper);
    rd_scheme_destroy(&scheme);
    rd_model_destroy(&model);
    rd_space_destroy(&space);
    rd_mesh_destroy(&mesh);
    MPI_Finalize();
}

static void launch(const char *program, int size, int64_t side, int32_t degree, int64_t steps,
                   double figures[2])
{
    const char *launcher = getenv("MPI_COMMAND");
    char command[8192];
    (void)snprintf(command, sizeof command, "%s -n %d '%s' --work --side %lld --degree %d --steps %lld",
                   launcher ? launcher : "mpiexec", size, program, (long long)side, degree, (long long)steps);
    FILE *output = popen(command, "r");
    if (!output || fscanf(output, "%lf %lf", figures, figures + 1) != 2 || pclose(output) != 0)
        check(rd_error_set(RD_ERROR_IO, command));
}

int main(int argc, char **argv)
{
    int64_t side = 708, steps = 10, most = sysconf(_SC_NPROCESSORS_ONLN);
    int32_t degree = 1;
    bool works = false;
    parse_options(argc, argv, "Shallow water on 1, 2, 4 and more ranks.",
                  (option[]){{"side", "the square has twice this squared triangles", .integer = &side},
                             {"degree", "of the space", .small = &degree},
                             {"steps", "in each timing", .integer = &steps},
                             {"ranks", "the most to try", .integer = &most},
                             {"work", "be one of the ranks", .flag = &works},
                             {0}});
    if (works) {
        work(side, degree, steps);
        return 0;
    }
    double one[2] = {0}, many[2] = {0};
    launch(argv[0], 1, side, degree, steps, one);
    report("1 rank", "%lld triangles, %.0f MB", 2 * (long long)side * side, one[1]);
    for (int size = 2; size <= most || size == 2; size *= 2) {
        char name[32];
        (void)snprintf(name, sizeof name, "%d ranks", size);
        launch(argv[0], size, side, degree, steps, many);
        report(name, "%.2f times as fast, %.2f times the memory each", one[0] / many[0], many[1] / one[1]);
    }
    return 0;
}
