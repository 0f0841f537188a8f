/* The global flux g = f - s in one dimension, with s the source's integral (section 5.1 of the paper). Its
 * numerical flux is the recovered one, less the sources of all control volumes to the left. */
#include "mesh/part.h"
#include "step/recorder.h"

#include <math.h>
#include <stdlib.h>

enum { BATCH_CELLS = 128 };

/* A cell's vertex 0 is its left end, and a face has the number of the vertex that it lacks. */
enum { RIGHT_FACE, LEFT_FACE };

typedef struct {
    double x;
    int32_t cell;
} segment;

typedef struct {
    const rd_operator *op;
    rd_sheet_loan loan;
    double per_time;
    segment *segments; /* from left to right */
    double *fluxes;    /* [c][2 * place in `segments` + end] */
} line;

static int compare(const void *first, const void *second)
{
    const segment *a = first, *b = second;
    return (a->x > b->x) - (a->x < b->x);
}

static int32_t vertex_of(const line *l, int64_t end)
{
    return l->op->space->mesh->cells[2 * (int64_t)l->segments[end / 2].cell + end % 2];
}

static void evaluate_batch(const line *l, const rd_stepper *stepper, rd_worker *worker, int64_t first,
                           int64_t count)
{
    const rd_operator *op = l->op;
    const int64_t n = rd_round_to_block(count), n_vars = op->n_vars, nd = op->n_cell_dofs;
    rd_batch batch = rd_worker_batch(op, worker, n, stepper->clock.t);
    double *x = rd_batch_take(&batch, 1), *u = rd_batch_take(&batch, n_vars),
           *f = rd_batch_take(&batch, n_vars);
    for (int64_t i = 0; i < n; i++) {
        const int64_t end = first + (i < count ? i : count - 1);
        const int64_t dof = op->space->cell_dofs[l->segments[end / 2].cell * nd + (nd > 1 ? end % 2 : 0)];
        x[i] = op->geometry.points[vertex_of(l, end)];
        for (int64_t c = 0; c < n_vars; c++)
            u[c * n + i] = stepper->u[dof * n_vars + c];
    }
    batch.x = x;
    op->law->flux(&batch, u, f);
    for (int64_t i = 0; i < count && op->water; i++)
        f[n + i] += 0.5 * op->model->gravity * u[i] * u[i];
    for (int64_t c = 0; c < n_vars; c++)
        for (int64_t i = 0; i < count; i++)
            l->fluxes[c * 2 * op->layout.n_cells + first + i] = f[c * n + i];
}

static rd_status prepare(line *l, const rd_stepper *stepper)
{
    const rd_operator *op = l->op;
    const int64_t n_ends = 2 * (int64_t)op->layout.n_cells, most = 2 * (int64_t)BATCH_CELLS;
    RD_ALLOCATE(l->segments, op->layout.n_cells);
    RD_ALLOCATE(l->fluxes, op->n_vars * n_ends);
    for (int32_t cell = 0; cell < op->layout.n_cells; cell++)
        l->segments[cell] = (segment){op->geometry.points[op->space->mesh->cells[2 * (int64_t)cell]], cell};
    qsort(l->segments, (size_t)op->layout.n_cells, sizeof *l->segments, compare);
    rd_worker worker = {.scratch = op->workers->scratch};
    for (int64_t first = 0; first < n_ends; first += most) {
        evaluate_batch(l, stepper, &worker, first, n_ends - first < most ? n_ends - first : most);
        if (worker.fault.kind != RD_FAULT_NONE) {
            worker.fault.cell = l->segments[first / 2].cell;
            return rd_operator_report(op, &worker.fault);
        }
    }
    return RD_OK;
}

/* One variable on its way from left to right. */
typedef struct {
    const line *line;
    int c;
    double integral;
    double *at_points, *on_edges;
} sweep;

static void put_edge(const sweep *s, int32_t cell, int k, double rightwards)
{
    const rd_link link = rd_dual_link(s->line->loan.dual, cell, k);
    if (s->on_edges && link.sign != 0)
        s->on_edges[link.edge] = s->line->per_time * (rightwards - s->integral);
}

