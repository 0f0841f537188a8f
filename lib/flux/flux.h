/* The flux handle: a general graph with its factor, or an element's with its tables. */
#ifndef RD_FLUX_FLUX_H
#define RD_FLUX_FLUX_H

#include "flux/laplacian.h"
#include "space/subcell.h"

#include <rd/flux.h>

typedef struct {
    rd_element element;
    rd_subcell subcell;
} rd_flux_tables;

struct rd_flux {
    rd_references references;
    int32_t n_nodes, n_edges;
    int32_t *edges; /* [2 * edge + end] */

    rd_flux_tables *tables; /* an element's graph has these, and none of the rest */

    double *weights; /* scaled so that the largest is about one */
    int32_t *rank;   /* each node's row in the matrix */
    rd_laplacian matrix;
    rd_cholesky factor;
};

#endif
