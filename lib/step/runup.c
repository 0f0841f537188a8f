/* The highest ground that water has covered. Between a point that was wetted and one that never was, the
 * water's highest level is carried on flat until it meets the bed. Films thinner than the envelopes' wet
 * depth have no level, and so do not count. */
#include "step/monitor.h"
#include "step/motion.h"
#include "step/together.h"

#include <math.h>

typedef struct {
    double x[RD_MAX_DIM], ground, level;
} mark;

typedef struct {
    const rd_operator *op;
    const rd_envelopes *envelopes;
    const double *start, *end;
    double radius;
    mark highest;
    const double *bed;
} search;

static double distance_to_segment(const double *start, const double *end, const double *x, int dim)
{
    double along = 0, length = 0, square = 0;
    for (int d = 0; d < dim; d++) {
        along += (x[d] - start[d]) * (end[d] - start[d]);
        length += (end[d] - start[d]) * (end[d] - start[d]);
    }
    const double share = length > 0 ? fmin(fmax(along / length, 0), 1) : 0;
    for (int d = 0; d < dim; d++) {
        const double gap = (x[d] - start[d]) - share * (end[d] - start[d]);
        square += gap * gap;
    }
    return sqrt(square);
}

static void consider(search *s, const mark *found, double spacing)
{
    if (found->ground <= s->highest.ground)
        return;
    if (!s->start ||
        distance_to_segment(s->start, s->end, found->x, s->op->dim) <= (s->radius > 0 ? s->radius : spacing))
        s->highest = *found;
}

static mark mark_at(const search *s, int32_t cell, int i)
{
    const rd_operator *op = s->op;
    const int32_t dof = op->space->cell_dofs[(int64_t)cell * op->n_cell_dofs + i];
    mark found = {.ground = s->bed ? rd_value_at_dof(op, s->bed, 1, 0, dof) : 0,
                  .level = s->envelopes->values[(int64_t)dof * s->envelopes->n_rows + RD_MAX_LEVEL]};
    rd_element_position(op->space->mesh, op->space->mesh->points, cell, op->space->element.points[i],
                        found.x);
    return found;
}

static void consider_shore(search *s, const mark *wet, const mark *dry, double spacing)
{
    if (isnan(wet->level) || !isnan(dry->level) || dry->ground <= wet->ground)
        return;
    mark shore = {.ground = fmin(wet->level, dry->ground)};
    const double share = (shore.ground - wet->ground) / (dry->ground - wet->ground);
    for (int d = 0; d < s->op->dim; d++)
        shore.x[d] = wet->x[d] + share * (dry->x[d] - wet->x[d]);
    consider(s, &shore, spacing);
}

static void search_cell(search *s, int32_t cell)
{
    const rd_operator *op = s->op;
    const rd_element *element = &op->space->element;
    const double volume = rd_mesh_cell_geometry(op->space->mesh, op->space->mesh->points, cell, NULL);
    const double spacing = op->dim == 1 ? volume : sqrt(2 * volume);
    mark marks[RD_MAX_DOFS];
    for (int i = 0; i < element->n_dofs; i++) {
        marks[i] = mark_at(s, cell, i);
        if (!isnan(marks[i].level))
            consider(s, &marks[i], spacing);
    }
    for (int e = 0; e < element->n_edges; e++)
        for (int side = 0; side < 2; side++)
            consider_shore(s, &marks[element->edges[e][side]], &marks[element->edges[e][1 - side]], spacing);
}

/* Of the ranks whose mark is highest, the first gives the place. */
static void share_highest(rd_team *team, mark *highest)
{
    const double ground = rd_greatest(team, isnan(highest->ground) ? -HUGE_VAL : highest->ground);
    if (ground == -HUGE_VAL)
        return;
    const bool speaks = rd_greatest(team, highest->ground == ground ? -team->rank : -HUGE_VAL) == -team->rank;
    if (!speaks)
        *highest = (mark){.ground = ground};
    rd_sum_over(team, RD_MAX_DIM, highest->x);
}

rd_status rd_stepper_get_runup(const rd_stepper *stepper, const double *start, const double *end,
                               double radius, double *height, double *place)
{
    RD_DEFAULT_FLOATS;
    RD_TRY(rd_envelopes_check(stepper, __func__));
    const rd_operator *op = stepper->engine->op;
    if (!op->water)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "only shallow water has a run-up");
    RD_REQUIRE_ALL(rd_operator_team(op), radius >= 0, "the radius is %g, and must not be negative", radius);
    RD_REQUIRE(start || !end, "the run-up's segment has an end but no start");
    search s = {op,
                &rd_monitor_of(stepper)->envelopes,
                start,
                end ? end : start,
                radius,
                {{NAN, NAN}, NAN, 0},
                rd_stepper_home_bed(stepper)};
    for (int d = 0; d < op->dim && start; d++)
        RD_REQUIRE(isfinite(s.start[d]) && isfinite(s.end[d]),
                   "coordinate %d of the place to look for run-up is not finite", d);
    for (int32_t cell = 0; cell < op->layout.n_cells; cell++)
        search_cell(&s, cell);
    if (op->rim)
        share_highest(rd_operator_team(op), &s.highest);
    if (height)
        *height = s.highest.ground;
    for (int d = 0; d < op->dim && place; d++)
        place[d] = s.highest.x[d];
    return rd_check_transport(rd_operator_team(op));
}
