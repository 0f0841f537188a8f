/* The order of the rows, and where the factors fill in. */
#include "base/ilu.h"

#include <string.h>

enum { ABSENT = UINT8_MAX };

typedef struct {
    int level;
    int64_t capacity;
    uint8_t *levels;    /* by entry */
    uint8_t *in_row;    /* by column: its level in the row being built */
    int32_t *following; /* by column: that row as a rising list, which starts and ends at n */
} filling;

/* Lists breadth first what `root` reaches, from order[count] on, and stamps it. Returns the new count. */
static int32_t spread(const rd_pattern *pattern, int32_t root, int32_t stamp, int32_t count, rd_ilu *ilu)
{
    ilu->marks[root] = stamp;
    ilu->order[count] = root;
    for (int32_t next = count++; next < count; next++)
        for (int64_t k = pattern->start[ilu->order[next]]; k < pattern->start[ilu->order[next] + 1]; k++)
            if (ilu->marks[pattern->columns[k]] != stamp) {
                ilu->marks[pattern->columns[k]] = stamp;
                ilu->order[count++] = pattern->columns[k];
            }
    return count;
}

static void order_rows(const rd_pattern *pattern, rd_ilu *ilu)
{
    const int32_t n = pattern->n;
    for (int32_t row = 0, done = 0; row < n; row++) {
        if (ilu->marks[row])
            continue;
        int32_t end = spread(pattern, row, 1, done, ilu);
        for (int32_t stamp = 2; stamp <= 3; stamp++) /* each sweep starts nearer an end of the graph */
            end = spread(pattern, ilu->order[end - 1], stamp, done, ilu);
        done = end;
    }
    for (int32_t k = 0; k < n; k++)
        ilu->place[ilu->order[k]] = n - 1 - k;
    for (int32_t row = 0; row < n; row++)
        ilu->order[ilu->place[row]] = row;
    memset(ilu->marks, 0, (size_t)n * sizeof *ilu->marks);
}

/* The search starts after `from`, which is in the list or is its head. */
static void insert(const filling *fill, int32_t from, int32_t column, int level)
{
    if (fill->in_row[column] == ABSENT) {
        while (fill->following[from] < column)
            from = fill->following[from];
        fill->following[column] = fill->following[from];
        fill->following[from] = column;
    }
    if (level < fill->in_row[column])
        fill->in_row[column] = (uint8_t)level;
}

static void list_row(const rd_pattern *pattern, const rd_ilu *ilu, const filling *fill, int32_t row)
{
    const int32_t n = pattern->n;
    fill->following[n] = n;
    for (int64_t k = pattern->start[ilu->order[row]]; k < pattern->start[ilu->order[row] + 1]; k++)
        insert(fill, n, ilu->place[pattern->columns[k]], 0);
    for (int32_t pivot = fill->following[n]; pivot < row; pivot = fill->following[pivot]) {
        int32_t from = pivot;
        for (int64_t k = ilu->diagonal[pivot] + 1; k < ilu->rows.start[pivot + 1]; k++) {
            const int level = fill->in_row[pivot] + fill->levels[k] + 1;
            if (level <= fill->level) {
                insert(fill, from, ilu->rows.columns[k], level);
                from = ilu->rows.columns[k];
            }
        }
    }
}

static rd_status grow(rd_ilu *ilu, filling *fill, int64_t capacity)
{
    const size_t old = (size_t)fill->capacity;
    int32_t *columns = rd_reallocate(ilu->rows.columns, old, (size_t)capacity, sizeof *columns);
    if (!columns)
        return RD_ERROR_MEMORY;
    ilu->rows.columns = columns;
    uint8_t *levels = rd_reallocate(fill->levels, old, (size_t)capacity, sizeof *levels);
    if (!levels)
        return RD_ERROR_MEMORY;
    fill->levels = levels;
    fill->capacity = capacity;
    return RD_OK;
}

static rd_status find_fill(const rd_pattern *pattern, rd_ilu *ilu, filling *fill)
{
    const int32_t n = pattern->n;
    RD_ALLOCATE(fill->in_row, n);
    RD_ALLOCATE(fill->following, (int64_t)n + 1);
    RD_TRY(grow(ilu, fill, pattern->start[n]));
    memset(fill->in_row, ABSENT, (size_t)n);
    int64_t end = 0;
    for (int32_t row = 0; row < n; row++) {
        list_row(pattern, ilu, fill, row);
        for (int32_t column = fill->following[n]; column < n; column = fill->following[column], end++) {
            if (end == fill->capacity)
                RD_TRY(grow(ilu, fill, 2 * end));
            if (column == row)
                ilu->diagonal[row] = end;
            ilu->rows.columns[end] = column;
            fill->levels[end] = fill->in_row[column];
            fill->in_row[column] = ABSENT;
        }
        ilu->rows.start[row + 1] = end;
    }
    return RD_OK;
}

rd_status rd_ilu_init(rd_ilu *ilu, const rd_pattern *pattern, int block, int level)
{
    const int64_t n = ilu->rows.n = pattern->n;
    ilu->block = block;
    RD_ALLOCATE(ilu->rows.start, n + 1);
    RD_ALLOCATE(ilu->order, n);
    RD_ALLOCATE(ilu->place, n);
    RD_ALLOCATE(ilu->diagonal, n);
    RD_ALLOCATE(ilu->marks, n);
    RD_ALLOCATE(ilu->work, n * block);
    order_rows(pattern, ilu);
    filling fill = {.level = level};
    const rd_status status = find_fill(pattern, ilu, &fill);
    rd_free(fill.levels);
    rd_free(fill.in_row);
    rd_free(fill.following);
    RD_TRY(status);
    RD_ALLOCATE(ilu->values, ilu->rows.start[n] * block * block);
    return RD_OK;
}

void rd_pattern_free(rd_pattern *pattern)
{
    rd_free(pattern->start);
    rd_free(pattern->columns);
}

void rd_ilu_free(rd_ilu *ilu)
{
    rd_pattern_free(&ilu->rows);
    void *blocks[] = {ilu->order, ilu->place, ilu->diagonal, ilu->values, ilu->work, ilu->marks};
    for (size_t b = 0; b < sizeof blocks / sizeof *blocks; b++)
        rd_free(blocks[b]);
}

int64_t rd_ilu_find(const rd_ilu *ilu, int32_t row, int32_t column)
{
    int64_t k = ilu->rows.start[ilu->place[row]];
    while (ilu->rows.columns[k] != ilu->place[column])
        k++;
    return k * ilu->block * ilu->block;
}
