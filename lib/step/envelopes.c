/* The extremes that each dof's point has seen. */
#include "step/monitor.h"
#include "step/motion.h"
#include "step/together.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The default thresholds: this share of the greatest depth, and at most this times g, which is about a
 * centimetre in any unit of length if time is in seconds. */
#define THRESHOLD 1e-3

typedef struct {
    rd_envelopes *envelopes;
    const double *u, *bed;
    double t, wet_depth, arrival_change;
    bool first, moves;
} look;

double rd_value_at_dof(const rd_operator *op, const double *field, int64_t width, int64_t c, int32_t dof)
{
    const rd_element *element = &op->space->element;
    if (element->degree <= 1)
        return field[dof * width + c];
    const int32_t entry = op->layout.around[op->layout.around_start[dof]], own = entry % element->n_dofs;
    const int32_t *dofs = op->space->cell_dofs + (entry - own);
    const double *row = element->to_nodal + (int64_t)own * element->n_dofs;
    double value = 0;
    for (int i = 0; i < element->n_dofs; i++)
        if (row[i] != 0)
            value += row[i] * field[dofs[i] * width + c];
    return value;
}

static inline double value_at(const rd_operator *op, const double *field, int64_t width, int c, int32_t dof)
{
    return op->n_cell_dofs <= op->dim + 1 ? field[dof * width + c]
                                          : rd_value_at_dof(op, field, width, c, dof);
}

static inline void watch_water(const rd_operator *op, const look *job, int32_t dof, double *seen)
{
    const double depth = value_at(op, job->u, op->n_vars, 0, dof);
    if (job->first) {
        seen[RD_MAX_LEVEL] = seen[RD_ARRIVAL] = NAN;
        seen[RD_MAX_DEPTH] = seen[RD_MAX_SPEED] = 0;
        seen[RD_FIRST_DEPTH] = depth;
    }
    if (depth > seen[RD_MAX_DEPTH])
        seen[RD_MAX_DEPTH] = depth;
    if (isnan(seen[RD_ARRIVAL]) && fabs(depth - seen[RD_FIRST_DEPTH]) > job->arrival_change)
        seen[RD_ARRIVAL] = job->t;
    if (depth <= job->wet_depth)
        return;
    const double level = depth + (job->bed ? value_at(op, job->bed, 1, 0, dof) : 0);
    if (!(level <= seen[RD_MAX_LEVEL]))
        seen[RD_MAX_LEVEL] = level;
    const double qx = value_at(op, job->u, op->n_vars, 1, dof);
    const double qy = op->dim == 2 ? value_at(op, job->u, op->n_vars, 2, dof) : 0;
    const double square = qx * qx + qy * qy, record = seen[RD_MAX_SPEED] * depth;
    if (square > record * record)
        seen[RD_MAX_SPEED] = sqrt(square) / depth;
}

static inline void watch_variables(const rd_operator *op, const look *job, int32_t dof, double *seen)
{
    for (int c = 0; c < op->n_vars; c++, seen += 2) {
        const double value = value_at(op, job->u, op->n_vars, c, dof);
        seen[0] = job->first || value < seen[0] ? value : seen[0];
        seen[1] = job->first || value > seen[1] ? value : seen[1];
    }
}

static void watch_patch(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    const look job = *(const look *)arguments;
    if (!job.first && !job.moves && rd_patch_sleeps(op, patch))
        return;
    for (int32_t dof = op->layout.dof_start[patch]; dof < op->layout.dof_start[patch + 1]; dof++) {
        double *seen = job.envelopes->values + (int64_t)dof * job.envelopes->n_rows;
        if (op->water)
            watch_water(op, &job, dof, seen);
        else
            watch_variables(op, &job, dof, seen);
    }
}

static void watch(rd_envelopes *envelopes, const rd_stepper *stepper, bool first)
{
    if (!envelopes->values || !stepper->u)
        return;
    rd_operator *op = stepper->engine->op;
    const rd_survey *survey = stepper->engine->survey;
    const double deepest = survey->max_speed > 0 ? survey->magnitude[0] : 0; /* dry land has no scale */
    envelopes->deepest = fmax(first ? 0 : envelopes->deepest, deepest);
    const double usual = fmax(THRESHOLD * fmin(envelopes->deepest, op->model->gravity), survey->dry);
    rd_for_patches(op, watch_patch,
                   &(look){envelopes, rd_stepper_home_state(stepper), rd_stepper_home_bed(stepper),
                           stepper->clock.t, envelopes->wet_depth > 0 ? envelopes->wet_depth : usual,
                           envelopes->arrival_change > 0 ? envelopes->arrival_change : usual, first,
                           stepper->motion});
}

void rd_envelopes_begin(rd_envelopes *envelopes, const rd_stepper *stepper)
{
    watch(envelopes, stepper, true);
}

void rd_envelopes_update(rd_envelopes *envelopes, const rd_stepper *stepper)
{
    watch(envelopes, stepper, false);
}

rd_status rd_stepper_track_envelopes(rd_stepper *stepper, double wet_depth, double arrival_change)
{
    RD_DEFAULT_FLOATS;
    RD_TRY(rd_stepper_check_idle(stepper, __func__));
    RD_REQUIRE_ALL(rd_stepper_team(stepper), wet_depth >= 0 && isfinite(wet_depth),
                   "the wet depth is %g, and must be finite and not negative", wet_depth);
    RD_REQUIRE_ALL(rd_stepper_team(stepper), arrival_change >= 0 && isfinite(arrival_change),
                   "the change that marks an arrival is %g, and must be finite and not negative",
                   arrival_change);
    rd_envelopes *envelopes = &rd_monitor_of(stepper)->envelopes;
    const rd_model *model = stepper->scheme->model;
    envelopes->n_rows = rd_model_is_water(model) ? RD_WATER_ENVELOPES : 2 * model->n_vars;
    double *fresh =
        rd_allocate((size_t)stepper->scheme->space->n_dofs * (size_t)envelopes->n_rows, sizeof *fresh);
    const rd_status status = rd_agree(rd_stepper_team(stepper), fresh ? RD_OK : RD_ERROR_MEMORY);
    rd_free(status == RD_OK ? envelopes->values : fresh);
    RD_TRY(status);
    envelopes->values = fresh;
    envelopes->wet_depth = wet_depth;
    envelopes->arrival_change = arrival_change;
    rd_envelopes_begin(envelopes, stepper);
    return RD_OK;
}

