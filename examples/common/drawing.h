#ifndef RD_EXAMPLES_DRAWING_H
#define RD_EXAMPLES_DRAWING_H

#include "run.h"

/* Draws a mesh of triangles, as it is now, to NAME_mesh_FRAME.svg. Other meshes are passed over. */
void draw_mesh(const run *r, int32_t frame);

#endif
