/* Series of readings at named points. */
#include "step/monitor.h"
#include "step/motion.h"
#include "step/together.h"

#include <math.h>
#include <string.h>

enum { FIRST_CAPACITY = 256 };

/* More readings than this within one step can only be a mistaken interval. */
#define MOST_READINGS_A_STEP 1e7

int rd_gauge_quantities(const rd_model *model)
{
    return model->n_vars + rd_model_is_water(model);
}

static int64_t row_width(const rd_gauges *gauges, const rd_stepper *stepper)
{
    return 1 + gauges->count * rd_gauge_quantities(stepper->scheme->model);
}

rd_status rd_gauge_locate(rd_gauge *gauge, const rd_space *space, rd_locator *locator, const double *points)
{
    double lambda[RD_MAX_DIM + 1];
    RD_TRY(rd_locate_together(locator, space->mesh, points, gauge->x, &gauge->cell, lambda));
    if (gauge->cell < 0)
        return RD_OK;
    for (int j = 0; j <= space->mesh->dim; j++) /* or round-off could make a depth negative */
        lambda[j] = fmax(lambda[j], 0);
    rd_element_evaluate(&space->element, lambda, gauge->weights, NULL);
    return RD_OK;
}

static double interpolate(const rd_operator *op, const rd_gauge *gauge, const double *field, int64_t width)
{
    const int32_t *dofs = op->space->cell_dofs + (int64_t)gauge->cell * op->n_cell_dofs;
    double value = 0;
    for (int i = 0; i < op->n_cell_dofs; i++)
        value += gauge->weights[i] * field[dofs[i] * width];
    return value;
}

/* `back` is how far to go towards the state before the last step, from 0 to 1. */
static void read_gauge(const rd_stepper *stepper, const rd_gauge *gauge, double back, double *reading)
{
    const rd_operator *op = stepper->engine->op;
    double *u = reading + op->water;
    if (gauge->cell < 0) {
        memset(reading, 0, (size_t)rd_gauge_quantities(op->model) * sizeof *reading);
        return;
    }
    for (int c = 0; c < op->n_vars; c++) {
        u[c] = interpolate(op, gauge, stepper->u + c, op->n_vars);
        if (back > 0)
            u[c] += back * (interpolate(op, gauge, stepper->engine->next + c, op->n_vars) - u[c]);
    }
    if (!op->water)
        return;
    reading[0] = u[0] + (op->bed ? interpolate(op, gauge, op->bed, 1) : 0);
    for (int d = 1; d <= op->dim; d++)
        u[d] = u[0] > op->survey->dry ? u[d] / u[0] : 0;
}

static void append_row(rd_gauges *gauges, const rd_stepper *stepper, double t, double back)
{
    double *row = gauges->table + gauges->n_rows++ * row_width(gauges, stepper);
    row[0] = t;
    for (int64_t g = 0; g < gauges->count; g++)
        read_gauge(stepper, gauges->list + g, back,
                   row + 1 + g * rd_gauge_quantities(stepper->scheme->model));
    rd_sum_over(rd_stepper_team(stepper), row_width(gauges, stepper) - 1, row + 1);
}

static void count_from(rd_gauges *gauges, double t)
{
    gauges->origin = t;
    gauges->n_taken = 0;
}

void rd_gauges_begin(rd_gauges *gauges, const rd_stepper *stepper)
{
    gauges->n_rows = 0;
    count_from(gauges, stepper->clock.t);
    if (gauges->count > 0 && stepper->u)
        append_row(gauges, stepper, stepper->clock.t, 0);
}

static rd_status take_reading(rd_gauges *gauges, const rd_stepper *stepper, double t, double back)
{
    if (gauges->n_rows == gauges->capacity) {
        double *grown = rd_reallocate(gauges->table, (size_t)gauges->capacity, 2 * (size_t)gauges->capacity,
                                      (size_t)row_width(gauges, stepper) * sizeof *grown);
        gauges->table = grown ? grown : gauges->table;
        RD_TRY(rd_agree(rd_stepper_team(stepper), grown ? RD_OK : RD_ERROR_MEMORY));
        gauges->capacity *= 2;
    }
    append_row(gauges, stepper, t, back);
    return RD_OK;
}

static double due(const rd_gauges *gauges, int64_t ahead)
{
    return gauges->origin + (double)(gauges->n_taken + ahead) * gauges->interval;
}

rd_status rd_gauges_add_step(rd_gauges *gauges, const rd_stepper *stepper)
{
    const double t = stepper->clock.t, dt = stepper->engine->dt, slack = 1e-9 * gauges->interval;
    if (gauges->count == 0)
        return RD_OK;
    if (gauges->interval == 0)
        return take_reading(gauges, stepper, t, 0);
    RD_REQUIRE(dt < MOST_READINGS_A_STEP * gauges->interval,
               "the gauges' interval, %g, is too short for a step of %g", gauges->interval, dt);
    if (due(gauges, 0) > t + slack || due(gauges, 1) < stepper->engine->t - slack) /* the clock was set */
        count_from(gauges, stepper->engine->t);
    for (; due(gauges, 1) <= t + slack; gauges->n_taken++)
        RD_TRY(take_reading(gauges, stepper, due(gauges, 1), fmin((t - due(gauges, 1)) / dt, 1)));
    return RD_OK;
}

