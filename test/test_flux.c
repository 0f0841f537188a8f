/* test/python/test_flux.py has the large graphs, and the comparisons with NumPy. */
#include "support.h"

#include "flux/flux.h"

/* A row of the paper's tables: an edge by its nodes from 1, and its coefficients times a denominator. */
typedef struct {
    int from, to;
    double weights[6];
} table_row;

static void check_table(int degree, int n_rows, const table_row *rows, double denominator)
{
    rd_flux *element, *graph;
    int64_t n, n_edges, edges[18], own_edges[18];
    ASSERT_OK(rd_flux_create_element(2, degree, &element));
    ASSERT_OK(rd_flux_get_size(element, &n, &n_edges));
    ck_assert_int_eq(n_edges, n_rows);
    ASSERT_OK(rd_flux_get_edges(element, own_edges));
    for (int r = 0; r < n_rows; r++)
        edges[2 * r] = rows[r].from - 1, edges[2 * r + 1] = rows[r].to - 1;
    ASSERT_OK(rd_flux_create(n, n_edges, edges, NULL, &graph));
    for (int i = 0; i < n; i++) {
        double psi[6], fluxes[9], own_fluxes[9];
        for (int k = 0; k < n; k++)
            psi[k] = (k == i) - 1.0 / (double)n;
        ASSERT_OK(rd_flux_solve(graph, 1, psi, fluxes));
        ASSERT_OK(rd_flux_solve(element, 1, psi, own_fluxes));
        for (int r = 0; r < n_rows; r++) {
            double own = 0;
            for (int e = 0; e < n_rows; e++)
                for (int end = 0; end < 2; end++)
                    if (own_edges[2 * e + end] == edges[2 * r] &&
                        own_edges[2 * e + 1 - end] == edges[2 * r + 1])
                        own = end ? -own_fluxes[e] : own_fluxes[e];
            ASSERT_NEAR(fluxes[r], rows[r].weights[i] / denominator, 1e-15);
            ASSERT_NEAR(own, rows[r].weights[i] / denominator, 1e-15);
        }
    }
    rd_flux_destroy(&element);
    rd_flux_destroy(&graph);
}

/* With the labels of 31, 45, 56 and 64 corrected. */
START_TEST(the_tables_of_the_paper)
{
    const table_row linear[] = {{1, 2, {1, -1, 0}}, {2, 3, {0, 1, -1}}, {3, 1, {-1, 0, 1}}};
    const table_row quadratic[] = {
        {1, 4, {15, -5, -1, -7, -3, 1}}, {4, 2, {5, -15, 1, 7, -1, 3}},   {2, 5, {-1, 15, -5, 1, -7, -3}},
        {5, 3, {1, 5, -15, 3, 7, -1}},   {3, 6, {-5, -1, 15, -3, 1, -7}}, {6, 1, {-15, 1, 5, -1, 3, 7}},
        {4, 5, {4, 0, -4, 8, -8, 0}},    {5, 6, {-4, 4, 0, 0, 8, -8}},    {6, 4, {0, -4, 4, -8, 0, 8}}};
    check_table(1, 3, linear, 3);
    check_table(2, 9, quadratic, 36);
}
END_TEST

/* The dual's face on an edge runs from the edge's midpoint to the centroid. */
START_TEST(linear_normals_are_those_of_the_median_dual)
{
    const double x[3][2] = {{0.1, 0.2}, {1.3, -0.1}, {0.4, _i ? 0.9 : -0.9}};
    double normals[3][2];
    rd_flux *flux;
    ASSERT_OK(rd_flux_create_element(2, 1, &flux));
    ASSERT_OK(rd_flux_get_normals(flux, RD_BASIS_BERNSTEIN, 1, (const double *)x, (double *)normals));
    for (int e = 0; e < 3; e++) {
        const double *a = x[flux->edges[2 * e]], *b = x[flux->edges[2 * e + 1]];
        double face[2];
        for (int d = 0; d < 2; d++)
            face[d] = (x[0][d] + x[1][d] + x[2][d]) / 3 - (a[d] + b[d]) / 2;
        const double sign = copysign(1, face[1] * (b[0] - a[0]) - face[0] * (b[1] - a[1]));
        ASSERT_NEAR(normals[e][0], sign * face[1], 1e-15);
        ASSERT_NEAR(normals[e][1], -sign * face[0], 1e-15);
    }
    rd_flux_destroy(&flux);
}
END_TEST

