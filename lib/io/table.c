#include "io/table.h"

#include <math.h>
#include <string.h>

/* Stands for runs of two blanks or more, which part headings that have spaces inside. */
enum { WIDE_GAP = 1 };

static bool separates(const char *c, const char *end, char separator)
{
    if (separator == WIDE_GAP)
        return *c == '\t' || (*c == ' ' && c + 1 < end && rd_is_blank(c[1]));
    return separator == ' ' ? rd_is_blank(*c) : *c == separator;
}

static rd_span unquoted(rd_span field)
{
    field = rd_span_trim(field);
    const bool quoted = field.length >= 2 && *field.start == '"' && field.start[field.length - 1] == '"';
    return quoted ? rd_span_trim((rd_span){field.start + 1, field.length - 2}) : field;
}

/* Returns the number of fields up to the last that is not empty; *n_written counts the empty ones too. */
static int32_t split(rd_table *table, rd_span line, char separator, int32_t *n_written)
{
    const bool merges = separator == ' ' || separator == WIDE_GAP;
    const char *end = line.start + line.length;
    int32_t count = 0, n_filled = 0;
    for (const char *c = line.start; c <= end && count <= RD_MAX_COLUMNS; c++) {
        const char *start = c;
        for (bool in_quotes = false; c < end && (in_quotes || !separates(c, end, separator)); c++)
            in_quotes ^= *c == '"';
        const rd_span field = unquoted((rd_span){start, (size_t)(c - start)});
        if (merges && field.length == 0)
            continue;
        if (count < RD_MAX_COLUMNS)
            table->fields[count] = field;
        count++;
        n_filled = field.length ? count : n_filled;
    }
    *n_written = count;
    return n_filled;
}

static bool is_missing(rd_span field)
{
    return field.length == 0 || rd_span_is(field, "NA") || rd_span_is(field, "N/A") ||
           rd_span_is(field, "#N/A") || rd_span_is(field, "null");
}

static bool parse_field(rd_span field, double *value)
{
    const char mark = memchr(field.start, ',', field.length) ? ',' : '.';
    if (field.length && rd_parse_real(field.start, mark, value) == field.start + field.length)
        return true;
    *value = NAN;
    return is_missing(field);
}

