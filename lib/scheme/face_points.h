/* The state, its gradient and the place at the trace rule's points on some boundary faces. */
#ifndef RD_SCHEME_FACE_POINTS_H
#define RD_SCHEME_FACE_POINTS_H

#include "scheme/boundary.h"

/* Point i is number i % n_points of face first + i / n_points. The padding repeats the last point. */
typedef struct {
    rd_operator *op;
    int32_t first, count;
    rd_batch batch;
    double *u, *normal;
    double *gradient; /* [d][c]; null without a viscous flux */
} rd_face_points;

/* Takes as many of the faces from `first` to before `end` as make a batch. */
rd_face_points rd_open_face_points(rd_operator *op, const double *u, double t, int32_t first, int32_t end);
/* Gives a callback's fault its cell. */
void rd_close_face_points(const rd_face_points *points);

static inline int32_t rd_face_of_point(const rd_face_points *points, int64_t i)
{
    const int32_t k = (int32_t)(i / points->op->tables.trace.n_points);
    return points->first + (k < points->count ? k : points->count - 1);
}

/* out[d][i]: the gradients of the cell's functions at point q of a boundary face. Needs op->viscous. */
void rd_face_gradients(const rd_operator *op, int32_t face, int64_t q, double out[RD_MAX_DIM][RD_MAX_DOFS]);

#endif
