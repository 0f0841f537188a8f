#include "support.h"

#include "space/field.h"

enum { ROOM = 20000 };
static double coefficients[ROOM], other[ROOM], places[3 * ROOM];

/* The unit box; the space holds the only reference to it. */
static rd_space *box_space(int dim, int64_t n, bool periodic, int degree, bool continuous, int basis)
{
    rd_mesh *mesh;
    rd_space *space;
    ASSERT_OK(rd_mesh_create_box(dim, (double[]){0, 0, 0}, (double[]){1, 1, 1}, (int64_t[]){n, n, n},
                                 (int32_t[]){periodic, periodic, periodic}, 0.2, 1, &mesh));
    ASSERT_OK(rd_space_create(mesh, degree, continuous, basis, &space));
    rd_mesh_destroy(&mesh);
    return space;
}

/* Two components: (1 + x + 2y + 3z)^degree of the space in `context`, and t. */
static int32_t polynomial(int64_t n, const double *x, double t, double *values, void *context)
{
    const rd_element *element = &((const rd_space *)context)->element;
    for (int64_t i = 0; i < n; i++) {
        double sum = 1;
        for (int d = 0; d < element->dim; d++)
            sum += (d + 1) * x[d * n + i];
        values[i] = pow(sum, element->degree);
        values[n + i] = t;
    }
    return RD_CALLBACK_OK;
}

static double polynomial_integral(int dim, int degree)
{
    double sum = 0;
    for (int corner = 0; corner < 1 << dim; corner++) {
        double base = 1, sign = 1;
        for (int d = 0; d < dim; d++)
            corner >> d & 1 ? (base += d + 1) : (sign = -sign);
        sum += sign * pow(base, degree + dim);
    }
    return sum * tgamma(degree + 1) / tgamma(degree + dim + 1) / tgamma(dim + 1);
}

START_TEST(polynomials_are_reproduced)
{
    const int dim = 1 + _i / 16, degree = _i / 4 % 4;
    rd_space *space = box_space(dim, 3, false, degree, degree > 0 && _i % 2, _i / 2 % 2);
    ASSERT_OK(rd_space_interpolate(space, 2, 0.1, polynomial, space, coefficients));
    for (int32_t dof = 0; dof < space->n_dofs; dof++)
        ASSERT_NEAR(coefficients[space->n_dofs + dof], 0.1, 0);

    enum { N = 200 };
    double values[2 * N], exact[2 * N], integrals[2], max[2];
    for (int k = 0; k < dim * N; k++)
        places[k] = fmin(fmax(1.4 * random_uniform() - 0.2, 0), 1); /* many on faces, edges and corners */
    ASSERT_OK(rd_space_sample(space, 2, coefficients, N, places, values));
    polynomial(N, places, 0.1, exact, space);
    for (int k = 0; k < 2 * N; k++)
        ASSERT_NEAR(values[k], exact[k], 1e-14 * exact[k]);
    ASSERT_OK(rd_space_integrate(space, 2, coefficients, integrals));
    ASSERT_NEAR(integrals[0] / polynomial_integral(dim, degree), 1, 1e-14);
    ASSERT_OK(rd_space_measure_error(space, 2, coefficients, 0.6, polynomial, space, NULL, NULL, max));
    ASSERT_NEAR(max[0], 0, 1e-12);
    ASSERT_NEAR(max[1], 0.5, 1e-15);

    rd_space_import(space, 2, coefficients, places);
    rd_space_export(space, 2, places, other);
    for (int32_t k = 0; k < 2 * space->n_dofs; k++)
        ASSERT_NEAR(other[k], coefficients[k], 1e-14 * coefficients[k]);
    rd_space_destroy(&space);
}
END_TEST

START_TEST(the_norms_of_a_known_error)
{
    rd_space *space = box_space(2, 40, false, 1, true, RD_BASIS_BERNSTEIN);
    double l1[2], l2[2], max[2];
    memset(coefficients, 0, sizeof coefficients);
    ASSERT_OK(rd_space_measure_error(space, 2, coefficients, 0, polynomial, space, l1, l2, max));
    ASSERT_NEAR(l1[0], polynomial_integral(2, 1), 1e-12);
    ASSERT_NEAR(l2[0], sqrt(polynomial_integral(2, 2)), 1e-12);
    ASSERT_NEAR(max[0], 4, 0.02);
    rd_space_destroy(&space);
}
END_TEST

/* Every entry of a dof lies at the same place, up to whole periods, and no two dofs are left unjoined. */
START_TEST(periodic_boxes_of_any_size)
{
    const int dim = 1 + _i / 9, degree = 1 + _i / 3 % 3, n = 1 + _i % 3;
    rd_space *space = box_space(dim, n, true, degree, true, RD_BASIS_BERNSTEIN);
    const rd_element *element = &space->element;
    ck_assert_int_eq(space->n_dofs, (int)pow(n * degree, dim));
    rd_space_dof_points(space, space->mesh->points, places);
    for (int32_t entry = 0; entry < space->mesh->n_cells * element->n_dofs; entry++) {
        double x[RD_MAX_DIM];
        rd_element_position(space->mesh, space->mesh->points, entry / element->n_dofs,
                            element->points[entry % element->n_dofs], x);
        for (int d = 0; d < dim; d++)
            ASSERT_NEAR(remainder(x[d] - places[space->cell_dofs[entry] * dim + d], 1), 0, 1e-15);
    }
    rd_space_destroy(&space);
}
END_TEST

