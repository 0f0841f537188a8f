/* Tables of numbers as comma-separated values. */
#ifndef RD_IO_CSV_H
#define RD_IO_CSV_H

#include <rd/base.h>

/* values[row * n_columns + column], with the digits to read them back exactly. A name that a spreadsheet
 * would run as a formula gets a leading apostrophe. */
rd_status rd_csv_write(const char *path, int n_columns, const char *const *names, int64_t n_rows,
                       const double *values);

#endif
