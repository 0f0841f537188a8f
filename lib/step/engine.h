/* The operator and every buffer that a step needs, so that a step allocates nothing. */
#ifndef RD_STEP_ENGINE_H
#define RD_STEP_ENGINE_H

#include "step/observer.h"
#include "step/plan.h"

typedef enum { RD_EXPLICIT, RD_DEC, RD_DEC_LUMPED, RD_IMPLICIT } rd_method;

typedef struct rd_newton rd_newton;

typedef struct {
    rd_method method;
    int order;     /* 0 suits the scheme */
    int n_threads; /* 0 is OpenMP's default */
    rd_isa isa;
    bool method_given; /* otherwise steady solves choose their own */
} rd_options;

/* Dofs that need a second look after a step, listed from each patch's first dof on. */
typedef struct {
    int32_t *dofs;
    int32_t *counts;  /* by patch */
    uint8_t *strikes; /* by dof: how often it was inadmissible; zero between steps */
    uint8_t *visits;  /* by dof: how often it was overdrawn; likewise */
    double *share;    /* by dof: how much of its outflow it takes back; zero between rounds */
    int32_t *current, *following;
    uint8_t *marked; /* by cell; zero between rounds */
} rd_suspects;

typedef struct {
    rd_operator *op;
    rd_plan plan;
    bool lumped;
    bool nodal_sources;

    double *rates[RD_MAX_RATES];   /* without nodal sources */
    double *sources[RD_MAX_RATES]; /* null without any */
    double *spare;                 /* the first guess, and later the mean rate; null if neither is needed */
    double *next;                  /* a stage's state, and then the step's result */
    rd_survey surveys[2], *survey, *next_survey;
    rd_suspects suspects;
    rd_newton *newton;     /* null unless the method is implicit; `plan` is then its fall-back */
    double implicit_share; /* of the step, at which that method evaluates */

    rd_observer *const *observers; /* the stepper's */

    /* The step under way. */
    const double *u;
    double t, dt;
    const double *local_dt; /* by dof, in place of dt; null for a step in true time */
} rd_engine;

rd_status rd_engine_create(const rd_scheme *scheme, const rd_options *options, rd_engine **engine);
void rd_engine_destroy(rd_engine *engine);

static inline double rd_dt_at(const rd_engine *engine, int64_t dof)
{
    return engine->local_dt ? engine->local_dt[dof] : engine->dt;
}

/* Looks at a state: whether it is admissible, and if so its speeds and ranges. */
void rd_engine_survey(rd_engine *engine, const double *u, double t, rd_survey *survey);
/* Gives a strike to each dof that is inadmissible in `next`. Strikes count in twos; the low bit marks a new
 * one. */
void rd_engine_strike(rd_engine *engine, double t);
int64_t rd_survey_patch_size(const rd_operator *op);

/* Runs a plan from engine->u. False if a callback failed or `next` is not admissible; else next_survey is
 * its. */
bool rd_engine_try(rd_engine *engine, const rd_plan *plan, bool steady);

/* out = a weighted sum of arrays. */
typedef struct {
    const rd_engine *engine;
    const double *base; /* null for zero; otherwise the sum is multiplied by the step */
    int count;
    const double *terms[2 * RD_MAX_NODES];
    double weights[2 * RD_MAX_NODES];
    enum { RD_AS_IS, RD_CLIP, RD_LIST_SUSPECTS } then;
    double t;
    double *out;
} rd_combination;
RD_SIMD_DECLARE(rd_patch_job, rd_combine_patch);

/* Sources taken at the dofs. Given the rest of the rate, friction and drains cannot overshoot within the
 * step. */
typedef struct {
    const rd_engine *engine;
    const double *u, *rate;
    double t;
    double *out;
} rd_source_work;
RD_SIMD_DECLARE(rd_patch_job, rd_source_patch);

typedef struct {
    const double *u;
    double t;
    rd_survey *survey;
    bool ranges, speeds;
    uint8_t *strikes; /* or null */
    bool implicit;    /* then a stiff source does not bound the step */
} rd_survey_work;
RD_SIMD_DECLARE(rd_patch_job, rd_survey_patch);

/* Makes the depths in `next` non-negative by taking back what flowed out of dofs that had too little, and
 * then bounds the speed of thin water. False if that did not come to an end. */
bool rd_guard_depths(rd_engine *engine);
void rd_calm_film(rd_engine *engine, int32_t dof);

#endif