START_TEST(patches_own_the_dofs_they_use_first)
{
    rd_space *space = box_space(2, 50, true, 2, _i, RD_BASIS_BERNSTEIN);
    const int n = space->element.n_dofs;
    int32_t next = 0;
    ck_assert_int_gt(space->mesh->n_patches, 2);
    for (int32_t p = 0; p < space->mesh->n_patches; p++) {
        ck_assert_int_eq(space->dof_start[p], next);
        for (int32_t k = space->mesh->patch_start[p] * n; k < space->mesh->patch_start[p + 1] * n; k++) {
            ASSERT(space->cell_dofs[k] <= next, "entry %d skips a number", k);
            next += space->cell_dofs[k] == next;
        }
    }
    ck_assert_int_eq(space->dof_start[space->mesh->n_patches], space->n_dofs);
    rd_space_destroy(&space);
}
END_TEST

START_TEST(a_moved_mesh_is_searched_and_measured)
{
    rd_space *space = box_space(2, 5, false, 2, true, RD_BASIS_LAGRANGE);
    for (int k = 0; k < 2 * space->mesh->n_vertices; k++)
        places[k] = 2 * space->mesh->points[k];
    ASSERT_OK(rd_space_interpolate_field(space, places, 2, polynomial, 1, space, coefficients));
    const rd_field_view field = {space, places, 2, coefficients, false};
    rd_locator locator = {NULL};
    double values[2];
    ASSERT_OK(rd_field_sample(&field, &locator, 1, (double[]){1.5, 1.75}, values));
    ASSERT_NEAR(values[0], 36, 1e-13);
    rd_field_integrate(&field, values);
    ASSERT_NEAR(values[1], 4, 1e-14);
    rd_locator_clear(&locator);
    rd_space_destroy(&space);
}
END_TEST

START_TEST(threads_share_the_first_search)
{
    rd_space *space = box_space(2, 30, false, 1, true, RD_BASIS_BERNSTEIN);
    ASSERT_OK(rd_space_interpolate(space, 2, 0, polynomial, space, coefficients));
    double values[4] = {0};
#pragma omp parallel for num_threads(4)
    for (int k = 0; k < 4; k++)
        (void)rd_space_sample(space, 1, coefficients, 1, (double[]){0.25 * k, 0.5}, &values[k]);
    for (int k = 0; k < 4; k++)
        ASSERT_NEAR(values[k], 2 + 0.25 * k, 1e-14);
    rd_space_destroy(&space);
}
END_TEST

static int32_t lazy(int64_t n, const double *x, double t, double *values, void *context)
{
    (void)n, (void)x, (void)context;
    values[0] = 0;
    return (int32_t)t;
}

START_TEST(bad_input_is_named)
{
    rd_space *space = box_space(2, 2, false, 1, true, RD_BASIS_BERNSTEIN), *none;
    ASSERT_FAILS(rd_space_create(space->mesh, 4, 1, 0, &none), RD_ERROR_ARGUMENT, "degree is 4");
    ASSERT_FAILS(rd_space_create(space->mesh, 0, 1, 0, &none), RD_ERROR_UNSUPPORTED, "continuous");
    ASSERT_FAILS(rd_space_create(space->mesh, 1, 1, 7, &none), RD_ERROR_ARGUMENT, "basis is 7");
    ck_assert_ptr_null(none);
    coefficients[0] = 5;
    ASSERT_FAILS(rd_space_interpolate(space, 1, 0, lazy, NULL, coefficients), RD_ERROR_STATE, "nan at (");
    ASSERT_FAILS(rd_space_interpolate(space, 1, 1, lazy, NULL, coefficients), RD_ERROR_CALLBACK,
                 "returned 1");
    ASSERT_NEAR(coefficients[0], 5, 0);
    ASSERT_FAILS(rd_space_integrate(space, 0, coefficients, other), RD_ERROR_ARGUMENT, "not 0");
    ASSERT_FAILS(rd_space_sample(space, 1, coefficients, 2, (double[]){0, 1.000001, 0, 0.5}, other),
                 RD_ERROR_ARGUMENT, "point 1: (1.000001, 0.5) is outside");
    ASSERT_FAILS(rd_space_sample(space, 1, coefficients, 1, (double[]){NAN, 0}, other), RD_ERROR_ARGUMENT,
                 "nan");
    rd_space_destroy(&space);
    rd_space_destroy(&space);
    rd_space_destroy(NULL);
}
END_TEST

static rd_status use_a_space(rd_space *space)
{
    RD_TRY(rd_space_get_dof_points(space, places));
    RD_TRY(rd_space_interpolate(space, 2, 0, polynomial, space, coefficients));
    RD_TRY(rd_space_sample(space, 2, coefficients, 1, (double[]){0.5, 0.5}, other));
    return rd_space_measure_error(space, 2, coefficients, 0, polynomial, space, other, NULL, NULL);
}

static rd_status make_and_use_a_space(void *mesh)
{
    rd_space *space;
    RD_TRY(rd_space_create(mesh, 2, 1, RD_BASIS_BERNSTEIN, &space));
    const rd_status status = use_a_space(space);
    rd_space_destroy(&space);
    return status;
}

START_TEST(any_allocation_may_fail)
{
    rd_space *space = box_space(2, 3, true, 1, true, RD_BASIS_BERNSTEIN);
    fail_each_allocation(make_and_use_a_space, space->mesh);
    rd_space_destroy(&space);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, polynomials_are_reproduced, 0, 48);
    tcase_add_test(tests, the_norms_of_a_known_error);
    tcase_add_loop_test(tests, periodic_boxes_of_any_size, 0, 27);
    tcase_add_loop_test(tests, patches_own_the_dofs_they_use_first, 0, 2);
    tcase_add_test(tests, a_moved_mesh_is_searched_and_measured);
    tcase_add_test(tests, threads_share_the_first_search);
    tcase_add_test(tests, bad_input_is_named);
    tcase_add_test(tests, any_allocation_may_fail);
}
