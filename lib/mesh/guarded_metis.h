/* METIS, with the host shielded from its side effects. */
#ifndef RD_MESH_GUARDED_METIS_H
#define RD_MESH_GUARDED_METIS_H

#include "base/status.h"

#include <metis.h>

/* Symmetric, in compressed rows, without loops or repeated edges: METIS may end the process on any other. */
typedef struct {
    idx_t n_nodes;
    idx_t *start, *adjacent, *edge_weights;
} rd_metis_graph;

/* Cuts the graph into n_parts > 1 of nearly equal node count; each must get many nodes. */
rd_status rd_metis_partition(const rd_metis_graph *graph, idx_t n_parts, idx_t *part_of_node);

#endif
