/* Finding the cell that holds a point. */
#ifndef RD_MESH_LOCATE_H
#define RD_MESH_LOCATE_H

#include "mesh/mesh.h"

/* Valid when zeroed. The first search builds the tree; several threads may search at once. */
typedef struct rd_locator {
    _Atomic(struct rd_cell_tree *) tree;
} rd_locator;

/* The cell and barycentric coordinates of x[d], with the vertices at `points`. A point that misses the mesh
 * by round-off counts as on it, with a lambda just below zero; one outside is an RD_ERROR_ARGUMENT that gives
 * its coordinates. */
rd_status rd_locate(rd_locator *locator, const rd_mesh *mesh, const double *points, const double *x,
                    int32_t *cell, double lambda[RD_MAX_DIM + 1]);

/* Frees the tree. Call it too when the points have moved. */
void rd_locator_clear(rd_locator *locator);

#endif
