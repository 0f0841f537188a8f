/* Giving a stepper its state. */
#include "scheme/interpolant.h"
#include "step/motion.h"
#include "step/stepper.h"
#include "step/together.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static rd_status refuse_state(const rd_stepper *stepper, int32_t dof)
{
    const rd_operator *op = stepper->engine->op;
    char place[128], values[RD_MESSAGE_SIZE / 2] = "";
    size_t used = 0;
    for (int c = 0; c < op->n_vars && used < sizeof values; c++)
        used += (size_t)snprintf(values + used, sizeof values - used, "%s%s %g", c ? ", " : "",
                                 op->model->names[c], stepper->engine->next[(int64_t)dof * op->n_vars + c]);
    return RD_FAIL(RD_ERROR_STATE, "the state is not admissible in %s: %s%s",
                   rd_operator_name_cell(op, rd_cell_at_dof(op, dof), place), values,
                   op->model->kind == RD_EULER ? " (density and pressure must be positive)" : "");
}

static rd_status survey_next(rd_stepper *stepper)
{
    rd_engine *engine = stepper->engine;
    RD_TRY(rd_agree(rd_stepper_team(stepper), RD_OK));
    rd_update_ghosts(engine->op->space, engine->next, engine->op->n_vars);
    rd_operator_reset(engine->op, true);
    rd_engine_survey(engine, engine->next, stepper->clock.t, engine->next_survey);
    return rd_operator_fault(engine->op) ? rd_stepper_explain(stepper) : RD_OK;
}

static void still_dry_land(rd_engine *engine)
{
    const int64_t n_vars = engine->op->n_vars;
    for (int64_t dof = 0; dof < engine->op->layout.n_dofs; dof++)
        if (engine->next[dof * n_vars] <= engine->next_survey->dry)
            memset(engine->next + dof * n_vars + 1, 0, (size_t)(n_vars - 1) * sizeof(double));
}

rd_status rd_stepper_make_room(rd_stepper *stepper)
{
    if (stepper->u)
        return RD_OK;
    const rd_operator *op = stepper->engine->op;
    double *u = rd_allocate((size_t)op->layout.n_dofs * (size_t)op->n_vars, sizeof *u);
    const rd_status status = rd_agree(rd_stepper_team(stepper), u ? RD_OK : RD_ERROR_MEMORY);
    if (status == RD_OK)
        stepper->u = u;
    else
        rd_free(u);
    return status;
}

rd_status rd_stepper_adopt(rd_stepper *stepper)
{
    rd_engine *engine = stepper->engine;
    RD_TRY(survey_next(stepper));
    if (engine->next_survey->first_bad >= 0)
        return refuse_state(stepper, engine->next_survey->first_bad);
    if (engine->op->water) {
        still_dry_land(engine);
        RD_TRY(survey_next(stepper));
    }
    RD_TRY(rd_stepper_make_room(stepper));
    rd_stepper_accept(stepper);
    stepper->clock.step_limit = 0;
    return rd_stepper_report_restart(stepper);
}

/* What a host's function gave at the dofs' points, on its way to coefficients in engine->next. */
typedef struct {
    rd_stepper *stepper;
    rd_host_field host;
    double *nodal;
    uint8_t *rough;
    double *nodal_bed; /* water at degree 2 and above */
} interpolation;

static double bed_at(const double *bed, int64_t dof)
{
    return bed ? bed[dof] : 0;
}

/* In a rough cell it is the level that keeps its values, so a lake stays one: a bank takes the level of the
 * water beside it, and every depth is what that level leaves above the bed's coefficient. */
static void flatten_water(const interpolation *job, int64_t cell)
{
    const rd_operator *op = job->stepper->engine->op;
    const int32_t *dofs = op->space->cell_dofs + cell * op->n_cell_dofs;
    double top = -HUGE_VAL;
    for (int i = 0; i < op->n_cell_dofs; i++)
        if (job->nodal[(int64_t)dofs[i] * op->n_vars] > 0)
            top = fmax(top, job->nodal[(int64_t)dofs[i] * op->n_vars] + bed_at(job->nodal_bed, dofs[i]));
    for (int i = 0; i < op->n_cell_dofs; i++) {
        const double *nodal = job->nodal + (int64_t)dofs[i] * op->n_vars,
                     bed = bed_at(job->nodal_bed, dofs[i]);
        double *u = job->stepper->engine->next + (int64_t)dofs[i] * op->n_vars;
        const double level = nodal[0] > 0 ? nodal[0] + bed : bed >= top ? top : -HUGE_VAL;
        u[0] = fmax(u[0], level - bed_at(op->bed, dofs[i]));
        for (int d = 1; d <= op->dim; d++)
            u[d] = nodal[0] > 0 ? nodal[d] * u[0] / nodal[0] : 0;
    }
}

