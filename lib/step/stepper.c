/* A stepper's life and options. */
#include "step/stepper.h"

#include "step/monitor.h"
#include "step/motion.h"
#include "step/together.h"

#include <math.h>
#include <string.h>

enum { MOST_THREADS = 4096 };

rd_status rd_stepper_create(rd_scheme *scheme, rd_stepper **stepper)
{
    RD_NOT_NULL(scheme);
    RD_NOT_NULL(stepper);
    rd_team *team = rd_space_team(scheme->space);
    RD_TRY(rd_agree(team, rd_scheme_check_conditions(scheme)));
    rd_stepper *made = rd_allocate(1, sizeof *made);
    if (!made)
        return rd_agree(team, RD_ERROR_MEMORY);
    made->scheme = rd_scheme_hold(scheme);
    made->options.isa = rd_isa_best();
    const rd_status status = rd_agree(team, rd_monitor_attach(made));
    if (status == RD_OK)
        *stepper = made;
    else
        rd_stepper_destroy(&made);
    return status;
}

void rd_stepper_destroy(rd_stepper **stepper)
{
    if (!stepper || !*stepper)
        return;
    rd_stepper *old = *stepper;
    *stepper = NULL;
    for (int k = 0; k < RD_OBSERVER_KINDS; k++)
        if (old->observers[k])
            old->observers[k]->destroy(old->observers[k]);
    rd_engine_destroy(old->engine);
    rd_motion_destroy(old->motion);
    rd_scheme_let_go(old->scheme);
    rd_free(old->u);
    rd_free(old->history);
    rd_free(old);
}

rd_status rd_stepper_check_state(const rd_stepper *stepper, const char *function)
{
    RD_REQUIRE(stepper, "%s: stepper is null", function);
    RD_REQUIRE(stepper->u, "%s: the stepper has no state yet", function);
    return RD_OK;
}

rd_status rd_stepper_check_idle(const rd_stepper *stepper, const char *function)
{
    RD_REQUIRE(stepper, "%s: stepper is null", function);
    RD_REQUIRE(!stepper->running, "%s: a callback may not change the stepper that called it", function);
    return RD_OK;
}

rd_status rd_stepper_make_engine(const rd_stepper *stepper, const rd_options *options, rd_engine **engine)
{
    rd_engine *made;
    RD_TRY(rd_engine_create(stepper->scheme, options, &made));
    const rd_status status = rd_motion_install(stepper, made);
    if (status == RD_OK)
        *engine = made;
    else
        rd_engine_destroy(made);
    return status;
}

rd_status rd_stepper_start_engine(rd_stepper *stepper)
{
    return stepper->engine ? RD_OK : rd_stepper_make_engine(stepper, &stepper->options, &stepper->engine);
}

/* Options that size the buffers need a new engine, which must be ready before the old one goes. */
static rd_status change_options(rd_stepper *stepper, rd_options options)
{
    RD_DEFAULT_FLOATS;
    rd_engine *engine = NULL;
    if (stepper->u) {
        RD_TRY(rd_stepper_make_engine(stepper, &options, &engine));
        rd_engine_survey(engine, stepper->u, stepper->clock.t, engine->survey);
        const rd_fault *fault = rd_operator_fault(engine->op);
        if (fault) {
            const rd_status status =
                rd_agree(rd_stepper_team(stepper), rd_operator_report(engine->op, fault));
            rd_engine_destroy(engine);
            return status;
        }
    }
    rd_engine_destroy(stepper->engine);
    stepper->engine = engine;
    stepper->options = options;
    return rd_agree(rd_stepper_team(stepper), rd_stepper_report_restart(stepper));
}

rd_status rd_stepper_set_threads(rd_stepper *stepper, int32_t n_threads)
{
    RD_TRY(rd_stepper_check_idle(stepper, __func__));
    RD_REQUIRE_ALL(rd_stepper_team(stepper), n_threads >= 0 && n_threads <= MOST_THREADS,
                   "the thread count is %d, and must be 0 to %d", n_threads, MOST_THREADS);
    rd_options options = stepper->options;
    options.n_threads = n_threads;
    return change_options(stepper, options);
}

rd_status rd_stepper_set_method(rd_stepper *stepper, const char *method)
{
    static const char *const names[] = {[RD_EXPLICIT] = "explicit",
                                        [RD_DEC] = "dec",
                                        [RD_DEC_LUMPED] = "dec-lumped",
                                        [RD_IMPLICIT] = "implicit"};
    RD_TRY(rd_stepper_check_idle(stepper, __func__));
    RD_NOT_NULL(method);
    RD_TRY(rd_team_check_same_text(rd_stepper_team(stepper), "the method", method));
    rd_options options = stepper->options;
    if (strcmp(method, names[RD_IMPLICIT]) == 0)
        RD_TRY(rd_mesh_check_whole(stepper->scheme->space->mesh, "the implicit method"));
    options.method_given = strcmp(method, "auto") != 0;
    for (options.method = RD_EXPLICIT; options.method < sizeof names / sizeof *names; options.method++)
        if (strcmp(method, names[options.method]) == 0 || strcmp(method, "auto") == 0)
            return change_options(stepper, options);
    return RD_FAIL(RD_ERROR_ARGUMENT, "unknown method \"%s\": use explicit, implicit, dec or dec-lumped",
                   method);
}

