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

enum {
    RD_READ_IGNORE_PERIODIC = 1, /* leave the file's periodic boundaries unjoined */
    RD_READ_Z_AS_ELEVATION = 2   /* take a surface in space as a plane mesh with elevations */
};

/* The bits of rd_mesh_get_notes: what the file held, and what became of it. */
enum {
    RD_MESH_HAS_ELEVATIONS = 1,
    RD_MESH_QUADS_SPLIT = 2,
    RD_MESH_HIGH_ORDER = 4,        /* cells were read by their corners */
    RD_MESH_PERIODIC_UNJOINED = 8, /* a periodic link is no translation, or its faces do not match */
    RD_MESH_STRAY_FACES = 16       /* named faces that belong to no cell were left out */
};

/* Cells may have either orientation, and points may go unused. */
RD_API rd_status rd_mesh_create(int32_t dim, int64_t n_points, const double *points, int64_t n_cells,
                                const int64_t *cells, rd_mesh **mesh);
/* A grid of counts[d] intervals in each direction, split into simplices, with boundaries left, right (x),
 * bottom, top (y), front and back (z). `periodic` may be null. Vertices move at random by up to `jitter`
 * (0 to 0.5) times the spacing. */
RD_API rd_status rd_mesh_create_box(int32_t dim, const double *lower, const double *upper,
                                    const int64_t *counts, const int32_t *periodic, double jitter,
                                    int64_t seed, rd_mesh **mesh);
/* Reads Gmsh, SU2, Medit, Triangle, TetGen, ADCIRC, SCHISM or SMS; `flags` is a sum of RD_READ_*. */
RD_API rd_status rd_mesh_read(const char *path, int32_t flags, rd_mesh **mesh);
/* A new mesh with every edge halved. The old points come first; cell c becomes 2^dim cells from c 2^dim. */
RD_API rd_status rd_mesh_refine(const rd_mesh *mesh, rd_mesh **fine);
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
/* For each cell: its measure, its least height, and its shape, from 0 (flat) to 1 (equilateral). */
RD_API rd_status rd_mesh_get_quality(const rd_mesh *mesh, double *measures, double *heights, double *shapes);
RD_API rd_status rd_mesh_get_notes(const rd_mesh *mesh, int32_t *notes);
/* One for each point, positive up. */
RD_API rd_status rd_mesh_get_elevations(const rd_mesh *mesh, double *elevations);

/* Outer faces without a name make up the boundary "untagged". n_outer counts the faces on which a boundary's
 * condition acts: not the periodic or inner ones. The name is borrowed until the mesh changes. */
RD_API rd_status rd_mesh_get_boundary_count(const rd_mesh *mesh, int32_t *count);
RD_API rd_status rd_mesh_get_boundary(const rd_mesh *mesh, int32_t index, const char **name, int64_t *n_faces,
                                      int64_t *n_outer);
RD_API rd_status rd_mesh_get_boundary_faces(const rd_mesh *mesh, int32_t index, int64_t *faces);

/* The file's named sets of cells, which may overlap. The name is borrowed from the mesh. */
RD_API rd_status rd_mesh_get_region_count(const rd_mesh *mesh, int32_t *count);
RD_API rd_status rd_mesh_get_region(const rd_mesh *mesh, int32_t index, const char **name, int64_t *n_cells);
RD_API rd_status rd_mesh_get_region_cells(const rd_mesh *mesh, int32_t index, int64_t *cells);

#ifdef __cplusplus
}
#endif
#endif
