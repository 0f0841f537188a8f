/* The viscous residual: Galerkin in the cells, and Nitsche's weak Dirichlet condition on the boundary.
 *
 * It is worked out before the advective kernels, which add it to the cells' residuals. They also take its
 * rate off their guess, so that the streamline term, the sensor and the splits see the whole equation. */
#ifndef RD_SCHEME_VISCOUS_H
#define RD_SCHEME_VISCOUS_H

#include "model/viscous.h"
#include "scheme/chunk.h"

struct rd_viscous {
    /* The cell's rule. A slope is a derivative along the edge from vertex 0 to vertex j + 1. */
    int n_points;
    double *points;     /* [q][j] */
    double *basis;      /* [q][i] */
    double *slopes;     /* [j][q][i] */
    double *test;       /* [i][j][q] */
    double *divergence; /* [i][j][q]: of the flux's projection one degree lower; null at degree 1 */
    double *on_faces;   /* [face][q][value, slopes][i], at the points of tables.trace */

    /* Bounds on the eigenvalues, for a unit diffusivity and unit barycentric gradients. */
    double cell_stiffness, face_stiffness;
    double step; /* the recipe's in true time, which surveys go by during a steady solve too */

    double *cells;    /* laid out as the ledger's */
    double *boundary; /* likewise */
    double *rate;     /* div f_v: at degree 1 a field, the lumped rate; otherwise laid out as `cells` */
    double *decay;    /* by cell, during a survey */
};

rd_status rd_viscous_create(const rd_operator *op, rd_viscous **viscous);
void rd_viscous_destroy(rd_viscous *viscous);

void rd_viscous_evaluate(rd_operator *op, const double *u, double t);
/* Fills survey->decay, and raises the stiffness to the diffusive limit. */
void rd_viscous_survey(rd_operator *op, const double *u, double t, rd_survey *survey);

/* Fills viscous->boundary, and amends the cells beside it. */
void rd_viscous_boundary(rd_operator *op, const double *u, double t);

/* Whether a condition gives values for the diffusion to hold. */
static inline bool rd_condition_holds_values(const rd_condition *condition)
{
    return condition->no_slip || condition->kind == RD_FAR_FIELD || condition->kind == RD_OUTER_STATE;
}

/* Nitsche's penalty over the size of the face's barycentric gradient: twice the trace inequality's constant.
 */
static inline double rd_viscous_penalty(const rd_operator *op)
{
    const int degree = op->space->element.degree;
    return 2.0 * degree * (degree + op->dim - 1);
}

typedef struct {
    const double *u;
    double t;
    const rd_survey *survey; /* null for the residuals; otherwise each cell's largest diffusivity is wanted */
} rd_viscous_work;
RD_SIMD_DECLARE(rd_patch_job, rd_viscous_patch);

/* Around the advective kernels and the sensor. Afterwards the residuals wait in chunk->forcing. */
RD_SIMD_DECLARE(rd_chunk_step, rd_open_viscous);
RD_SIMD_DECLARE(rd_chunk_step, rd_close_viscous);
/* Gives back the share that the low-order blend of a settling has displaced. */
RD_SIMD_DECLARE(rd_chunk_step, rd_settle_viscous);

#endif
