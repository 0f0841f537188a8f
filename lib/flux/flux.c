#include "flux/flux.h"

#include <inttypes.h>
#include <math.h>

static rd_status copy_edges(rd_flux *flux, const int64_t *edges)
{
    RD_ALLOCATE(flux->edges, 2 * flux->n_edges);
    for (int32_t end = 0; end < 2 * flux->n_edges; end++) {
        RD_REQUIRE(edges[end] >= 0 && edges[end] < flux->n_nodes,
                   "edge %d has node %" PRId64 ", but the nodes are 0 to %d", end / 2, edges[end],
                   flux->n_nodes - 1);
        RD_REQUIRE(edges[end] != edges[end ^ 1], "edge %d joins node %" PRId64 " to itself", end / 2,
                   edges[end]);
        flux->edges[end] = (int32_t)edges[end];
    }
    return RD_OK;
}

static rd_status copy_weights(rd_flux *flux, const double *weights)
{
    RD_ALLOCATE(flux->weights, flux->n_edges);
    double largest = 0;
    for (int32_t e = 0; weights && e < flux->n_edges; e++) {
        RD_REQUIRE(isfinite(weights[e]) && weights[e] > 0,
                   "the weight of edge %d is %g, not positive and finite", e, weights[e]);
        largest = fmax(largest, weights[e]);
    }
    for (int32_t e = 0; e < flux->n_edges; e++)
        flux->weights[e] = weights ? weights[e] / largest : 1;
    return RD_OK;
}

static rd_status assemble(rd_flux *flux)
{
    rd_laplacian_free(&flux->matrix);
    return rd_laplacian_init(&flux->matrix, flux->n_nodes, flux->n_edges, flux->edges, flux->weights,
                             flux->rank);
}

static rd_status build(rd_flux *flux, const int64_t *edges, const double *weights)
{
    RD_TRY(copy_edges(flux, edges));
    RD_TRY(copy_weights(flux, weights));
    RD_ALLOCATE(flux->rank, flux->n_nodes);
    for (int32_t node = 0; node < flux->n_nodes; node++)
        flux->rank[node] = node;
    RD_TRY(assemble(flux));
    RD_TRY(rd_laplacian_check_connected(&flux->matrix));
    if (flux->n_edges == 0)
        return RD_OK;
    RD_TRY(rd_laplacian_order(&flux->matrix, flux->rank));
    RD_TRY(assemble(flux));
    RD_TRY(rd_cholesky_analyse(&flux->factor, &flux->matrix));
    return rd_cholesky_factor(&flux->factor, &flux->matrix);
}

rd_status rd_flux_create(int64_t n_nodes, int64_t n_edges, const int64_t *edges, const double *weights,
                         rd_flux **flux)
{
    RD_DEFAULT_FLOATS;
    const int32_t most = INT32_MAX / 2;
    RD_NOT_NULL(flux);
    *flux = NULL;
    RD_REQUIRE(n_nodes >= 1 && n_nodes <= most, "a graph has 1 to %d nodes, not %" PRId64, most, n_nodes);
    RD_REQUIRE(n_edges >= 0 && n_edges <= most, "a graph has 0 to %d edges, not %" PRId64, most, n_edges);
    if (n_edges > 0)
        RD_NOT_NULL(edges);
    RD_ALLOCATE(*flux, 1);
    (*flux)->n_nodes = (int32_t)n_nodes;
    (*flux)->n_edges = (int32_t)n_edges;
    const rd_status status = build(*flux, edges, weights);
    if (status != RD_OK)
        rd_flux_destroy(flux);
    return status;
}

void rd_flux_destroy(rd_flux **flux)
{
    if (!flux || !*flux)
        return;
    rd_flux *f = *flux;
    *flux = NULL;
    if (!rd_release(&f->references))
        return;
    rd_free(f->edges);
    rd_free(f->tables);
    rd_free(f->weights);
    rd_free(f->rank);
    rd_laplacian_free(&f->matrix);
    rd_cholesky_free(&f->factor);
    rd_free(f);
}

rd_status rd_flux_get_size(const rd_flux *flux, int64_t *n_nodes, int64_t *n_edges)
{
    RD_NOT_NULL(flux);
    if (n_nodes)
        *n_nodes = flux->n_nodes;
    if (n_edges)
        *n_edges = flux->n_edges;
    return RD_OK;
}

rd_status rd_flux_get_edges(const rd_flux *flux, int64_t *edges)
{
    RD_NOT_NULL(flux);
    RD_NOT_NULL(edges);
    for (int32_t end = 0; end < 2 * flux->n_edges; end++)
        edges[end] = flux->edges[end];
    return RD_OK;
}
