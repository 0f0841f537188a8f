/* Quadrature on the point, segment, triangle and tetrahedron. */
#ifndef RD_SPACE_QUADRATURE_H
#define RD_SPACE_QUADRATURE_H

#include <rd/base.h>

enum { RD_MAX_QUADRATURE_DEGREE = 30 };

typedef struct {
    int n_points;
    double *points;  /* barycentric, [q * (dim + 1) + j], strictly inside */
    double *weights; /* positive; they sum to one */
} rd_quadrature;

/* A rule exact to `degree`, for dim 0 to 3. It is symmetric under every permutation of the vertices on
 * segments, and on triangles up to degree 8, so the two cells at a face meet at the same points. */
rd_status rd_quadrature_create(int dim, int degree, rd_quadrature *rule);
void rd_quadrature_free(rd_quadrature *rule);

#endif
