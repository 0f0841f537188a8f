#include "step/recorder.h"

#include <string.h>

typedef struct {
    rd_recorder *recorder;
    const double *before, *after; /* `after` is null for a sheet per unit time */
    double dt;
} booking;

/* Puts dt times some rates into the last sheet at `place`, and adds them to the total. */
static void post(const booking *job, double *place, const double *rates, int64_t count)
{
    double *total = job->recorder->total.values + (place - job->recorder->last.values);
    for (int64_t k = 0; k < count; k++)
        place[k] = job->dt * rates[k];
    for (int64_t k = 0; k < count && job->after; k++)
        total[k] += place[k];
}

static void unblock(const double *blocked, int64_t count, double *rows)
{
    for (int64_t r = 0; r < count; r++)
        rows[r] = blocked[r * RD_BLOCK];
}

/* [d][a], or null unless the model is water. */
static const double *force_on(const booking *job, const rd_operator *op, int64_t cell, int f)
{
    const double *forces = job->recorder->pressure.forces;
    return forces ? forces + (cell * (op->dim + 1) + f) * op->dim * op->tables.face.n_dofs : NULL;
}

static void post_face(const booking *job, const rd_operator *op, const double *force, double *terms,
                      double *place)
{
    const int64_t nf = op->tables.face.n_dofs;
    for (int64_t k = 0; k < op->dim * nf && force; k++)
        terms[nf + k] += force[k];
    post(job, place, terms, op->n_vars * nf);
}

static void book_cell(const booking *job, const rd_operator *op, int64_t cell)
{
    const rd_sheet *last = &job->recorder->last;
    const int64_t nd = op->n_cell_dofs, nf = op->tables.face.n_dofs, n_faces = op->dim + 1;
    const int64_t n_rows = op->n_vars * nd, face_rows = op->n_vars * nf;
    double psi[RD_MAX_VARIABLES * RD_MAX_DOFS], terms[RD_MAX_VARIABLES * RD_MAX_FACE_DOFS];
    unblock(op->ledger.cells + rd_blocked(cell, n_rows), n_rows, psi);
    for (int f = 0; f < n_faces; f++) {
        const double *force = force_on(job, op, cell, f);
        for (int64_t d = 0; d < op->dim && force; d++)
            for (int64_t a = 0; a < nf; a++)
                psi[(1 + d) * nd + op->tables.on_face[f][a]] -= force[d * nf + a];
        if (last->faces) {
            unblock(op->ledger.faces + rd_blocked(cell, n_faces * face_rows) + f * face_rows * RD_BLOCK,
                    face_rows, terms);
            post_face(job, op, force, terms, last->faces + (cell * n_faces + f) * face_rows);
        }
    }
    post(job, last->cells + cell * n_rows, psi, n_rows);
}

static void book_patch(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    (void)worker;
    const booking *job = arguments;
    const rd_layout *layout = &op->layout;
    const rd_sheet *last = &job->recorder->last;
    const bool awake = !rd_patch_sleeps(op, patch);
    if (!awake && !job->recorder->filled[patch])
        return;
    job->recorder->filled[patch] = awake;
    for (int64_t cell = layout->cell_start[patch];
         cell < layout->cell_start[patch + 1] && cell < layout->n_cells; cell++)
        book_cell(job, op, cell);
    const int64_t first = (int64_t)layout->dof_start[patch] * op->n_vars;
    const int64_t end = (int64_t)layout->dof_start[patch + 1] * op->n_vars;
    if (op->ledger.source)
        post(job, last->source + first, op->ledger.source + first, end - first);
    for (int64_t k = first; k < end && last->change; k++)
        post(job, last->change + k, &(double){job->after ? (job->after[k] - job->before[k]) / job->dt : 0},
             1);
}

void rd_recorder_book(rd_recorder *recorder, const rd_engine *engine, const double *u)
{
    rd_operator *op = engine->op;
    const rd_mesh *mesh = op->space->mesh;
    const booking job = {recorder, engine->next, u, u ? engine->dt : 1};
    const int64_t n_rows = (int64_t)op->n_vars * op->tables.face.n_dofs;
    rd_for_patches(op, book_patch, &job);
    for (int64_t face = 0; face < mesh->n_boundary_faces; face++) {
        const rd_boundary_face *where = mesh->boundary_faces + face;
        double terms[RD_MAX_VARIABLES * RD_MAX_FACE_DOFS];
        memcpy(terms, op->ledger.boundary + face * n_rows, (size_t)n_rows * sizeof *terms);
        post_face(&job, op, force_on(&job, op, where->cell, where->face), terms,
                  recorder->last.boundary + face * n_rows);
    }
    recorder->last.duration = u ? engine->dt : 0;
    recorder->total.duration += recorder->last.duration;
    recorder->has_last = true;
}

