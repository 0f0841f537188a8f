/* A scheme made ready to run: geometry, tables, scratch, and the operations that a stepper is built from.
 *
 * Everything is in conservation form. A cell hands its dofs residuals psi that sum to zero, sources apart;
 * faces hand them fluxes; and lumped mass * rate = -(sum of those) + lumped mass * nodal source. */
#ifndef RD_SCHEME_OPERATOR_H
#define RD_SCHEME_OPERATOR_H

#include "scheme/layout.h"
#include "scheme/scheme.h"
#include "scheme/tables.h"

/* Water is thin beside a neighbour if it has less than this share of the neighbour's depth. */
#define RD_THIN_RATIO 0.2

/* Of the step up to which the low-order scheme is positive, the share that is used. */
#define RD_LOW_ORDER_STEP 0.95

/* The low order's share in a cell is (reading - smooth) / (rough + steep * variation). */
typedef struct {
    double smooth, rough, steep;
} rd_thresholds;

enum { RD_VERTEX_CHUNK = 32 };

/* What the kind comes to, for this space and this mass matrix. */
typedef struct {
    bool vertices;   /* continuous degree 1: fluxes at the vertices, no quadrature */
    bool consistent; /* rates solve the mass matrix; otherwise lumped sweeps correct a guess */
    rd_filter filter;
    double tau, steady_tau; /* streamline times, in units of cell length / speed */
    double front;           /* a cell whose least depth is below this share of its greatest lies on a front */
    double damping;         /* the predictor's viscosity, in units of length * speed */
    double penalty;         /* on jumps of the normal derivative */
    rd_chunk_step *split;
    enum { RD_NO_SENSOR, RD_RESIDUAL_SENSOR, RD_JUMP_SENSOR } sensor;
    rd_thresholds thresholds;
    double step, steady_step; /* stable steps over the low-order scheme's */
} rd_recipe;

typedef struct {
    double normal[RD_MAX_DIM], area; /* the outward unit normal */
} rd_face_geometry;

typedef struct {
    const double *points; /* the vertices */
    double *cells;        /* blocked: volume * grad lambda_j for j >= 1, then volume, then length */
    double *inverse_mass; /* lumped, by dof */
    double *length;       /* by dof: the low-order scheme is positive for steps up to length / speed */
    double *low_length;   /* that length, where a consistent mass has made `length` shorter; otherwise null */
    double *crossing; /* by dof, or null: xx, xy and yy of the form that gives a current's speed across the
                         cells */
    double
        *smoothing; /* by dof, for the predictor's viscosity: its length, and the bed's second difference */
    double *dof_points; /* null unless a callback needs them */
    rd_face_geometry *boundary;
    int32_t *across; /* blocked, face by face: the neighbours' dofs that jumps or face fluxes read */
    double *jumps;   /* blocked, face by face: own and neighbour's normal slopes, weight, height */
} rd_geometry;

static inline int rd_geometry_rows(int dim)
{
    return dim * dim + 2;
}

static inline int rd_jump_rows(int dim)
{
    return 2 * (dim + 1) + 2;
}

/* The residuals of a step, averaged over it. Limiters amend them, and fluxes are recovered from them. */
typedef struct {
    double *cells;    /* blocked, rows [c][i] */
    double *faces;    /* blocked, rows [face][c][a]; discontinuous spaces only */
    double *boundary; /* [boundary face][c][a] */
    double *source;   /* [dof][c], per unit volume; null if there can be none */
} rd_ledger;

/* What a look at a whole state finds. */
typedef struct {
    double *speed;     /* by dof */
    double *decay;     /* by dof: one over the step that diffusion allows; null without any */
    double *patches;   /* each patch's share of what follows */
    int32_t first_bad; /* an inadmissible dof, or -1 */
    double stiffness;  /* the largest speed / length */
    double max_speed, dry;
    double magnitude[RD_MAX_VARIABLES]; /* the size of each variable */
    double scale[RD_MAX_VARIABLES];     /* how much it varies */
} rd_survey;

typedef struct {
    double *scratch;
    rd_fault fault;
    double stiffness; /* the largest speed / length at which the low-order scheme or a boundary acted */
    char between[64];
    _Atomic int32_t next_patch; /* of its share of a job, which other threads may take too */
    int32_t end_patch;
    char apart[64]; /* keeps the threads off each other's cache lines */
} rd_worker;

/* For Newton's method the sensor's verdicts may lag: each goes only `share` of the way from the one held. */
typedef struct {
    double *held; /* by cell; null for no lag */
    double share;
    enum { RD_LAG_KEEPS, RD_LAG_FOLLOWS, RD_LAG_RISES } renewal; /* of those held, by an evaluation */
} rd_lag;

typedef struct rd_mass rd_mass;
typedef struct rd_viscous rd_viscous;

/* Where approximation in invariants evaluates the state: on each face, then inside. */
typedef struct {
    int n_points, n_face_points;
    double *lambda, *weights;
    double *bed; /* blocked: the bed at every point, then its gradient [d][q] inside; null if it is linear */
} rd_invariant_points;

