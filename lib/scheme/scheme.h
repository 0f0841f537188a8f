/* A scheme's settings. What a stepper makes of them is in operator.h. */
#ifndef RD_SCHEME_SCHEME_H
#define RD_SCHEME_SCHEME_H

#include "model/law.h"
#include "scheme/kinds.h"
#include "space/space.h"

#include <rd/scheme.h>

typedef enum {
    RD_UNSET,
    RD_WALL,
    RD_OUTFLOW,
    RD_FAR_FIELD,
    RD_OUTER_STATE,
    RD_OUTER_FLUX,
    RD_LEVEL,
    RD_DISCHARGE,
    RD_WAVE,
    RD_PRESSURE
} rd_condition_kind;

typedef struct {
    rd_condition_kind kind;
    double constant[RD_MAX_VARIABLES];
    rd_field_fn function;
    rd_pair_fn outer;
    void *context;
    bool no_slip;       /* of a wall, whose velocity is then the constant */
    double temperature; /* of such a wall; zero if it is adiabatic */
} rd_condition;

struct rd_scheme {
    rd_references references;
    atomic_int users; /* steppers that rely on the settings */
    rd_space *space;
    rd_model *model;
    const rd_kind *kind;
    rd_riemann_kind riemann;
    double stabilisation;
    int quadrature_degree;
    rd_split_fn split;
    void *split_context;
    rd_condition *conditions; /* one per boundary of the mesh, then the one for "*" */
};

/* A stepper's hold on a scheme, which freezes its settings. */
rd_scheme *rd_scheme_hold(rd_scheme *scheme);
void rd_scheme_let_go(rd_scheme *scheme);
rd_status rd_scheme_check_settable(const rd_scheme *scheme, const char *function);

const rd_condition *rd_scheme_condition(const rd_scheme *scheme, int32_t boundary);
/* Refuses a boundary that has faces and no condition. */
rd_status rd_scheme_check_conditions(const rd_scheme *scheme);
bool rd_scheme_boundary_calls_host(const rd_scheme *scheme);
/* The index of a boundary, or an error that lists the mesh's. */
rd_status rd_find_boundary(const rd_mesh *mesh, const char *name, int32_t *index);

#endif
