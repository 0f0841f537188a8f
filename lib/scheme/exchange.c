#include "scheme/exchange.h"

typedef struct {
    rd_patch_job *job;
    const void *arguments;
    bool sending;
} selection;

static void mark_patches(rd_operator *op, const rd_halo_list *list, uint8_t bit)
{
    for (int32_t k = 0; k < list->start[op->space->halo->n_peers]; k++)
        op->rim[rd_layout_patch_of(&op->layout, op->layout.dof_start, list->dofs[k])] |= bit;
}

rd_status rd_operator_connect(rd_operator *op)
{
    const rd_space *space = op->space;
    if (!space->halo)
        return RD_OK;
    RD_ALLOCATE(op->rim, op->layout.n_patches);
    mark_patches(op, &space->halo->sent, RD_RIM_SENDS);
    mark_patches(op, &space->halo->ghosts, RD_RIM_RECEIVES);
    RD_TRY(rd_team_check_same(space->halo->team, (rd_setting[]){{"having a bed", op->bed != NULL},
                                                                {"having friction", op->friction != NULL},
                                                                {"having rain", op->rain != NULL},
                                                                {0}}));
    double *fields[] = {op->geometry.inverse_mass,
                        op->geometry.length,
                        op->geometry.low_length,
                        op->bed,
                        op->friction,
                        op->rain};
    for (size_t k = 0; k < sizeof fields / sizeof *fields; k++)
        rd_update_ghosts(space, fields[k], 1);
    rd_update_ghosts(space, op->geometry.smoothing, 2);
    rd_update_ghosts(space, op->geometry.crossing, 3);
    rd_update_ghosts(space, op->geometry.dof_points, op->dim);
    return RD_OK;
}

static void run_selected(rd_operator *op, int32_t patch, rd_worker *worker, const void *arguments)
{
    const selection *chosen = arguments;
    if (chosen->sending == (bool)(op->rim[patch] & RD_RIM_SENDS))
        chosen->job(op, patch, worker, chosen->arguments);
    if (op->rim[patch] & RD_RIM_RECEIVES) /* water may come from another rank at any time */
        op->idle[patch] = 0;
}

void rd_for_patches_overlapped(rd_operator *op, rd_patch_job *job, const void *arguments, double *field,
                               int64_t width)
{
    rd_for_patches(op, run_selected, &(selection){job, arguments, true});
    rd_halo_begin(op->space->halo, field, width);
    rd_for_patches(op, run_selected, &(selection){job, arguments, false});
    rd_halo_end(op->space->halo, field, width);
}
