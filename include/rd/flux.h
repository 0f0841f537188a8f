/* Edge fluxes out of residuals. See rd_flux(3) and rd_flux_create_element(3). */
#ifndef RD_FLUX_H
#define RD_FLUX_H

#include <rd/space.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rd_flux rd_flux;

/* Factors the Laplacian of a connected graph. Edge e goes from node edges[2 * e] to edges[2 * e + 1].
 * The weights are positive, or null for ones. Both arrays are copied. */
RD_API rd_status rd_flux_create(int64_t n_nodes, int64_t n_edges, const int64_t *edges, const double *weights,
                                rd_flux **flux);
/* The graph of an element's sub-triangulation, with nodes in the order of rd_space_get_cell_dofs. */
RD_API rd_status rd_flux_create_element(int32_t dim, int32_t degree, rd_flux **flux);
RD_API void rd_flux_destroy(rd_flux **flux);

/* Either output may be null. */
RD_API rd_status rd_flux_get_size(const rd_flux *flux, int64_t *n_nodes, int64_t *n_edges);
RD_API rd_status rd_flux_get_edges(const rd_flux *flux, int64_t *edges);

/* The least fluxes[s * n_edges + e] whose net flow out of each node is residuals[s * n_nodes + node].
 * Each set of residuals must sum to zero. Several threads may solve at once. */
RD_API rd_status rd_flux_solve(const rd_flux *flux, int64_t n_sets, const double *residuals, double *fluxes);

/* For an element's graph: the nodes' barycentric coordinates, lambda[node * (dim + 1) + j]. */
RD_API rd_status rd_flux_get_nodes(const rd_flux *flux, double *lambda);
/* For an element's graph: the control volumes' scaled normals[(cell * n_edges + e) * dim + d], along the
 * edges, on cells with vertices[(cell * (dim + 1) + j) * dim + d]. */
RD_API rd_status rd_flux_get_normals(const rd_flux *flux, int32_t basis, int64_t n_cells,
                                     const double *vertices, double *normals);

#ifdef __cplusplus
}
#endif
#endif
