/* A host for the tests of the core: its handles, and callbacks that can be made to misbehave. */
#ifndef RD_TEST_HOST_H
#define RD_TEST_HOST_H

#include "base/status.h"
#include "support.h"

#include <rd/rd.h>

enum { MOST_STATE = 1 << 14 };

/* The callback named `victim` returns `code`, or gives NaN if that is RD_CALLBACK_OK. */
typedef struct {
    const char *victim;
    int32_t code;
    int32_t times; /* before it behaves again; negative for ever */
} sabotage;

/* Also the context of every callback. */
typedef struct {
    int32_t dim, n_vars, n_cell_dofs;
    int64_t n_dofs;
    sabotage sabotage;
    rd_mesh *mesh;
    rd_space *space;
    rd_model *model;
    rd_scheme *scheme;
    rd_stepper *stepper;
} test_host;

typedef struct {
    enum {
        LAW_COAST,      /* shallow water with a shore, friction, rain and open boundaries */
        LAW_RIVER,      /* shallow water in its invariants */
        LAW_BLAST,      /* Euler, near vacuum */
        LAW_FLUX_ONLY,  /* the host's advection along (1, ..., 1) */
        LAW_EVERY_PART, /* the same, with every optional callback but the next two */
        LAW_VISCOUS,    /* the same, with a viscous flux */
        LAW_INVARIANTS  /* the same, with invariants */
    } law;
    int32_t dim, degree, continuous;
    const char *kind;
    int64_t intervals; /* along x; zero for a few */
    enum { EXPLICIT, IMPLICIT, ADAPTIVE } stepping;
} test_case;

extern const test_case tour[];
extern const int n_tour;

/* Makes the handles and sets the initial state. Even after a failure, the host must be closed. */
rd_status open_host(test_host *host, const test_case *setup);
void close_host(test_host *host);
/* Runs a case with monitors, recording, output and a checkpoint, and asserts that they agree. */
rd_status visit(const test_case *setup);

/* The exact solution of the host's advection. */
int32_t travelling_wave(int64_t n, const double *x, double t, double *values, void *context);
bool same_state(const test_host *host, const double *state);

#endif
