/* Time series: a table whose first column is time. */
#include <rd/series.h>

#include "io/interval.h"
#include "io/table.h"

#include <math.h>
#include <string.h>

struct rd_series {
    char *path;
    int32_t n_times, n_columns;
    double *times;
    double *values; /* [time * n_columns + column], NaN where missing */
    char **names;
    bool holds_ends;
};

static void read_rows(rd_table *table, rd_list *times, rd_list *values)
{
    const size_t row_bytes = (size_t)(table->n_columns - 1) * sizeof(double);
    double previous = -INFINITY;
    while (rd_table_next_row(table)) {
        if (isnan(table->row[0]))
            rd_text_fail(table->text, RD_ERROR_FORMAT, "the time is missing");
        if (table->row[0] <= previous)
            rd_text_fail(table->text, RD_ERROR_FORMAT, "time %.12g follows %.12g: times must increase",
                         table->row[0], previous);
        double *time = rd_list_append(table->text, times, sizeof *time);
        double *row = rd_list_append(table->text, values, row_bytes);
        if (!time || !row)
            return;
        previous = *time = table->row[0];
        memcpy(row, table->row + 1, row_bytes);
    }
}

static rd_status allocate_names(rd_series *series, int32_t n_columns, const char *path)
{
    RD_ALLOCATE(series->names, n_columns);
    series->n_columns = n_columns;
    series->path = rd_copy_string(path);
    return series->path ? RD_OK : RD_ERROR_MEMORY;
}

static rd_status read_table(rd_table *table, rd_series *series)
{
    RD_TRY(allocate_names(series, table->n_columns - 1, table->text->path));
    const bool has_names = rd_table_split_header(table);
    for (int32_t k = 0; k < series->n_columns; k++) {
        series->names[k] = rd_span_copy(has_names ? table->fields[k + 1] : (rd_span){"", 0});
        if (!series->names[k])
            return RD_ERROR_MEMORY;
    }
    rd_list times = {0}, values = {0};
    read_rows(table, &times, &values);
    series->n_times = times.count;
    series->times = times.items;
    series->values = values.items;
    return table->text->status;
}

rd_status rd_series_read(const char *path, rd_series **series)
{
    RD_DEFAULT_FLOATS;
    RD_NOT_NULL(series);
    *series = NULL;
    RD_NOT_NULL(path);
    RD_ALLOCATE(*series, 1);
    rd_text text;
    rd_status status = rd_text_open(path, &text);
    if (status == RD_OK) {
        rd_table *table = rd_table_start(&text, 2);
        status = table ? read_table(table, *series) : text.status;
        rd_free(table);
    }
    rd_text_close(&text);
    if (status != RD_OK)
        rd_series_destroy(series);
    return status;
}

static rd_status check_column(const rd_series *series, int32_t column)
{
    RD_REQUIRE(column >= 0 && column < series->n_columns, "%s has no column %d: those after time are 0 to %d",
               series->path, column, series->n_columns - 1);
    return RD_OK;
}

static rd_status copy_column(const rd_series *series, int32_t column, rd_series *single)
{
    RD_TRY(allocate_names(single, 1, series->path));
    RD_ALLOCATE(single->times, series->n_times);
    RD_ALLOCATE(single->values, series->n_times);
    single->n_times = series->n_times;
    single->holds_ends = series->holds_ends;
    for (int32_t i = 0; i < series->n_times; i++) {
        single->times[i] = series->times[i];
        single->values[i] = series->values[(size_t)i * series->n_columns + column];
    }
    single->names[0] = rd_copy_string(series->names[column]);
    return single->names[0] ? RD_OK : RD_ERROR_MEMORY;
}

rd_status rd_series_select(const rd_series *series, int32_t column, rd_series **single)
{
    RD_NOT_NULL(single);
    *single = NULL;
    RD_NOT_NULL(series);
    RD_TRY(check_column(series, column));
    RD_ALLOCATE(*single, 1);
    const rd_status status = copy_column(series, column, *single);
    if (status != RD_OK)
        rd_series_destroy(single);
    return status;
}

