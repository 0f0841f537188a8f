/* The budget, the gauges and the envelopes in a checkpoint. */
#include "io/checkpoint.h"
#include "step/monitor.h"

#include <math.h>
#include <string.h>

/* Inflows go by name, since a mesh that arrives in parts may list its boundaries in another order. */
static rd_status load_inflows(rd_checkpoint *checkpoint, rd_budget *budget, const rd_names *names)
{
    const rd_mesh *mesh = checkpoint->stepper->scheme->space->mesh;
    const int64_t n_vars = budget->n_vars;
    double *inflows;
    RD_ALLOCATE(inflows, names->count * n_vars);
    const rd_status status =
        rd_checkpoint_table(checkpoint, "budget.inflows", RD_REALS, names->count, n_vars, inflows);
    const char *name = names->text;
    for (int64_t k = 0; k < names->count; k++, name += strlen(name) + 1)
        for (int64_t b = 0; b < mesh->n_boundaries; b++)
            if (strcmp(name, mesh->boundary_names[b]) == 0)
                memcpy(budget->totals + (RD_BUDGET_INFLOW + b) * n_vars, inflows + k * n_vars,
                       (size_t)n_vars * sizeof *inflows);
    rd_free(inflows);
    return status;
}

static rd_status transfer_budget(rd_checkpoint *checkpoint, rd_budget *budget)
{
    const rd_mesh *mesh = checkpoint->stepper->scheme->space->mesh;
    if (!rd_checkpoint_has(checkpoint, "budget.totals", budget->open))
        return RD_OK;
    RD_TRY(rd_checkpoint_table(checkpoint, "budget.totals", RD_REALS, RD_BUDGET_INFLOW, budget->n_vars,
                               budget->totals));
    rd_names names;
    rd_status status = rd_checkpoint_names(checkpoint, "budget.boundaries", mesh->n_boundaries,
                                           mesh->boundary_names, sizeof(char *), &names);
    if (status == RD_OK && checkpoint->loading) {
        budget->open = true;
        status = load_inflows(checkpoint, budget, &names);
    } else if (status == RD_OK) {
        status = rd_checkpoint_table(checkpoint, "budget.inflows", RD_REALS, names.count, budget->n_vars,
                                     budget->totals + (int64_t)RD_BUDGET_INFLOW * budget->n_vars);
    }
    rd_free(names.text);
    return status;
}

static rd_status transfer_places(rd_checkpoint *checkpoint, const rd_gauges *gauges, const rd_names *names)
{
    const int64_t dim = checkpoint->stepper->scheme->model->dim;
    double *places;
    RD_ALLOCATE(places, names->count * dim);
    for (int64_t g = 0; g < gauges->count; g++)
        memcpy(places + g * dim, gauges->list[g].x, (size_t)dim * sizeof *places);
    rd_status status = rd_checkpoint_table(checkpoint, "gauges.places", RD_REALS, names->count, dim, places);
    const char *name = names->text;
    for (int64_t g = 0; g < names->count && checkpoint->loading && status == RD_OK; g++) {
        status = rd_stepper_add_gauge(checkpoint->stepper, name, places + g * dim);
        name += strlen(name) + 1;
    }
    rd_free(places);
    return status;
}

static rd_status transfer_readings(rd_checkpoint *checkpoint, rd_gauges *gauges)
{
    const int64_t width = 1 + gauges->count * rd_gauge_quantities(checkpoint->stepper->scheme->model);
    RD_TRY(rd_checkpoint_count(checkpoint, "gauges.readings", RD_REALS, width, &gauges->n_rows));
    if (gauges->n_rows > gauges->capacity) {
        rd_free(gauges->table);
        RD_ALLOCATE(gauges->table, gauges->n_rows * width);
        gauges->capacity = gauges->n_rows;
    }
    RD_TRY(
        rd_checkpoint_table(checkpoint, "gauges.readings", RD_REALS, gauges->n_rows, width, gauges->table));
    RD_TRY(rd_checkpoint_real(checkpoint, "gauges.interval", &gauges->interval));
    RD_TRY(rd_checkpoint_real(checkpoint, "gauges.origin", &gauges->origin));
    if (!(gauges->interval >= 0 && isfinite(gauges->interval + gauges->origin)))
        return RD_FAIL(RD_ERROR_FORMAT, "the gauges read every %g from %g", gauges->interval, gauges->origin);
    return rd_checkpoint_integer(checkpoint, "gauges.taken", &gauges->n_taken);
}

static rd_status transfer_gauges(rd_checkpoint *checkpoint, rd_gauges *gauges)
{
    if (!rd_checkpoint_has(checkpoint, "gauges.names", gauges->count > 0))
        return RD_OK;
    rd_names names;
    rd_status status =
        rd_checkpoint_names(checkpoint, "gauges.names", gauges->count,
                            gauges->list ? &gauges->list->name : NULL, sizeof(rd_gauge), &names);
    if (status == RD_OK && names.count == 0)
        status = RD_FAIL(RD_ERROR_FORMAT, "section \"gauges.names\" is empty");
    if (status == RD_OK)
        status = transfer_places(checkpoint, gauges, &names);
    rd_free(names.text);
    return status == RD_OK ? transfer_readings(checkpoint, gauges) : status;
}

static rd_status transfer_envelopes(rd_checkpoint *checkpoint, rd_envelopes *envelopes)
{
    if (!rd_checkpoint_has(checkpoint, "envelopes.values", envelopes->values))
        return RD_OK;
    RD_TRY(rd_checkpoint_real(checkpoint, "envelopes.wet_depth", &envelopes->wet_depth));
    RD_TRY(rd_checkpoint_real(checkpoint, "envelopes.arrival_change", &envelopes->arrival_change));
    if (checkpoint->loading)
        RD_TRY(
            rd_stepper_track_envelopes(checkpoint->stepper, envelopes->wet_depth, envelopes->arrival_change));
    RD_TRY(rd_checkpoint_real(checkpoint, "envelopes.deepest", &envelopes->deepest));
    return rd_checkpoint_field(checkpoint, "envelopes.values", RD_BY_DOF, envelopes->n_rows,
                               envelopes->values);
}

rd_status rd_checkpoint_monitor(rd_checkpoint *checkpoint)
{
    rd_monitor *monitor = rd_monitor_of(checkpoint->stepper);
    RD_TRY(rd_checkpoint_flag(checkpoint, "monitor.stepped", &monitor->stepped));
    RD_TRY(rd_checkpoint_real(checkpoint, "monitor.seen", &monitor->seen));
    RD_TRY(transfer_budget(checkpoint, &monitor->budget));
    RD_TRY(transfer_gauges(checkpoint, &monitor->gauges));
    return transfer_envelopes(checkpoint, &monitor->envelopes);
}
