#include "step/engine.h"

#include "step/newton.h"
#include "step/together.h"

#ifdef _OPENMP
#include <omp.h>
#endif

static int default_order(const rd_scheme *scheme)
{
    const rd_kind *kind = scheme->kind;
    const int order = scheme->space->element.degree + 1;
    if (kind->first_order || order == 1)
        return 1;
    if (kind->split[0])
        return 2;
    /* Two stages are stable only with the streamline term's dissipation, or an upwind flux's. */
    const bool two_will_do =
        kind->filter == RD_STREAMLINE || kind->filter == RD_BEST_FILTER || !scheme->space->continuous;
    return order == 2 && !two_will_do ? 3 : order;
}

/* At degree 1, one lumped correction gives second order for the price of none. */
static bool lumps_mass(const rd_scheme *scheme, const rd_options *options, int order)
{
    const rd_space *space = scheme->space;
    return options->method == RD_DEC_LUMPED || scheme->kind->split[0] ||
           (options->method == RD_EXPLICIT && space->continuous && space->element.degree == 1 && order <= 2);
}

static rd_status check_lumping(const rd_space *space)
{
    const rd_element *element = &space->element;
    for (int i = 0; i < element->n_dofs && space->lagrange; i++) {
        double mean = 0;
        for (int j = 0; j < element->n_dofs; j++)
            mean += element->to_bernstein[j * element->n_dofs + i] / element->n_dofs;
        if (mean < 1e-12)
            return RD_FAIL(
                RD_ERROR_UNSUPPORTED,
                "this scheme or method lumps the mass matrix, and a Lagrange function of degree %d in %d "
                "dimensions has a lumped mass of %.3g: use the Bernstein basis",
                element->degree, element->dim, mean > -1e-12 ? 0 : mean);
    }
    return RD_OK;
}

static int count_threads(const rd_options *options)
{
#ifdef _OPENMP
    return options->n_threads ? options->n_threads : omp_get_max_threads();
#else
    return (void)options, 1;
#endif
}

static rd_status allocate_suspects(const rd_operator *op, rd_suspects *suspects)
{
    const rd_layout *layout = &op->layout;
    RD_ALLOCATE(suspects->strikes, layout->n_dofs);
    if (!op->water)
        return RD_OK;
    RD_ALLOCATE(suspects->visits, layout->n_dofs);
    RD_ALLOCATE(suspects->dofs, layout->n_dofs);
    RD_ALLOCATE(suspects->counts, layout->n_patches);
    RD_ALLOCATE(suspects->share, layout->n_dofs);
    RD_ALLOCATE(suspects->current, layout->n_dofs);
    RD_ALLOCATE(suspects->following, layout->n_dofs);
    RD_ALLOCATE(suspects->marked, layout->n_slots);
    return RD_OK;
}

static rd_status allocate_buffers(rd_engine *engine)
{
    rd_operator *op = engine->op;
    const int64_t size = (int64_t)op->layout.n_dofs * op->n_vars;
    /* Steady iteration has up to three stages of its own. Pages that are never written cost nothing. */
    for (int r = 0; r < engine->plan.n_rates || r < 3; r++) {
        RD_ALLOCATE(engine->rates[r], size);
        if (engine->nodal_sources)
            RD_ALLOCATE(engine->sources[r], size);
    }
    RD_ALLOCATE(engine->spare, size);
    RD_ALLOCATE(engine->next, size);
    if (engine->nodal_sources)
        RD_ALLOCATE(op->ledger.source, size);
    for (int k = 0; k < 2; k++) {
        RD_ALLOCATE(engine->surveys[k].speed, op->layout.n_dofs);
        if (op->viscous)
            RD_ALLOCATE(engine->surveys[k].decay, op->layout.n_dofs);
        RD_ALLOCATE(engine->surveys[k].patches, op->layout.n_patches * rd_survey_patch_size(op));
    }
    op->survey = engine->survey = &engine->surveys[0];
    engine->next_survey = &engine->surveys[1];
    return allocate_suspects(op, &engine->suspects);
}

static rd_status prepare(rd_engine *engine, const rd_scheme *scheme, const rd_options *options)
{
    const int order = options->order ? options->order : default_order(scheme);
    engine->lumped = lumps_mass(scheme, options, order);
    if (engine->lumped)
        RD_TRY(check_lumping(scheme->space));
    if (options->method == RD_EXPLICIT && (!engine->lumped || order <= 2))
        rd_plan_shortest(order, &engine->plan);
    else
        rd_plan_sweeps(order, !engine->lumped, &engine->plan);

    RD_TRY(
        rd_operator_create(scheme, options->isa, engine->lumped, order, count_threads(options), &engine->op));
    rd_operator *op = engine->op;
    const bool feeds_dry_land = op->rain || op->model->rain.call || op->model->source.call;
    engine->nodal_sources = op->friction || op->rain || op->model->rain.call ||
                            (op->model->source.call && !rd_source_in_cells(op));
    if (op->water && !feeds_dry_land)
        op->sleep_after = 3 * (engine->plan.n_stages + 4); /* time enough to pass through every buffer */
    return allocate_buffers(engine);
}

rd_status rd_engine_create(const rd_scheme *scheme, const rd_options *options, rd_engine **engine)
{
    rd_team *team = rd_space_team(scheme->space);
    RD_TRY(rd_engine_check_team(scheme, options));
    rd_team_open(team);
    rd_engine *made = rd_allocate(1, sizeof *made);
    const rd_options explicit = {.n_threads = options->n_threads, .isa = options->isa};
    rd_status status =
        made ? prepare(made, scheme, options->method == RD_IMPLICIT ? &explicit : options) : RD_ERROR_MEMORY;
    if (status == RD_OK && options->method == RD_IMPLICIT)
        status = rd_implicit_attach(made, options->order);
    status = rd_team_close(team, status);
    if (status == RD_OK)
        *engine = made;
    else
        rd_engine_destroy(made);
    return status;
}

void rd_engine_destroy(rd_engine *engine)
{
    if (!engine)
        return;
    for (int r = 0; r < RD_MAX_RATES; r++) {
        rd_free(engine->rates[r]);
        rd_free(engine->sources[r]);
    }
    for (int k = 0; k < 2; k++) {
        rd_free(engine->surveys[k].speed);
        rd_free(engine->surveys[k].decay);
        rd_free(engine->surveys[k].patches);
    }
    const rd_suspects *s = &engine->suspects;
    void *blocks[] = {engine->spare, engine->next, s->dofs,    s->counts,    s->strikes,
                      s->visits,     s->share,     s->current, s->following, s->marked};
    for (size_t b = 0; b < sizeof blocks / sizeof *blocks; b++)
        rd_free(blocks[b]);
    rd_newton_destroy(engine->newton);
    rd_operator_destroy(engine->op);
    rd_free(engine);
}