void rd_series_destroy(rd_series **series)
{
    if (!series || !*series)
        return;
    for (int32_t k = 0; k < (*series)->n_columns; k++)
        rd_free((*series)->names[k]);
    rd_free((void *)(*series)->names);
    rd_free((*series)->path);
    rd_free((*series)->times);
    rd_free((*series)->values);
    rd_free(*series);
    *series = NULL;
}

rd_status rd_series_set_hold(rd_series *series, int32_t hold)
{
    RD_NOT_NULL(series);
    series->holds_ends = hold != 0;
    return RD_OK;
}

rd_status rd_series_get_size(const rd_series *series, int64_t *n_times, int32_t *n_columns)
{
    RD_NOT_NULL(series);
    if (n_times)
        *n_times = series->n_times;
    if (n_columns)
        *n_columns = series->n_columns;
    return RD_OK;
}

rd_status rd_series_get_name(const rd_series *series, int32_t column, const char **name)
{
    RD_NOT_NULL(series);
    RD_NOT_NULL(name);
    RD_TRY(check_column(series, column));
    *name = series->names[column];
    return RD_OK;
}

rd_status rd_series_get_table(const rd_series *series, double *times, double *values)
{
    RD_NOT_NULL(series);
    if (times)
        memcpy(times, series->times, (size_t)series->n_times * sizeof *times);
    for (int64_t column = 0; values && column < series->n_columns; column++)
        for (int64_t k = 0; k < series->n_times; k++)
            values[column * series->n_times + k] = series->values[k * series->n_columns + column];
    return RD_OK;
}

static rd_status check_time(const rd_series *series, double t)
{
    const double first = series->times[0], last = series->times[series->n_times - 1];
    const double round_off = 1e-12 * fmax(fabs(first), fabs(last));
    RD_REQUIRE(!isnan(t), "%s was asked for its value at time NaN", series->path);
    RD_REQUIRE(series->holds_ends || (t >= first - round_off && t <= last + round_off),
               "%s runs from time %.12g to %.12g, not to %.12g; it can be set to hold its end values",
               series->path, first, last, t);
    return RD_OK;
}

rd_status rd_series_sample(const rd_series *series, int32_t column, int64_t n, const double *t,
                           double *values)
{
    RD_DEFAULT_FLOATS;
    RD_NOT_NULL(series);
    RD_TRY(check_column(series, column));
    RD_REQUIRE(n >= 0, "the number of times is %lld", (long long)n);
    RD_REQUIRE(n == 0 || (t && values), "%s: t or values is null", __func__);
    const double *samples = series->values + column;
    const size_t stride = (size_t)series->n_columns;
    for (int64_t i = 0; i < n; i++) {
        RD_TRY(check_time(series, t[i]));
        const rd_interval at = rd_find_interval(series->times, series->n_times, t[i]);
        const double before = samples[at.index[0] * stride], after = samples[at.index[1] * stride];
        RD_REQUIRE(!isnan(before) && !isnan(after), "%s has a gap in column %d at time %.12g", series->path,
                   column, t[i]);
        values[i] = before + at.weight[1] * (after - before);
    }
    return RD_OK;
}

static rd_status fill_field(const rd_series *series, int64_t n, double t, double *values)
{
    RD_NOT_NULL(series);
    RD_REQUIRE(series->n_columns == 1, "%s has %d columns after time: select one", series->path,
               series->n_columns);
    RD_TRY(rd_series_sample(series, 0, n < 1 ? n : 1, &t, values));
    for (int64_t i = 1; i < n; i++)
        values[i] = values[0];
    return RD_OK;
}

int32_t rd_series_field(int64_t n, const double *x, double t, double *values, void *series)
{
    (void)x;
    return fill_field(series, n, t, values) == RD_OK ? RD_CALLBACK_OK : RD_CALLBACK_STOP;
}
