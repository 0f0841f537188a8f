/* One attempt at an explicit step. */
#include "step/engine.h"
#include "step/together.h"

#include <string.h>

enum { MOST_CASCADE_ROUNDS = 40 };

static void add_terms(rd_combination *job, const rd_sum *sum, double *const *arrays)
{
    for (int k = 0; k < sum->count && arrays[0]; k++) {
        job->terms[job->count] = arrays[sum->rates[k]];
        job->weights[job->count++] = sum->weights[k];
    }
}

/* The ranks of a distributed run go on together until the next survey tells them of a fault. */
static bool halts(const rd_operator *op)
{
    return !op->rim && rd_operator_fault(op);
}

static void combine(rd_engine *engine, rd_combination *job)
{
    job->engine = engine;
    rd_for_patches(engine->op, RD_SIMD_PICK(rd_patch_job, rd_combine_patch, engine->op->isa), job);
}

static void find_sources(rd_engine *engine, const rd_stage *stage, const double *rate, double *out)
{
    rd_for_patches(engine->op, RD_SIMD_PICK(rd_patch_job, rd_source_patch, engine->op->isa),
                   &(rd_source_work){engine, stage->u, rate, stage->t, out});
}

static void run_stage(rd_engine *engine, const rd_plan_stage *planned, bool opens, bool steady)
{
    rd_operator *op = engine->op;
    const bool guesses = planned->guess >= 0 && !steady;
    rd_stage stage = {.u = engine->u,
                      .guess = guesses ? engine->rates[planned->guess] : NULL,
                      .t = engine->t + planned->time * engine->dt,
                      .pass = steady    ? RD_STEADY
                              : guesses ? RD_CORRECT
                                        : RD_PREDICT,
                      .weight = planned->weight,
                      .opens = opens};
    if (planned->state.count > 0) {
        rd_combination job = {.base = engine->u, .then = RD_CLIP, .t = stage.t, .out = engine->next};
        add_terms(&job, &planned->state, engine->rates);
        add_terms(&job, &planned->state, engine->sources);
        combine(engine, &job);
        stage.u = engine->next;
    }
    /* To guess that nothing changes is to guess that the rest of the rate cancels the sources. */
    double *sources = engine->sources[planned->rate];
    const bool sources_first = engine->nodal_sources && !guesses && !op->recipe.consistent;
    if (sources_first) {
        find_sources(engine, &stage, NULL, sources);
        combine(engine,
                &(rd_combination){.count = 1, .terms = {sources}, .weights = {-1}, .out = engine->spare});
        stage.guess = engine->spare;
    }
    rd_operator_rate(op, &stage, engine->rates[planned->rate]);
    for (int k = 0; k < RD_OBSERVER_KINDS; k++)
        if (engine->observers[k] && engine->observers[k]->stage)
            engine->observers[k]->stage(engine->observers[k], op, &stage);
    if (engine->nodal_sources && (op->water || !sources_first))
        find_sources(engine, &stage, engine->rates[planned->rate], sources);
}

static void mean_of(rd_engine *engine, const rd_sum *sum, double *const *arrays, double *out)
{
    rd_combination job = {.out = out};
    add_terms(&job, sum, arrays);
    combine(engine, &job);
}

/* next = u + dt (rates + sources), kept wet or dry, and surveyed. */
static bool update(rd_engine *engine, const rd_sum *sum, double *const *rates)
{
    rd_operator *op = engine->op;
    rd_combination job = {.base = engine->u, .then = RD_LIST_SUSPECTS, .out = engine->next};
    add_terms(&job, sum, rates);
    add_terms(&job, &(rd_sum){1, {0}, {1}}, &op->ledger.source);
    combine(engine, &job);
    const bool guarded = !op->water || rd_guard_depths(engine);
    rd_update_ghosts(op->space, engine->next, op->n_vars);
    rd_engine_survey(engine, engine->next, engine->t + engine->dt, engine->next_survey);
    return guarded && engine->next_survey->first_bad < 0;
}

static bool settle(rd_engine *engine, const double *solved)
{
    rd_operator_settle(engine->op, engine->u, engine->t, solved, engine->spare);
    return update(engine, &(rd_sum){1, {0}, {1}}, &engine->spare);
}

/* Cells at an inadmissible dof go half way to the low-order scheme, and all the way the next time. False when
 * one is there already: then the step is too long for it. */
static bool demote_cells(rd_engine *engine)
{
    rd_operator *op = engine->op;
    const rd_layout *layout = &op->layout;
    uint8_t *strikes = engine->suspects.strikes;
    rd_engine_strike(engine, engine->t + engine->dt);
    bool hopeful = true;
    for (int32_t dof = 0; dof < layout->n_dofs; dof++) {
        if (!(strikes[dof] & 1))
            continue;
        strikes[dof] &= (uint8_t)~1U;
        hopeful = hopeful && strikes[dof] <= 4;
        for (int32_t k = layout->around_start[dof]; k < layout->around_start[dof + 1]; k++) {
            float *roughness = op->roughness + layout->around[k] / op->n_cell_dofs;
            *roughness = strikes[dof] > 2 || *roughness >= 1 ? 1 : 0.5F;
        }
    }
    return rd_greatest(rd_operator_team(op), !hopeful) == 0;
}

static bool cascade(rd_engine *engine)
{
    rd_operator *op = engine->op;
    bool admissible = false;
    for (int round = 0;
         round < MOST_CASCADE_ROUNDS && !admissible && !rd_operator_fault(op) && demote_cells(engine);
         round++)
        admissible = settle(engine, NULL);
    memset(engine->suspects.strikes, 0, (size_t)op->layout.n_dofs);
    return admissible;
}

bool rd_engine_try(rd_engine *engine, const rd_plan *plan, bool steady)
{
    rd_operator *op = engine->op;
    const bool settles =
        op->recipe.consistent || (op->recipe.sensor == RD_JUMP_SENSOR && !op->space->continuous);
    bool opened = false;
    op->survey = engine->survey;
    if (op->front)
        memset(op->front, 0, (size_t)op->layout.n_slots);
    for (int s = 0; s < plan->n_stages && !halts(op); s++) {
        const bool opens = !opened && plan->stages[s].weight != 0;
        run_stage(engine, &plan->stages[s], opens, steady);
        opened = opened || opens;
    }
    bool admissible = false;
    if (!halts(op)) {
        if (engine->nodal_sources)
            mean_of(engine, &plan->update, engine->sources, op->ledger.source);
        else if (op->ledger.source)
            memset(op->ledger.source, 0, (size_t)op->layout.n_dofs * (size_t)op->n_vars * sizeof(double));
        if (op->recipe.consistent)
            mean_of(engine, &plan->update, engine->rates, engine->spare);
        admissible = settles ? settle(engine, op->recipe.consistent ? engine->spare : NULL)
                             : update(engine, &plan->update, engine->rates);
        admissible = admissible || ((!op->water || op->model->margin.call) && cascade(engine));
    }
    if (!admissible)
        memset(op->roughness, 0, (size_t)op->layout.n_slots * sizeof *op->roughness);
    return admissible && !rd_operator_fault(op);
}
