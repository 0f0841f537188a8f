/* A river fills a dry valley, on as many processes as mpiexec starts. It can stop, and go on with others:
 *
 *     mpiexec -n 3 flood --time 20
 *     mpiexec -n 2 flood --time 40 --resume */
#include "common/driver.h"

#include <math.h>
#include <rd/mpi.h>

static int32_t valley(int64_t n, const double *x, double t, double *bed, void *context)
{
    (void)t, (void)context;
    for (int64_t i = 0; i < n; i++) {
        const double across = (x[n + i] - 10 * sin(x[i] / 30)) / 50;
        bed[i] = 4 * across * across - x[i] / 100;
    }
    return RD_CALLBACK_OK;
}

/* Only rank 0 holds the whole mesh, and only for a moment. */
static rd_mesh *make_part(rd_team *team, int rank, int64_t cells)
{
    rd_mesh *whole = NULL, *part;
    check(rd_team_agree(team, rank > 0
                                  ? RD_OK
                                  : rd_mesh_create_box(2, (double[]){0, -50}, (double[]){200, 50},
                                                       (int64_t[]){2 * cells, cells}, NULL, 0.2, 1, &whole)));
    check(rd_mesh_distribute(whole, team, &part));
    rd_mesh_destroy(&whole);
    return part;
}

/* From here on nothing differs from a serial run. */
static rd_stepper *make_stepper(rd_mesh *mesh)
{
    rd_space *space;
    rd_model *model;
    rd_scheme *scheme;
    rd_stepper *stepper;
    check(rd_space_create(mesh, 1, true, RD_BASIS_BERNSTEIN, &space));
    check(rd_model_create_shallow_water(2, 9.81, &model));
    check(rd_model_set_bed(model, valley, NULL, NULL));
    check(rd_scheme_create(space, model, NULL, &scheme));
    check(rd_scheme_set_wall(scheme, "*"));
    check(rd_scheme_set_discharge(scheme, "left", 100, NULL, NULL));
    check(rd_stepper_create(scheme, &stepper));
    check(rd_stepper_set_lake(stepper, -10, NULL, NULL));
    rd_scheme_destroy(&scheme);
    rd_model_destroy(&model);
    rd_space_destroy(&space);
    return stepper;
}

int main(int argc, char **argv)
{
    int64_t cells = 200;
    double time = 40;
    bool resume = false;
    const char *out = "out";
    parse_options(argc, argv, "A river fills a dry valley, on several processes.",
                  (option[]){{"cells", "across the valley", .integer = &cells},
                             {"time", "to end at, in seconds", .real = &time},
                             {"resume", "from the last run's checkpoint", .flag = &resume},
                             {"out", "the folder for the files", .text = &out},
                             {0}});
    int provided, rank;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    rd_team *team;
    check(rd_team_create_mpi(MPI_COMM_WORLD, &team));
    rd_mesh *mesh = make_part(team, rank, cells);
    rd_stepper *stepper = make_stepper(mesh);

    if (resume)
        check(rd_stepper_load(stepper, output_path(out, "flood.ckpt")));
    check(rd_stepper_advance(stepper, time));
    check(rd_stepper_save(stepper, output_path(out, "flood.ckpt")));
    check(rd_stepper_write(stepper, output_path(out, "flood.pvtu")));
    double integrals[3];
    check(rd_stepper_integrate(stepper, integrals));
    if (rank == 0)
        report("volume over inflow, less 1", "%.1e", integrals[0] / (100 * time) - 1);

    rd_stepper_destroy(&stepper);
    rd_mesh_destroy(&mesh);
    rd_team_destroy(&team);
    MPI_Finalize();
    return 0;
}
