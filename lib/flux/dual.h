/* The graph of a space's control volumes: the cells' graphs, joined. Geometry is no part of it. */
#ifndef RD_FLUX_DUAL_H
#define RD_FLUX_DUAL_H

#include "scheme/tables.h"
#include "space/space.h"

/* A cell's links are its element's edges and, in a discontinuous space, then one for each function on each
 * face, which leads out of the cell. */
typedef struct {
    rd_references references;
    rd_space *space;
    rd_tables tables;
    int n_links;
    int64_t n_edges;
    int32_t (*edges)[2]; /* the caller's dofs, the lower first, sorted */
    int64_t *links;      /* [cell * n_links + k]: 1 + edge, negative if the link runs against it, or 0 */
} rd_dual;

rd_status rd_dual_create(rd_space *space, rd_dual **dual);
rd_dual *rd_dual_retain(rd_dual *dual);
void rd_dual_release(rd_dual *dual);

typedef struct {
    int64_t edge;
    double sign; /* zero where the link leads out of the mesh, or back to its own dof */
} rd_link;

static inline rd_link rd_dual_link(const rd_dual *dual, int64_t cell, int k)
{
    const int64_t code = dual->links[cell * dual->n_links + k];
    return (rd_link){code > 0 ? code - 1 : code < 0 ? -code - 1 : 0, (code > 0) - (code < 0)};
}

static inline int rd_dual_face_link(const rd_dual *dual, int f, int a)
{
    return dual->space->element.n_edges + f * dual->tables.face.n_dofs + a;
}

static inline int32_t rd_dual_user_dof(const rd_dual *dual, int64_t cell, int i)
{
    return dual->space->dof_to_user[dual->space->cell_dofs[cell * dual->space->element.n_dofs + i]];
}

/* Function a on face f of a cell. */
typedef struct {
    int32_t cell;
    int f, a;
} rd_face_function;

/* The same function as the neighbour sees it, whose cell is -1 on the boundary. */
rd_face_function rd_dual_across(const rd_dual *dual, rd_face_function own);

#endif
