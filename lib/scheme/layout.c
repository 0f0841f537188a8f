#include "scheme/layout.h"

#include <string.h>

int32_t rd_layout_patch_of(const rd_layout *layout, const int32_t *start, int32_t item)
{
    int32_t low = 0, high = layout->n_patches;
    while (high - low > 1) {
        const int32_t middle = low + (high - low) / 2;
        *(start[middle] <= item ? &low : &high) = middle;
    }
    return low;
}

static rd_status cut_patches(rd_layout *layout, const rd_space *space)
{
    const rd_mesh *mesh = space->mesh;
    RD_ALLOCATE(layout->cell_start, mesh->n_patches + 1);
    RD_ALLOCATE(layout->dof_start, mesh->n_patches + 1);
    int32_t count = 0, n_used = 0;
    int64_t entry = 0;
    for (int32_t p = 1; p <= mesh->n_patches; p++) {
        const int32_t end = (int32_t)rd_round_to_block(mesh->patch_start[p]);
        if (end == layout->cell_start[count])
            continue;
        for (; entry < (int64_t)(end < mesh->n_cells ? end : mesh->n_cells) * layout->n_cell_dofs; entry++)
            if (space->cell_dofs[entry] >= n_used)
                n_used = space->cell_dofs[entry] + 1;
        layout->cell_start[++count] = end;
        layout->dof_start[count] = n_used;
    }
    layout->n_patches = count;
    return RD_OK;
}

static rd_status list_cells_around(rd_layout *layout, const rd_space *space)
{
    const int32_t n_entries = layout->n_cells * layout->n_cell_dofs;
    RD_ALLOCATE(layout->around_start, (int64_t)layout->n_dofs + 2);
    RD_ALLOCATE(layout->around, n_entries);
    int32_t *start = layout->around_start;
    for (int32_t entry = 0; entry < n_entries; entry++)
        start[space->cell_dofs[entry] + 2]++;
    for (int32_t dof = 0; dof < layout->n_dofs; dof++)
        start[dof + 2] += start[dof + 1];
    for (int32_t entry = 0; entry < n_entries; entry++)
        layout->around[start[space->cell_dofs[entry] + 1]++] = entry;
    return RD_OK;
}

/* Goes round each dof, patch by patch, handing out records. Without `loans` it only counts them. */
static int32_t hand_out_records(rd_layout *layout, int32_t *n_records, rd_loan *loans)
{
    const int nd = layout->n_cell_dofs;
    int32_t n_loans = 0;
    for (int32_t p = 0; p < layout->n_patches; p++)
        n_records[p] = layout->dof_start[p + 1] - layout->dof_start[p];
    for (int32_t owner = 0; owner < layout->n_patches; owner++) {
        for (int32_t dof = layout->dof_start[owner]; dof < layout->dof_start[owner + 1]; dof++) {
            int32_t patch = owner, record = dof - layout->dof_start[owner];
            for (int32_t k = layout->around_start[dof]; k < layout->around_start[dof + 1]; k++) {
                const int32_t cell = layout->around[k] / nd;
                if (cell >= layout->cell_start[patch + 1]) {
                    patch = rd_layout_patch_of(layout, layout->cell_start, cell);
                    record = n_records[patch]++;
                    if (loans)
                        loans[n_loans] = (rd_loan){dof, patch, layout->record_start[patch] + record};
                    n_loans++;
                }
                const int64_t at = rd_blocked(cell, nd) + (int64_t)(layout->around[k] % nd) * RD_BLOCK;
                layout->dofs[at] = dof;
                layout->records[at] = (uint16_t)record;
            }
        }
        layout->loan_start[owner + 1] = n_loans;
    }
    return n_loans;
}

static rd_status number_records(rd_layout *layout, int32_t *n_records)
{
    const int nd = layout->n_cell_dofs;
    RD_ALLOCATE(layout->dofs, (int64_t)layout->n_slots * nd);
    RD_ALLOCATE(layout->records, (int64_t)layout->n_slots * nd);
    RD_ALLOCATE(layout->record_start, layout->n_patches + 1);
    RD_ALLOCATE(layout->loan_start, layout->n_patches + 1);
    const int32_t n_loans = hand_out_records(layout, n_records, NULL);
    RD_ALLOCATE(layout->loans, n_loans);
    for (int32_t p = 0; p < layout->n_patches; p++)
        layout->record_start[p + 1] = layout->record_start[p] + n_records[p] + 1;
    hand_out_records(layout, n_records, layout->loans);
    for (int32_t slot = layout->n_cells; slot < layout->n_slots; slot++)
        for (int64_t row = 0; row < (int64_t)nd * RD_BLOCK; row += RD_BLOCK) {
            layout->dofs[rd_blocked(slot, nd) + row] =
                layout->dofs[rd_blocked(layout->n_cells - 1, nd) + row];
            layout->records[rd_blocked(slot, nd) + row] = (uint16_t)n_records[layout->n_patches - 1];
        }
    return RD_OK;
}

static rd_status list_borrowed(rd_layout *layout)
{
    const int32_t n_loans = layout->loan_start[layout->n_patches];
    RD_ALLOCATE(layout->borrowed_start, layout->n_patches + 2);
    RD_ALLOCATE(layout->borrowed, n_loans);
    int32_t *start = layout->borrowed_start;
    for (int32_t k = 0; k < n_loans; k++)
        start[layout->loans[k].patch + 2]++;
    for (int32_t p = 0; p < layout->n_patches; p++)
        start[p + 2] += start[p + 1];
    for (int32_t k = 0; k < n_loans; k++)
        layout->borrowed[start[layout->loans[k].patch + 1]++] = layout->loans[k].dof;
    return RD_OK;
}

rd_status rd_layout_init(rd_layout *layout, const rd_space *space)
{
    layout->n_cell_dofs = space->element.n_dofs;
    layout->n_cells = space->mesh->n_cells;
    layout->n_dofs = space->n_dofs;
    if ((int64_t)layout->n_cells * (layout->n_cell_dofs + 1) > INT32_MAX - RD_PATCH_CELLS)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "%d cells of %d coefficients are too many for one process",
                       layout->n_cells, layout->n_cell_dofs);
    layout->n_slots = (int32_t)rd_round_to_block(layout->n_cells);
    RD_TRY(cut_patches(layout, space));
    RD_TRY(list_cells_around(layout, space));
    int32_t *n_records;
    RD_ALLOCATE(n_records, layout->n_patches);
    const rd_status status = number_records(layout, n_records);
    rd_free(n_records);
    return status == RD_OK ? list_borrowed(layout) : status;
}

void rd_layout_free(rd_layout *layout)
{
    rd_free(layout->cell_start);
    rd_free(layout->dof_start);
    rd_free(layout->record_start);
    rd_free(layout->dofs);
    rd_free(layout->records);
    rd_free(layout->loan_start);
    rd_free(layout->loans);
    rd_free(layout->borrowed_start);
    rd_free(layout->borrowed);
    rd_free(layout->around_start);
    rd_free(layout->around);
}