static void forget_steps(rd_recorder *recorder)
{
    if (recorder->total.duration > 0)
        rd_sheet_clear(&recorder->total);
    recorder->has_last = false;
}

static rd_status restart(rd_observer *self, rd_stepper *stepper)
{
    rd_recorder *recorder = (rd_recorder *)self;
    rd_operator *op = stepper->engine->op;
    if (recorder->engine == stepper->engine)
        forget_steps(recorder);
    recorder->engine = stepper->engine;
    if (op->water && !op->ledger.source) /* for the momentum that thin films lose */
        RD_ALLOCATE(op->ledger.source, (int64_t)op->layout.n_dofs * op->n_vars);
    return RD_OK;
}

static void stage(rd_observer *self, rd_operator *op, const rd_stage *done)
{
    rd_pressure_add_stage(&((rd_recorder *)self)->pressure, op, done);
}

static rd_status step(rd_observer *self, rd_stepper *stepper)
{
    rd_recorder *recorder = (rd_recorder *)self;
    const bool steady = stepper->engine->local_dt;
    if (steady)
        forget_steps(recorder);
    rd_recorder_book(recorder, stepper->engine, steady ? NULL : stepper->u);
    return RD_OK;
}

void rd_recorder_destroy(rd_recorder *recorder)
{
    if (!recorder)
        return;
    rd_dual_release(recorder->dual);
    void *blocks[] = {recorder->last.values,     recorder->total.values, recorder->pressure.forces,
                      recorder->pressure.filled, recorder->filled,       recorder};
    for (size_t b = 0; b < sizeof blocks / sizeof *blocks; b++)
        rd_free(blocks[b]);
}

static void destroy(rd_observer *self)
{
    rd_recorder_destroy((rd_recorder *)self);
}

static rd_status prepare(rd_recorder *recorder, const rd_scheme *scheme)
{
    if (!recorder->dual)
        RD_TRY(rd_dual_create(scheme->space, &recorder->dual));
    RD_TRY(rd_sheet_init(&recorder->last, recorder->dual, scheme->model->n_vars));
    RD_TRY(rd_sheet_init(&recorder->total, recorder->dual, scheme->model->n_vars));
    RD_ALLOCATE(recorder->filled, scheme->space->mesh->n_patches);
    return rd_model_is_water(scheme->model) ? rd_pressure_init(&recorder->pressure, recorder->dual) : RD_OK;
}

rd_status rd_recorder_create(const rd_scheme *scheme, rd_dual *dual, rd_recorder **recorder)
{
    rd_recorder *made;
    RD_ALLOCATE(made, 1);
    made->observer = (rd_observer){.restart = restart, .stage = stage, .step = step, .destroy = destroy};
    made->dual = dual ? rd_dual_retain(dual) : NULL;
    const rd_status status = prepare(made, scheme);
    if (status == RD_OK)
        *recorder = made;
    else
        rd_recorder_destroy(made);
    return status;
}

rd_status rd_stepper_record_fluxes(rd_stepper *stepper, int32_t record)
{
    RD_DEFAULT_FLOATS;
    RD_TRY(rd_stepper_check_idle(stepper, __func__));
    rd_recorder *old = rd_recorder_of(stepper), *made = NULL;
    if (record)
        RD_TRY(rd_recorder_create(stepper->scheme, old ? old->dual : NULL, &made));
    if (made && stepper->u && restart(&made->observer, stepper) != RD_OK) {
        rd_recorder_destroy(made);
        return RD_ERROR_MEMORY;
    }
    if (!made && stepper->engine && !stepper->engine->nodal_sources) {
        rd_free(stepper->engine->op->ledger.source);
        stepper->engine->op->ledger.source = NULL;
    }
    rd_recorder_destroy(old);
    stepper->observers[RD_RECORDER] = made ? &made->observer : NULL;
    return RD_OK;
}
