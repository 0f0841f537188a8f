/* Time series, for boundary conditions and measurements. See rd_series(3). */
#ifndef RD_SERIES_H
#define RD_SERIES_H

#include <rd/base.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rd_series rd_series;

/* Reads a text or CSV table whose first column is time. The columns after it are numbered from 0. */
RD_API rd_status rd_series_read(const char *path, rd_series **series);
/* A new series of one column. */
RD_API rd_status rd_series_select(const rd_series *series, int32_t column, rd_series **single);
RD_API void rd_series_destroy(rd_series **series);

/* Whether the first and last values hold outside the table's times. By default, such a time is an error. */
RD_API rd_status rd_series_set_hold(rd_series *series, int32_t hold);

/* Either output may be null. values[column * n_times + k] is NaN where missing. */
RD_API rd_status rd_series_get_size(const rd_series *series, int64_t *n_times, int32_t *n_columns);
RD_API rd_status rd_series_get_table(const rd_series *series, double *times, double *values);
/* The column's heading, or "", borrowed from the series. */
RD_API rd_status rd_series_get_name(const rd_series *series, int32_t column, const char **name);

/* Linear in time, at the n times t. */
RD_API rd_status rd_series_sample(const rd_series *series, int32_t column, int64_t n, const double *t,
                                  double *values);
/* An rd_field_fn that gives every point the value at t. Its context is a series of one column. */
RD_API int32_t rd_series_field(int64_t n, const double *x, double t, double *values, void *series);

#ifdef __cplusplus
}
#endif
#endif
