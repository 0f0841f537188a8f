/* The kernel's order of work: chunk by chunk through a patch. */
#include "scheme/chunk_simd.h"
#include "scheme/viscous.h"

RD_INLINE void gather_in(const rd_chunk *chunk, const double *field, bool scalar, vd *out, rd_form form)
{
    const int32_t *dofs = chunk->op->layout.dofs;
    if (!form.plain) {
        RD_SIMD(rd_gather)(chunk, field, scalar ? 1 : form.n_vars, dofs, form.nd, form.nd, out);
        return;
    }
    for (int64_t v = 0; v < form.m; v++) {
        const int32_t *lanes = dofs + rd_lanes_at(chunk, v, form.nd);
        RD_UNROLL
        for (int64_t i = 0; i < form.nd; i++)
            vgather_records(field, scalar ? 1 : form.n_vars, lanes + i * RD_BLOCK, out + i * form.m + v,
                            form.nd * form.m);
    }
}

static void gather_dofs(const rd_chunk *chunk, const double *field, double *out)
{
    RD_FOR_FORM(chunk, gather_in, chunk, field, false, (vd *)out);
}

RD_INLINE void gather_speed(rd_chunk *chunk, rd_form form)
{
    const double *speeds = chunk->op->survey->speed;
    for (int64_t v = 0; v < form.m; v++) {
        const int32_t *dofs = chunk->op->layout.dofs + rd_lanes_at(chunk, v, form.nd);
        vd speed = vgather(speeds, dofs);
        RD_UNROLL
        for (int64_t i = 1; i < form.nd; i++)
            speed = vmax(speed, vgather(speeds, dofs + i * RD_BLOCK));
        ((vd *)chunk->speed)[v] = speed;
    }
}

static rd_chunk open_chunk(rd_operator *op, const rd_stage *stage, rd_worker *worker, int32_t first,
                           int32_t end)
{
    const int64_t n_rows = (int64_t)op->n_vars * op->n_cell_dofs;
    rd_chunk chunk = {.op = op, .stage = stage, .worker = worker, .first = first};
    chunk.batch =
        rd_worker_batch(op, worker, end - first < op->chunk_cells ? end - first : op->chunk_cells, stage->t);
    if (op->recipe.vertices && op->dim == 2 && chunk.batch.n == RD_VERTEX_CHUNK && !op->recipe.split &&
        !op->model->invariants)
        chunk.form = op->water         ? RD_WATER_FORM
                     : op->n_vars == 3 ? RD_THREE_FORM
                     : op->n_vars == 4 ? RD_FOUR_FORM
                                       : RD_ANY_FORM;
    chunk.u = rd_batch_take(&chunk.batch, n_rows);
    chunk.psi = rd_batch_take(&chunk.batch, n_rows);
    chunk.rough = rd_batch_take(&chunk.batch, 1);
    memset(chunk.rough, 0, (size_t)chunk.batch.n * sizeof(double));
    return chunk;
}

RD_INLINE void gather_corners_in(rd_chunk *chunk, int dim)
{
    const rd_mesh *mesh = chunk->op->space->mesh;
    const int64_t m = rd_vectors(chunk), n_corners = dim + 1;
    vd *corners = rd_take(&chunk->batch, dim * n_corners), *centre = rd_take(&chunk->batch, dim);
    for (int64_t v = 0; v < m; v++) {
        int32_t vertices[RD_MAX_DIM + 1][RD_LANES];
        RD_UNROLL
        for (int lane = 0; lane < RD_LANES; lane++) {
            const int64_t slot = chunk->first + v * RD_LANES + lane;
            RD_UNROLL
            for (int j = 0; j <= dim; j++)
                vertices[j][lane] =
                    mesh->cells[(slot < mesh->n_cells ? slot : mesh->n_cells - 1) * n_corners + j];
        }
        RD_UNROLL
        for (int j = 0; j <= dim; j++)
            vgather_records(chunk->op->geometry.points, dim, vertices[j], corners + j * m + v, n_corners * m);
        RD_UNROLL
        for (int d = 0; d < dim; d++) {
            vd sum = vsplat(-0.0);
            RD_UNROLL
            for (int j = 0; j <= dim; j++)
                sum += corners[(d * n_corners + j) * m + v];
            centre[d * m + v] = sum * (1.0 / (dim + 1));
        }
    }
    chunk->corners = (double *)corners;
    chunk->batch.x = (double *)centre;
}

