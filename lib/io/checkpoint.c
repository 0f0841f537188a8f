/* Saving and loading: the parts of a checkpoint, and the draft that makes a load all or nothing. */
#include "io/checkpoint.h"

#include "step/monitor.h"
#include "step/motion.h"
#include "step/recorder.h"

#include <math.h>
#include <rd/checkpoint.h>
#include <rd/recovery.h>
#include <string.h>

static rd_status transfer_clock(rd_checkpoint *checkpoint)
{
    rd_clock *clock = &checkpoint->stepper->clock;
    RD_TRY(rd_checkpoint_real(checkpoint, "clock.time", &clock->t));
    RD_TRY(rd_checkpoint_real(checkpoint, "clock.last_step", &clock->last_step));
    RD_TRY(rd_checkpoint_real(checkpoint, "clock.step_limit", &clock->step_limit));
    if (!(isfinite(clock->t + clock->last_step) && clock->last_step >= 0 && clock->step_limit >= 0))
        return RD_FAIL(RD_ERROR_FORMAT, "the time is %g, after a step of %g and before one of at most %g",
                       clock->t, clock->last_step, clock->step_limit);
    return rd_checkpoint_integer(checkpoint, "clock.steps", &clock->steps);
}

/* Unlike a state that the host sets, this one is taken as it is, to the last bit. */
static rd_status transfer_state(rd_checkpoint *checkpoint)
{
    rd_stepper *stepper = checkpoint->stepper;
    rd_engine *engine = stepper->engine;
    const rd_operator *op = engine->op;
    RD_TRY(rd_checkpoint_field(checkpoint, "state", RD_BY_DOF, op->n_vars,
                               checkpoint->loading ? engine->next : stepper->u));
    if (!checkpoint->loading)
        return RD_OK;
    RD_TRY(rd_stepper_make_room(stepper));
    rd_engine_survey(engine, engine->next, stepper->clock.t, engine->next_survey);
    if (rd_operator_fault(op))
        return rd_stepper_explain(stepper);
    char place[128];
    if (engine->next_survey->first_bad >= 0)
        return RD_FAIL(RD_ERROR_STATE, "its state is not admissible in %s",
                       rd_operator_name_cell(op, rd_cell_at_dof(op, engine->next_survey->first_bad), place));
    rd_stepper_accept(stepper);
    return rd_stepper_report_restart(stepper);
}

/* What the state's survey depends on, such as geometry, comes before it; observers come after. */
static rd_status transfer(rd_checkpoint *checkpoint)
{
    RD_TRY(rd_checkpoint_identity(checkpoint));
    RD_TRY(transfer_clock(checkpoint));
    RD_TRY(rd_checkpoint_motion(checkpoint));
    RD_TRY(transfer_state(checkpoint));
    RD_TRY(rd_checkpoint_monitor(checkpoint));
    return rd_checkpoint_fluxes(checkpoint);
}

static void open_checkpoint(rd_checkpoint *checkpoint, rd_stepper *stepper, bool loading)
{
    *checkpoint = (rd_checkpoint){.loading = loading, .stepper = stepper, .team = rd_stepper_team(stepper)};
    rd_archive_init(&checkpoint->archive);
}

static void close_checkpoint(rd_checkpoint *checkpoint)
{
    for (int kind = 0; kind < RD_ROW_KINDS; kind++)
        rd_free(checkpoint->rows[kind].list);
    rd_archive_close(&checkpoint->archive);
}

static rd_status fill_file(rd_output *out, const void *stepper)
{
    rd_checkpoint checkpoint;
    open_checkpoint(&checkpoint, (rd_stepper *)stepper, false);
    rd_archive_begin(&checkpoint.archive, out);
    const rd_status status = transfer(&checkpoint);
    if (status == RD_OK)
        rd_archive_end(&checkpoint.archive);
    close_checkpoint(&checkpoint);
    return rd_agree(checkpoint.team, status); /* before the earlier file is replaced */
}

