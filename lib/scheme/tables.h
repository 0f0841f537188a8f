/* What the kernels need to know about the reference element. */
#ifndef RD_SCHEME_TABLES_H
#define RD_SCHEME_TABLES_H

#include "space/subcell.h"

/* A basis at points, and the weights that turn values there into means against each function. */
typedef struct {
    int n_points, n_functions;
    double *points; /* barycentric, [q][j] */
    double *basis;  /* [q][i] */
    double *test;   /* [i][q] */
} rd_rule;

typedef struct {
    rd_subcell subcell;

    /* Derivatives live one degree lower: dB_i / dlambda_j = degree * lower B_b where raise[b][j] = i. */
    rd_element lower;
    int raise[RD_MAX_FACE_DOFS][RD_MAX_DIM + 1];
    double lower_mass[RD_MAX_DOFS][RD_MAX_FACE_DOFS]; /* mean of B_i times lower B_b */
    rd_rule cell, cell_lower;

    /* The face's own elements, and their functions' numbers in the cell's, face by face. */
    rd_element face, face_lower;
    int on_face[RD_MAX_DIM + 1][RD_MAX_FACE_DOFS], lower_on_face[RD_MAX_DIM + 1][RD_MAX_FACE_DOFS];
    rd_rule trace;  /* the face rule that goes with `cell` */
    rd_rule lumped; /* coefficient by coefficient, for the low-order scheme */
} rd_tables;

/* With `vertices`, fluxes are taken at the vertices and interpolated, on faces too. */
rd_status rd_tables_init(rd_tables *tables, const rd_element *element, bool vertices, int quadrature_degree);
void rd_tables_free(rd_tables *tables);

/* The cell's vertex that is vertex `a` of face f. */
static inline int rd_face_vertex(int f, int a)
{
    return a < f ? a : a + 1;
}

#endif
