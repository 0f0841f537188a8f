#include "io/csv.h"

#include "io/output_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int n_columns;
    const char *const *names;
    int64_t n_rows;
    const double *values;
} table;

static bool starts_formula(const char *text)
{
    return strspn(text + strspn(text, " \""), "=+-@") > 0;
}

/* Where the list separator is a semicolon, a spreadsheet starts a new cell at each one. */
static void write_name(rd_output *out, const char *name)
{
    const char *quote = strpbrk(name, ",;\" ") ? "\"" : "";
    rd_output_print(out, "%s", quote);
    for (const char *at = name; *at; at++) {
        const bool defuse = (at == name || at[-1] == ';') && starts_formula(at);
        rd_output_print(out, "%s%s%c", defuse ? "'" : "", *at == '"' ? "\"" : "", *at);
    }
    rd_output_print(out, "%s", quote);
}

static void write_number(rd_output *out, double value)
{
    char text[32];
    (void)snprintf(text, sizeof text, "%.15g", value);
    rd_output_print(out, "%.*g", strtod(text, NULL) == value ? 15 : 17, value);
}

static rd_status write_table(rd_output *out, const void *context)
{
    const table *t = context;
    for (int64_t row = -1; row < t->n_rows; row++)
        for (int column = 0; column < t->n_columns; column++) {
            if (row < 0)
                write_name(out, t->names[column]);
            else
                write_number(out, t->values[row * t->n_columns + column]);
            rd_output_bytes(out, column + 1 < t->n_columns ? "," : "\n", 1);
        }
    return RD_OK;
}

rd_status rd_csv_write(const char *path, int n_columns, const char *const *names, int64_t n_rows,
                       const double *values)
{
    RD_REQUIRE(n_columns > 0 && names, "a table needs a column or more");
    RD_REQUIRE(n_rows == 0 || (n_rows > 0 && values), "a table's rows are missing");
    for (int column = 0; column < n_columns; column++)
        RD_TRY(rd_check_text(names[column], "a column's name"));
    return rd_output_file(path, write_table, &(table){n_columns, names, n_rows, values});
}
