/* Models, schemes and steppers, as a host sees them. */
#include "host.h"

START_TEST(each_main_path_runs)
{
    ASSERT_OK(visit(&tour[_i]));
}
END_TEST

static double error_of_flux_only_host(int32_t dim, int32_t degree, int64_t intervals)
{
    test_host host;
    double l1;
    ASSERT_OK(open_host(&host, &(test_case){LAW_FLUX_ONLY, dim, degree, true, "auto", intervals, EXPLICIT}));
    ASSERT_OK(rd_stepper_advance(host.stepper, 0.2));
    ASSERT_OK(rd_stepper_measure_error(host.stepper, travelling_wave, &host, &l1, NULL, NULL));
    close_host(&host);
    return l1;
}

START_TEST(a_flux_alone_converges_to_the_exact_solution)
{
    const int32_t dim = _i == 0 ? 2 : 1, degree = _i == 0 ? 1 : _i;
    const double coarse = error_of_flux_only_host(dim, degree, 12);
    const double fine = error_of_flux_only_host(dim, degree, 24);
    ASSERT(fine < 3e-3 && log2(coarse / fine) > degree + 0.5, "errors %g and %g", coarse, fine);
}
END_TEST

/* The source of 0.1 is carried in from the left, where the far field holds 2 at time 0. */
START_TEST(a_steady_solve_finds_the_exact_slope)
{
    test_host host;
    double u;
    ASSERT_OK(open_host(&host, &(test_case){LAW_EVERY_PART, 1, 1, true, "supg", 0, EXPLICIT}));
    ASSERT_FAILS(rd_stepper_solve_steady(host.stepper, 1e-10, 2), RD_ERROR_NO_CONVERGENCE, "");
    ASSERT_OK(rd_stepper_solve_steady(host.stepper, 1e-10, 0));
    ASSERT_OK(rd_stepper_sample(host.stepper, 1, (double[]){0.5}, &u));
    ASSERT_NEAR(u, 2.05, 1e-8);
    close_host(&host);
}
END_TEST

static rd_status visit_case(void *index)
{
    return visit(&tour[*(int *)index]);
}

START_TEST(every_allocation_of_a_run_may_fail)
{
    fail_each_allocation(visit_case, &_i);
}
END_TEST

START_TEST(a_step_allocates_nothing)
{
    test_host host;
    ASSERT_OK(open_host(&host, &tour[_i]));
    ASSERT_OK(rd_stepper_track_envelopes(host.stepper, 0, 0));
    ASSERT_OK(rd_stepper_record_fluxes(host.stepper, true));
    const long before = count_allocations();
    for (int k = 0; k < 3; k++)
        ASSERT_OK(rd_stepper_step(host.stepper));
    ASSERT(count_allocations() == before, "%ld allocations", count_allocations() - before);
    close_host(&host);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_main_path_runs, 0, n_tour);
    tcase_add_loop_test(tests, a_flux_alone_converges_to_the_exact_solution, 0, 3);
    tcase_add_test(tests, a_steady_solve_finds_the_exact_slope);
    tcase_add_loop_test(tests, every_allocation_of_a_run_may_fail, 0, 5);
    tcase_add_loop_test(tests, a_step_allocates_nothing, 0, n_tour);
}
