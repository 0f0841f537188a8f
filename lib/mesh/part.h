/* One rank's part of a distributed mesh: an ordinary mesh of its own cells and two layers of ghosts.
 *
 * A layer is every cell that shares a vertex with what lies within it. Cells of the first layer thus have all
 * their neighbours, and their residuals are the whole mesh's. Where the second layer was cut off, a face has
 * its own cell for a neighbour, so that it is no boundary. Points and cells are in the order of their global
 * numbers. */
#ifndef RD_MESH_PART_H
#define RD_MESH_PART_H

#include "base/team.h"
#include "mesh/mesh.h"

/* Global numbers lie below this, so that a double holds any key that is made of them. */
#define RD_NUMBER_LIMIT ((int64_t)1 << 44)

typedef struct rd_part {
    rd_team *team;
    int64_t n_cells;                       /* of all ranks */
    int64_t *point_numbers, *cell_numbers; /* by the caller's local number */
    int32_t *owners;                       /* by cell */
} rd_part;

void rd_part_destroy(rd_part *part);
/* The cell with a global number, which the part must hold; `user_to_cell` inverts cell_to_user. */
int32_t rd_part_find_cell(const rd_mesh *mesh, const int32_t *user_to_cell, int64_t number);
rd_status rd_mesh_invert_cells(const rd_mesh *mesh, int32_t **user_to_cell);

/* All of what follows serves a whole mesh too. */

static inline rd_team *rd_mesh_team(const rd_mesh *mesh)
{
    return mesh->part ? mesh->part->team : NULL;
}

static inline bool rd_owns_cell(const rd_mesh *mesh, int64_t cell)
{
    return !mesh->part || mesh->part->owners[cell] == mesh->part->team->rank;
}

static inline int64_t rd_global_cells(const rd_mesh *mesh)
{
    return mesh->part ? mesh->part->n_cells : mesh->n_cells;
}

static inline int64_t rd_cell_number(const rd_mesh *mesh, int64_t cell)
{
    return mesh->part ? mesh->part->cell_numbers[mesh->cell_to_user[cell]] : mesh->cell_to_user[cell];
}

static inline int64_t rd_point_number(const rd_mesh *mesh, int64_t vertex)
{
    return mesh->part ? mesh->part->point_numbers[mesh->vertex_to_user[vertex]]
                      : mesh->vertex_to_user[vertex];
}

/* Refuses a part: "<what> is not supported on a distributed mesh". */
rd_status rd_mesh_check_whole(const rd_mesh *mesh, const char *what);

/* rd_locate, by all ranks for one point. One of them gets the cell, and the others -1. */
struct rd_locator;
rd_status rd_locate_together(struct rd_locator *locator, const rd_mesh *mesh, const double *points,
                             const double *x, int32_t *cell, double lambda[RD_MAX_DIM + 1]);

#endif
