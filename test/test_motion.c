/* Moving meshes under failing allocations; the sanitizers see their sweeps here. */
#include "support.h"

#include <rd/rd.h>

static int32_t island(int64_t n, const double *x, double t, double *bed, void *context)
{
    (void)t, (void)context;
    for (int64_t i = 0; i < n; i++)
        bed[i] = 1.3 * exp(-40 * pow(x[i] - 0.6, 2));
    return RD_CALLBACK_OK;
}

static int32_t surge(int64_t n, const double *x, double t, double *u, void *model)
{
    int32_t n_vars;
    ASSERT_OK(rd_model_get_size(model, NULL, &n_vars));
    (void)t;
    for (int64_t k = 0; k < n_vars * n; k++)
        u[k] = k < n || k >= (n_vars - 1) * n ? 1 + (x[k % n] < 0.2) : 0;
    return RD_CALLBACK_OK;
}

static int32_t tilted(int64_t n, const double *x, double t, double *level, void *context)
{
    (void)t, (void)context;
    for (int64_t i = 0; i < n; i++)
        level[i] = 1.1 - 0.2 * x[i];
    return RD_CALLBACK_OK;
}

static rd_status adapt(void *stepper)
{
    return rd_stepper_set_adaptation(stepper, 0, NULL, NULL);
}

static rd_status load(void *stepper)
{
    return rd_stepper_load(stepper, scratch_path("moved.ckpt"));
}

static void run(rd_stepper *stepper)
{
    double before[RD_MAX_VARIABLES], after[RD_MAX_VARIABLES];
    int64_t moves;
    ASSERT_OK(rd_stepper_add_gauge(stepper, "a", (double[]){0.25, 0.5}));
    ASSERT_OK(rd_stepper_track_envelopes(stepper, 0, 0));
    ASSERT_OK(rd_stepper_record_fluxes(stepper, 1));
    ASSERT_OK(rd_stepper_integrate(stepper, before));
    ASSERT_OK(rd_stepper_advance(stepper, 0.15));
    ASSERT_OK(rd_stepper_save(stepper, scratch_path("moved.ckpt")));
    ASSERT_OK(load(stepper));
    ASSERT_OK(rd_stepper_advance(stepper, 0.3));
    ASSERT_OK(rd_stepper_integrate(stepper, after));
    ASSERT_OK(rd_stepper_get_motion(stepper, &moves, NULL));
    ASSERT(moves > 0, "the mesh did not move");
    ASSERT_NEAR(after[0], before[0], 1e-13);
}

START_TEST(adapted_runs_keep_their_mass)
{
    const int32_t dim = 1 + _i % 2, water = _i / 2 % 2;
    const char *const instruction_sets[] = {"scalar", "baseline", "auto"};
    rd_mesh *mesh;
    rd_space *space;
    rd_model *model;
    rd_scheme *scheme;
    rd_stepper *stepper;
    ASSERT_OK(rd_mesh_create_box(dim, (double[]){0, 0}, (double[]){1, 1}, (int64_t[]){27, 21}, NULL, 0.1, 1,
                                 &mesh));
    ASSERT_OK(rd_space_create(mesh, 1, 1, RD_BASIS_BERNSTEIN, &space));
    ASSERT_OK(water ? rd_model_create_shallow_water(dim, 1, &model)
                    : rd_model_create_euler(dim, 1.4, &model));
    if (water)
        ASSERT_OK(rd_model_set_bed(model, island, NULL, NULL));
    ASSERT_OK(rd_scheme_create(space, model, NULL, &scheme));
    ASSERT_OK(rd_scheme_set_wall(scheme, "*"));
    ASSERT_OK(rd_stepper_create(scheme, &stepper));
    ASSERT_OK(rd_stepper_set_instruction_set(stepper, instruction_sets[_i / 4]));
    fail_each_allocation(adapt, stepper);
    ASSERT_OK(water ? rd_stepper_set_lake(stepper, 0, tilted, NULL)
                    : rd_stepper_set_initial(stepper, surge, model));
    run(stepper);
    if (_i == 2)
        fail_each_allocation(load, stepper);
    rd_stepper_destroy(&stepper);
    rd_scheme_destroy(&scheme);
    rd_model_destroy(&model);
    rd_space_destroy(&space);
    rd_mesh_destroy(&mesh);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, adapted_runs_keep_their_mass, 0, 12);
}