/* Everything but the state. */
static void gather_setting(rd_chunk *chunk)
{
    const rd_operator *op = chunk->op;
    const int64_t nd = op->n_cell_dofs;
    chunk->mean = rd_batch_take(&chunk->batch, op->n_vars);
    chunk->total = rd_batch_take(&chunk->batch, op->n_vars);
    chunk->speed = rd_batch_take(&chunk->batch, 1);
    RD_FOR_FORM(chunk, gather_speed, chunk);
    if (op->water) {
        chunk->bed = rd_batch_take(&chunk->batch, nd);
        if (op->bed)
            RD_FOR_FORM(chunk, gather_in, chunk, op->bed, true, (vd *)chunk->bed);
        else
            memset(chunk->bed, 0, (size_t)(nd * chunk->batch.n) * sizeof(double));
    }
    if (rd_model_needs_points(op->model))
        RD_FOR_DIM(op->dim, gather_corners_in, chunk);
}

RD_INLINE void scatter(const rd_chunk *chunk, double *records, int n_vars, rd_form form)
{
    const uint16_t *index = chunk->op->layout.records;
    const vd *psi = (vd *)chunk->psi;
    for (int64_t v = 0; v < form.m; v++) {
        const uint16_t *lanes = index + rd_lanes_at(chunk, v, form.nd);
        RD_UNROLL
        for (int64_t i = 0; i < form.nd; i++)
            vscatter_add(records, n_vars, lanes + i * RD_BLOCK, psi + i * form.m + v, form.nd * form.m);
    }
}

RD_INLINE void scatter_in(const rd_chunk *chunk, double *records, rd_form form)
{
    if (form.n_vars == 3)
        scatter(chunk, records, 3, form);
    else if (form.n_vars == 4)
        scatter(chunk, records, 4, form);
    else
        scatter(chunk, records, form.n_vars, form);
}

RD_INLINE void book_cells(const rd_chunk *chunk, rd_form form)
{
    const int64_t n_rows = (int64_t)form.n_vars * form.nd;
    rd_book(chunk, chunk->op->ledger.cells, n_rows, n_rows, form.m, (vd *)chunk->psi);
}

static void close_chunk(const rd_chunk *chunk, int32_t patch)
{
    rd_operator *op = chunk->op;
    double *records = op->records + (int64_t)op->layout.record_start[patch] * op->record_width;
    RD_FOR_FORM(chunk, scatter_in, chunk, records);
    op->stirred[patch] = true;
    rd_fault *fault = chunk->batch.fault;
    if (fault->kind != RD_FAULT_NONE && fault->cell < 0) {
        const int32_t slot = chunk->first + (int32_t)(fault->point % chunk->batch.n);
        fault->cell = slot < op->layout.n_cells ? slot : op->layout.n_cells - 1;
    }
}

static void clear_records(rd_operator *op, int32_t patch)
{
    const int32_t *start = op->layout.record_start + patch;
    if (op->stirred[patch])
        memset(op->records + (int64_t)start[0] * op->record_width, 0,
               (size_t)(start[1] - start[0]) * (size_t)op->record_width * sizeof(double));
    op->stirred[patch] = false;
}

static void clear_ledger(rd_operator *op, int32_t first, int64_t count)
{
    const int64_t n_rows = (int64_t)op->n_vars * op->n_cell_dofs;
    memset(op->ledger.cells + first * n_rows, 0, (size_t)(count * n_rows) * sizeof(double));
}

