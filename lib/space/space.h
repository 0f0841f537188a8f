/* Degrees of freedom on a mesh.
 *
 * Inside the library a field is always Bernstein coefficients in the internal numbering, one point after
 * another: field[dof * n_components + c]. The caller's basis, numbering and layout exist only at the API. */
#ifndef RD_SPACE_SPACE_H
#define RD_SPACE_SPACE_H

#include "mesh/locate.h"
#include "space/element.h"

#include <rd/space.h>

struct rd_space {
    rd_references references;
    rd_mesh *mesh;
    rd_element element;
    bool continuous;
    bool lagrange; /* the caller's basis */
    int32_t n_dofs;
    int32_t *cell_dofs; /* [cell * element.n_dofs + i] */
    int32_t *dof_to_user;
    /* Numbered by first use, so patch p owns dofs dof_start[p] to dof_start[p + 1] - 1 (perhaps none) and
     * borrows the rest from earlier patches. */
    int32_t *dof_start;
    /* For each dof with several places, the entry of cell_dofs that gives the one the caller sees. */
    int32_t n_seam_dofs;
    int32_t *seam_entries;
    rd_locator *locator;  /* of the unmoved mesh */
    struct rd_halo *halo; /* null unless the mesh is distributed; see halo.h */
};

rd_space *rd_space_retain(rd_space *space);

/* A space that ignores periodicity, so that each dof has one place. */
rd_status rd_space_create_unwrapped(rd_mesh *mesh, int degree, bool continuous, rd_space **space);

rd_status rd_check_basis(int32_t basis);
/* The cell's own number for what the caller, who may list its corners in another order, calls `user_local`.
 */
int rd_space_local_dof(const rd_space *space, int32_t cell, int user_local);

/* Fills n_dofs and the arrays after it. */
rd_status rd_space_number_dofs(rd_space *space, bool join_seams);

/* Between an internal field and the caller's coefficients, user[c * n_dofs + user dof]. */
void rd_space_import(const rd_space *space, int n_components, const double *user, double *field);
void rd_space_export(const rd_space *space, int n_components, const double *field, double *user);

/* x[dof * dim + d], with the vertices at `points`. A periodic dof takes one of its places. */
void rd_space_dof_points(const rd_space *space, const double *points, double *x);
/* The same in the caller's numbering and layout. */
rd_status rd_space_user_points(const rd_space *space, const double *points, double *x);

/* Turns values at the dofs' points into Bernstein coefficients. The two fields must not overlap. */
void rd_space_nodal_to_field(const rd_space *space, int n_components, const double *nodal, double *field);
/* And back. */
void rd_space_field_to_nodal(const rd_space *space, int n_components, const double *field, double *nodal);
/* From those values straight to the caller's coefficients. */
void rd_space_nodal_to_user(const rd_space *space, int n_components, const double *nodal, double *user);

#endif