rd_status rd_envelopes_check(const rd_stepper *stepper, const char *function)
{
    RD_TRY(rd_stepper_check_state(stepper, function));
    RD_REQUIRE(rd_monitor_of(stepper)->envelopes.values,
               "%s: the stepper keeps no envelopes: call track_envelopes before the run", function);
    return RD_OK;
}

int rd_envelope_count(const rd_model *model)
{
    return rd_model_is_water(model) ? RD_FIRST_DEPTH : 2 * model->n_vars;
}

const char *rd_envelope_name(const rd_model *model, int row, char text[RD_LABEL_SIZE])
{
    static const char *const water[] = {"max_level", "max_depth", "max_speed", "arrival_time"};
    if (rd_model_is_water(model))
        return water[row];
    snprintf(text, RD_LABEL_SIZE, "%s_%s", row % 2 ? "max" : "min", model->names[row / 2]);
    return text;
}

static rd_status find_row(const rd_model *model, const char *name, int *row)
{
    char text[RD_LABEL_SIZE], known[RD_MESSAGE_SIZE / 2] = "";
    RD_REQUIRE(name, "the envelope's name is null");
    for (*row = 0; *row < rd_envelope_count(model); ++*row) {
        const char *own = rd_envelope_name(model, *row, text);
        if (strcmp(name, own) == 0)
            return RD_OK;
        const size_t used = strlen(known);
        snprintf(known + used, sizeof known - used, "%s%s", used ? ", " : "", own);
    }
    return RD_FAIL(RD_ERROR_ARGUMENT, "unknown envelope \"%s\": use one of %s", name, known);
}

void rd_envelope_export(const rd_stepper *stepper, int row, double *values)
{
    const rd_envelopes *envelopes = &rd_monitor_of(stepper)->envelopes;
    const rd_space *space = stepper->scheme->space;
    for (int64_t dof = 0; dof < space->n_dofs; dof++)
        values[space->dof_to_user[dof]] = envelopes->values[dof * envelopes->n_rows + row];
}

rd_status rd_stepper_get_envelope(const rd_stepper *stepper, const char *name, double *values)
{
    RD_DEFAULT_FLOATS;
    RD_TRY(rd_envelopes_check(stepper, __func__));
    RD_NOT_NULL(values);
    int row;
    RD_TRY(find_row(stepper->scheme->model, name, &row));
    rd_envelope_export(stepper, row, values);
    return RD_OK;
}

/* The interpolant, kept within the values' range. Where some are missing, a weighted mean of the rest. */
static double blend(const rd_element *element, const double *weights, const double *values)
{
    double least = HUGE_VAL, most = -HUGE_VAL, sum = 0, weight = 0, interpolant = 0;
    for (int i = 0; i < element->n_dofs; i++) {
        interpolant += weights[i] * rd_element_apply_row(element, element->to_bernstein, i, values);
        if (isnan(values[i]))
            continue;
        least = fmin(least, values[i]);
        most = fmax(most, values[i]);
        sum += weights[i] * values[i];
        weight += weights[i];
    }
    return weight > 1e-12 ? fmin(fmax(isnan(interpolant) ? sum / weight : interpolant, least), most) : NAN;
}

rd_status rd_stepper_sample_envelope(const rd_stepper *stepper, const char *name, int64_t n, const double *x,
                                     double *values)
{
    RD_DEFAULT_FLOATS;
    RD_TRY(rd_envelopes_check(stepper, __func__));
    rd_team *team = rd_stepper_team(stepper);
    RD_TRY(rd_team_check_same(team, (rd_setting[]){{"the number of points", (double)n}, {0}}));
    RD_REQUIRE(n >= 0, "cannot sample at %lld points", (long long)n);
    RD_REQUIRE(n == 0 || (x && values), "the points to sample at, or the array for the values, is null");
    int row;
    RD_TRY(rd_agree(team, find_row(stepper->scheme->model, name, &row)));
    const rd_envelopes *envelopes = &rd_monitor_of(stepper)->envelopes;
    const rd_field_view view = rd_stepper_view(stepper);
    const rd_element *element = &view.space->element;
    for (int64_t k = 0; k < n; k++) {
        rd_gauge probe = {0};
        for (int d = 0; d < element->dim; d++)
            probe.x[d] = x[d * n + k];
        const rd_status status =
            rd_gauge_locate(&probe, view.space, view.space->locator, view.space->mesh->points);
        if (status != RD_OK)
            return RD_FAIL(status, "point %lld: %s", (long long)k, rd_error_message());
        values[k] = 0;
        if (probe.cell < 0)
            continue;
        const int32_t *dofs = view.space->cell_dofs + (int64_t)probe.cell * element->n_dofs;
        double local[RD_MAX_DOFS];
        for (int i = 0; i < element->n_dofs; i++)
            local[i] = envelopes->values[(int64_t)dofs[i] * envelopes->n_rows + row];
        values[k] = blend(element, probe.weights, local);
    }
    rd_sum_over(team, n, values);
    return rd_check_transport(team);
}
