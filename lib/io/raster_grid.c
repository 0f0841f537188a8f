/* ESRI ASCII grids and GeoClaw's types 2 and 3: a header of keys and values, either first, and then the rows
 * from north to south, broken into lines in any way. */
#include "io/raster.h"

#include "mesh/build.h"

#include <math.h>

enum { TITLE_LINES = 32 };

typedef enum { COUNT, ORIGIN, SPACING, NO_DATA } quantity;
enum { X = 1, Y = 2 };

typedef struct {
    const char *name;
    quantity quantity;
    int axes;
    double offset, margin; /* of an origin, in spacings: to the first sample, and from there to the edge */
} key;

static const key keys[] = {
    {"ncols", COUNT, X, 0, 0},
    {"nrows", COUNT, Y, 0, 0},
    {"mx", COUNT, X, 0, 0},
    {"my", COUNT, Y, 0, 0},
    {"xllcorner", ORIGIN, X, 0.5, 0.5},
    {"yllcorner", ORIGIN, Y, 0.5, 0.5},
    {"xllcenter", ORIGIN, X, 0, 0.5},
    {"yllcenter", ORIGIN, Y, 0, 0.5},
    {"xlower", ORIGIN, X, 0, 0},
    {"ylower", ORIGIN, Y, 0, 0},
    {"xll", ORIGIN, X, 0, 0},
    {"yll", ORIGIN, Y, 0, 0},
    {"cellsize", SPACING, X | Y, 0, 0},
    {"dx", SPACING, X, 0, 0},
    {"dy", SPACING, Y, 0, 0},
    {"nodata_value", NO_DATA, X, 0, 0},
    {"nodatavalue", NO_DATA, X, 0, 0},
    {"nodata", NO_DATA, X, 0, 0},
};

typedef struct {
    double values[NO_DATA + 1][2];
    const key *origins[2];
} header;

/* Reads a key with one value, or two for the spacings. On any other line, returns null. */
static const key *read_key(rd_text line, double values[2])
{
    int n_values = 0;
    while (n_values < 2 && rd_text_try_real(&line, &values[n_values]))
        n_values++;
    const rd_span word = rd_text_word(&line);
    if (!rd_text_line_ended(&line) && *line.at == '=')
        line.at++;
    while (n_values < 2 && rd_text_try_real(&line, &values[n_values]))
        n_values++;
    if (n_values == 1)
        values[1] = values[0];
    for (size_t k = 0; n_values > 0 && k < sizeof keys / sizeof *keys; k++)
        if (rd_span_is(word, keys[k].name))
            return &keys[k];
    return NULL;
}

bool rd_find_grid_header(rd_text *text)
{
    rd_text line = *text;
    line.comment = '#';
    line.decimal_comma = true;
    double values[2];
    for (int skipped = 0; skipped < TITLE_LINES; skipped++, rd_text_next_line(&line))
        if (read_key(line, values)) {
            *text = line;
            return true;
        }
    return false;
}

static void read_header(rd_text *text, header *found)
{
    for (int what = COUNT; what <= NO_DATA; what++)
        found->values[what][0] = found->values[what][1] = NAN;
    double values[2];
    for (const key *entry; (entry = read_key(*text, values)); rd_text_next_line(text))
        for (int d = 0; d < 2; d++)
            if (entry->axes >> d & 1) {
                found->values[entry->quantity][d] = values[d];
                found->origins[d] = entry->quantity == ORIGIN ? entry : found->origins[d];
            }
}

static void check_axis(rd_text *text, const header *found, int d)
{
    const double count = found->values[COUNT][d], spacing = found->values[SPACING][d];
    if (!(count >= 1 && count < 1e15 && count == floor(count)))
        rd_text_fail(text, RD_ERROR_FORMAT, "the header above needs %s, a positive whole number",
                     d ? "nrows" : "ncols");
    if (!(spacing > 0))
        rd_text_fail(text, RD_ERROR_FORMAT, "the header above needs a positive cellsize, or dx and dy");
    if (!isfinite(found->values[ORIGIN][d]))
        rd_text_fail(text, RD_ERROR_FORMAT,
                     "the header above needs a finite %cllcorner, %cllcenter or %clower", "xy"[d], "xy"[d],
                     "xy"[d]);
}

static rd_status lay_axis(rd_text *text, const header *found, int d, rd_raster_axis *axis)
{
    const double spacing = found->values[SPACING][d];
    axis->count = (int32_t)found->values[COUNT][d];
    axis->margin = found->origins[d]->margin * spacing;
    RD_ALLOCATE(axis->samples, axis->count);
    for (int32_t i = 0; i < axis->count; i++) {
        axis->samples[i] = found->values[ORIGIN][d] + (i + found->origins[d]->offset) * spacing;
        if (!isfinite(axis->samples[i]) || (i > 0 && axis->samples[i] <= axis->samples[i - 1]))
            rd_text_fail(text, RD_ERROR_FORMAT, "a cell size of %g does not suit an origin of %g", spacing,
                         found->values[ORIGIN][d]);
    }
    return text->status;
}

/* The largest float, a usual no-data value, is often printed to fewer digits in the rows. */
static bool is_no_data(double value, double no_data)
{
    return value == no_data || (fabs(no_data) > 1e30 && fabs(value - no_data) < 1e-5 * fabs(no_data));
}

static void read_values(rd_text *text, double no_data, rd_raster *raster)
{
    const size_t n_x = (size_t)raster->axes[0].count;
    text->flowing = true;
    for (int32_t row = raster->axes[1].count - 1; row >= 0; row--)
        for (size_t i = 0; i < n_x && rd_text_ok(text); i++) {
            const double value = rd_text_real(text, "a value of the grid");
            if (isinf(value) && value != no_data)
                rd_text_fail(text, RD_ERROR_FORMAT, "a value of the grid is infinite");
            raster->values[row * n_x + i] = is_no_data(value, no_data) ? NAN : value;
        }
    if (rd_text_more(text))
        rd_text_fail(text, RD_ERROR_FORMAT,
                     "the grid has more than the %zu by %d values that its header says", n_x,
                     raster->axes[1].count);
}

rd_status rd_parse_grid(rd_text *text, rd_raster *raster)
{
    header found = {0};
    read_header(text, &found);
    check_axis(text, &found, 0);
    check_axis(text, &found, 1);
    RD_TRY(text->status);
    const double claimed = fmin(found.values[COUNT][0] * found.values[COUNT][1], 1e18);
    const int32_t count = rd_text_check_count(text, (int64_t)claimed, 2, "values");
    RD_TRY(text->status);
    RD_TRY(lay_axis(text, &found, 0, &raster->axes[0]));
    RD_TRY(lay_axis(text, &found, 1, &raster->axes[1]));
    RD_ALLOCATE(raster->values, count);
    read_values(text, found.values[NO_DATA][0], raster);
    return text->status;
}
