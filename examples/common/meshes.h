/* The examples' meshes. */
#ifndef RD_EXAMPLES_MESHES_H
#define RD_EXAMPLES_MESHES_H

#include "driver.h"

typedef struct {
    int dim;
    double lower[3], upper[3], jitter;
    int32_t periodic[3];
} box;

/* With `cells` intervals along x, and the same spacing in the other directions. */
rd_mesh *mesh_box(box shape, int64_t cells);

typedef struct {
    double radius;
    int64_t n_points;
} ring;

/* Triangles between concentric rings. A first ring of one point makes a disc. */
rd_mesh *mesh_rings(const double centre[2], int64_t n_rings, const ring *rings);

#endif
