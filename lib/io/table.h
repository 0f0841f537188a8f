/* Tables of numbers as people save them: under titles, with any usual separator and either decimal mark. */
#ifndef RD_IO_TABLE_H
#define RD_IO_TABLE_H

#include "io/list.h"

enum { RD_MAX_COLUMNS = 4096 };

typedef struct {
    rd_text *text;
    int32_t n_columns;
    int32_t n_numeric; /* the columns from the first of text on are read as missing */
    char separator;    /* ' ' for any run of blanks */
    rd_span header;    /* the line above the first row; may be empty */
    bool started;
    char decimal_mark;    /* once one is seen */
    const char *doubtful; /* the first number, such as 1,250, whose mark may group thousands instead */
    bool settled;         /* another number shows that it does not */
    rd_span fields[RD_MAX_COLUMNS];
    double row[RD_MAX_COLUMNS]; /* NaN where a value is missing */
} rd_table;

/* Finds the first row of at least `least_columns` numbers. Null once the text has failed; else rd_free it. */
rd_table *rd_table_start(rd_text *text, int least_columns);
/* Fills `row` and leaves the cursor on its line. False at the end, or on failure. */
bool rd_table_next_row(rd_table *table);
/* Sets `fields` to the columns' headings, if the header has one for each. */
bool rd_table_split_header(rd_table *table);

#endif