/* Where two cells meet, the mean of their values. */
static void put_point(const sweep *s, int64_t end)
{
    if (!s->at_points)
        return;
    const line *l = s->line;
    double *g = s->at_points + l->op->space->mesh->vertex_to_user[vertex_of(l, end)];
    const double own = l->fluxes[2 * (int64_t)s->c * l->op->layout.n_cells + end] - l->per_time * s->integral;
    *g = isnan(*g) ? own : 0.5 * (*g + own);
}

static void pass_face(sweep *s, int32_t cell, int f)
{
    const rd_sheet_loan *loan = &s->line->loan;
    if (!loan->sheet->faces || loan->dual->space->mesh->neighbours[2 * (int64_t)cell + f] < 0)
        return;
    double flux[RD_MAX_FACE_DOFS], source[RD_MAX_FACE_DOFS];
    rd_sheet_split_face(loan->sheet, loan->dual, cell, f, s->c, flux, source);
    s->integral += source[0];
    if (f == RIGHT_FACE)
        put_edge(s, cell, rd_dual_face_link(loan->dual, f, 0), flux[0]);
}

static void pass_cell(sweep *s, int32_t cell)
{
    const rd_operator *op = s->line->op;
    const rd_element *element = &op->space->element;
    const double volume = rd_mesh_cell_geometry(op->space->mesh, op->geometry.points, cell, NULL);
    double flux[RD_MAX_EDGES], source[RD_MAX_DOFS];
    rd_sheet_split_cell(s->line->loan.sheet, s->line->loan.dual, cell, volume, s->c, flux, source);
    for (int place = 0; place <= element->degree; place++) {
        s->integral +=
            source[rd_element_find(element, (int[RD_MAX_DIM + 1]){element->degree - place, place})];
        for (int e = 0; e < element->n_edges; e++) {
            const int from = element->index[element->edges[e][0]][1],
                      to = element->index[element->edges[e][1]][1];
            if (from + to == 2 * place + 1)
                put_edge(s, cell, e, (to - from) * flux[e]);
        }
    }
}

static void sweep_line(sweep *s)
{
    const rd_mesh *mesh = s->line->op->space->mesh;
    for (int32_t point = 0; point < mesh->n_user_vertices && s->at_points; point++)
        s->at_points[point] = NAN;
    for (int64_t k = 0; k < mesh->n_cells; k++) {
        const int32_t cell = s->line->segments[k].cell;
        pass_face(s, cell, LEFT_FACE);
        put_point(s, 2 * k);
        pass_cell(s, cell);
        put_point(s, 2 * k + 1);
        pass_face(s, cell, RIGHT_FACE);
    }
}

rd_status rd_stepper_get_global_flux(const rd_stepper *stepper, int32_t which, double *at_points,
                                     double *on_edges)
{
    RD_DEFAULT_FLOATS;
    RD_TRY(rd_stepper_check_state(stepper, __func__));
    line l = {.op = stepper->engine->op};
    if (l.op->dim != 1)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "a global flux exists in one dimension, not in %d", l.op->dim);
    RD_TRY(rd_mesh_check_whole(l.op->space->mesh, "the global flux"));
    RD_TRY(rd_stepper_find_sheet(stepper, which, &l.loan));
    l.per_time = l.loan.sheet->duration > 0 ? 1 / l.loan.sheet->duration : 1;
    const rd_status status = prepare(&l, stepper);
    for (int c = 0; c < l.op->n_vars && status == RD_OK; c++)
        sweep_line(&(sweep){&l, c, 0,
                            at_points ? at_points + (int64_t)c * l.op->space->mesh->n_user_vertices : NULL,
                            on_edges ? on_edges + c * l.loan.dual->n_edges : NULL});
    rd_free(l.segments);
    rd_free(l.fluxes);
    rd_recorder_destroy(l.loan.own);
    return status;
}
