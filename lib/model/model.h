/* A model's settings. Its physics is in law.h. */
#ifndef RD_MODEL_MODEL_H
#define RD_MODEL_MODEL_H

#include "base/isa.h"
#include "mesh/mesh.h"

#include <rd/model.h>

typedef enum { RD_ADVECTION, RD_BURGERS, RD_EULER, RD_SHALLOW_WATER, RD_HOST_LAW } rd_model_kind;

typedef struct {
    rd_state_fn call;
    void *context;
} rd_state_hook;

typedef struct {
    rd_pair_fn call;
    void *context;
} rd_pair_hook;

/* Given data: a function, one value for everywhere, one per vertex, or nothing. */
typedef struct {
    rd_field_fn call;
    void *context;
    int64_t count;
    double *values;
} rd_datum;

struct rd_model {
    rd_references references;
    atomic_int users; /* schemes that rely on the settings */
    rd_model_kind kind;
    int dim, n_vars;
    int momentum;   /* first variable of the vector that a wall reflects, or -1 */
    int batch_size; /* in cells; 0 leaves it to the kernels */
    char *names[RD_MAX_VARIABLES];

    double direction[RD_MAX_DIM];
    double gamma;
    double diffusivity, viscosity, conduction; /* the last multiplies the internal energy's gradient */

    double gravity;
    double dry_depth;
    rd_datum bed, manning, rain;
    rd_field_fn bed_gradient;
    bool invariants;

    rd_state_hook flux, source, speed, jacobian, margin, to_invariants;
    rd_pair_hook eigenvectors, product, to_state, viscous_flux;
    rd_riemann_fn riemann;
    void *riemann_context;
};

static inline bool rd_datum_given(const rd_datum *datum)
{
    return datum->call || datum->count > 0;
}

static inline bool rd_model_is_water(const rd_model *model)
{
    return model->kind == RD_SHALLOW_WATER;
}

/* Whether any callback of the kernels wants to know where its points are. */
static inline bool rd_model_needs_points(const rd_model *model)
{
    return model->kind == RD_HOST_LAW || model->source.call || model->margin.call || model->riemann;
}

/* A scheme's hold on a model, which freezes its settings. */
rd_model *rd_model_hold(rd_model *model);
void rd_model_let_go(rd_model *model);

/* Refuses a null or frozen model, and one that is not of `kind`, unless that is -1. */
rd_status rd_model_check_settable(const rd_model *model, int kind, const char *function);

#endif
