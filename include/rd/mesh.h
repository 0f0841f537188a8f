/* Meshes of segments, triangles or tetrahedra. See rd_mesh(3).
 *
 * Arrays are row-major, numbered from 0 and copied: points (n_points, dim), cells (n_cells, dim + 1) and
 * faces (n_faces, dim). What comes out is in the caller's numbering. */
#ifndef RD_MESH_H
#define RD_MESH_H

#include <rd/base.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rd_mesh rd_mesh;

/* Cells may have either orientation, and points may go unused. */
RD_API rd_status rd_mesh_create(int32_t dim, int64_t n_points, const double *points, int64_t n_cells,
                                const int64_t *cells, rd_mesh **mesh);
/* A grid of counts[d] intervals in each direction, split into simplices, with boundaries left, right (x),
 * bottom, top (y), front and back (z). `periodic` may be null. Vertices move at random by up to `jitter`
 * (0 to 0.5) times the spacing. */
RD_API rd_status rd_mesh_create_box(int32_t dim, const double *lower, const double *upper,
                                    const int64_t *counts, const int32_t *periodic, double jitter,
                                    int64_t seed, rd_mesh **mesh);
RD_API void rd_mesh_destroy(rd_mesh **mesh);

/* These change the mesh, and are refused while a space holds it. Tagged faces leave their old boundary. */
RD_API rd_status rd_mesh_tag_faces(rd_mesh *mesh, const char *name, int64_t n_faces, const int64_t *faces);
/* Tags the outer faces at whose centres the predicate, called once with t = 0, is positive. */
RD_API rd_status rd_mesh_tag_where(rd_mesh *mesh, const char *name, rd_field_fn predicate, void *context);
/* Makes the mesh periodic across two boundaries, one a translate of the other. */
RD_API rd_status rd_mesh_pair_boundaries(rd_mesh *mesh, const char *first, const char *second);

/* Where a query has several outputs, any may be null. */
RD_API rd_status rd_mesh_get_size(const rd_mesh *mesh, int32_t *dim, int64_t *n_points, int64_t *n_cells);
RD_API rd_status rd_mesh_get_points(const rd_mesh *mesh, double *points);
RD_API rd_status rd_mesh_get_cells(const rd_mesh *mesh, int64_t *cells);
RD_API rd_status rd_mesh_get_measure(const rd_mesh *mesh, double *measure);

/* Outer faces without a name make up the boundary "untagged". n_outer counts the faces on which a boundary's
 * condition acts: not the periodic or inner ones. The name is borrowed until the mesh changes. */
RD_API rd_status rd_mesh_get_boundary_count(const rd_mesh *mesh, int32_t *count);
RD_API rd_status rd_mesh_get_boundary(const rd_mesh *mesh, int32_t index, const char **name, int64_t *n_faces,
                                      int64_t *n_outer);
RD_API rd_status rd_mesh_get_boundary_faces(const rd_mesh *mesh, int32_t index, int64_t *faces);

#ifdef __cplusplus
}
#endif
#endif
