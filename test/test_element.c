/* Quadrature and the reference elements. */
#include "support.h"

#include "space/element.h"
#include "space/quadrature.h"

static double monomial_mean(int dim, const int *powers, int degree)
{
    double mean = tgamma(dim + 1) / tgamma(dim + degree + 1);
    for (int j = 0; j <= dim; j++)
        mean *= tgamma(powers[j] + 1);
    return mean;
}

static void check_monomial(const rd_quadrature *rule, int dim, const int *powers, int degree)
{
    long double sum = 0;
    for (int q = 0; q < rule->n_points; q++) {
        double term = rule->weights[q];
        for (int j = 0; j <= dim; j++)
            for (int k = 0; k < powers[j]; k++)
                term *= rule->points[q * (dim + 1) + j];
        sum += term;
    }
    ASSERT_NEAR((double)sum / monomial_mean(dim, powers, degree), 1, 1e-15 * (degree + 1));
}

/* The barycentric monomials of one degree span all polynomials up to it. High degrees get a sample. */
START_TEST(rules_are_exact_positive_and_interior)
{
    const int dim = _i;
    for (int degree = 0; degree <= RD_MAX_QUADRATURE_DEGREE; degree++) {
        rd_quadrature rule;
        ASSERT_OK(rd_quadrature_create(dim, degree, &rule));
        for (int k = 0; k < rule.n_points * (dim + 1); k++)
            ASSERT(rule.points[k] > 0 && rule.weights[k / (dim + 1)] > 0, "degree %d", degree);
        for (int word = 0; word<(int)pow(degree + 1, dim); word += degree> 10 ? 7 * degree : 1) {
            int powers[RD_MAX_DIM + 1] = {degree};
            for (int j = 1, digits = word; j <= dim; j++, digits /= degree + 1)
                powers[0] -= powers[j] = digits % (degree + 1);
            if (powers[0] >= 0)
                check_monomial(&rule, dim, powers, degree);
        }
        rd_quadrature_free(&rule);
    }
}
END_TEST

static bool has_point(const rd_quadrature *rule, int dim, const double *point, double weight)
{
    for (int q = 0; q < rule->n_points; q++) {
        bool same = rule->weights[q] == weight;
        for (int j = 0; j <= dim; j++)
            same &= rule->points[q * (dim + 1) + j] == point[j];
        if (same)
            return true;
    }
    return false;
}

START_TEST(low_rules_are_small_and_symmetric)
{
    static const int sizes[4][9] = {
        {0}, {1, 1, 2, 2, 3, 3, 4, 4, 5}, {1, 1, 3, 6, 6, 7, 12, 15, 16}, {1, 1, 4, 8, 14, 14, 24, 35}};
    const int dim = _i;
    for (int degree = 0; degree <= 8 && sizes[dim][degree]; degree++) {
        rd_quadrature rule;
        ASSERT_OK(rd_quadrature_create(dim, degree, &rule));
        ck_assert_int_eq(rule.n_points, sizes[dim][degree]);
        for (int q = 0; q < rule.n_points; q++)
            for (int j = 1; j <= dim; j++) {
                double swapped[RD_MAX_DIM + 1];
                for (int k = 0; k <= dim; k++)
                    swapped[k] = rule.points[q * (dim + 1) + (k == 0 ? j : k == j ? 0 : k)];
                ASSERT(has_point(&rule, dim, swapped, rule.weights[q]), "degree %d", degree);
            }
        rd_quadrature_free(&rule);
    }
}
END_TEST

START_TEST(tables_agree_with_the_basis)
{
    const int dim = _i / 4, degree = _i % 4;
    rd_element element;
    rd_quadrature rule;
    ASSERT_OK(rd_element_init(&element, dim, degree));
    ASSERT_OK(rd_quadrature_create(dim, 2 * degree, &rule));
    const int n = element.n_dofs;
    ASSERT_NEAR(n, tgamma(dim + degree + 1) / tgamma(dim + 1) / tgamma(degree + 1), 1e-9);
    for (int i = 0; i < n; i++) {
        ck_assert_int_eq(rd_element_find(&element, element.index[i]), i);
        for (int j = 0; j < n; j++) {
            double product = 0, mass = 0, values[RD_MAX_DOFS];
            for (int k = 0; k < n; k++)
                product += element.to_nodal[i * n + k] * element.to_bernstein[k * n + j];
            for (int q = 0; q < rule.n_points; q++) {
                rd_element_evaluate(&element, rule.points + q * (dim + 1), values, NULL);
                mass += rule.weights[q] * values[i] * values[j];
            }
            ASSERT_NEAR(product, i == j, 1e-15);
            ASSERT_NEAR(element.mass[i * n + j], mass, 1e-15);
        }
    }
    rd_quadrature_free(&rule);
}
END_TEST

START_TEST(derivatives_match_differences)
{
    const int dim = _i / 4;
    const double h = 1e-5;
    rd_element element;
    ASSERT_OK(rd_element_init(&element, dim, _i % 4));
    for (int j = 0; j <= dim; j++) {
        double lambda[] = {0, 0.2, 0.3, 0.5}, up[RD_MAX_DOFS], down[RD_MAX_DOFS], exact[RD_MAX_DOFS * 4];
        rd_element_evaluate(&element, lambda, up, exact);
        lambda[j] += h;
        rd_element_evaluate(&element, lambda, up, NULL);
        lambda[j] -= 2 * h;
        rd_element_evaluate(&element, lambda, down, NULL);
        for (int i = 0; i < element.n_dofs; i++)
            ASSERT_NEAR(exact[i * (dim + 1) + j], (up[i] - down[i]) / (2 * h), 1e-9);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, rules_are_exact_positive_and_interior, 0, 4);
    tcase_add_loop_test(tests, low_rules_are_small_and_symmetric, 1, 4);
    tcase_add_loop_test(tests, tables_agree_with_the_basis, 0, 16);
    tcase_add_loop_test(tests, derivatives_match_differences, 0, 16);
}
