/* A rank's cells and points as records, on their way to becoming a part. Every function here is collective,
 * within a region. */
#ifndef RD_MESH_PIECE_H
#define RD_MESH_PIECE_H

#include "base/mail.h"
#include "mesh/build.h"
#include "mesh/part.h"

/* A face's tag is one of these, or a boundary that the face belongs to unless it turns out to be inner. */
enum { RD_TAG_INNER = -1, RD_TAG_SEAM = -2 };

/* Corners and faces are in the caller's order. */
typedef struct {
    int64_t rank, number, owner;
    int64_t points[RD_MAX_DIM + 1];
    int32_t tags[RD_MAX_DIM + 1];
} rd_cell_record;

typedef struct {
    int64_t rank, number;
    int64_t twin; /* the same for all periodic images of a point */
    double x[RD_MAX_DIM], elevation;
    bool own, surrounded; /* it is in a cell of this rank; all cells at it have been fetched */
} rd_point_record;

typedef struct {
    int64_t rank;
    char text[RD_MAX_NAME + 1];
} rd_name_record;

typedef struct {
    rd_team *team;
    int dim;
    bool has_elevations;
    rd_mail cells; /* this rank's own come first */
    int64_t n_own;
    rd_mail points; /* by number, each once */
    rd_mail names;  /* of the boundaries, alike on all ranks, with RD_UNTAGGED last */
    int32_t n_translations;
    double translations[RD_MAX_TRANSLATIONS][RD_MAX_DIM];
} rd_piece;

/* Not collective. Sorts the points and drops repeats, which must agree. */
rd_status rd_piece_sort_points(rd_piece *piece);
rd_point_record *rd_piece_point(const rd_piece *piece, int64_t number);

rd_status rd_piece_find_twins(rd_piece *piece);
rd_status rd_piece_add_layer(rd_piece *piece);
/* The mesh is the caller's to destroy, even after a failure. */
rd_status rd_piece_assemble(rd_piece *piece, rd_mesh **mesh);

#endif