/* Dry land can be passed over unless water may come across a face or from a source. */
static bool skips_dry_land(const rd_operator *op)
{
    return op->water && op->space->continuous && !op->model->source.call;
}

static bool patch_is_dry(const rd_operator *op, int32_t patch, const double *u)
{
    const rd_layout *layout = &op->layout;
    const double dry = op->survey->dry;
    for (int64_t dof = layout->dof_start[patch];
         dof < layout->dof_start[patch + 1] && !rd_patch_sleeps(op, patch); dof++)
        if (u[dof * op->n_vars] > dry)
            return false;
    for (int32_t r = layout->borrowed_start[patch]; r < layout->borrowed_start[patch + 1]; r++)
        if (u[(int64_t)layout->borrowed[r] * op->n_vars] > dry)
            return false;
    return true;
}

static bool chunk_is_dry(const rd_chunk *chunk)
{
    for (int64_t k = 0; k < chunk->op->n_cell_dofs * rd_vectors(chunk); k++)
        if (vany(((vd *)chunk->u)[k] > chunk->batch.dry))
            return false;
    return true;
}

static void pass_over(rd_operator *op, const rd_stage *stage, int32_t patch, int32_t first, int64_t count)
{
    if (stage->opens && op->booked[patch])
        clear_ledger(op, first, count);
    if (op->front)
        memset(op->front + first, 1, (size_t)count);
}

static void keep_verdict(rd_chunk *chunk)
{
    float *roughness = chunk->op->roughness + chunk->first;
    for (int64_t i = 0; i < chunk->batch.n; i++)
        roughness[i] = (float)chunk->rough[i] > roughness[i] ? (float)chunk->rough[i] : roughness[i];
}

static void lag_verdict(rd_chunk *chunk)
{
    const rd_lag *lag = &chunk->op->lag;
    double *held = lag->held + chunk->first;
    for (int64_t i = 0; i < chunk->batch.n; i++) {
        if (lag->renewal == RD_LAG_RISES && chunk->rough[i] > held[i])
            held[i] = chunk->rough[i];
        chunk->rough[i] = held[i] + lag->share * (chunk->rough[i] - held[i]);
        if (lag->renewal == RD_LAG_FOLLOWS)
            held[i] = chunk->rough[i] > 1e-6 ? chunk->rough[i] : 0;
    }
}

static void evaluate_chunk(rd_chunk *chunk)
{
    rd_operator *op = chunk->op;
    const rd_recipe *recipe = &op->recipe;
    const int64_t n_rows = (int64_t)op->n_vars * op->n_cell_dofs;
    if (recipe->filter == RD_JUMPS) {
        const int64_t jump_rows = (int64_t)(op->dim + 1) * rd_jump_rows(op->dim);
        vprefetch(op->geometry.jumps + chunk->first * jump_rows, chunk->batch.n * jump_rows);
    }
    gather_setting(chunk);
    if (chunk->stage->guess) {
        chunk->guess = rd_batch_take(&chunk->batch, n_rows);
        gather_dofs(chunk, chunk->stage->guess, chunk->guess);
    }
    if (recipe->split)
        chunk->strong = rd_batch_take(&chunk->batch, n_rows);
    if (op->viscous)
        RD_SIMD(rd_open_viscous)(chunk);

    (recipe->vertices ? RD_SIMD(rd_galerkin_vertices) : RD_SIMD(rd_galerkin_quadrature))(chunk);
    if (recipe->filter == RD_JUMPS)
        RD_SIMD(rd_penalise_jumps)(chunk);
    if (recipe->sensor == RD_RESIDUAL_SENSOR)
        RD_SIMD(rd_sense_residual)(chunk);
    if (op->viscous)
        RD_SIMD(rd_close_viscous)(chunk);
    if (op->lag.held)
        lag_verdict(chunk);
    if (recipe->sensor == RD_JUMP_SENSOR && op->n_vars == 1 && op->model->kind == RD_HOST_LAW)
        RD_SIMD(rd_sense_bend)(chunk);
    if (recipe->split)
        recipe->split(chunk);

    /* The consistent mass would amplify the low order's dissipation, so it waits for the settling. */
    const bool blends_later =
        recipe->sensor == RD_JUMP_SENSOR && (recipe->consistent || !op->space->continuous);
    if (blends_later) {
        keep_verdict(chunk);
        memset(chunk->rough, 0, (size_t)chunk->batch.n * sizeof(double));
    }
    RD_SIMD(rd_blend_low_order)(chunk, op->water);
    for (int64_t k = 0; chunk->forcing && k < n_rows * rd_vectors(chunk); k++)
        ((vd *)chunk->psi)[k] += ((vd *)chunk->forcing)[k];

    RD_FOR_FORM(chunk, book_cells, chunk);
    if (!op->space->continuous) {
        RD_SIMD(rd_add_face_fluxes)(chunk);
        if (blends_later)
            keep_verdict(chunk);
    }
}

