/* f = W A^T L^-1 psi. On a long graph the potentials L^-1 psi dwarf their differences, so the fluxes
 * themselves are refined until they balance to round-off. */
#include "base/sum.h"
#include "flux/flux.h"

#include <float.h>
#include <inttypes.h>
#include <string.h>

enum { MOST_PASSES = 40 };
static const double SUM_TOLERANCE = 1e-10;     /* of the sum of magnitudes */
static const double BALANCE_TOLERANCE = 1e-13; /* of the largest term */

typedef struct {
    rd_sum net;
    double gross;
} node_balance;

typedef struct {
    const rd_flux *flux;
    node_balance *balance;
    double *potential, *work;
} solver;

static rd_status check_set(int32_t n, const double *residuals, int64_t set)
{
    rd_sum sum = {0};
    double size = 0;
    for (int32_t node = 0; node < n; node++) {
        RD_REQUIRE(isfinite(residuals[node]), "the residual of node %d in set %" PRId64 " is %g", node, set,
                   residuals[node]);
        rd_sum_add(&sum, residuals[node]);
        size += fabs(residuals[node]);
    }
    RD_REQUIRE(isfinite(size), "the residuals of set %" PRId64 " overflow when summed", set);
    RD_REQUIRE(fabs(rd_sum_total(sum)) <= SUM_TOLERANCE * size + DBL_MIN,
               "the residuals of set %" PRId64 " do not sum to zero, but to %g (their magnitudes to %g)", set,
               rd_sum_total(sum), size);
    return RD_OK;
}

static void solve_element(const rd_flux *flux, const double *residuals, double *fluxes)
{
    for (int32_t e = 0; e < flux->n_edges; e++) {
        double sum = 0;
        for (int32_t node = 0; node < flux->n_nodes; node++)
            sum += flux->tables->subcell.recovery[e][node] * residuals[node];
        fluxes[e] = sum;
    }
}

static void add_term(node_balance *balance, double term)
{
    rd_sum_add(&balance->net, term);
    balance->gross += fabs(term);
}

/* Fills the nodes' balances psi - A f, and returns the largest term. */
static double take_balance(const solver *s, const double *residuals, const double *fluxes)
{
    const rd_flux *flux = s->flux;
    double scale = DBL_MIN / DBL_EPSILON;
    memset(s->balance, 0, flux->n_nodes * sizeof *s->balance);
    for (int32_t node = 0; node < flux->n_nodes; node++) {
        add_term(&s->balance[node], residuals[node]);
        scale = fabs(residuals[node]) > scale ? fabs(residuals[node]) : scale;
    }
    for (int32_t e = 0; e < flux->n_edges; e++) {
        add_term(&s->balance[flux->edges[2 * e]], -fluxes[e]);
        add_term(&s->balance[flux->edges[2 * e + 1]], fluxes[e]);
        scale = fabs(fluxes[e]) > scale ? fabs(fluxes[e]) : scale;
    }
    return scale;
}

/* Makes the balances, less their mean, the next right-hand side, at unit scale so that no potential
 * overflows. Returns the worst, allowing a node with many edges the round-off of them all. */
static double load_imbalance(const solver *s, double scale)
{
    const rd_flux *flux = s->flux;
    rd_sum total = {0};
    for (int32_t node = 0; node < flux->n_nodes; node++)
        rd_sum_add(&total, rd_sum_total(s->balance[node].net));
    const double mean = rd_sum_total(total) / flux->n_nodes;
    double worst = 0;
    for (int32_t node = 0; node < flux->n_nodes; node++) {
        const double left = rd_sum_total(s->balance[node].net) - mean;
        const double relative = fabs(left) / (scale + s->balance[node].gross);
        s->potential[flux->rank[node]] = left / scale;
        worst = relative > worst || isnan(relative) ? relative : worst;
    }
    return worst;
}

static void correct(const solver *s, double scale, double *fluxes)
{
    const rd_flux *flux = s->flux;
    if (flux->factor.n_panels > 0)
        rd_cholesky_solve(&flux->factor, s->potential);
    else
        rd_laplacian_iterate(&flux->matrix, s->potential, s->work);
    for (int32_t e = 0; e < flux->n_edges; e++) {
        const int32_t from = flux->rank[flux->edges[2 * e]], to = flux->rank[flux->edges[2 * e + 1]];
        fluxes[e] += scale * (flux->weights[e] * (s->potential[from] - s->potential[to]));
    }
}

static rd_status solve_graph(const solver *s, const double *residuals, double *fluxes)
{
    memset(fluxes, 0, s->flux->n_edges * sizeof *fluxes);
    double last = INFINITY;
    for (int pass = 0;; pass++) {
        const double scale = take_balance(s, residuals, fluxes), left = load_imbalance(s, scale);
        const bool stalled = pass == MOST_PASSES || (pass > 2 && !(left < 0.7 * last));
        if (left <= (stalled ? BALANCE_TOLERANCE : 2 * DBL_EPSILON))
            return RD_OK;
        if (stalled)
            return RD_FAIL(RD_ERROR_NO_CONVERGENCE,
                           "the fluxes balance only to %g of the largest term: the weights are too far apart",
                           left);
        correct(s, scale, fluxes);
        last = left;
    }
}

static rd_status solve_sets(solver *s, int64_t n_sets, const double *residuals, double *fluxes)
{
    const rd_flux *flux = s->flux;
    RD_ALLOCATE(s->balance, flux->n_nodes);
    RD_ALLOCATE(s->potential, (size_t)flux->n_nodes * (flux->factor.n_panels > 0 ? 1 : 4));
    s->work = s->potential + flux->n_nodes;
    for (int64_t set = 0; set < n_sets; set++)
        RD_TRY(solve_graph(s, residuals + set * flux->n_nodes, fluxes + set * flux->n_edges));
    return RD_OK;
}

rd_status rd_flux_solve(const rd_flux *flux, int64_t n_sets, const double *residuals, double *fluxes)
{
    RD_DEFAULT_FLOATS;
    RD_NOT_NULL(flux);
    RD_REQUIRE(n_sets >= 0, "cannot solve for %" PRId64 " sets of residuals", n_sets);
    if (n_sets == 0)
        return RD_OK;
    RD_NOT_NULL(residuals);
    for (int64_t set = 0; set < n_sets; set++)
        RD_TRY(check_set(flux->n_nodes, residuals + set * flux->n_nodes, set));
    if (flux->n_edges == 0)
        return RD_OK;
    RD_NOT_NULL(fluxes);
    if (flux->tables) {
        for (int64_t set = 0; set < n_sets; set++)
            solve_element(flux, residuals + set * flux->n_nodes, fluxes + set * flux->n_edges);
        return RD_OK;
    }
    solver s = {.flux = flux};
    const rd_status status = solve_sets(&s, n_sets, residuals, fluxes);
    rd_free(s.balance);
    rd_free(s.potential);
    return status;
}