enum { SIDE = 12, N_NODES = SIDE * SIDE * SIDE, N_EDGES = 3 * N_NODES };
static int64_t edges[2 * N_EDGES];
static double weights[N_EDGES], psi[N_NODES], exact[N_EDGES], fluxes[N_EDGES];

/* A twisted torus, and the fluxes of a random potential on it. */
static void make_problem(void)
{
    double potential[N_NODES];
    for (int node = 0; node < N_NODES; node++)
        potential[node] = random_uniform(), psi[node] = 0;
    for (int e = 0; e < N_EDGES; e++) {
        const int from = e / 3, to = (from + (const int[]){1, SIDE, SIDE * SIDE}[e % 3]) % N_NODES;
        edges[2 * e] = from, edges[2 * e + 1] = to;
        weights[e] = 0.1 + random_uniform();
        exact[e] = weights[e] * (potential[from] - potential[to]);
        psi[from] += exact[e], psi[to] -= exact[e];
    }
}

static rd_status solve_problem(void *iterate)
{
    rd_flux *flux;
    RD_TRY(rd_flux_create(N_NODES, N_EDGES, edges, weights, &flux));
    if (iterate)
        rd_cholesky_free(&flux->factor);
    const rd_status status = rd_flux_solve(flux, 1, psi, fluxes);
    rd_flux_destroy(&flux);
    return status;
}

START_TEST(both_solvers_find_a_known_flow)
{
    make_problem();
    if (_i == 0)
        fail_each_allocation(solve_problem, NULL);
    else
        ASSERT_OK(solve_problem(&_i));
    for (int e = 0; e < N_EDGES; e++)
        ASSERT_NEAR(fluxes[e], exact[e], 1e-14);
}
END_TEST

START_TEST(bad_input_is_named)
{
    const int64_t pairs[] = {0, 1, 2, 3, 1, 2, 2, 2};
    rd_flux *flux;
    ASSERT_FAILS(rd_flux_create(4, 2, pairs, NULL, &flux), RD_ERROR_ARGUMENT,
                 "disconnected: no path joins node 0 to node 2");
    ASSERT_FAILS(rd_flux_create(3, 2, pairs, NULL, &flux), RD_ERROR_ARGUMENT, "edge 1 has node 3");
    ASSERT_FAILS(rd_flux_create(4, 4, pairs, NULL, &flux), RD_ERROR_ARGUMENT,
                 "edge 3 joins node 2 to itself");
    ASSERT_FAILS(rd_flux_create(4, 3, pairs, (double[]){1, 0, 1}, &flux), RD_ERROR_ARGUMENT, "edge 1 is 0");
    ASSERT_FAILS(rd_flux_create_element(2, 4, &flux), RD_ERROR_ARGUMENT, "degree is 4");
    ASSERT_OK(rd_flux_create(2, 1, pairs, NULL, &flux));
    ASSERT_FAILS(rd_flux_solve(flux, 2, (double[]){1, -1, 1, 0}, fluxes), RD_ERROR_ARGUMENT,
                 "set 1 do not sum to zero");
    ASSERT_FAILS(rd_flux_solve(flux, 1, (double[]){1, NAN}, fluxes), RD_ERROR_ARGUMENT, "node 1");
    ASSERT_FAILS(rd_flux_get_nodes(flux, fluxes), RD_ERROR_UNSUPPORTED, "element");
    rd_flux_destroy(&flux);
    ASSERT_OK(rd_flux_create_element(1, 1, &flux));
    ASSERT_FAILS(rd_flux_get_normals(flux, 0, 2, (double[]){0, 1, 2, 2}, fluxes), RD_ERROR_MESH, "cell 1");
    rd_flux_destroy(&flux);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_tables_of_the_paper);
    tcase_add_loop_test(tests, linear_normals_are_those_of_the_median_dual, 0, 2);
    tcase_add_loop_test(tests, both_solvers_find_a_known_flow, 0, 2);
    tcase_add_test(tests, bad_input_is_named);
}
