/* What a step does when a host's callback fails. */
#include "host.h"

#include <stdio.h>

/* Each callback, by a word of its name in messages, and a case that calls it in every step. */
static const struct {
    const char *name;
    test_case setup;
} callbacks[] = {
    {"flux", {LAW_FLUX_ONLY, 2, 1, true, "auto", 0, EXPLICIT}},
    {"flux", {LAW_FLUX_ONLY, 1, 3, false, "auto", 0, EXPLICIT}},
    {"flux", {LAW_FLUX_ONLY, 2, 1, true, "auto", 0, IMPLICIT}},
    {"viscous flux", {LAW_VISCOUS, 2, 1, true, "auto", 0, EXPLICIT}},
    {"far", {LAW_FLUX_ONLY, 2, 2, true, "auto", 0, EXPLICIT}},
    {"source", {LAW_EVERY_PART, 2, 1, true, "auto", 0, EXPLICIT}},
    {"admissible", {LAW_EVERY_PART, 2, 1, true, "auto", 0, EXPLICIT}},
    {"speed", {LAW_EVERY_PART, 2, 1, true, "auto", 0, EXPLICIT}},
    {"Jacobian", {LAW_EVERY_PART, 2, 1, true, "supg", 0, EXPLICIT}},
    {"eigenvector", {LAW_EVERY_PART, 2, 1, true, "psi", 0, EXPLICIT}},
    {"product", {LAW_EVERY_PART, 2, 2, true, "auto", 0, EXPLICIT}},
    {"numerical flux", {LAW_EVERY_PART, 2, 1, false, "auto", 0, EXPLICIT}},
    {"boundary state", {LAW_EVERY_PART, 2, 1, true, "auto", 0, EXPLICIT}},
    {"boundary flux", {LAW_EVERY_PART, 2, 1, true, "auto", 0, EXPLICIT}},
    {"split", {LAW_EVERY_PART, 2, 1, true, "host", 0, EXPLICIT}},
    {"invariants", {LAW_INVARIANTS, 1, 1, true, "auto", 0, EXPLICIT}},
    {"state", {LAW_INVARIANTS, 1, 1, true, "auto", 0, EXPLICIT}},
    {"rain", {LAW_COAST, 2, 1, true, "auto", 0, EXPLICIT}},
    {"level", {LAW_COAST, 2, 1, true, "auto", 0, EXPLICIT}},
    {"discharge", {LAW_COAST, 2, 1, true, "auto", 0, EXPLICIT}},
    {"boundary level", {LAW_COAST, 2, 1, true, "auto", 0, EXPLICIT}}, /* of a wave */
};
enum { N_CALLBACKS = sizeof callbacks / sizeof *callbacks };

static void assert_names(const char *words)
{
    ASSERT(strstr(rd_error_message(), words), "\"%s\" lacks \"%s\"", rd_error_message(), words);
}

static rd_status solve_briefly(rd_stepper *stepper)
{
    return rd_stepper_solve_steady(stepper, 1e-12, 3);
}

static void assert_fails_cleanly(test_host *host, rd_status (*go)(rd_stepper *), sabotage plan,
                                 const char *words)
{
    static double before[MOST_STATE];
    double t, t_after;
    ASSERT_OK(rd_stepper_get_state(host->stepper, before));
    ASSERT_OK(rd_stepper_get_time(host->stepper, &t, NULL, NULL));
    host->sabotage = plan;
    ASSERT_FAILS(go(host->stepper), plan.code ? RD_ERROR_CALLBACK : RD_ERROR_STATE, words);
    assert_names(plan.victim);
    assert_names("cell ");
    assert_names("at time ");
    ASSERT_OK(rd_stepper_get_time(host->stepper, &t_after, NULL, NULL));
    ASSERT(t_after == t && same_state(host, before), "a failed %s changed the stepper", plan.victim);
    host->sabotage.victim = NULL;
    ASSERT_OK(rd_stepper_step(host->stepper));
}

