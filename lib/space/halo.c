#include "space/halo.h"

#include <rd/model.h>
#include <stdlib.h>
#include <string.h>

/* To the owner of a cell, and back with the owner and key of its function i. */
typedef struct {
    int64_t rank, cell, owner, key;
    int32_t i, dof;
} question;

/* To the owner of a dof, which keeps it with its own number for the dof. */
typedef struct {
    int64_t rank, key, dof;
} subscription;

/* Right for the dofs of this rank's cells, since all cells at those are here. */
static void label_dofs(const rd_space *space, const int32_t *user_to_cell, int32_t *entries)
{
    const rd_mesh *mesh = space->mesh;
    const int64_t nd = space->element.n_dofs;
    rd_halo *halo = space->halo;
    memset(entries, -1, (size_t)space->n_dofs * sizeof *entries);
    for (int32_t user = 0; user < mesh->n_cells; user++)
        for (int given = 0; given < nd; given++) {
            const int64_t cell = user_to_cell[user], i = rd_space_local_dof(space, (int32_t)cell, given);
            const int32_t dof = space->cell_dofs[cell * nd + i];
            const int64_t key = space->continuous && i <= mesh->dim
                                    ? rd_point_number(mesh, mesh->cells[cell * (mesh->dim + 1) + i])
                                    : RD_NUMBER_LIMIT + rd_cell_number(mesh, cell) * nd + given;
            if (entries[dof] < 0)
                halo->owners[dof] = mesh->part->owners[cell];
            if (entries[dof] < 0 || key < halo->keys[dof])
                halo->keys[dof] = key;
            if (entries[dof] < 0 || rd_owns_cell(mesh, cell))
                entries[dof] = (int32_t)(cell * nd + i);
        }
}

static rd_status label_ghosts(const rd_space *space, const int32_t *user_to_cell, const int32_t *entries,
                              rd_mail *mail)
{
    const rd_mesh *mesh = space->mesh;
    const int32_t nd = space->element.n_dofs;
    rd_halo *halo = space->halo;
    for (int32_t dof = 0; dof < space->n_dofs; dof++)
        if (!rd_owns_cell(mesh, entries[dof] / nd))
            rd_mail_add(mail,
                        &(question){mesh->part->owners[entries[dof] / nd],
                                    rd_cell_number(mesh, entries[dof] / nd), 0, 0, entries[dof] % nd, dof});
    RD_TRY(rd_mail_deliver(halo->team, mail));
    for (question *q = mail->records, *end = q + mail->count; q < end; q++) {
        const int32_t dof = space->cell_dofs[rd_part_find_cell(mesh, user_to_cell, q->cell) * nd + q->i];
        q->owner = halo->owners[dof];
        q->key = halo->keys[dof];
    }
    RD_TRY(rd_mail_deliver(halo->team, mail));
    for (const question *q = mail->records, *end = q + mail->count; q < end; q++) {
        halo->owners[q->dof] = (int32_t)q->owner;
        halo->keys[q->dof] = q->key;
    }
    return RD_OK;
}

static int compare_keys(const void *first, const void *second)
{
    const rd_row *a = first, *b = second;
    return (a->row > b->row) - (a->row < b->row);
}

static rd_status find_subscribed(const rd_space *space, rd_mail *mail)
{
    rd_row *rows;
    size_t count = 0;
    RD_ALLOCATE(rows, space->n_dofs);
    for (int32_t dof = 0; dof < space->n_dofs; dof++)
        if (rd_owns_dof(space, dof))
            rows[count++] = rd_dof_row(space, dof);
    qsort(rows, count, sizeof *rows, compare_keys);
    bool known = true;
    for (subscription *s = mail->records, *end = s + mail->count; s < end && known; s++) {
        const rd_row *found = bsearch(&(rd_row){.row = s->key}, rows, count, sizeof *rows, compare_keys);
        known = found;
        s->dof = found ? found->item : 0;
    }
    rd_free(rows);
    return known ? RD_OK : RD_FAIL(RD_ERROR_MESH, "the parts of the mesh do not fit together");
}

/* From records in the order of their ranks. */
static rd_status make_list(const rd_halo *halo, const rd_mail *mail, rd_halo_list *list)
{
    const subscription *records = mail->records;
    RD_ALLOCATE(list->dofs, mail->count);
    RD_ALLOCATE(list->start, halo->n_peers + 1);
    RD_ALLOCATE(list->buffer, mail->count * RD_MAX_VARIABLES);
    for (int32_t peer = 0, k = 0; peer < halo->n_peers; list->start[++peer] = k)
        for (; k < mail->count && records[k].rank == halo->peers[peer]; k++)
            list->dofs[k] = (int32_t)records[k].dof;
    return RD_OK;
}

static rd_status list_peers(rd_halo *halo, const rd_mail *sent, const rd_mail *ghosts)
{
    RD_ALLOCATE(halo->peers, halo->team->size);
    for (int64_t k = 0; k < sent->count; k++)
        halo->peers[((const subscription *)sent->records)[k].rank] = true;
    for (int64_t k = 0; k < ghosts->count; k++)
        halo->peers[((const subscription *)ghosts->records)[k].rank] = true;
    for (int32_t rank = 0; rank < halo->team->size; rank++)
        if (halo->peers[rank])
            halo->peers[halo->n_peers++] = rank;
    return RD_OK;
}

