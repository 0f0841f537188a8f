/* Cells in blocks of vector lanes, and patches whose sums do not depend on the thread count.
 *
 * Each patch adds its cells' residuals into records of its own. The owner of a dof then adds up what the
 * other patches hold for it, in a fixed order. */
#ifndef RD_SCHEME_LAYOUT_H
#define RD_SCHEME_LAYOUT_H

#include "base/isa.h"
#include "space/space.h"

typedef struct {
    int32_t dof, patch, record;
} rd_loan;

typedef struct {
    int n_cell_dofs;
    int32_t n_cells, n_dofs, n_patches;
    int32_t n_slots;       /* n_cells padded to whole blocks with copies of the last cell */
    int32_t *cell_start;   /* the mesh's patches, moved to whole blocks */
    int32_t *dof_start;    /* the dofs that a patch owns, which are its first records */
    int32_t *record_start; /* each patch's last record takes the padding's residuals */
    int32_t *dofs;         /* blocked, n_cell_dofs rows */
    uint16_t *records;     /* likewise, counted from the patch's first */
    int32_t *loan_start;   /* by owner */
    rd_loan *loans;
    int32_t *borrowed_start; /* by borrower */
    int32_t *borrowed;       /* dofs */
    int32_t *around_start;   /* by dof */
    int32_t *around;         /* cell * n_cell_dofs + i, rising */
} rd_layout;

/* Where row 0 of a cell lies in a blocked array. Row r lies r * RD_BLOCK further on. */
static inline int64_t rd_blocked(int64_t cell, int64_t n_rows)
{
    const int64_t lane = cell & (RD_BLOCK - 1);
    return (cell - lane) * n_rows + lane;
}

rd_status rd_layout_init(rd_layout *layout, const rd_space *space);
void rd_layout_free(rd_layout *layout);

/* The last index whose start is at or below `item`. */
int32_t rd_layout_patch_of(const rd_layout *layout, const int32_t *start, int32_t item);

#endif
