#include "scheme/stencil.h"

#include <string.h>

typedef struct {
    const rd_operator *op;
    int32_t *seen;    /* by dof: one more than the last row that listed it */
    int32_t *columns; /* null while only counting */
    int32_t row;
    int64_t end;
} listing;

static void list_cell(listing *list, int64_t cell)
{
    const int64_t nd = list->op->n_cell_dofs;
    for (int64_t i = 0; i < nd && cell >= 0; i++) {
        const int32_t dof = list->op->space->cell_dofs[cell * nd + i];
        if (list->seen[dof] == list->row + 1)
            continue;
        list->seen[dof] = list->row + 1;
        if (list->columns)
            list->columns[list->end] = dof;
        list->end++;
    }
}

static void list_cells_around(listing *list, int32_t dof)
{
    const rd_operator *op = list->op;
    const bool crosses_faces = !op->space->continuous || op->recipe.filter == RD_JUMPS;
    for (int32_t k = op->layout.around_start[dof]; k < op->layout.around_start[dof + 1]; k++) {
        const int64_t cell = op->layout.around[k] / op->n_cell_dofs;
        list_cell(list, cell);
        for (int f = 0; f <= op->dim && crosses_faces; f++)
            list_cell(list, op->space->mesh->neighbours[cell * (op->dim + 1) + f]);
    }
}

/* A reconstruction reads the neighbours' slopes, and so their neighbours. */
static void list_row(listing *list)
{
    const rd_operator *op = list->op;
    const int64_t nd = op->n_cell_dofs;
    const int32_t *start = op->layout.around_start + list->row;
    list_cells_around(list, list->row);
    for (int32_t k = start[0]; k < start[1] && op->slopes; k++)
        for (int64_t i = 0; i < nd; i++)
            list_cells_around(list, op->space->cell_dofs[op->layout.around[k] / nd * nd + i]);
}

static void list_rows(listing list, rd_pattern *pattern)
{
    for (; list.row < pattern->n; list.row++) {
        list_row(&list);
        pattern->start[list.row + 1] = list.end;
    }
    memset(list.seen, 0, (size_t)pattern->n * sizeof *list.seen);
}

/* Greedy. `taken` comes zeroed. */
static void colour(rd_stencil *stencil, int32_t *taken)
{
    const rd_pattern *pattern = &stencil->pattern;
    for (int32_t dof = 0; dof < pattern->n; dof++) {
        for (int64_t k = pattern->start[dof]; k < pattern->start[dof + 1]; k++)
            for (int64_t j = pattern->start[pattern->columns[k]]; j < pattern->start[pattern->columns[k] + 1];
                 j++)
                if (pattern->columns[j] < dof)
                    taken[stencil->colours[pattern->columns[j]]] = dof + 1;
        int32_t chosen = 0;
        while (taken[chosen] == dof + 1)
            chosen++;
        stencil->colours[dof] = chosen;
        stencil->n_colours += chosen == stencil->n_colours;
    }
}

static rd_status build(rd_stencil *stencil, const rd_operator *op, int32_t *seen)
{
    rd_pattern *pattern = &stencil->pattern;
    pattern->n = op->layout.n_dofs;
    RD_ALLOCATE(pattern->start, (int64_t)pattern->n + 1);
    RD_ALLOCATE(stencil->colours, pattern->n);
    list_rows((listing){.op = op, .seen = seen}, pattern);
    RD_ALLOCATE(pattern->columns, pattern->start[pattern->n]);
    list_rows((listing){.op = op, .seen = seen, .columns = pattern->columns}, pattern);
    colour(stencil, seen);
    return RD_OK;
}

rd_status rd_stencil_init(rd_stencil *stencil, const rd_operator *op)
{
    int32_t *seen;
    RD_ALLOCATE(seen, op->layout.n_dofs);
    const rd_status status = build(stencil, op, seen);
    rd_free(seen);
    return status;
}

void rd_stencil_free(rd_stencil *stencil)
{
    rd_pattern_free(&stencil->pattern);
    rd_free(stencil->colours);
}