static int64_t find_gauge(const rd_gauges *gauges, const char *name)
{
    for (int64_t g = 0; g < gauges->count; g++)
        if (strcmp(gauges->list[g].name, name) == 0)
            return g;
    return -1;
}

/* A gauge that comes late has NaN for the readings that it missed. */
static void copy_readings(const rd_gauges *gauges, int64_t width, int64_t wider, double *table)
{
    for (int64_t row = 0; row < gauges->n_rows; row++)
        for (int64_t k = 0; k < wider; k++)
            table[row * wider + k] = k < width ? gauges->table[row * width + k] : NAN;
}

static rd_status enlist(rd_gauges *gauges, const rd_stepper *stepper, rd_gauge gauge, const char *name)
{
    const int64_t width = row_width(gauges, stepper),
                  wider = width + rd_gauge_quantities(stepper->scheme->model);
    const int64_t capacity = gauges->capacity ? gauges->capacity : FIRST_CAPACITY;
    double *table = rd_allocate((size_t)(capacity * wider), sizeof *table);
    gauge.name = rd_copy_string(name);
    rd_gauge *list = table && gauge.name ? rd_reallocate(gauges->list, (size_t)gauges->count,
                                                         (size_t)gauges->count + 1, sizeof *list)
                                         : NULL;
    gauges->list = list ? list : gauges->list;
    if (rd_agree(rd_stepper_team(stepper), list ? RD_OK : RD_ERROR_MEMORY) != RD_OK) {
        rd_free(table);
        rd_free(gauge.name);
        return RD_ERROR_MEMORY;
    }
    copy_readings(gauges, width, wider, table);
    rd_free(gauges->table);
    list[gauges->count++] = gauge;
    gauges->table = table;
    gauges->capacity = capacity;
    return RD_OK;
}

rd_status rd_stepper_add_gauge(rd_stepper *stepper, const char *name, const double *x)
{
    RD_DEFAULT_FLOATS;
    RD_TRY(rd_stepper_check_idle(stepper, __func__));
    RD_NOT_NULL(name);
    RD_NOT_NULL(x);
    rd_gauges *gauges = &rd_monitor_of(stepper)->gauges;
    const rd_space *space = stepper->scheme->space;
    RD_TRY(rd_team_check_same_text(rd_stepper_team(stepper), "the gauge's name", name));
    RD_REQUIRE(*name, "a gauge needs a name");
    RD_REQUIRE(find_gauge(gauges, name) < 0, "there is a gauge \"%s\" already", name);
    rd_gauge gauge = {0};
    memcpy(gauge.x, x, (size_t)space->mesh->dim * sizeof *x);
    const rd_status status =
        rd_gauge_locate(&gauge, space, rd_stepper_locator(stepper), rd_stepper_vertices(stepper));
    if (status != RD_OK)
        return RD_FAIL(status, "gauge \"%s\": %s", name, rd_error_message());
    RD_TRY(enlist(gauges, stepper, gauge, name));
    if (stepper->motion &&
        stepper->engine) /* the weights that a move would give, so a loaded run reads the same */
        rd_motion_follow_gauges(stepper);
    if (gauges->n_rows == 0) {
        rd_gauges_begin(gauges, stepper);
    } else if (gauges->table[(gauges->n_rows - 1) * row_width(gauges, stepper)] == stepper->clock.t) {
        gauges->n_rows--;
        append_row(gauges, stepper, stepper->clock.t, 0);
    }
    return RD_OK;
}

rd_status rd_stepper_set_gauge_interval(rd_stepper *stepper, double interval)
{
    RD_TRY(rd_stepper_check_idle(stepper, __func__));
    RD_TRY(rd_team_check_same(rd_stepper_team(stepper),
                              (rd_setting[]){{"the gauges' interval", interval}, {0}}));
    RD_REQUIRE(interval >= 0 && isfinite(interval),
               "the gauges' interval is %g, and must be finite and not negative", interval);
    rd_gauges *gauges = &rd_monitor_of(stepper)->gauges;
    if (interval != gauges->interval)
        count_from(gauges, stepper->clock.t);
    gauges->interval = interval;
    return RD_OK;
}

rd_status rd_stepper_get_gauge_size(const rd_stepper *stepper, int32_t *n_quantities, int64_t *n_readings)
{
    RD_NOT_NULL(stepper);
    if (n_quantities)
        *n_quantities = rd_gauge_quantities(stepper->scheme->model);
    if (n_readings)
        *n_readings = rd_monitor_of(stepper)->gauges.n_rows;
    return RD_OK;
}

rd_status rd_stepper_get_gauge(const rd_stepper *stepper, const char *name, double *times, double *values)
{
    RD_NOT_NULL(stepper);
    RD_NOT_NULL(name);
    const rd_gauges *gauges = &rd_monitor_of(stepper)->gauges;
    const int64_t g = find_gauge(gauges, name), count = rd_gauge_quantities(stepper->scheme->model);
    RD_REQUIRE(g >= 0, "there is no gauge \"%s\"", name);
    for (int64_t k = 0; k < gauges->n_rows; k++) {
        const double *row = gauges->table + k * row_width(gauges, stepper);
        if (times)
            times[k] = row[0];
        for (int64_t q = 0; q < count && values; q++)
            values[q * gauges->n_rows + k] = row[1 + g * count + q];
    }
    return RD_OK;
}
