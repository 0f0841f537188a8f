/* Recorded fluxes in a checkpoint, with each cell's faces and functions in the caller's order. */
#include "io/checkpoint.h"
#include "mesh/build.h"
#include "step/recorder.h"

#include <rd/recovery.h>

typedef enum { CELLS, FACES, BOUNDARY } table;

enum { MOST_COLUMNS = (RD_MAX_DIM + 1) * RD_MAX_VARIABLES * RD_MAX_FACE_DOFS };

/* Appends where a face's columns lie, from `offset` on, in a row of the sheet. */
static int *order_face(const rd_dual *dual, int n_vars, int32_t cell, int f, int offset, int *order)
{
    const int nf = dual->tables.face.n_dofs;
    int count = 0;
    for (int user = 0; user < dual->space->element.n_dofs; user++) {
        const int i = rd_space_local_dof(dual->space, cell, user);
        for (int a = 0; a < nf; a++)
            if (dual->tables.on_face[f][a] == i)
                order[count++] = offset + a;
    }
    for (int k = nf; k < n_vars * nf; k++)
        order[k] = order[k - nf] + nf;
    return order + (int64_t)n_vars * nf;
}

/* order[k] is the sheet's column for the file's column k. */
static void order_row(const rd_dual *dual, int n_vars, table which, int32_t item, int *order)
{
    const rd_mesh *mesh = dual->space->mesh;
    const int nd = dual->space->element.n_dofs;
    if (which == BOUNDARY)
        order_face(dual, n_vars, mesh->boundary_faces[item].cell, mesh->boundary_faces[item].face, 0, order);
    for (int k = 0; k < n_vars * nd && which == CELLS; k++)
        order[k] = k < nd ? rd_space_local_dof(dual->space, item, k) : order[k - nd] + nd;
    for (int user = 0; user <= mesh->dim && which == FACES; user++)
        for (int f = 0; f <= mesh->dim; f++)
            if (rd_user_face(mesh, item, f) == user)
                order = order_face(dual, n_vars, item, f, f * n_vars * dual->tables.face.n_dofs, order);
}

static const char *join(const char *prefix, const char *suffix, char name[RD_SECTION_NAME])
{
    (void)snprintf(name, RD_SECTION_NAME, "%s.%s", prefix, suffix);
    return name;
}

static rd_status transfer_table(rd_checkpoint *checkpoint, const char *name, table which, double *values)
{
    const rd_dual *dual = rd_recorder_of(checkpoint->stepper)->dual;
    const rd_mesh *mesh = dual->space->mesh;
    const int n_vars = checkpoint->stepper->scheme->model->n_vars;
    const rd_row_kind kind = which == BOUNDARY ? RD_BY_OUTER_FACE : RD_BY_CELL;
    const int32_t count = which == BOUNDARY ? mesh->n_boundary_faces : mesh->n_cells;
    const int64_t width = (int64_t)n_vars * (which == FACES ? mesh->dim + 1 : 1) *
                          (which == CELLS ? dual->space->element.n_dofs : dual->tables.face.n_dofs);
    double *stored;
    int order[MOST_COLUMNS] = {0};
    RD_ALLOCATE(stored, count * width);
    rd_status status =
        checkpoint->loading ? rd_checkpoint_field(checkpoint, name, kind, width, stored) : RD_OK;
    for (int32_t item = 0; item < count; item++) {
        order_row(dual, n_vars, which, item, order);
        for (int64_t k = 0; k < width; k++)
            if (checkpoint->loading)
                values[item * width + order[k]] = stored[item * width + k];
            else
                stored[item * width + k] = values[item * width + order[k]];
    }
    if (!checkpoint->loading)
        status = rd_checkpoint_field(checkpoint, name, kind, width, stored);
    rd_free(stored);
    return status;
}

static rd_status transfer_sheet(rd_checkpoint *checkpoint, const char *prefix, rd_sheet *sheet)
{
    char name[RD_SECTION_NAME];
    RD_TRY(rd_checkpoint_real(checkpoint, join(prefix, "duration", name), &sheet->duration));
    RD_TRY(transfer_table(checkpoint, join(prefix, "cells", name), CELLS, sheet->cells));
    if (sheet->faces)
        RD_TRY(transfer_table(checkpoint, join(prefix, "faces", name), FACES, sheet->faces));
    RD_TRY(transfer_table(checkpoint, join(prefix, "boundary", name), BOUNDARY, sheet->boundary));
    if (sheet->change)
        RD_TRY(rd_checkpoint_field(checkpoint, join(prefix, "change", name), RD_BY_DOF, sheet->n_vars,
                                   sheet->change));
    return rd_checkpoint_field(checkpoint, join(prefix, "source", name), RD_BY_DOF, sheet->n_vars,
                               sheet->source);
}

rd_status rd_checkpoint_fluxes(rd_checkpoint *checkpoint)
{
    rd_stepper *stepper = checkpoint->stepper;
    if (!rd_checkpoint_has(checkpoint, "fluxes.total.duration", rd_recorder_of(stepper)))
        return RD_OK;
    if (checkpoint->loading)
        RD_TRY(rd_stepper_record_fluxes(stepper, true));
    rd_recorder *recorder = rd_recorder_of(stepper);
    RD_TRY(transfer_sheet(checkpoint, "fluxes.total", &recorder->total));
    if (!rd_checkpoint_has(checkpoint, "fluxes.last.duration", recorder->has_last))
        return RD_OK;
    for (int32_t patch = 0; patch < stepper->scheme->space->mesh->n_patches && checkpoint->loading; patch++)
        recorder->filled[patch] = recorder->has_last = true;
    return transfer_sheet(checkpoint, "fluxes.last", &recorder->last);
}