START_TEST(a_failure_names_its_place_and_keeps_the_state)
{
    const char *name = callbacks[_i].name;
    test_host host;
    ASSERT_OK(open_host(&host, &callbacks[_i].setup));
    ASSERT_OK(rd_stepper_step(host.stepper));
    assert_fails_cleanly(&host, rd_stepper_step, (sabotage){name, RD_CALLBACK_OK, -1}, "NaN");
    assert_fails_cleanly(&host, rd_stepper_step, (sabotage){name, RD_CALLBACK_STOP, -1}, "returned -1");
    assert_fails_cleanly(&host, rd_stepper_step, (sabotage){name, 2, 1}, "returned 2");
    assert_fails_cleanly(&host, solve_briefly, (sabotage){name, INT32_MIN, -1}, "returned -2147483648");
    assert_fails_cleanly(&host, rd_stepper_step, (sabotage){name, RD_CALLBACK_RETRY, -1}, "smaller step");
    close_host(&host);
}
END_TEST

static double first_step(const test_case *setup, sabotage plan)
{
    test_host host;
    double dt;
    ASSERT_OK(open_host(&host, setup));
    host.sabotage = plan;
    ASSERT_OK(rd_stepper_step(host.stepper));
    ASSERT_OK(rd_stepper_get_time(host.stepper, NULL, NULL, &dt));
    close_host(&host);
    return dt;
}

START_TEST(one_retry_shortens_the_step)
{
    const double usual = first_step(&callbacks[_i].setup, (sabotage){0});
    const double dt = first_step(&callbacks[_i].setup, (sabotage){callbacks[_i].name, RD_CALLBACK_RETRY, 1});
    ASSERT(dt > 0 && dt < usual, "%s: a step of %g after a retry, and %g without", callbacks[_i].name, dt,
           usual);
}
END_TEST

START_TEST(a_failed_initial_state_keeps_the_old_one)
{
    static double before[MOST_STATE];
    test_host host;
    ASSERT_OK(open_host(&host, &(test_case){LAW_FLUX_ONLY, 2, 2, true, "auto", 0, EXPLICIT}));
    ASSERT_OK(rd_stepper_step(host.stepper));
    ASSERT_OK(rd_stepper_get_state(host.stepper, before));
    for (int32_t code = -1; code <= 2; code++) {
        host.sabotage = (sabotage){"far", code, -1};
        ASSERT_FAILS(rd_stepper_set_initial(host.stepper, travelling_wave, &host),
                     code ? RD_ERROR_CALLBACK : RD_ERROR_STATE, "the initial state");
        ASSERT(same_state(&host, before), "code %d changed the state", code);
    }
    close_host(&host);
}
END_TEST

static const char *write_file(const char *name, const char *text)
{
    FILE *file = fopen(scratch_path(name), "w");
    ASSERT(file && fputs(text, file) >= 0 && fclose(file) == 0, "cannot write %s", name);
    return scratch_path(name);
}

/* The message of the callback's own failure ends that of the call which it stopped. */
static void assert_keeps_cause(rd_status status, const char *cause)
{
    ASSERT_FAILS(status, RD_ERROR_CALLBACK, "returned -1");
    assert_names(cause);
}

START_TEST(rasters_and_series_keep_their_messages)
{
    test_host host;
    rd_raster *raster = NULL;
    rd_series *series = NULL;
    ASSERT_OK(rd_raster_read(
        write_file("far.asc", "ncols 2\nnrows 2\nxllcorner 5\nyllcorner 5\ncellsize 1\n0 0\n0 0\n"),
        &raster));
    ASSERT_OK(rd_series_read(write_file("short.txt", "0 0\n0.001 0\n"), &series));
    ASSERT_OK(open_host(&host, &tour[0]));
    assert_keeps_cause(rd_stepper_set_lake(host.stepper, 0, rd_raster_field, raster), "far.asc");

    rd_stepper_destroy(&host.stepper);
    ASSERT_OK(rd_scheme_set_level(host.scheme, "right", 0, rd_series_field, series));
    ASSERT_OK(rd_stepper_create(host.scheme, &host.stepper));
    ASSERT_OK(rd_stepper_set_lake(host.stepper, 0, NULL, NULL));
    assert_keeps_cause(rd_stepper_advance(host.stepper, 1), "short.txt");

    host.sabotage = (sabotage){"discharge", RD_CALLBACK_STOP, -1};
    ASSERT_FAILS(rd_stepper_step(host.stepper), RD_ERROR_CALLBACK, "discharge");
    ASSERT(!strstr(rd_error_message(), "short.txt"), "a stale cause: %s", rd_error_message());
    close_host(&host);
    rd_raster_destroy(&raster);
    rd_series_destroy(&series);
}
END_TEST

