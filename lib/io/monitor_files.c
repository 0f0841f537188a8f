/* Gauges as CSV, and envelopes as VTU. */
#include "io/csv.h"
#include "io/vtu.h"
#include "step/monitor.h"
#include "step/together.h"

#include <stdio.h>

typedef char label[RD_LABEL_SIZE];

static const char *quantity_name(const rd_model *model, int quantity)
{
    static const char *const water[] = {"level", "depth", "velocity_x", "velocity_y"};
    return rd_model_is_water(model) ? water[quantity] : model->names[quantity];
}

rd_status rd_stepper_write_gauges(const rd_stepper *stepper, const char *path)
{
    RD_DEFAULT_FLOATS;
    RD_NOT_NULL(stepper);
    RD_NOT_NULL(path);
    const rd_gauges *gauges = &rd_monitor_of(stepper)->gauges;
    RD_REQUIRE(gauges->count > 0, "the stepper has no gauges to write to %s", path);
    const rd_model *model = stepper->scheme->model;
    const int each = rd_gauge_quantities(model), n_columns = 1 + (int)gauges->count * each;
    label *labels = rd_allocate((size_t)n_columns, sizeof *labels);
    const char **names = rd_allocate((size_t)n_columns, sizeof *names);
    rd_status status = RD_ERROR_MEMORY;
    if (labels && names) {
        names[0] = "time";
        for (int k = 0; k + 1 < n_columns; k++) {
            snprintf(labels[k], sizeof *labels, "%s_%s", gauges->list[k / each].name,
                     quantity_name(model, k % each));
            names[k + 1] = labels[k];
        }
        status = rd_is_root(rd_stepper_team(stepper))
                     ? rd_csv_write(path, n_columns, names, gauges->n_rows, gauges->table)
                     : RD_OK;
    }
    rd_free(labels);
    rd_free((void *)names);
    return rd_agree(rd_stepper_team(stepper), status);
}

rd_status rd_stepper_write_envelopes(const rd_stepper *stepper, const char *path)
{
    RD_DEFAULT_FLOATS;
    RD_TRY(rd_envelopes_check(stepper, __func__));
    RD_NOT_NULL(path);
    const rd_operator *op = stepper->engine->op;
    const int count = rd_envelope_count(op->model);
    label labels[2 * RD_MAX_VARIABLES];
    const char *names[2 * RD_MAX_VARIABLES];
    int32_t sizes[2 * RD_MAX_VARIABLES];
    double *values = rd_allocate((size_t)count * (size_t)op->space->n_dofs, sizeof *values);
    if (!values) /* this meets the other ranks' first agreement */
        return rd_agree(rd_stepper_team(stepper), RD_ERROR_MEMORY);
    for (int row = 0; row < count; row++) {
        names[row] = rd_envelope_name(op->model, row, labels[row]);
        sizes[row] = 1;
        rd_envelope_export(stepper, row, values + (int64_t)row * op->space->n_dofs);
    }
    rd_space nodal = *op->space; /* envelopes are values at points, whatever the basis */
    nodal.lagrange = true;
    const rd_field_view view = {&nodal, op->space->mesh->points, count, values, true};
    const rd_status status =
        rd_vtu_write(path, &(rd_vtu_content){1, &view, count, names, sizes, NULL, NULL, &stepper->clock.t});
    rd_free(values);
    return status;
}
