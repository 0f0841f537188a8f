#include "common/driver.h"

#include <math.h>
#include <stdlib.h>

/* A grid of n_nodes in `dim` directions; a star if dim is zero. Returns the number of edges. */
static int64_t list_edges(int dim, int64_t n_nodes, int64_t *edges)
{
    const int64_t side = dim ? (int64_t)ceil(pow((double)n_nodes, 1.0 / dim)) : 0;
    int64_t n_edges = 0;
    for (int64_t node = 1; node < n_nodes; node++) {
        if (dim == 0)
            edges[2 * n_edges] = 0, edges[2 * n_edges++ + 1] = node;
        for (int64_t d = 0, stride = 1; d < dim; d++, stride *= side)
            if (node / stride % side > 0)
                edges[2 * n_edges] = node - stride, edges[2 * n_edges++ + 1] = node;
    }
    return n_edges;
}

static void time_graph(const char *name, int dim, int64_t n_nodes)
{
    int64_t *edges = allocate(n_nodes, 6 * sizeof *edges);
    const int64_t n_edges = list_edges(dim, n_nodes, edges);
    double *psi = allocate(n_nodes, sizeof *psi), *fluxes = allocate(n_edges, sizeof *fluxes);
    for (int64_t node = 0; node < n_nodes / 2; node++)
        psi[node] = sin((double)node), psi[n_nodes - 1 - node] = -psi[node];

    rd_flux *flux;
    const double start = seconds();
    check(rd_flux_create(n_nodes, n_edges, edges, NULL, &flux));
    const double factored = seconds();
    check(rd_flux_solve(flux, 1, psi, fluxes));
    report(name, "%.2f s to factor, %.3f s to solve", factored - start, seconds() - factored);
    rd_flux_destroy(&flux);
    free(edges);
    free(psi);
    free(fluxes);
}

int main(int argc, char **argv)
{
    int64_t n_nodes = 100000;
    parse_options(argc, argv, "Times the flux solver on large graphs.",
                  (option[]){{"nodes", "in each graph", .integer = &n_nodes}, {0}});
    const char *names[] = {"star", "path", "2D grid", "3D grid"};
    for (int dim = 0; dim <= 3; dim++)
        time_graph(names[dim], dim, n_nodes);
    return 0;
}
