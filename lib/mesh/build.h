/* The steps that make a mesh, for this layer and the readers. */
#ifndef RD_MESH_BUILD_H
#define RD_MESH_BUILD_H

#include "mesh/mesh.h"

/* So that cell * (dim + 1) + face fits 32 bits. */
enum { RD_MAX_CELLS = 500000000, RD_MAX_POINTS = 500000000, RD_MAX_NAME = 255 };

#define RD_UNTAGGED "untagged"

/* Takes over `points` and `cells`, which come from rd_allocate, even on failure. Indices must be in range. */
rd_status rd_mesh_build(int dim, int32_t n_points, double *points, int32_t n_cells, int32_t *cells,
                        rd_mesh **mesh);

rd_status rd_mesh_orient_cells(rd_mesh *mesh);
/* order[k] is the cell that comes k-th along a Hilbert curve. */
rd_status rd_mesh_order_along_curve(const rd_mesh *mesh, int32_t *order);
rd_status rd_mesh_connect(rd_mesh *mesh);
/* Sets the patches for cells that are in curve order; order[k] is the cell that must move to place k. */
rd_status rd_mesh_partition(rd_mesh *mesh, int32_t *order);

void rd_regions_free(int32_t count, rd_region *regions);
rd_status rd_mesh_check_unshared(const rd_mesh *mesh, const char *action);

/* Moves faces to the given distinct names, which their `boundary` indexes. A face listed under several
 * names is kept under each, and takes the condition of the one with the fewest faces. */
rd_status rd_mesh_name_faces(rd_mesh *mesh, int32_t n_names, const char *const *names, int32_t n_faces,
                             const rd_boundary_face *faces);
/* Sets `cell` and `face` from dim vertices each, in the caller's numbers; `cell` is -1 for no such face. */
rd_status rd_mesh_find_faces(const rd_mesh *mesh, int32_t n_faces, const int32_t *vertices,
                             rd_boundary_face *faces);
/* The run of a sorted list that belongs to one boundary. */
const rd_boundary_face *rd_faces_of_boundary(const rd_boundary_face *faces, int32_t n_faces, int32_t boundary,
                                             int32_t *count);

/* Makes neighbours of those outer `faces` that `shift` carries onto one another. */
rd_status rd_mesh_join_translates(rd_mesh *mesh, int32_t n_faces, const rd_boundary_face *faces,
                                  const double shift[RD_MAX_DIM]);

/* The same dimension, in a form whose range compilers and static analysis can see. */
static inline int rd_known_dim(int dim)
{
    return dim <= 1 ? 1 : dim == 2 ? 2 : RD_MAX_DIM;
}

/* A permutation of up to four corners takes two bits for each. */
static inline int rd_unpack_corner(uint8_t packed, int corner)
{
    return packed >> (2 * corner) & 3;
}

static inline uint8_t rd_pack_corner(int corner, int image)
{
    return (uint8_t)(image << (2 * corner));
}

/* The caller's number for a face of a cell: that of the corner opposite. */
static inline int rd_user_face(const rd_mesh *mesh, int32_t cell, int face)
{
    int corner = 0;
    while (rd_unpack_corner(mesh->user_corners[mesh->cell_to_user[cell]], corner) != face)
        corner++;
    return corner;
}

/* The k-th corner of a face, for k below dim. */
static inline int rd_face_corner(int face, int k)
{
    return k + (k >= face);
}

static inline const int32_t *rd_cell_vertices(const rd_mesh *mesh, int32_t cell)
{
    return mesh->cells + (size_t)cell * (mesh->dim + 1);
}

static inline const double *rd_corner_point(const rd_mesh *mesh, int32_t cell, int corner)
{
    return mesh->points + (size_t)rd_cell_vertices(mesh, cell)[corner] * mesh->dim;
}

/* The place of a face in `neighbours` and `matches`. */
static inline int32_t rd_face_slot(const rd_mesh *mesh, int32_t cell, int face)
{
    return cell * (mesh->dim + 1) + face;
}

/* Ascending order names a face alike from both sides. */
static inline void rd_sort_face(int dim, int32_t vertices[RD_MAX_DIM])
{
    for (int pass = 1; pass < rd_known_dim(dim); pass++)
        for (int k = 0; k < rd_known_dim(dim) - pass; k++) {
            const int32_t a = vertices[k], b = vertices[k + 1];
            vertices[k] = a < b ? a : b;
            vertices[k + 1] = a < b ? b : a;
        }
}

static inline double rd_squared_distance(int dim, const double *x, const double *y)
{
    double sum = 0;
    for (int d = 0; d < dim; d++)
        sum += (x[d] - y[d]) * (x[d] - y[d]);
    return sum;
}

/* dim! times the signed volume of a simplex. */
double rd_simplex_determinant(int dim, const double *const corners[RD_MAX_DIM + 1]);
/* The centre of a face, or of the cell when `face` is -1. Coordinates past dim are zero. */
void rd_mesh_centre(const rd_mesh *mesh, int32_t cell, int face, double centre[RD_MAX_DIM]);

/* "(x, y)", for messages. */
typedef struct {
    char text[80];
} rd_place;
rd_place rd_place_of_point(int dim, const double *x);
rd_place rd_place_of_face(const rd_mesh *mesh, int32_t cell, int face);

#endif
