/* When the budget, the gauges and the envelopes start, and when they go on. */
#include "step/monitor.h"

static void begin_series(rd_monitor *monitor, const rd_stepper *stepper)
{
    rd_gauges_begin(&monitor->gauges, stepper);
    rd_envelopes_begin(&monitor->envelopes, stepper);
    monitor->stepped = false;
}

/* A host that amends the state between steps keeps its series. One that turns the clock back starts anew. */
static rd_status restart(rd_observer *self, rd_stepper *stepper)
{
    rd_monitor *monitor = (rd_monitor *)self;
    const bool same_state = monitor->engine && monitor->engine != stepper->engine;
    monitor->engine = stepper->engine;
    if (same_state)
        return RD_OK;
    monitor->budget.open = false;
    if (!monitor->stepped || stepper->clock.t < monitor->seen)
        begin_series(monitor, stepper);
    else
        rd_envelopes_update(&monitor->envelopes, stepper);
    return RD_OK;
}

static rd_status step(rd_observer *self, rd_stepper *stepper)
{
    rd_monitor *monitor = (rd_monitor *)self;
    if (stepper->engine->local_dt) { /* the way to a steady state is no history */
        monitor->budget.open = false;
        if (!monitor->stepped)
            begin_series(monitor, stepper);
        return RD_OK;
    }
    monitor->stepped = true;
    monitor->seen = stepper->clock.t;
    rd_budget_add_step(&monitor->budget, stepper->engine);
    rd_envelopes_update(&monitor->envelopes, stepper);
    return rd_gauges_add_step(&monitor->gauges, stepper);
}

static void destroy(rd_observer *self)
{
    rd_monitor *monitor = (rd_monitor *)self;
    for (int64_t g = 0; g < monitor->gauges.count; g++)
        rd_free(monitor->gauges.list[g].name);
    rd_free(monitor->gauges.list);
    rd_free(monitor->gauges.table);
    rd_free(monitor->envelopes.values);
    rd_free(monitor->budget.totals);
    rd_free(monitor->budget.shares);
    rd_free(monitor);
}

rd_status rd_monitor_attach(rd_stepper *stepper)
{
    rd_monitor *monitor;
    RD_ALLOCATE(monitor, 1);
    monitor->observer = (rd_observer){.restart = restart, .step = step, .destroy = destroy};
    const rd_status status = rd_budget_init(&monitor->budget, stepper->scheme);
    if (status == RD_OK)
        stepper->observers[RD_MONITOR] = &monitor->observer;
    else
        destroy(&monitor->observer);
    return status;
}
