/* The reference simplex with its Bernstein basis. */
#ifndef RD_SPACE_ELEMENT_H
#define RD_SPACE_ELEMENT_H

#include "mesh/mesh.h"

enum { RD_MAX_DEGREE = 3, RD_MAX_DOFS = 20, RD_MAX_FACE_DOFS = 10, RD_MAX_EDGES = 64 };

typedef struct {
    int dim, degree, n_dofs;
    /* B_i = degree! prod_j lambda_j^index[i][j] / index[i][j]!. Vertices come first, in order. */
    int index[RD_MAX_DOFS][RD_MAX_DIM + 1];
    double points[RD_MAX_DOFS][RD_MAX_DIM + 1]; /* index / degree; the centroid at degree 0 */

    /* Square matrices, [i * n_dofs + j]. */
    double to_nodal[RD_MAX_DOFS * RD_MAX_DOFS];     /* B_j at point i */
    double to_bernstein[RD_MAX_DOFS * RD_MAX_DOFS]; /* its inverse */
    double mass[RD_MAX_DOFS * RD_MAX_DOFS];         /* mean of B_i B_j over the cell */

    /* The functions that do not vanish on face f, in rising order. */
    int n_face_dofs;
    int face_dofs[RD_MAX_DIM + 1][RD_MAX_FACE_DOFS];

    /* The sub-triangulation's graph: nearest neighbours on the lattice of points. */
    int n_edges;
    int edges[RD_MAX_EDGES][2];
} rd_element;

/* dim 0 to 3, degree 0 to 3. */
rd_status rd_element_init(rd_element *element, int dim, int degree);
/* The function with this multi-index, or -1. */
int rd_element_find(const rd_element *element, const int index[RD_MAX_DIM + 1]);
/* values[i] = B_i(lambda), and, unless null, derivatives[i * (dim + 1) + j] = dB_i / dlambda_j. */
void rd_element_evaluate(const rd_element *element, const double *lambda, double *values,
                         double *derivatives);
/* Entry i of to_nodal or to_bernstein times `local`. A constant stays constant to the last bit. */
double rd_element_apply_row(const rd_element *element, const double *matrix, int i, const double *local);
/* The place x[d] of barycentric point lambda in a cell whose vertices lie at `points`. */
void rd_element_position(const rd_mesh *mesh, const double *points, int32_t cell, const double *lambda,
                         double *x);

#endif