void RD_SIMD(rd_evaluate_patch)(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    const rd_stage *stage = arguments;
    const int32_t start = op->layout.cell_start[patch], end = op->layout.cell_start[patch + 1];
    const bool skips = skips_dry_land(op);
    clear_records(op, patch);
    if (skips && patch_is_dry(op, patch, stage->u)) {
        pass_over(op, stage, patch, start, end - start);
    } else {
        for (int32_t first = start; first < end; first += op->chunk_cells) {
            rd_chunk chunk = open_chunk(op, stage, worker, first, end);
            gather_dofs(&chunk, stage->u, chunk.u);
            if (skips && chunk_is_dry(&chunk)) {
                pass_over(op, stage, patch, first, chunk.batch.n);
                continue;
            }
            evaluate_chunk(&chunk);
            close_chunk(&chunk, patch);
        }
    }
    if (stage->opens || stage->weight != 0)
        op->booked[patch] = op->stirred[patch] || (op->booked[patch] && !stage->opens);
}

static void settle_chunk(rd_chunk *chunk, const double *solved)
{
    rd_operator *op = chunk->op;
    const int64_t n_rows = (int64_t)op->n_vars * op->n_cell_dofs, m = rd_vectors(chunk);
    for (int64_t v = 0; v < m; v++)
        for (int64_t r = 0; r < n_rows; r++)
            ((vd *)chunk->psi)[r * m + v] =
                vload(op->ledger.cells + rd_lanes_at(chunk, v, n_rows) + r * RD_BLOCK);
    if (solved) {
        gather_dofs(chunk, solved, chunk->u);
        RD_SIMD(rd_correct_mass)(chunk, (vd *)chunk->u, op->front);
    }
    bool rough = false;
    for (int64_t i = 0; i < chunk->batch.n; i++) {
        chunk->rough[i] = op->front && op->front[chunk->first + i] ? 0 : op->roughness[chunk->first + i];
        rough |= chunk->rough[i] > 0;
    }
    if (rough || !op->space->continuous) {
        gather_dofs(chunk, chunk->stage->u, chunk->u);
        gather_setting(chunk);
        RD_SIMD(rd_blend_low_order)(chunk, false);
        if (op->viscous)
            RD_SIMD(rd_settle_viscous)(chunk);
    }
    RD_FOR_FORM(chunk, book_cells, chunk);
    if (!op->space->continuous)
        RD_SIMD(rd_settle_face_fluxes)(chunk);
}

void RD_SIMD(rd_settle_patch)(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    const rd_settling *settling = arguments;
    const int32_t end = op->layout.cell_start[patch + 1];
    clear_records(op, patch);
    for (int32_t first = op->layout.cell_start[patch]; first < end && op->booked[patch];
         first += op->chunk_cells) {
        rd_chunk chunk = open_chunk(op, &settling->stage, worker, first, end);
        settle_chunk(&chunk, settling->solved);
        close_chunk(&chunk, patch);
    }
}