static int32_t give_up(int64_t n, const double *x, double t, double *values, void *context)
{
    (void)x, (void)t;
    memset(values, 0, (size_t)n * sizeof *values);
    rd_error_set(RD_ERROR_IO, context);
    return RD_CALLBACK_STOP;
}

START_TEST(a_callback_can_say_why_it_failed)
{
    test_host host;
    ASSERT_OK(open_host(&host, &callbacks[0].setup));
    assert_keeps_cause(rd_stepper_set_initial(host.stepper, give_up, "no tide table"), ": no tide table");
    close_host(&host);
}
END_TEST

static int32_t write_nothing(int64_t n, const double *u, const double *x, double t, double *out,
                             void *context)
{
    (void)u, (void)x, (void)t;
    for (int64_t k = 0; k < 3 * n; k++)
        *(bool *)context |= out[k] != 0;
    return RD_CALLBACK_OK;
}

START_TEST(results_arrive_as_zeros)
{
    rd_mesh *mesh = NULL;
    rd_space *space = NULL;
    rd_model *model = NULL;
    rd_scheme *scheme = NULL;
    rd_stepper *stepper = NULL;
    bool stale = false;
    ASSERT_OK(
        rd_mesh_create_box(2, (double[]){0, 0}, (double[]){1, 1}, (int64_t[]){4, 4}, NULL, 0, 0, &mesh));
    ASSERT_OK(rd_space_create(mesh, _i, 1, RD_BASIS_BERNSTEIN, &space));
    ASSERT_OK(rd_model_create_shallow_water(2, 9.81, &model));
    ASSERT_OK(rd_model_set_source(model, write_nothing, &stale));
    ASSERT_OK(rd_scheme_create(space, model, NULL, &scheme));
    ASSERT_OK(rd_scheme_set_wall(scheme, "*"));
    ASSERT_OK(rd_stepper_create(scheme, &stepper));
    rd_scheme_destroy(&scheme);
    rd_model_destroy(&model);
    rd_space_destroy(&space);
    rd_mesh_destroy(&mesh);
    ASSERT_OK(rd_stepper_set_lake(stepper, 1, NULL, NULL));
    ASSERT_OK(rd_stepper_advance(stepper, 0.1));
    ASSERT(!stale, "the source was handed stale values");

    int32_t dim, n_vars, n_boundaries;
    int64_t n_dofs;
    ASSERT_OK(rd_stepper_get_size(stepper, &dim, &n_vars, &n_dofs, &n_boundaries));
    ASSERT(dim == 2 && n_vars == 3 && n_dofs == (int64_t)(4 * _i + 1) * (4 * _i + 1) && n_boundaries == 4,
           "wrong sizes");
    rd_stepper_destroy(&stepper);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_failure_names_its_place_and_keeps_the_state, 0, N_CALLBACKS);
    tcase_add_loop_test(tests, one_retry_shortens_the_step, 0, N_CALLBACKS);
    tcase_add_test(tests, a_failed_initial_state_keeps_the_old_one);
    tcase_add_test(tests, rasters_and_series_keep_their_messages);
    tcase_add_test(tests, a_callback_can_say_why_it_failed);
    tcase_add_loop_test(tests, results_arrive_as_zeros, 1, 3);
}