rd_status rd_stepper_save(const rd_stepper *stepper, const char *path)
{
    RD_DEFAULT_FLOATS;
    RD_TRY(rd_stepper_check_state(stepper, __func__));
    rd_team *team = rd_stepper_team(stepper);
    const rd_recorder *recorder = rd_recorder_of(stepper);
    RD_TRY(rd_team_check_same(
        team, (rd_setting[]){{"recording fluxes", recorder ? 1 + recorder->has_last : 0}, {0}}));
    rd_team_open(team);
    return rd_team_close(team, rd_is_root(team) ? rd_output_file(path, fill_file, stepper)
                                                : fill_file(NULL, stepper));
}

static bool has_gauge(const rd_gauges *gauges, const char *name)
{
    for (int64_t g = 0; g < gauges->count; g++)
        if (strcmp(gauges->list[g].name, name) == 0)
            return true;
    return false;
}

/* What the stepper was asked to watch, and the file does not hold, is watched from here on. */
static rd_status keep_watching(const rd_stepper *stepper, rd_stepper *draft)
{
    const rd_monitor *old = rd_monitor_of(stepper), *loaded = rd_monitor_of(draft);
    if (loaded->gauges.count == 0)
        RD_TRY(rd_stepper_set_gauge_interval(draft, old->gauges.interval));
    for (int64_t g = 0; g < old->gauges.count; g++)
        if (!has_gauge(&loaded->gauges, old->gauges.list[g].name))
            RD_TRY(rd_stepper_add_gauge(draft, old->gauges.list[g].name, old->gauges.list[g].x));
    if (old->envelopes.values && !loaded->envelopes.values)
        RD_TRY(rd_stepper_track_envelopes(draft, old->envelopes.wet_depth, old->envelopes.arrival_change));
    return rd_recorder_of(stepper) && !rd_recorder_of(draft) ? rd_stepper_record_fluxes(draft, true) : RD_OK;
}

static rd_status fill_draft(rd_checkpoint *checkpoint, const rd_stepper *stepper, const char *path)
{
    RD_TRY(rd_archive_open(&checkpoint->archive, path));
    RD_TRY(rd_team_check_same(checkpoint->team,
                              (rd_setting[]){{"the file's checksum", checkpoint->archive.fingerprint}, {0}}));
    RD_TRY(rd_monitor_attach(checkpoint->stepper));
    RD_TRY(rd_stepper_start_engine(checkpoint->stepper));
    RD_TRY(rd_motion_imitate(checkpoint->stepper, stepper->motion));
    RD_TRY(transfer(checkpoint));
    RD_TRY(rd_archive_check_used(&checkpoint->archive));
    return keep_watching(stepper, checkpoint->stepper);
}

/* A draft shares the stepper's settings, and owns just these. */
static rd_stepper draft_of(const rd_stepper *stepper)
{
    rd_stepper draft = *stepper;
    draft.engine = NULL;
    draft.u = NULL;
    draft.motion = NULL;
    memset(draft.observers, 0, sizeof draft.observers);
    return draft;
}

static void discard(rd_stepper *draft)
{
    for (int k = 0; k < RD_OBSERVER_KINDS; k++)
        if (draft->observers[k])
            draft->observers[k]->destroy(draft->observers[k]);
    rd_engine_destroy(draft->engine);
    rd_motion_destroy(draft->motion);
    rd_free(draft->u);
}

rd_status rd_stepper_load(rd_stepper *stepper, const char *path)
{
    RD_DEFAULT_FLOATS;
    RD_TRY(rd_stepper_check_idle(stepper, __func__));
    RD_NOT_NULL(path);
    rd_stepper draft = draft_of(stepper);
    rd_checkpoint checkpoint;
    open_checkpoint(&checkpoint, &draft, true);
    stepper->running = true;
    rd_team_open(checkpoint.team);
    const rd_status status = rd_team_close(checkpoint.team, fill_draft(&checkpoint, stepper, path));
    stepper->running = false;
    close_checkpoint(&checkpoint);
    discard(status == RD_OK ? stepper : &draft);
    if (status != RD_OK)
        return RD_FAIL(status, "cannot load %s: %s", path, rd_error_message());
    *stepper = draft;
    stepper->engine->observers = stepper->observers;
    return RD_OK;
}
