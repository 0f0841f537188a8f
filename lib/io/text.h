/* A cursor over a file's content: the one place that decodes it, ends its lines and reads its numbers.
 *
 * Failure is sticky. The first one sets the message, with file and line, and moves the cursor to the end;
 * after it every read gives zero. A parser need only check `status` in its loops and before it acts. */
#ifndef RD_IO_TEXT_H
#define RD_IO_TEXT_H

#include "base/memory.h"

typedef struct {
    const char *path; /* borrowed, for messages */
    char *storage;
    const char *begin, *at, *end; /* a null byte follows the end */
    rd_status status;
    char comment;       /* starts a comment that runs to the end of its line; 0 for none */
    bool flowing;       /* a number may be on a later line */
    bool decimal_comma; /* 1,5 is a number */
    bool binary;        /* messages give bytes, since lines mean nothing */
} rd_text;

typedef struct {
    const char *start;
    size_t length;
} rd_span;

/* Loads a file as UTF-8 and goes to its first line that is not blank. Close it whatever the result. */
rd_status rd_text_open(const char *path, rd_text *text);
void rd_text_close(rd_text *text);
/* Names from files as UTF-8; bytes that are not UTF-8 already are taken as Latin-1. */
char *rd_span_copy(rd_span name);

#if defined(__GNUC__)
__attribute__((format(printf, 3, 4)))
#endif
void rd_text_fail(rd_text *text, rd_status status, const char *format, ...);
/* Fails, quoting what stands at the cursor. */
void rd_text_fail_expecting(rd_text *text, const char *what);
/* Makes a failure from elsewhere, whose message is set, this text's. True when all is well. */
bool rd_text_adopt(rd_text *text, rd_status status);

static inline bool rd_text_ok(const rd_text *text)
{
    return text->status == RD_OK;
}

static inline bool rd_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool rd_is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static inline bool rd_is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/* Skips blanks, and says whether the line has no more to read. */
bool rd_text_line_ended(rd_text *text);
/* Goes to the next thing to read, on this line or a later one. False at the end. */
bool rd_text_more(rd_text *text);
/* Drops the rest of the line, then as rd_text_more. */
bool rd_text_next_line(rd_text *text);
/* The rest of the line without its outer blanks; the cursor moves past it. */
rd_span rd_text_rest_of_line(rd_text *text);
/* Up to the next blank or "=". */
rd_span rd_text_word(rd_text *text);
/* The rest of the line, or what stands between quotes at its start. */
rd_span rd_text_name(rd_text *text);
rd_span rd_span_trim(rd_span span);
/* Ignores letter case. */
bool rd_span_is(rd_span span, const char *word);

/* Correctly rounded in any locale, with D exponents, NaN and infinity. Returns the number's end, or null. */
const char *rd_parse_real(const char *start, char decimal_mark, double *value);

/* These leave the cursor alone when no such number comes next. */
bool rd_text_try_integer(rd_text *text, int64_t *value);
bool rd_text_try_real(rd_text *text, double *value);
/* `what` completes "expected ...". */
int64_t rd_text_integer(rd_text *text, const char *what);
double rd_text_real(rd_text *text, const char *what);
/* Passes a count only if the rest of the file has room for as many items of `least_bytes`. */
int32_t rd_text_check_count(rd_text *text, int64_t count, int64_t least_bytes, const char *items);
int32_t rd_text_count(rd_text *text, int64_t least_bytes, const char *items);

#endif
