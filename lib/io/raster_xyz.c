/* Rows of x, y and z that lie on a grid, in any order. The grid need not be even, and may have holes. */
#include "io/raster.h"

#include "io/key_table.h"
#include "io/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Rows that fill less than one place in this many are scattered points, not a grid with holes. */
enum { SPARSEST = 4 };

typedef struct {
    int32_t line[2]; /* in order of first appearance */
    double z;
} sample;

typedef struct {
    rd_key_table lines[2]; /* the distinct x and y, by their bits */
    rd_list samples;
    int32_t *ranks[2];
} cloud;

static bool starts_with(rd_span heading, const char *word)
{
    return heading.length >= strlen(word) && rd_span_is((rd_span){heading.start, strlen(word)}, word);
}

/* The columns of x, y and z: in that order, unless the headings name both axes. */
static void find_columns(rd_table *table, int columns[3])
{
    static const char *const words[2][3] = {{"x", "lon", "east"}, {"y", "lat", "north"}};
    int named[2] = {-1, -1};
    const bool has_headings = rd_table_split_header(table);
    for (int k = 0; has_headings && k < 3; k++)
        for (int w = 0; w < 6; w++)
            if (starts_with(table->fields[k], words[w / 3][w % 3]))
                named[w / 3] = k;
    const bool names_both = named[0] >= 0 && named[1] >= 0;
    columns[0] = names_both ? named[0] : 0;
    columns[1] = names_both ? named[1] : 1;
    columns[2] = 3 - columns[0] - columns[1];
}

static void read_samples(rd_table *table, cloud *points)
{
    if (table->n_numeric != 3)
        rd_text_fail(table->text, RD_ERROR_FORMAT, "expected the 3 columns x, y and z, not %d",
                     table->n_numeric);
    int columns[3];
    find_columns(table, columns);
    while (rd_text_ok(table->text) && rd_table_next_row(table)) {
        sample next = {.z = table->row[columns[2]]};
        for (int d = 0; d < 2; d++) {
            const double coordinate = table->row[columns[d]] + 0.0; /* makes -0 and 0 one line */
            int64_t bits;
            memcpy(&bits, &coordinate, sizeof bits);
            if (isnan(coordinate))
                rd_text_fail(table->text, RD_ERROR_FORMAT, "%c is missing", "xy"[d]);
            next.line[d] = rd_key_table_add(table->text, &points->lines[d], bits);
        }
        sample *kept = rd_list_append(table->text, &points->samples, sizeof next);
        if (kept)
            *kept = next;
    }
}

static int compare_reals(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static rd_status lay_axis(cloud *points, int d, rd_raster_axis *axis)
{
    const rd_key_table *lines = &points->lines[d];
    axis->count = lines->keys.count;
    RD_ALLOCATE(axis->samples, axis->count);
    RD_ALLOCATE(points->ranks[d], axis->count);
    memcpy(axis->samples, lines->keys.items, (size_t)axis->count * sizeof(double));
    qsort(axis->samples, (size_t)axis->count, sizeof(double), compare_reals);
    for (int32_t i = 0; i < axis->count; i++) {
        int64_t bits;
        memcpy(&bits, &axis->samples[i], sizeof bits);
        points->ranks[d][rd_key_table_find(lines, bits)] = i;
    }
    return RD_OK;
}

static rd_status fill_grid(cloud *points, rd_raster *raster)
{
    const int64_t n_x = points->lines[0].keys.count, n_y = points->lines[1].keys.count;
    if (n_x < 2 || n_y < 2 || n_x * n_y > SPARSEST * (int64_t)points->samples.count)
        return RD_FAIL(RD_ERROR_FORMAT,
                       "%s is not a grid: its %d points have %lld distinct x and %lld distinct y",
                       raster->path, points->samples.count, (long long)n_x, (long long)n_y);
    RD_TRY(lay_axis(points, 0, &raster->axes[0]));
    RD_TRY(lay_axis(points, 1, &raster->axes[1]));
    RD_ALLOCATE(raster->values, n_x * n_y);
    for (int64_t k = 0; k < n_x * n_y; k++)
        raster->values[k] = NAN;
    const sample *samples = points->samples.items;
    for (int32_t k = 0; k < points->samples.count; k++) {
        const int32_t i = points->ranks[0][samples[k].line[0]], j = points->ranks[1][samples[k].line[1]];
        double *value = &raster->values[j * n_x + i];
        if (!isnan(*value) && *value != samples[k].z)
            return RD_FAIL(RD_ERROR_FORMAT, "%s gives two values at (%.10g, %.10g), the second in row %d",
                           raster->path, raster->axes[0].samples[i], raster->axes[1].samples[j], k + 1);
        *value = samples[k].z;
    }
    return RD_OK;
}

rd_status rd_parse_xyz(rd_text *text, rd_raster *raster)
{
    cloud points = {0};
    rd_table *table = rd_table_start(text, 3);
    if (table)
        read_samples(table, &points);
    rd_free(table);
    const rd_status status = rd_text_ok(text) ? fill_grid(&points, raster) : text->status;
    for (int d = 0; d < 2; d++) {
        rd_key_table_free(&points.lines[d]);
        rd_free(points.ranks[d]);
    }
    rd_free(points.samples.items);
    return status;
}
