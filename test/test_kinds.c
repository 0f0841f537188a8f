/* Every kind, its residual and DeC, under failing allocations; the sanitizers see them here. */
#include "support.h"

#include <math.h>
#include <rd/rd.h>

enum { MOST_VALUES = 1 << 14 };

static int32_t galerkin_split(int64_t n, const double *u, const double *rate, const double *total,
                              const double *galerkin, const double *x, const double *normals, double t,
                              double *split, void *rows)
{
    (void)u, (void)rate, (void)total, (void)x, (void)normals, (void)t;
    memcpy(split, galerkin, (size_t)(*(int32_t *)rows * n) * sizeof *split);
    return RD_CALLBACK_OK;
}

static rd_status evaluate(void *stepper)
{
    static double rate[MOST_VALUES], at_dofs[MOST_VALUES], in_cells[MOST_VALUES];
    return rd_stepper_evaluate_residual(stepper, rate, at_dofs, in_cells);
}

static void run_scheme(rd_scheme *scheme, int64_t n_dofs, int32_t n_vars)
{
    static double state[MOST_VALUES];
    double before[5], after[5];
    rd_stepper *stepper = NULL;
    for (int64_t k = 0; k < n_vars * n_dofs; k++)
        state[k] = (k < n_dofs || k >= (n_vars - 1) * n_dofs) + 0.1 * random_uniform();
    ASSERT_OK(rd_scheme_set_wall(scheme, "*"));
    ASSERT_OK(rd_stepper_create(scheme, &stepper));
    ASSERT_OK(rd_stepper_set_state(stepper, state));
    ASSERT_OK(rd_stepper_integrate(stepper, before));
    fail_each_allocation(evaluate, stepper);
    ASSERT_OK(rd_stepper_step(stepper));
    ASSERT_OK(rd_stepper_integrate(stepper, after));
    ASSERT_NEAR(after[0], before[0], 1e-14);
    rd_stepper_destroy(&stepper);
}

static void run_kinds(rd_space *space, rd_model *model, int32_t n_vars)
{
    int64_t n_dofs;
    int32_t rows;
    ASSERT_OK(rd_space_get_size(space, &n_dofs, &rows));
    rows *= n_vars;
    for (int32_t k = 0; rd_scheme_kind_name(k); k++) {
        rd_scheme *scheme = NULL;
        if (rd_scheme_create(space, model, rd_scheme_kind_name(k), &scheme) == RD_ERROR_UNSUPPORTED)
            continue;
        if (strcmp(rd_scheme_kind_name(k), "host") == 0)
            ASSERT_OK(rd_scheme_set_split(scheme, galerkin_split, &rows));
        run_scheme(scheme, n_dofs, n_vars);
        rd_scheme_destroy(&scheme);
    }
}

START_TEST(every_kind_keeps_its_mass_between_walls)
{
    const int32_t dim = 1 + _i % 3, degree = _i < 3 ? 1 : 2;
    rd_mesh *mesh = NULL;
    rd_space *space = NULL;
    rd_model *model = NULL;
    ASSERT_OK(rd_mesh_create_box(dim, (double[]){0, 0, 0}, (double[]){1, 1, 1}, (int64_t[]){3, 2, 2}, NULL,
                                 0.2, 1, &mesh));
    ASSERT_OK(rd_space_create(mesh, degree, _i < 6, RD_BASIS_BERNSTEIN, &space));
    ASSERT_OK(rd_model_create_euler(dim, 1.4, &model));
    run_kinds(space, model, dim + 2);
    rd_model_destroy(&model);
    if (dim < 3) {
        ASSERT_OK(rd_model_create_shallow_water(dim, 9.81, &model));
        run_kinds(space, model, dim + 1);
        rd_model_destroy(&model);
    }
    rd_space_destroy(&space);
    rd_mesh_destroy(&mesh);
}
END_TEST

static int32_t until_one(int64_t n, const double *u, const double *rate, double t, double *out, void *context)
{
    (void)n, (void)u, (void)context;
    out[0] = rate[0] - 8 * pow(t, 7);
    return t > 1 ? RD_CALLBACK_STOP : RD_CALLBACK_OK;
}

static rd_status create_dec(void *dec)
{
    return rd_dec_create(1, 8, until_one, NULL, NULL, dec);
}

START_TEST(dec_is_exact_for_a_polynomial_and_keeps_the_state_on_failure)
{
    rd_dec *dec = NULL;
    double u = 0;
    fail_each_allocation(create_dec, (void *)&dec);
    ASSERT_OK(rd_dec_step(dec, 0, 1, &u));
    ASSERT_FAILS(rd_dec_step(dec, 0.5, 1, &u), RD_ERROR_CALLBACK, "the residual returned -1");
    ASSERT_NEAR(u, 1, 1e-14);
    rd_dec_destroy(&dec);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_kind_keeps_its_mass_between_walls, 0, 9);
    tcase_add_test(tests, dec_is_exact_for_a_polynomial_and_keeps_the_state_on_failure);
}
