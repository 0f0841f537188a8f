/* From the patches' findings to the step, the dry threshold and the sensor's scales. */
#include "step/survey.h"

#include "scheme/viscous.h"
#include "step/engine.h"
#include "step/together.h"

#include <math.h>

/* Of the greatest depth. Thinner water neither moves nor costs anything, and is still counted. */
#define DRY_SHARE 1e-7
/* Of a variable's size: variations below this are not worth a limiter. */
#define NEGLIGIBLE 1e-7

enum { MOST_ENTRIES = RD_SURVEY_FIXED + 2 * RD_MAX_VARIABLES * (1 + RD_MAX_DIM) + RD_SURVEY_EXTRA };

int64_t rd_survey_patch_size(const rd_operator *op)
{
    return rd_survey_flux_entry(op->n_vars, op->dim, op->model->kind == RD_HOST_LAW ? op->n_vars : 0, 0);
}

static void run(rd_operator *op, const rd_survey_work *work, double *totals)
{
    const int64_t size = rd_survey_patch_size(op);
    rd_for_patches(op, RD_SIMD_PICK(rd_patch_job, rd_survey_patch, op->isa), work);
    for (int64_t k = 0; k < size; k++)
        totals[k] = -HUGE_VAL;
    for (int64_t patch = 0; patch < op->layout.n_patches; patch++)
        for (int64_t k = 0; k < size; k++)
            if (work->survey->patches[patch * size + k] > totals[k])
                totals[k] = work->survey->patches[patch * size + k];
    if (op->rim)
        rd_share_survey(op, work, totals);
}

static double span(const double *range)
{
    return fmax(range[RD_SURVEY_HIGH] + range[RD_SURVEY_MINUS_LOW], 0);
}

static double size_of(const double *range)
{
    return fmax(fmax(range[RD_SURVEY_HIGH], range[RD_SURVEY_MINUS_LOW]), 0);
}

/* Finite differences of the host's flux or source need the ranges first. */
static bool takes_differences(const rd_operator *op)
{
    return op->model->kind == RD_HOST_LAW || op->model->source.call;
}

static void take_ranges(const rd_operator *op, const double *totals, rd_survey *survey)
{
    double largest = 0;
    for (int c = 0; c < op->n_vars; c++) {
        const double *range = totals + rd_survey_entry(c, 0);
        survey->magnitude[c] = size_of(range);
        survey->scale[c] = fmax(span(range), NEGLIGIBLE * survey->magnitude[c]);
        largest = fmax(largest, survey->magnitude[c]);
    }
    if (op->water) {
        const double depth = fmax(totals[RD_SURVEY_DEPTH], 0);
        survey->dry = op->model->dry_depth > 0 ? op->model->dry_depth
                                               : DRY_SHARE * depth + 1e-15 * survey->magnitude[0] + 1e-100;
        survey->scale[0] =
            fmax(span(totals + rd_survey_entry(0, 0)), NEGLIGIBLE * depth + 1e-12 * survey->magnitude[0]);
        survey->magnitude[0] = depth;
    }
    for (int c = 0; c < op->n_vars && takes_differences(op); c++) /* one that is zero has no size yet */
        survey->magnitude[c] = largest > 0 ? fmax(survey->magnitude[c], 1e-3 * largest) : 1;
}

/* A variable that hardly varies, such as the momentum across a plane wave, must not be held against its own
 * noise. Each gets the variation that the others could cause in it. */
static void couple_scales(const rd_operator *op, const double *totals, rd_survey *survey)
{
    const double speed = survey->max_speed;
    if (op->model->kind == RD_HOST_LAW) {
        for (int c = 0; c < op->n_vars; c++)
            for (int d = 0; d < op->dim; d++) {
                const double *range = totals + rd_survey_flux_entry(op->n_vars, op->dim, c, d);
                survey->scale[c] =
                    fmax(survey->scale[c], fmax(span(range), NEGLIGIBLE * size_of(range)) / speed);
            }
    } else if (op->n_vars > 1) {
        double units[RD_MAX_DIM + 2], common = 0;
        for (int c = 0; c < op->n_vars; c++) {
            units[c] = c == 0 ? 1 : c <= op->dim ? speed : speed * speed / (op->model->gamma - 1);
            common = fmax(common, survey->scale[c] / units[c]);
        }
        for (int c = 0; c < op->n_vars; c++) {
            survey->scale[c] = common * units[c];
            survey->magnitude[c] =
                fmax(survey->magnitude[c], c <= op->dim ? survey->magnitude[0] * units[c] : 0);
        }
    }
}

void rd_engine_survey(rd_engine *engine, const double *u, double t, rd_survey *survey)
{
    rd_operator *op = engine->op;
    double totals[MOST_ENTRIES] = {0};
    const bool at_once = !takes_differences(op);
    run(op, &(rd_survey_work){u, t, survey, .ranges = true, .speeds = at_once, .implicit = engine->newton},
        totals);
    survey->first_bad = totals[RD_SURVEY_BAD] > -HUGE_VAL ? (int32_t)-totals[RD_SURVEY_BAD] : -1;
    if (survey->first_bad >= 0)
        return;
    take_ranges(op, totals, survey);
    if (!at_once)
        run(op, &(rd_survey_work){u, t, survey, .speeds = true, .implicit = engine->newton}, totals);
    survey->stiffness = fmax(totals[RD_SURVEY_STIFFNESS], 0);
    survey->max_speed = fmax(totals[RD_SURVEY_SPEED], 0);
    if (survey->max_speed > 0)
        couple_scales(op, totals, survey);
    if (op->viscous)
        rd_viscous_survey(op, u, t, survey);
    if (op->viscous && op->rim) {
        totals[RD_SURVEY_STIFFNESS] = survey->stiffness;
        rd_share_survey(op, &(rd_survey_work){.survey = survey}, totals);
        survey->stiffness = totals[RD_SURVEY_STIFFNESS];
    }
}

void rd_engine_strike(rd_engine *engine, double t)
{
    double totals[MOST_ENTRIES];
    run(engine->op,
        &(rd_survey_work){engine->next, t, engine->next_survey, .ranges = true,
                          .strikes = engine->suspects.strikes},
        totals);
}