typedef struct {
    const rd_scheme *scheme;
    const rd_model *model;
    const rd_space *space;
    const rd_law *law;
    rd_isa isa;
    int dim, n_vars, n_cell_dofs;
    int record_width; /* doubles in a record */
    int chunk_cells;
    int time_order; /* of the stepper, which the stable step depends on */
    bool water;
    bool forced_water; /* a callback may bring water at any time */
    bool compact;      /* a Jacobian is being probed, so what reaches beyond the stencil stays as it is */

    rd_recipe recipe;
    rd_layout layout;
    rd_tables tables;
    rd_geometry geometry;
    rd_mass *mass;
    rd_viscous *viscous; /* null without a viscous flux */
    rd_lag lag;
    rd_invariant_points invariant;
    int32_t *boundary_patch;   /* by boundary face */
    int32_t *boundary_by_cell; /* the boundary faces, sorted by cell */
    struct {
        int32_t count, *faces;
        double *terms;             /* laid out as the ledger's */
    } waiting;                     /* boundary fluxes that are not yet in the records */
    double *bed, *friction, *rain; /* by dof, or null; friction is g n^2 */

    const rd_survey *survey; /* of the state at the start of the step */
    double *records;
    double *slopes; /* null unless the kind reconstructs; see slopes.h */
    rd_ledger ledger;
    float *roughness;    /* by cell: the share of low order that the next settling gives it */
    uint8_t *front;      /* by cell, with a consistent mass: dry or on a front, at some stage of this step */
    uint8_t *stirred;    /* by patch: its records are not all zero */
    uint8_t *booked;     /* by patch: its part of the ledger is not all zero */
    int32_t *idle;       /* by patch: for how many evaluations nothing has reached its dofs */
    uint8_t *rim;        /* by patch, on a distributed mesh; see exchange.h */
    int32_t sleep_after; /* after that many, every buffer of the stepper is up to date there */

    int n_workers;
    rd_worker *workers;
} rd_operator;

typedef struct {
    const double *u;
    const double *guess; /* of the rate without nodal sources; null for zero */
    double t;
    enum {
        RD_PREDICT, /* there is no guess yet, so the residual is not small where the flow is smooth */
        RD_CORRECT,
        RD_STEADY
    } pass;
    double weight; /* in the ledger */
    bool opens;    /* the ledger starts afresh */
    bool plain;    /* Galerkin alone */
} rd_stage;

rd_status rd_operator_create(const rd_scheme *scheme, rd_isa isa, bool lumped, int time_order, int n_threads,
                             rd_operator **op);
void rd_operator_destroy(rd_operator *op);
void rd_recipe_choose(rd_operator *op, bool lumped);
rd_status rd_geometry_init(rd_operator *op);
/* Measures the cells anew, with their vertices at geometry.points. */
void rd_geometry_measure(rd_operator *op);
void rd_geometry_measure_smoothing(rd_operator *op);
void rd_geometry_shorten_lengths(rd_operator *op);
void rd_geometry_free(rd_geometry *geometry);
rd_status rd_operator_sample_data(rd_operator *op);
rd_status rd_invariant_points_init(rd_operator *op);

/* The rate of change without nodal sources. */
void rd_operator_rate(rd_operator *op, const rd_stage *stage, double *rate);
/* Amends the ledger and gives the rate that it then implies. Cells get their share `roughness` of the
 * low-order scheme at (u, t). With `solved`, the mean of the rates that solved the mass matrix, they first
 * get the lumped sweep that makes those rates conservative. */
void rd_operator_settle(rd_operator *op, const double *u, double t, const double *solved, double *rate);

/* The host's source is integrated in the cells, or else taken at the dofs. */
static inline bool rd_source_in_cells(const rd_operator *op)
{
    return op->model->source.call && (!op->recipe.vertices || op->model->to_state.call);
}

/* ---- Work over patches ---- */

typedef void rd_patch_job(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments);
void rd_for_patches(rd_operator *op, rd_patch_job *job, const void *arguments);
/* The calling thread first runs an errand, with the first worker, while the others start on the patches. */
typedef void rd_errand(rd_operator *op, const void *arguments);
void rd_for_patches_beside(rd_operator *op, rd_errand *errand, rd_patch_job *job, const void *arguments);
rd_batch rd_worker_batch(const rd_operator *op, rd_worker *worker, int64_t n, double t);
/* Gives a fault that has no place yet a cell at its point, where point i of the batch was dof first + i. */
void rd_place_fault_at_dofs(const rd_operator *op, rd_fault *fault, int32_t first, int32_t count);

/* How many dofs make a batch. */
static inline int32_t rd_dof_batch(const rd_operator *op)
{
    return 4 * op->chunk_cells;
}

static inline bool rd_patch_sleeps(const rd_operator *op, int32_t patch)
{
    return op->idle[patch] > op->sleep_after;
}

/* Forgets faults and stiffness. With `wake`, no patch sleeps until it has been idle anew. */
void rd_operator_reset(rd_operator *op, bool wake);
/* The fault that matters most, or null. */
const rd_fault *rd_operator_fault(const rd_operator *op);
double rd_operator_stiffness(const rd_operator *op);
/* Sets the message, and returns the status, for a fault. */
rd_status rd_operator_report(const rd_operator *op, const rd_fault *fault);
/* "cell 12 near (0.5, 0.25)", in the caller's numbering. */
const char *rd_operator_name_cell(const rd_operator *op, int32_t cell, char text[128]);

static inline double rd_cell_volume(const rd_operator *op, int64_t cell)
{
    return op->geometry
        .cells[rd_blocked(cell, rd_geometry_rows(op->dim)) + (int64_t)op->dim * op->dim * RD_BLOCK];
}

static inline int32_t rd_cell_at_dof(const rd_operator *op, int32_t dof)
{
    return op->layout.around[op->layout.around_start[dof]] / op->n_cell_dofs;
}

#endif
