#include "step/together.h"

#include "model/viscous.h"
#include "step/survey.h"

#include <math.h>
#include <string.h>

static const char elsewhere[] = "other rank's";

static double kind_index(const rd_scheme *scheme)
{
    int32_t index = 0;
    while (rd_scheme_kind_name(index) && strcmp(rd_scheme_kind_name(index), scheme->kind->name) != 0)
        index++;
    return index;
}

/* Ranks call a discharge's boundary together, so they must have the same ones. */
static double sum_conditions(const rd_scheme *scheme)
{
    uint32_t sum = 0;
    for (int32_t b = 0; b < scheme->space->mesh->n_boundaries; b++)
        sum = 31 * sum + (rd_scheme_condition(scheme, b)->kind == RD_DISCHARGE);
    return sum;
}

rd_status rd_engine_check_team(const rd_scheme *scheme, const rd_options *options)
{
    const rd_model *model = scheme->model;
    if (!scheme->space->halo)
        return RD_OK;
    const int hooks = (model->bed.call != NULL) + 2 * (model->rain.call != NULL) +
                      4 * (model->source.call != NULL) + 8 * (model->margin.call != NULL) +
                      16 * (model->product.call != NULL) + 32 * (model->to_state.call != NULL) +
                      64 * (model->riemann != NULL) + 128 * model->invariants;
    return rd_team_check_same(rd_space_team(scheme->space),
                              (rd_setting[]){{"the kind of model", model->kind},
                                             {"the number of variables", model->n_vars},
                                             {"which functions the model has", hooks},
                                             {"being viscous", rd_model_is_viscous(model)},
                                             {"gamma", model->gamma},
                                             {"gravity", model->gravity},
                                             {"the dry depth", model->dry_depth},
                                             {"the kind of scheme", kind_index(scheme)},
                                             {"the stabilisation", scheme->stabilisation},
                                             {"which boundaries have a discharge", sum_conditions(scheme)},
                                             {"the method", options->method},
                                             {"the order", options->order},
                                             {0}});
}

rd_status rd_stepper_check_team(const rd_stepper *stepper, const char *goal, double value)
{
    return rd_team_check_same(rd_stepper_team(stepper),
                              (rd_setting[]){{goal, value},
                                             {"the time", stepper->clock.t},
                                             {"the CFL factor", stepper->cfl},
                                             {"the largest step", stepper->max_step},
                                             {0}});
}

/* A scalar host law's speed looks at the neighbours' states, which the outermost ghosts lack. */
static void share_speeds(const rd_operator *op, double *speed, double *totals)
{
    rd_update_ghosts(op->space, speed, 1);
    totals[RD_SURVEY_SPEED] = totals[RD_SURVEY_STIFFNESS] = 0;
    for (int32_t dof = 0; dof < op->layout.n_dofs; dof++) {
        totals[RD_SURVEY_SPEED] = fmax(totals[RD_SURVEY_SPEED], speed[dof]);
        totals[RD_SURVEY_STIFFNESS] =
            fmax(totals[RD_SURVEY_STIFFNESS], speed[dof] / op->geometry.length[dof]);
    }
}

/* Another rank's trouble is put at this one's first cell or dof. The agreement on the failure, if it comes to
 * one, replaces the message. */
void rd_share_survey(rd_operator *op, const rd_survey_work *work, double *totals)
{
    rd_team *team = rd_operator_team(op);
    if (work->speeds && op->model->kind == RD_HOST_LAW && op->n_vars == 1)
        share_speeds(op, work->survey->speed, totals);
    const rd_fault *fault = rd_operator_fault(op);
    const double own_fault = fault ? fault->kind : RD_FAULT_NONE, own_bad = totals[RD_SURVEY_BAD];
    const int64_t size = rd_survey_patch_size(op);
    totals[size] = own_fault;
    totals[size + 1] = rd_operator_stiffness(op);
    rd_max_over(team, size + RD_SURVEY_EXTRA, totals);
    const double worst = team->broken ? RD_FAULT_STOP : totals[size];
    op->workers->stiffness = totals[size + 1];
    const bool bad_elsewhere = totals[RD_SURVEY_BAD] > -HUGE_VAL && own_bad == -HUGE_VAL;
    totals[RD_SURVEY_BAD] = bad_elsewhere ? 0 : own_bad;
    if (worst > own_fault)
        op->workers->fault = (rd_fault){.kind = (int)worst, .callback = elsewhere};
    fault = rd_operator_fault(op);
    team->echoes = fault ? fault->callback == elsewhere : bad_elsewhere;
}