/* The subscriptions go to the owners and come back, so both sides have them in the same order. */
static rd_status subscribe(const rd_space *space, rd_mail *sent, rd_mail *ghosts)
{
    rd_halo *halo = space->halo;
    for (int32_t dof = 0; dof < space->n_dofs; dof++)
        if (!rd_owns_dof(space, dof))
            rd_mail_add(sent, &(subscription){halo->owners[dof], halo->keys[dof], dof});
    RD_TRY(rd_mail_deliver(halo->team, sent));
    for (int64_t k = 0; k < sent->count; k++)
        rd_mail_add(ghosts, (subscription *)sent->records + k);
    RD_TRY(rd_mail_deliver(halo->team, ghosts));
    RD_TRY(find_subscribed(space, sent));
    RD_TRY(list_peers(halo, sent, ghosts));
    RD_TRY(make_list(halo, sent, &halo->sent));
    return make_list(halo, ghosts, &halo->ghosts);
}

rd_status rd_halo_create(rd_space *space)
{
    rd_team *team = rd_space_team(space);
    RD_TRY(rd_team_check_same(team, (rd_setting[]){{"the degree", space->element.degree},
                                                   {"continuity", space->continuous},
                                                   {"the basis", space->lagrange},
                                                   {0}}));
    RD_ALLOCATE(space->halo, 1);
    space->halo->team = team;
    RD_ALLOCATE(space->halo->owners, space->n_dofs);
    RD_ALLOCATE(space->halo->keys, space->n_dofs);
    int32_t *user_to_cell;
    RD_TRY(rd_mesh_invert_cells(space->mesh, &user_to_cell));
    int32_t *entries = rd_allocate((size_t)space->n_dofs, sizeof *entries); /* by dof: best of an own cell */
    rd_mail questions = RD_MAIL(question), sent = RD_MAIL(subscription), ghosts = RD_MAIL(subscription);
    rd_status status = RD_ERROR_MEMORY;
    if (entries) {
        label_dofs(space, user_to_cell, entries);
        status = label_ghosts(space, user_to_cell, entries, &questions);
    }
    if (status == RD_OK)
        status = subscribe(space, &sent, &ghosts);
    rd_free(user_to_cell);
    rd_free(entries);
    rd_mail_clear(&questions);
    rd_mail_clear(&sent);
    rd_mail_clear(&ghosts);
    return status;
}

void rd_halo_destroy(rd_halo *halo)
{
    if (!halo)
        return;
    void *blocks[] = {
        halo->owners,      halo->keys,        halo->peers,        halo->sent.dofs,     halo->sent.start,
        halo->sent.buffer, halo->ghosts.dofs, halo->ghosts.start, halo->ghosts.buffer, halo};
    for (size_t b = 0; b < sizeof blocks / sizeof *blocks; b++)
        rd_free(blocks[b]);
}

void rd_halo_begin(rd_halo *halo, const double *field, int64_t width)
{
    const rd_halo_list *out = &halo->sent, *in = &halo->ghosts;
    for (int64_t k = 0; k < out->start[halo->n_peers]; k++)
        for (int64_t c = 0; c < width; c++)
            out->buffer[k * width + c] = field[out->dofs[k] * width + c];
    for (int32_t p = 0; p < halo->n_peers; p++)
        rd_team_post(halo->team, halo->peers[p], (out->start[p + 1] - out->start[p]) * width,
                     out->buffer + out->start[p] * width, (in->start[p + 1] - in->start[p]) * width,
                     in->buffer + in->start[p] * width);
}

void rd_halo_end(rd_halo *halo, double *field, int64_t width)
{
    const rd_halo_list *in = &halo->ghosts;
    rd_team_wait(halo->team);
    for (int64_t k = 0; k < in->start[halo->n_peers]; k++)
        for (int64_t c = 0; c < width; c++)
            field[in->dofs[k] * width + c] = in->buffer[k * width + c];
}

rd_status rd_space_get_global_numbers(const rd_space *space, int64_t *n_global, int64_t *dof_numbers,
                                      int32_t *dof_owners)
{
    RD_NOT_NULL(space);
    rd_row *rows = rd_allocate((size_t)space->n_dofs, sizeof *rows);
    rd_status status = rd_agree(rd_space_team(space), rows ? RD_OK : RD_ERROR_MEMORY);
    int64_t count = 0;
    for (int32_t dof = 0; dof < space->n_dofs && status == RD_OK; dof++)
        rows[dof] = rd_dof_row(space, dof);
    if (status == RD_OK)
        status = rd_number_rows(rd_space_team(space), space->n_dofs, rows, &count);
    for (int32_t k = 0; k < space->n_dofs && status == RD_OK; k++) {
        const int32_t user = space->dof_to_user[rows[k].item];
        if (dof_numbers)
            dof_numbers[user] = rows[k].row;
        if (dof_owners)
            dof_owners[user] = space->halo ? space->halo->owners[rows[k].item] : 0;
    }
    if (n_global && status == RD_OK)
        *n_global = count;
    rd_free(rows);
    return status;
}
