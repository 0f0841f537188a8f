/* The mesh as the layers below see it: reordered, positively oriented and cut into patches. */
#ifndef RD_MESH_MESH_H
#define RD_MESH_MESH_H

#include "base/memory.h"

#include <rd/mesh.h>

enum { RD_MAX_DIM = 3, RD_PATCH_CELLS = 1024, RD_MAX_TRANSLATIONS = 32 };

/* Face f of a cell lies opposite its vertex f. */
typedef struct {
    int32_t cell;
    int32_t face;
    int32_t boundary; /* index into boundary_names */
} rd_boundary_face;

typedef struct {
    char *name;
    int32_t n_cells;
    int32_t *cells; /* the caller's numbers, ascending */
} rd_region;

struct rd_mesh {
    rd_references references;
    int dim;
    int32_t n_vertices; /* those that cells use */
    int32_t n_cells;
    double *points; /* [vertex * dim + d] */
    int32_t *cells; /* [cell * (dim + 1) + j]; the two sides of a periodic seam keep their own vertices */
    int32_t *vertex_to_user;
    int32_t *cell_to_user;
    int32_t n_user_vertices; /* points and vertex_to_user go on past n_vertices with the unused ones */
    uint8_t *user_corners;   /* [user cell]: packed permutation from the caller's corners to ours */

    /* [cell * (dim + 1) + face]: the cell across, periodic seams included, or -1 on the boundary. */
    int32_t *neighbours;
    uint8_t *matches;       /* laid out as neighbours: what rd_mesh_match_face unpacks */
    int32_t n_translations; /* that have made seams */
    double translations[RD_MAX_TRANSLATIONS][RD_MAX_DIM];

    /* Every face without a neighbour, once, sorted by boundary and then by cell. Untagged faces make a
     * boundary of their own. A name may own no face here: its faces are periodic or inside the mesh. */
    int32_t n_boundary_faces;
    rd_boundary_face *boundary_faces;
    int32_t n_boundaries;
    char **boundary_names;
    /* Sorted likewise: all that each name holds, with periodic, inner and shared faces. */
    int32_t n_named_faces;
    rd_boundary_face *named_faces;

    /* Patch p holds cells patch_start[p] to patch_start[p + 1] - 1: at most RD_PATCH_CELLS, never none.
     * Patches depend on the mesh alone, not on the thread count, which keeps results reproducible. */
    int32_t n_patches;
    int32_t *patch_start;

    /* What a file gave beside the cells. */
    double *elevations; /* [user vertex], or null */
    int32_t n_regions;
    rd_region *regions;
    int32_t notes; /* RD_MESH_* bits */

    struct rd_part *part; /* null unless this is one rank's part of a mesh; see part.h */
};

rd_mesh *rd_mesh_retain(rd_mesh *mesh);

/* For a face with a neighbour: match[j] is the neighbour's local vertex that meets this cell's vertex j,
 * and match[face] is the neighbour's vertex off the face, which is also its number for the face. */
void rd_mesh_match_face(const rd_mesh *mesh, int32_t cell, int face, int match[RD_MAX_DIM + 1]);

/* The signed volume of a cell whose vertices lie at `points` (laid out as mesh->points, so that a moved
 * mesh can be measured), and, unless null, normals[j][d] = volume * gradient of barycentric coordinate j. */
double rd_mesh_cell_geometry(const rd_mesh *mesh, const double *points, int32_t cell,
                             double normals[RD_MAX_DIM + 1][RD_MAX_DIM]);

#endif