static void flatten(const interpolation *job)
{
    const rd_operator *op = job->stepper->engine->op;
    double *field = job->stepper->engine->next;
    if (!op->water) {
        rd_flatten_rough_cells(op->space, op->n_vars, job->rough, job->nodal, field);
        return;
    }
    for (int64_t entry = 0; entry < (int64_t)op->layout.n_cells * op->n_cell_dofs; entry++)
        if (job->rough[entry / op->n_cell_dofs])
            field[(int64_t)op->space->cell_dofs[entry] * op->n_vars] = 0;
    for (int64_t cell = 0; cell < op->layout.n_cells; cell++)
        if (job->rough[cell])
            flatten_water(job, cell);
}

static void mark_cells_at(const rd_operator *op, int32_t dof, uint8_t *rough)
{
    for (int32_t k = op->layout.around_start[dof]; k < op->layout.around_start[dof + 1]; k++)
        rough[op->layout.around[k] / op->n_cell_dofs] = true;
}

static void mark_inadmissible(const interpolation *job)
{
    rd_engine *engine = job->stepper->engine;
    rd_operator *op = engine->op;
    uint8_t *strikes = engine->suspects.strikes;
    rd_operator_reset(op, true);
    rd_engine_strike(engine, job->host.t);
    for (int32_t dof = 0; dof < op->layout.n_dofs; dof++)
        if (strikes[dof] || (op->water && job->nodal[(int64_t)dof * op->n_vars] == 0))
            mark_cells_at(op, dof, job->rough);
    memset(strikes, 0, (size_t)op->layout.n_dofs);
}

/* Depth is the level's interpolant less the bed, which is not the depth's where the bed was flattened. */
static rd_status interpolate_level(interpolation *job)
{
    const rd_operator *op = job->stepper->engine->op;
    const rd_datum *bed = &op->model->bed;
    double *field = job->stepper->engine->next, *interpolant = job->stepper->engine->spare;
    RD_ALLOCATE(job->nodal_bed, op->layout.n_dofs);
    if (!bed->call) {
        memcpy(job->nodal_bed, op->bed, (size_t)op->layout.n_dofs * sizeof(double));
        return RD_OK;
    }
    RD_TRY(rd_space_evaluate_nodal(op->space, op->geometry.points, 1, bed->call, 0, bed->context,
                                   job->nodal_bed));
    rd_space_nodal_to_field(op->space, 1, job->nodal_bed, interpolant);
    for (int64_t dof = 0; dof < op->layout.n_dofs; dof++)
        field[dof * op->n_vars] += interpolant[dof] - op->bed[dof];
    return RD_OK;
}

static rd_status interpolate(interpolation *job)
{
    rd_engine *engine = job->stepper->engine;
    const rd_operator *op = engine->op;
    const size_t size = (size_t)op->layout.n_dofs * (size_t)op->n_vars * sizeof(double);
    const rd_host_field *host = &job->host;
    RD_TRY(rd_space_evaluate_nodal(op->space, op->geometry.points, op->n_vars, host->function, host->t,
                                   host->context, engine->next));
    if (op->space->element.degree < 2)
        return RD_OK;
    RD_TRY(survey_next(job->stepper));
    if (engine->next_survey->first_bad >= 0)
        return refuse_state(job->stepper, engine->next_survey->first_bad);
    RD_ALLOCATE(job->nodal, size / sizeof(double));
    RD_ALLOCATE(job->rough, op->layout.n_cells);
    memcpy(job->nodal, engine->next, size);
    rd_space_nodal_to_field(op->space, op->n_vars, job->nodal, engine->next);
    if (op->scheme->kind->monotone)
        RD_TRY(rd_find_rough_cells(
            &(rd_field_view){op->space, op->geometry.points, op->n_vars, engine->next, false}, host,
            job->rough));
    if (op->bed)
        RD_TRY(interpolate_level(job));
    RD_TRY(rd_agree(rd_stepper_team(job->stepper), RD_OK));
    mark_inadmissible(job);
    flatten(job);
    return RD_OK;
}