rd_status rd_stepper_set_order(rd_stepper *stepper, int32_t order)
{
    RD_TRY(rd_stepper_check_idle(stepper, __func__));
    RD_REQUIRE_ALL(rd_stepper_team(stepper), order >= 0 && order <= RD_MAX_ORDER,
                   "the order is %d, and must be 0 to %d", order, RD_MAX_ORDER);
    rd_options options = stepper->options;
    options.order = order;
    return change_options(stepper, options);
}

rd_status rd_stepper_set_instruction_set(rd_stepper *stepper, const char *name)
{
    RD_TRY(rd_stepper_check_idle(stepper, __func__));
    RD_NOT_NULL(name);
    rd_options options = stepper->options;
    RD_TRY(rd_agree(rd_stepper_team(stepper), rd_isa_find(name, &options.isa)));
    return change_options(stepper, options);
}

rd_status rd_stepper_get_instruction_set(const rd_stepper *stepper, const char **name)
{
    RD_NOT_NULL(stepper);
    RD_NOT_NULL(name);
    *name = rd_isa_name(stepper->options.isa);
    return RD_OK;
}

rd_status rd_stepper_set_cfl(rd_stepper *stepper, double cfl)
{
    RD_TRY(rd_stepper_check_idle(stepper, __func__));
    RD_REQUIRE_ALL(rd_stepper_team(stepper), cfl >= 0 && isfinite(cfl),
                   "the CFL factor is %g, and must be finite and not negative", cfl);
    stepper->cfl = cfl;
    return RD_OK;
}

rd_status rd_stepper_set_max_step(rd_stepper *stepper, double dt)
{
    RD_TRY(rd_stepper_check_idle(stepper, __func__));
    RD_REQUIRE_ALL(rd_stepper_team(stepper), dt >= 0, "the largest step is %g, and must not be negative", dt);
    stepper->max_step = dt;
    return RD_OK;
}

rd_status rd_stepper_set_progress(rd_stepper *stepper, rd_progress_fn progress, void *context)
{
    RD_TRY(rd_stepper_check_idle(stepper, __func__));
    stepper->progress = progress;
    stepper->progress_context = context;
    return RD_OK;
}

rd_status rd_stepper_report_restart(rd_stepper *stepper)
{
    if (!stepper->u)
        return RD_OK;
    stepper->engine->observers = stepper->observers;
    for (int k = 0; k < RD_OBSERVER_KINDS; k++)
        if (stepper->observers[k] && stepper->observers[k]->restart)
            RD_TRY(stepper->observers[k]->restart(stepper->observers[k], stepper));
    return RD_OK;
}

rd_status rd_stepper_report_progress(rd_stepper *stepper, double done)
{
    const rd_clock *clock = &stepper->clock;
    for (int k = 0; k < RD_OBSERVER_KINDS; k++)
        if (stepper->observers[k] && stepper->observers[k]->step)
            RD_TRY(stepper->observers[k]->step(stepper->observers[k], stepper));
    if (stepper->motion && !stepper->engine->local_dt)
        RD_TRY(rd_motion_follow_step(stepper));
    const int32_t code =
        stepper->progress ? stepper->progress(clock->t, clock->steps, done, stepper->progress_context) : 0;
    const rd_status status =
        code == RD_CALLBACK_OK
            ? RD_OK
            : RD_FAIL(RD_ERROR_CANCELLED, "the progress callback returned %d at time %.9g, after %lld steps",
                      code, clock->t, (long long)clock->steps);
    return rd_agree(rd_stepper_team(stepper), status);
}

static rd_status explain(const rd_stepper *stepper)
{
    const rd_engine *engine = stepper->engine;
    const rd_fault *fault = rd_operator_fault(engine->op);
    if (fault)
        return rd_operator_report(engine->op, fault);
    char place[128];
    const int32_t bad = engine->next_survey->first_bad;
    return RD_FAIL(RD_ERROR_STATE, "no step from time %.9g keeps the solution finite and admissible in %s",
                   stepper->clock.t,
                   bad >= 0 ? rd_operator_name_cell(engine->op, rd_cell_at_dof(engine->op, bad), place)
                            : "every cell");
}

rd_status rd_stepper_explain(const rd_stepper *stepper)
{
    return rd_agree(rd_stepper_team(stepper), explain(stepper));
}

void rd_stepper_accept(rd_stepper *stepper)
{
    rd_engine *engine = stepper->engine;
    double *u = stepper->u;
    rd_survey *survey = engine->survey;
    stepper->u = engine->next;
    engine->next = u;
    engine->op->survey = engine->survey = engine->next_survey;
    engine->next_survey = survey;
}
