/* Handing out fluxes: recorded ones, or those of a steady residual. */
#include "step/recorder.h"
#include "step/together.h"

static void find_sources(rd_engine *engine, const rd_stage *stage, const double *rate)
{
    rd_operator *op = engine->op;
    rd_for_patches(op, RD_SIMD_PICK(rd_patch_job, rd_source_patch, op->isa),
                   &(rd_source_work){engine, stage->u, rate, stage->t, op->ledger.source});
}

/* The engine is a fresh one with a step of zero, so that the run is not disturbed. */
static rd_status evaluate_steady(const rd_stepper *stepper, rd_engine *engine, rd_recorder *recorder)
{
    rd_operator *op = engine->op;
    rd_stage stage = {.u = stepper->u, .t = stepper->clock.t, .pass = RD_STEADY, .weight = 1, .opens = true};
    engine->u = stage.u;
    engine->t = stage.t;
    rd_recipe_choose(op, true);
    rd_engine_survey(engine, stage.u, stage.t, engine->survey);
    if (engine->nodal_sources) { /* where nothing changes, the rest of the rate cancels them */
        find_sources(engine, &stage, NULL);
        for (int64_t k = 0; k < (int64_t)op->layout.n_dofs * op->n_vars; k++)
            engine->spare[k] = -op->ledger.source[k];
        stage.guess = engine->spare;
    }
    rd_operator_rate(op, &stage, engine->rates[0]);
    rd_pressure_add_stage(&recorder->pressure, op, &stage);
    if (op->recipe.sensor == RD_JUMP_SENSOR && !op->space->continuous)
        rd_operator_settle(op, stage.u, stage.t, NULL, engine->rates[0]);
    const rd_fault *fault = rd_operator_fault(op);
    if (fault)
        return rd_operator_report(op, fault);
    rd_recorder_book(recorder, engine, NULL);
    return RD_OK;
}

static rd_status make_steady_sheet(const rd_stepper *stepper, rd_sheet_loan *loan)
{
    const rd_recorder *kept = rd_recorder_of(stepper);
    rd_recorder *own = NULL;
    rd_engine *engine = NULL;
    RD_TRY(rd_recorder_create(stepper->scheme, kept ? kept->dual : NULL, &own));
    rd_status status = rd_stepper_make_engine(stepper, &stepper->options, &engine);
    if (status == RD_OK)
        status = evaluate_steady(stepper, engine, own);
    rd_engine_destroy(engine);
    if (status == RD_OK)
        *loan = (rd_sheet_loan){&own->last, own->dual, own};
    else
        rd_recorder_destroy(own);
    return status;
}

rd_status rd_stepper_find_sheet(const rd_stepper *stepper, int32_t which, rd_sheet_loan *loan)
{
    RD_REQUIRE(which >= RD_FLUXES_LAST && which <= RD_FLUXES_STEADY,
               "the choice of fluxes is %d, not RD_FLUXES_LAST, RD_FLUXES_TOTAL or RD_FLUXES_STEADY", which);
    if (which == RD_FLUXES_STEADY)
        return make_steady_sheet(stepper, loan);
    const rd_recorder *recorder = rd_recorder_of(stepper);
    RD_REQUIRE(recorder, "the stepper keeps no fluxes: turn record_fluxes on before the step");
    RD_REQUIRE(recorder->has_last || which == RD_FLUXES_TOTAL,
               "no step has been taken since recording began or the state was set");
    *loan =
        (rd_sheet_loan){which == RD_FLUXES_LAST ? &recorder->last : &recorder->total, recorder->dual, NULL};
    return RD_OK;
}

rd_status rd_stepper_recover_fluxes(const rd_stepper *stepper, int32_t which, rd_recovery **recovery)
{
    RD_DEFAULT_FLOATS;
    RD_TRY(rd_stepper_check_state(stepper, __func__));
    RD_NOT_NULL(recovery);
    rd_team *team = rd_stepper_team(stepper);
    RD_TRY(rd_team_check_same(team, (rd_setting[]){{"the choice of fluxes", which}, {0}}));
    rd_team_open(team);
    rd_sheet_loan loan = {0};
    rd_recovery *made = NULL;
    rd_status status = rd_stepper_find_sheet(stepper, which, &loan);
    if (status == RD_OK)
        status = rd_recovery_create(loan.dual, loan.sheet, stepper->engine->op->geometry.points, &made);
    rd_recorder_destroy(loan.own);
    status = rd_team_close(team, status);
    if (status == RD_OK)
        *recovery = made;
    else
        rd_recovery_destroy(&made);
    return status;
}
