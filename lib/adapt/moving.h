/* A mesh whose vertices move inside a fixed domain, under a continuous space of degree 1.
 *
 * A vertex lies at its place in the original mesh plus its dof's offset, so the two sides of a periodic seam
 * move together. The offsets and the bed are all that one move hands to the next. */
#ifndef RD_ADAPT_MOVING_H
#define RD_ADAPT_MOVING_H

#include "scheme/operator.h"
#include "space/field.h"
#include "space/quadrature.h"

enum { RD_FREE, RD_SLIDES, RD_PINNED };

/* Each dof's neighbours in the original mesh, the stiff ones first. Links to itself make up the usual count.
 */
typedef struct {
    int32_t *start, *stiff_end, *other;
    double *stiffness; /* of the Laplacian, and never negative */
    double *reach;     /* [link][d]: from the dof to the other */
} rd_links;

static inline int rd_usual_links(int dim)
{
    return dim == 1 ? 2 : 6;
}

/* What the sums of a first sweep say about the water round a dof. */
typedef struct {
    double sunk;     /* how far its level stands above the water beside it */
    double by_level; /* 1 in a lake, 0 in a film, whose depth says more than its level */
} rd_shore;

typedef struct {
    int dim;
    int32_t n_dofs;
    double *offset, *target; /* [dof][d]: now, and where the move under way ends */
    double *points;          /* the vertices now, laid out as mesh->points */
    double *bed;             /* by dof; null without one */

    double *home;       /* [dof][d]: the place in the original mesh */
    double *home_edges; /* blocked [j][d]: from corner 0 to corner j + 1 there */
    int32_t *dof_of_vertex;
    uint8_t *freedom; /* by dof */
    double *tangent;  /* [dof][d], where it slides */
    rd_links links;
    double size; /* of the domain */

    int bed_degree;
    rd_quadrature bed_rule;  /* none at degree 1 */
    double bed_rule_corners; /* the weight that it leaves to the corners */

    /* Scratch. */
    double *records;        /* laid out as the operator's, and wide enough for every sweep */
    double *patches;        /* two findings a patch */
    double *fields, *guess; /* [dof][field]: the variables, and for water the level too */
    double *mass, *new_bed, *spare, *weight;
    rd_shore *shore;
    double *passed; /* blocked [c][i]: what each corner got from the cell's others in this move */
    double *couplings, *pull, *previous; /* of the mesh equation: by link, and twice [dof][d] */
    double *x, *values;                  /* a batch for the host */
} rd_moving;

rd_status rd_moving_create(const rd_operator *op, rd_moving **moving);
void rd_moving_destroy(rd_moving *moving);
/* Keeps what the dof may do of an offset. */
static inline void rd_moving_constrain(const rd_moving *moving, int64_t dof, double *offset, int dim)
{
    if (moving->freedom[dof] == RD_FREE)
        return;
    const double *tangent = moving->tangent + dof * dim; /* zero where it is pinned */
    const double along = offset[0] * tangent[0] + (dim == 2 ? offset[1] * tangent[1] : 0);
    for (int d = 0; d < dim; d++)
        offset[d] = along * tangent[d];
}

/* Gives the operator the geometry and the bed of the mesh as it is now. */
void rd_moving_measure(rd_moving *moving, rd_operator *op);

/* Walks from *cell to the cell that holds x. False if the boundary is in the way. */
bool rd_walk(const rd_mesh *mesh, const double *points, const double *x, int32_t *cell, double *lambda);
/* The same, which never fails for a point of the domain: the last resort is to try every cell. */
void rd_walk_or_scan(const rd_mesh *mesh, const double *points, const double *x, int32_t *cell,
                     double *lambda);

/* ---- The original data, at the dofs' present places ---- */

rd_status rd_moving_set_bed_degree(rd_moving *moving, int degree);
rd_status rd_moving_sample(rd_moving *moving, const rd_operator *op, const rd_datum *datum, const char *what,
                           const double *offset, double *values);
/* Amends values at the dofs, so that their integral is the quadrature's of the bed itself. */
rd_status rd_moving_integrate_bed(rd_moving *moving, const rd_operator *op, const double *offset,
                                  double *bed);
/* Friction and steady rain. */
rd_status rd_moving_sample_coefficients(rd_moving *moving, rd_operator *op);

/* ---- The way from `offset` to `target` ---- */

typedef struct {
    double courant; /* the most cell heights that anything moves */
    int32_t folded; /* a cell that folds, or thins to below least_length of its original, or -1 */
} rd_strain;
rd_strain rd_moving_strain(rd_moving *moving, rd_operator *op, double least_length);

typedef enum { RD_BOLD, RD_WARY, RD_CONVEX } rd_caution;

typedef struct {
    rd_caution caution;
    bool books;      /* fills `passed` */
    double courant;  /* from rd_moving_strain */
    double absorbed; /* out: the water that was made good in the level */
    double shifted;  /* out: and in the bed */
    bool sound;      /* out: false if too much had to be */
} rd_remap;
/* Moves the mesh to its target, and carries the state `u` to `result` on it. The operator is left as it was.
 */
rd_status rd_moving_remap(rd_moving *moving, rd_operator *op, const double *u, rd_remap *remap,
                          double *result);

/* ---- Adaptation ---- */

/* Both fill `weight` with how much each dof needs small cells, from 0 to 1. */
void rd_moving_monitor(rd_moving *moving, rd_operator *op, const rd_survey *survey, const double *u);
rd_status rd_moving_host_monitor(rd_moving *moving, const rd_operator *op, rd_state_hook monitor,
                                 const double *u, double t);
/* Sets a target nearer to the mesh that `weight` asks for. */
rd_strain rd_moving_aim(rd_moving *moving, rd_operator *op, double refinement);

#endif
