#include "scheme/strips.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const rd_operator *op;
    const rd_strip_source *source;
    int partner[RD_MAX_DOFS]; /* the other function on the same edge, or -1 */
    int64_t *place;           /* by dof: one more than its place among the columns, in the latest strip */
} builder;

static void find_partners(const rd_element *element, int *partner)
{
    for (int i = 0; i < element->n_dofs; i++) {
        partner[i] = -1;
        for (int k = 0; k < element->n_dofs; k++) {
            bool same_support = k != i;
            for (int j = 0; j <= element->dim; j++)
                same_support &= (element->index[i][j] > 0) == (element->index[k][j] > 0);
            partner[i] = same_support ? k : partner[i];
        }
    }
}

static int64_t height_of(const rd_strip *strip)
{
    return strip->rows[1] < 0 ? 1 : 2;
}

/* Returns the number of columns. It only counts them while the matrix has no values. */
static int32_t walk_strip(const builder *b, const rd_strip *strip, rd_strip_offsets at, rd_strips *matrix)
{
    const rd_operator *op = b->op;
    const int64_t nd = op->n_cell_dofs, height = height_of(strip);
    int64_t end = at.column;
    for (int32_t k = op->layout.around_start[strip->rows[0]]; k < op->layout.around_start[strip->rows[0] + 1];
         k++) {
        const int64_t cell = op->layout.around[k] / nd, i = op->layout.around[k] % nd;
        const double *local[2] = {b->source->local + i * nd,
                                  b->source->local + (height == 2 ? b->partner[i] : i) * nd};
        for (int64_t j = 0; j < nd; j++) {
            const int32_t column = op->space->cell_dofs[cell * nd + j];
            if (fabs(local[0][j]) < RD_NO_ENTRY && fabs(local[1][j]) < RD_NO_ENTRY)
                continue;
            if (b->place[column] <= at.column)
                b->place[column] = ++end;
            if (!matrix->values)
                continue;
            matrix->columns[b->place[column] - 1] = (uint32_t)column;
            double *values = matrix->values + at.value + (b->place[column] - 1 - at.column) * height;
            for (int64_t r = 0; r < height; r++)
                values[r] =
                    b->source->integrates ? values[r] + rd_cell_volume(op, cell) * local[r][j] : local[r][j];
        }
    }
    return (int32_t)(end - at.column);
}

static void advance(rd_strip_offsets *at, const rd_strip *strip)
{
    at->strip++;
    at->column += strip->n_columns;
    at->value += strip->n_columns * height_of(strip);
}

static int compare_shapes(const void *first, const void *second)
{
    const rd_strip *a = first, *b = second;
    if (height_of(a) != height_of(b))
        return height_of(a) < height_of(b) ? -1 : 1;
    return a->n_columns != b->n_columns ? a->n_columns - b->n_columns : a->rows[0] - b->rows[0];
}

static void list_strips(const builder *b, rd_strips *matrix)
{
    const rd_layout *layout = &b->op->layout;
    rd_strip_offsets at = {0};
    for (int32_t patch = 0; patch < layout->n_patches; patch++) {
        for (int32_t dof = layout->dof_start[patch]; dof < layout->dof_start[patch + 1]; dof++) {
            const int32_t entry = layout->around[layout->around_start[dof]], i = entry % layout->n_cell_dofs;
            rd_strip strip = {
                {dof, b->partner[i] < 0 ? -1 : b->op->space->cell_dofs[entry - i + b->partner[i]]}, 0};
            if ((b->source->wanted && !b->source->wanted[i]) || (strip.rows[1] >= 0 && strip.rows[1] < dof))
                continue;
            strip.n_columns = walk_strip(b, &strip, at, matrix);
            matrix->strips[at.strip] = strip;
            advance(&at, &strip);
        }
        const int64_t first = matrix->start[patch].strip;
        qsort(matrix->strips + first, (size_t)(at.strip - first), sizeof(rd_strip), compare_shapes);
        matrix->start[patch + 1] = at;
    }
}

static void finish_strip(const rd_strip_source *source, const rd_strip *strip, uint32_t *columns,
                         double *values)
{
    for (int64_t k = 0, height = height_of(strip); k < strip->n_columns; k++) {
        for (int64_t r = 0; r < height; r++)
            values[k * height + r] /= (source->row_divisors ? source->row_divisors[strip->rows[r]] : 1) *
                                      (source->column_divisors ? source->column_divisors[columns[k]] : 1);
        columns[k] *= (uint32_t)source->stride;
    }
}

static rd_status build(const builder *b, rd_strips *matrix)
{
    const rd_layout *layout = &b->op->layout;
    RD_ALLOCATE(matrix->start, layout->n_patches + 1);
    RD_ALLOCATE(matrix->strips, layout->n_dofs);
    list_strips(b, matrix);
    const rd_strip_offsets end = matrix->start[layout->n_patches];
    RD_ALLOCATE(matrix->columns, end.column);
    RD_ALLOCATE(matrix->values, end.value);
    memset(b->place, 0, (size_t)layout->n_dofs * sizeof *b->place);
    for (rd_strip_offsets at = {0}; at.strip < end.strip; advance(&at, matrix->strips + at.strip)) {
        walk_strip(b, matrix->strips + at.strip, at, matrix);
        finish_strip(b->source, matrix->strips + at.strip, matrix->columns + at.column,
                     matrix->values + at.value);
    }
    return RD_OK;
}

rd_status rd_strips_init(rd_strips *matrix, const rd_operator *op, const rd_strip_source *source)
{
    if ((int64_t)op->layout.n_dofs * source->stride > UINT32_MAX)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "%d coefficients of %d variables are too many for one process",
                       op->layout.n_dofs, op->n_vars);
    builder b = {.op = op, .source = source};
    find_partners(&op->space->element, b.partner);
    RD_ALLOCATE(b.place, op->layout.n_dofs);
    const rd_status status = build(&b, matrix);
    rd_free(b.place);
    return status;
}

void rd_strips_free(rd_strips *matrix)
{
    rd_free(matrix->start);
    rd_free(matrix->strips);
    rd_free(matrix->columns);
    rd_free(matrix->values);
}