static rd_status start_from(rd_stepper *stepper, rd_field_fn function, void *context)
{
    const rd_model *model = stepper->scheme->model;
    interpolation job = {.stepper = stepper,
                         .host = {function, context, stepper->clock.t, model->dim, model->n_vars}};
    const rd_status status = interpolate(&job);
    rd_free(job.nodal);
    rd_free(job.rough);
    rd_free(job.nodal_bed);
    return status == RD_OK ? RD_OK : RD_FAIL(status, "the initial state: %s", rd_error_message());
}

static rd_status fill_lake(rd_stepper *stepper, double level, rd_field_fn function, void *context)
{
    const rd_engine *engine = stepper->engine;
    const rd_operator *op = engine->op;
    if (function)
        RD_TRY(rd_interpolate_tamely(op->space, op->geometry.points,
                                     &(rd_host_field){function, context, stepper->clock.t, op->dim, 1},
                                     engine->spare));
    memset(engine->next, 0, (size_t)op->layout.n_dofs * (size_t)op->n_vars * sizeof(double));
    for (int64_t dof = 0; dof < op->layout.n_dofs; dof++)
        engine->next[dof * op->n_vars] =
            fmax((function ? engine->spare[dof] : level) - bed_at(op->bed, dof), 0);
    return RD_OK;
}

static rd_status begin(rd_stepper *stepper, const char *function)
{
    RD_TRY(rd_stepper_check_idle(stepper, function));
    stepper->running = true;
    const rd_status status = rd_stepper_start_engine(stepper);
    stepper->running = status == RD_OK;
    if (status == RD_OK)
        rd_team_open(rd_stepper_team(stepper));
    return status;
}

static rd_status finish(rd_stepper *stepper, rd_status status)
{
    if (status == RD_OK)
        status = rd_stepper_adopt(stepper);
    rd_motion_end_fit(stepper, status == RD_OK);
    rd_operator_reset(stepper->engine->op, true);
    stepper->running = false;
    return rd_team_close(rd_stepper_team(stepper), status);
}

rd_status rd_stepper_set_initial(rd_stepper *stepper, rd_field_fn function, void *context)
{
    RD_DEFAULT_FLOATS;
    RD_NOT_NULL(function);
    RD_TRY(begin(stepper, __func__));
    rd_status status = start_from(stepper, function, context);
    for (int round = 0; rd_motion_refits(stepper, round, &status); round++)
        status = start_from(stepper, function, context);
    return finish(stepper, status);
}

rd_status rd_stepper_set_lake(rd_stepper *stepper, double level, rd_field_fn function, void *context)
{
    RD_DEFAULT_FLOATS;
    RD_NOT_NULL(stepper);
    if (!rd_model_is_water(stepper->scheme->model))
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "a lake is for shallow water only");
    RD_REQUIRE_ALL(rd_stepper_team(stepper), isfinite(level), "the lake's level is %g", level);
    RD_TRY(begin(stepper, __func__));
    rd_status status = fill_lake(stepper, level, function, context);
    for (int round = 0; rd_motion_refits(stepper, round, &status); round++)
        status = fill_lake(stepper, level, function, context);
    return finish(stepper, status);
}

rd_status rd_stepper_set_state(rd_stepper *stepper, const double *state)
{
    RD_DEFAULT_FLOATS;
    RD_NOT_NULL(state);
    RD_TRY(begin(stepper, __func__));
    rd_space_import(stepper->scheme->space, stepper->scheme->model->n_vars, state, stepper->engine->next);
    return finish(stepper, RD_OK);
}

rd_status rd_stepper_set_time(rd_stepper *stepper, double t)
{
    RD_DEFAULT_FLOATS;
    RD_TRY(rd_stepper_check_idle(stepper, __func__));
    RD_REQUIRE_ALL(rd_stepper_team(stepper), isfinite(t), "the time is %g", t);
    const double before = stepper->clock.t;
    stepper->clock.t = t;
    if (!stepper->u)
        return RD_OK;
    const rd_operator *op = stepper->engine->op; /* a host's wave speeds may depend on the time */
    memcpy(stepper->engine->next, stepper->u,
           (size_t)op->layout.n_dofs * (size_t)op->n_vars * sizeof(double));
    stepper->running = true;
    rd_team_open(rd_stepper_team(stepper));
    const rd_status status = finish(stepper, RD_OK);
    if (status != RD_OK)
        stepper->clock.t = before;
    return status;
}