/* A spreadsheet's #N/A or #DIV/0! is a value, not a remark. */
static bool starts_remark(const char *c)
{
    if (*c != '#')
        return false;
    const size_t length = strspn(c + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return strncmp(c, "#N/A", 4) != 0 && !(length > 0 && (c[length + 1] == '!' || c[length + 1] == '?'));
}

/* The line at the cursor, up to a remark after a blank; the cursor stays. */
static rd_span current_line(const rd_text *text, bool with_remark)
{
    rd_text ahead = *text;
    rd_span line = rd_text_rest_of_line(&ahead);
    for (size_t i = 0; !with_remark && i < line.length; i++)
        if ((i == 0 || rd_is_blank(line.start[i - 1])) && starts_remark(line.start + i))
            line.length = i;
    return line;
}

static bool is_blank_row(rd_span line)
{
    size_t i = 0;
    while (i < line.length && strchr(",;|\" \t", line.start[i]))
        i++;
    return i == line.length;
}

/* Columns of remarks may follow the numbers, where a separator shows their extent. */
static bool is_row(rd_table *table, rd_span line, char separator, int least_columns)
{
    int32_t n_written, n_numeric = 0;
    const int32_t count = split(table, line, separator, &n_written);
    if (count > RD_MAX_COLUMNS || is_missing(table->fields[0]))
        return false;
    while (n_numeric < count && parse_field(table->fields[n_numeric], &table->row[n_numeric]))
        n_numeric++;
    if (n_numeric < least_columns || (n_numeric < count && separator == ' '))
        return false;
    if (n_numeric < count && rd_parse_real(table->fields[n_numeric].start, '.', &(double){0}))
        n_numeric++; /* a spoilt number, to be refused, rather than a remark */
    const int32_t n_headings = split(table, table->header, separator, &(int32_t){0});
    const bool ends_with_gaps = n_headings > count && n_headings <= n_written && n_headings <= RD_MAX_COLUMNS;
    table->separator = separator;
    table->n_columns = ends_with_gaps ? n_headings : count;
    table->n_numeric = n_numeric < count ? n_numeric : table->n_columns;
    return true;
}

static bool is_number(rd_span field)
{
    double number;
    return parse_field(field, &number) && !isnan(number);
}

static bool holds_any(rd_span field, const char *characters)
{
    while (*characters && !memchr(field.start, *characters, field.length))
        characters++;
    return *characters;
}

/* A spoilt first row must not pass for a heading. A heading may well number its columns: time, 1, 2. */
static bool header_looks_like_a_row(rd_table *table)
{
    int32_t count;
    split(table, table->header, table->separator, &count);
    if (count != table->n_columns || starts_remark(table->header.start))
        return false;
    bool rest_are_numbers = true;
    bool has_values = is_missing(table->fields[0]) || holds_any(table->fields[0], "#0123456789");
    for (int32_t k = 1; k < table->n_numeric; k++) {
        rest_are_numbers = rest_are_numbers && is_number(table->fields[k]);
        has_values = has_values || holds_any(table->fields[k], ".,");
    }
    return is_number(table->fields[0]) || (rest_are_numbers && has_values);
}

static void find_first_row(rd_table *table, int least_columns)
{
    rd_text *text = table->text;
    const char *first_digit = NULL;
    do {
        const rd_span line = current_line(text, false);
        for (const char *separator = ";|, "; *separator; separator++)
            if (is_row(table, line, *separator, least_columns))
                return;
        if (!is_blank_row(current_line(text, true)))
            table->header = current_line(text, true);
        if (!first_digit && rd_is_digit(line.start[*line.start == '"']))
            first_digit = line.start;
    } while (rd_text_next_line(text));
    text->at = first_digit ? first_digit : text->at;
    rd_text_fail_expecting(text, least_columns == 2
                                     ? "a row of 2 to 4096 plain numbers, without dates or units"
                                     : "a grid's header, or a row of x, y and z");
}

rd_table *rd_table_start(rd_text *text, int least_columns)
{
    rd_table *table = rd_allocate(1, sizeof *table);
    if (!table) {
        rd_text_adopt(text, RD_ERROR_MEMORY);
        return NULL;
    }
    table->text = text;
    table->header.start = text->at;
    find_first_row(table, least_columns);
    if (rd_text_ok(text) && header_looks_like_a_row(table)) {
        text->at = table->header.start;
        rd_text_fail_expecting(text, "a row of numbers or a heading");
    }
    if (rd_text_ok(text))
        return table;
    rd_free(table);
    return NULL;
}

static bool may_group_thousands(rd_span field, const char *mark)
{
    const char *first = field.start + !rd_is_digit(*field.start);
    return mark > first && mark - first <= 3 && *first != '0' && field.start + field.length - mark == 4 &&
           rd_is_digit(mark[1]) && rd_is_digit(mark[2]) && rd_is_digit(mark[3]);
}

/* Commas are expected as decimal marks between semicolons, and points elsewhere. */
static void watch_decimal_mark(rd_table *table, rd_span field)
{
    const char *mark = field.start;
    while (mark < field.start + field.length && *mark != '.' && *mark != ',')
        mark++;
    if (mark == field.start + field.length)
        return;
    if (table->decimal_mark && *mark != table->decimal_mark)
        rd_text_fail(
            table->text, RD_ERROR_FORMAT,
            "%.*s has '%c' where earlier numbers have '%c': use one decimal mark, and none for thousands",
            (int)field.length, field.start, *mark, table->decimal_mark);
    table->decimal_mark = *mark;
    if ((*mark == ',') == (table->separator == ';') || !may_group_thousands(field, mark))
        table->settled = true;
    else if (!table->doubtful)
        table->doubtful = field.start;
}

static void parse_row(rd_table *table, rd_span line)
{
    int32_t n_written;
    const int32_t count = split(table, line, table->separator, &n_written);
    if (count > table->n_columns || n_written < table->n_columns)
        rd_text_fail(table->text, RD_ERROR_FORMAT, "this row has %d values, but the first has %d", count,
                     table->n_columns);
    for (int32_t k = 0; k < table->n_columns && rd_text_ok(table->text); k++) {
        if (k >= table->n_numeric) {
            table->row[k] = NAN;
        } else if (parse_field(table->fields[k], &table->row[k]) && !isinf(table->row[k])) {
            watch_decimal_mark(table, table->fields[k]);
        } else {
            table->text->at = table->fields[k].start;
            rd_text_fail_expecting(table->text, "a finite number");
        }
    }
}

bool rd_table_next_row(rd_table *table)
{
    rd_text *text = table->text;
    while (!table->started || rd_text_next_line(text)) {
        table->started = true;
        const rd_span line = current_line(text, false);
        if (!is_blank_row(line)) {
            parse_row(table, line);
            return rd_text_ok(text);
        }
    }
    if (rd_text_ok(text) && table->doubtful && !table->settled) {
        text->at = table->doubtful;
        rd_text_fail(text, RD_ERROR_FORMAT,
                     "the '%c' in %.*s may mark decimals or thousands: save with decimal points and commas "
                     "between values",
                     table->decimal_mark, (int)strspn(text->at, "+-.,0123456789"), text->at);
    }
    return false;
}

bool rd_table_split_header(rd_table *table)
{
    rd_span header = table->header;
    if (header.length > 0 && (*header.start == '#' || *header.start == '%'))
        header = (rd_span){header.start + 1, header.length - 1};
    const char separators[] = {table->separator, '\t', WIDE_GAP};
    int32_t n_written;
    for (size_t k = 0; k < sizeof separators; k++)
        if (split(table, header, separators[k], &n_written) == table->n_columns)
            return true;
    return false;
}
