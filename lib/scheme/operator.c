/* Making and ending operators. */
#include "scheme/operator.h"

#include "scheme/boundary.h"
#include "scheme/exchange.h"
#include "scheme/mass.h"
#include "scheme/slopes.h"
#include "scheme/viscous.h"

static int64_t larger(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* Enough for the hungriest kernel. Pages that none reaches are never touched. */
static int64_t scratch_size(const rd_operator *op)
{
    const rd_tables *tables = &op->tables;
    const int64_t per_point = 2 * rd_batch_work_rows(op->model);
    const int64_t cell_points =
        larger(tables->cell.n_points + tables->trace.n_points * op->dim, op->n_cell_dofs);
    const int64_t chunk = op->chunk_cells * (cell_points + op->n_cell_dofs + op->invariant.n_points);
    const int64_t boundary = RD_BOUNDARY_POINTS + RD_BLOCK;
    return per_point * larger(larger(chunk, boundary), rd_dof_batch(op));
}

static rd_status hire_workers(rd_operator *op, int n_threads)
{
    /* With fewer than two patches each, waking the threads costs more than they save. */
    const int useful = (int)larger(1, op->layout.n_patches / 2);
    const int count = n_threads < useful ? n_threads : useful;
    RD_ALLOCATE(op->workers, count);
    op->n_workers = count;
    for (int w = 0; w < count; w++)
        RD_ALLOCATE(op->workers[w].scratch, scratch_size(op));
    return RD_OK;
}

static rd_status allocate_work(rd_operator *op)
{
    const rd_layout *layout = &op->layout;
    const int64_t slots = layout->n_slots, face_rows = (int64_t)op->n_vars * op->tables.face.n_dofs;
    RD_ALLOCATE(op->records, (int64_t)layout->record_start[layout->n_patches] * op->record_width);
    RD_ALLOCATE(op->ledger.cells, slots * op->n_vars * op->n_cell_dofs);
    RD_ALLOCATE(op->ledger.boundary, op->space->mesh->n_boundary_faces * face_rows);
    RD_ALLOCATE(op->waiting.terms, op->space->mesh->n_boundary_faces * face_rows);
    RD_ALLOCATE(op->waiting.faces, op->space->mesh->n_boundary_faces);
    if (!op->space->continuous)
        RD_ALLOCATE(op->ledger.faces, slots * (op->dim + 1) * face_rows);
    if (op->scheme->kind->slopes)
        RD_ALLOCATE(op->slopes, layout->n_dofs * rd_slope_width(op));
    RD_ALLOCATE(op->roughness, slots);
    if (op->recipe.consistent && op->water)
        RD_ALLOCATE(op->front, slots);
    RD_ALLOCATE(op->stirred, layout->n_patches);
    RD_ALLOCATE(op->booked, layout->n_patches);
    RD_ALLOCATE(op->idle, layout->n_patches);
    return rd_boundary_index(op);
}

static rd_status prepare(rd_operator *op, bool lumped, int n_threads)
{
    const rd_model *model = op->model;
    rd_recipe_choose(op, lumped);
    op->chunk_cells = model->batch_size ? model->batch_size : op->recipe.vertices ? RD_VERTEX_CHUNK : 16;
    op->sleep_after = INT32_MAX;
    RD_TRY(rd_layout_init(&op->layout, op->space));
    RD_TRY(
        rd_tables_init(&op->tables, &op->space->element, op->recipe.vertices, op->scheme->quadrature_degree));
    RD_TRY(allocate_work(op));
    RD_TRY(rd_geometry_init(op));
    RD_TRY(rd_operator_sample_data(op));
    if (op->recipe.vertices) {
        RD_ALLOCATE(op->geometry.smoothing, 2 * (int64_t)op->layout.n_dofs);
        rd_geometry_measure_smoothing(op);
    }
    RD_TRY(rd_operator_connect(op));
    if (model->invariants)
        RD_TRY(rd_invariant_points_init(op));
    if (rd_model_is_viscous(model))
        RD_TRY(rd_viscous_create(op, &op->viscous));
    RD_TRY(hire_workers(op, n_threads));
    return op->recipe.consistent ? rd_mass_create(op, &op->mass) : RD_OK;
}

rd_status rd_operator_create(const rd_scheme *scheme, rd_isa isa, bool lumped, int time_order, int n_threads,
                             rd_operator **op)
{
    RD_TRY(rd_scheme_check_conditions(scheme));
    rd_operator *made;
    RD_ALLOCATE(made, 1);
    made->scheme = scheme;
    made->model = scheme->model;
    made->space = scheme->space;
    made->law = rd_law_of(scheme->model, isa);
    made->isa = isa;
    made->time_order = time_order;
    made->dim = scheme->model->dim;
    made->n_vars = scheme->model->n_vars;
    made->n_cell_dofs = scheme->space->element.n_dofs;
    made->record_width = made->n_vars == 1 ? 1 : (int)rd_round_to_block(made->n_vars);
    made->water = rd_model_is_water(scheme->model);
    made->forced_water = made->water && (scheme->model->rain.call || scheme->model->source.call ||
                                         rd_scheme_boundary_calls_host(scheme));
    const rd_status status = prepare(made, lumped, n_threads);
    if (status == RD_OK)
        *op = made;
    else
        rd_operator_destroy(made);
    return status;
}

void rd_operator_destroy(rd_operator *op)
{
    if (!op)
        return;
    rd_layout_free(&op->layout);
    rd_tables_free(&op->tables);
    rd_geometry_free(&op->geometry);
    rd_mass_destroy(op->mass);
    rd_viscous_destroy(op->viscous);
    for (int w = 0; w < op->n_workers; w++)
        rd_free(op->workers[w].scratch);
    void *blocks[] = {op->bed,
                      op->friction,
                      op->rain,
                      op->records,
                      op->slopes,
                      op->ledger.cells,
                      op->ledger.faces,
                      op->ledger.boundary,
                      op->ledger.source,
                      op->roughness,
                      op->front,
                      op->stirred,
                      op->booked,
                      op->idle,
                      op->rim,
                      op->workers,
                      op->waiting.terms,
                      op->waiting.faces,
                      op->boundary_patch,
                      op->boundary_by_cell,
                      op->invariant.lambda,
                      op->invariant.weights,
                      op->invariant.bed,
                      op};
    for (size_t b = 0; b < sizeof blocks / sizeof *blocks; b++)
        rd_free(blocks[b]);
}
