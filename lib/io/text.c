/* Moving through a text by lines and words, and failing with the place. */
#include "io/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_QUOTE = 40 };

static bool is_line_end(char c)
{
    return c == '\n' || c == '\r';
}

/* Counted only on failure, so that reading pays nothing for it. The end belongs to the last line. */
static size_t line_number(const rd_text *text)
{
    size_t line = 1;
    for (const char *c = text->begin; c < text->at && c + 1 < text->end; c++)
        line += *c == '\n' || (*c == '\r' && !is_line_end(c[1]));
    return line;
}

bool rd_text_adopt(rd_text *text, rd_status status)
{
    if (status != RD_OK && rd_text_ok(text)) {
        text->status = status;
        text->at = text->end;
    }
    return rd_text_ok(text);
}

void rd_text_fail(rd_text *text, rd_status status, const char *format, ...)
{
    if (!rd_text_ok(text))
        return;
    char cause[RD_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (text->binary)
        rd_set_message("%s, byte %td: %s", text->path, text->at - text->begin, cause);
    else
        rd_set_message("%s:%zu: %s", text->path, line_number(text), cause);
    rd_text_adopt(text, status);
}

void rd_text_fail_expecting(rd_text *text, const char *what)
{
    if (rd_text_line_ended(text)) {
        rd_text_fail(text, RD_ERROR_FORMAT, "expected %s, but the %s ends", what,
                     text->at == text->end ? "file" : "line");
        return;
    }
    char quote[LONGEST_QUOTE + 1] = {0};
    for (int i = 0; i < LONGEST_QUOTE && text->at + i < text->end && !is_line_end(text->at[i]); i++) {
        const char c = text->at[i];
        quote[i] = (char)(rd_is_blank(c) ? ' ' : c >= ' ' && c <= '~' ? c : '?');
    }
    rd_text_fail(text, RD_ERROR_FORMAT, "expected %s, found \"%s\"", what, quote);
}

static bool is_hard_space(const char *c)
{
    return c[0] == '\xC2' && c[1] == '\xA0';
}

bool rd_text_line_ended(rd_text *text)
{
    const char *c = text->at;
    while (rd_is_blank(*c) || is_hard_space(c))
        c += rd_is_blank(*c) ? 1 : 2;
    text->at = c;
    return c == text->end || is_line_end(*c) || (text->comment && *c == text->comment);
}

static void go_to_line_end(rd_text *text)
{
    const char *c = text->at;
    while (c < text->end && !is_line_end(*c))
        c++;
    text->at = c;
}

bool rd_text_more(rd_text *text)
{
    while (rd_text_line_ended(text)) {
        go_to_line_end(text);
        if (text->at == text->end)
            return false;
        text->at++;
    }
    return true;
}

bool rd_text_next_line(rd_text *text)
{
    go_to_line_end(text);
    return rd_text_more(text);
}

rd_span rd_span_trim(rd_span span)
{
    for (size_t before = SIZE_MAX; span.length > 0 && span.length != before;) {
        before = span.length;
        const size_t front = span.length > 1 && is_hard_space(span.start) ? 2 : rd_is_blank(*span.start);
        span = (rd_span){span.start + front, span.length - front};
        if (span.length > 1 && is_hard_space(span.start + span.length - 2))
            span.length -= 2;
        else if (span.length > 0 && rd_is_blank(span.start[span.length - 1]))
            span.length--;
    }
    return span;
}

rd_span rd_text_rest_of_line(rd_text *text)
{
    const char *start = text->at;
    go_to_line_end(text);
    return rd_span_trim((rd_span){start, (size_t)(text->at - start)});
}

rd_span rd_text_word(rd_text *text)
{
    if (rd_text_line_ended(text))
        return (rd_span){text->at, 0};
    const char *start = text->at, *c = start + 1;
    while (c < text->end && !rd_is_blank(*c) && !is_line_end(*c) && *c != '=' && !is_hard_space(c))
        c++;
    text->at = c;
    return (rd_span){start, (size_t)(c - start)};
}

rd_span rd_text_name(rd_text *text)
{
    const rd_span rest = rd_text_rest_of_line(text);
    const char *closing =
        rest.length > 1 && *rest.start == '"' ? memchr(rest.start + 1, '"', rest.length - 1) : NULL;
    return closing ? (rd_span){rest.start + 1, (size_t)(closing - rest.start - 1)} : rest;
}

static int lower_case(char c)
{
    return rd_is_letter(c) ? c | ('a' ^ 'A') : c;
}

bool rd_span_is(rd_span span, const char *word)
{
    size_t i = 0;
    while (i < span.length && word[i] && lower_case(span.start[i]) == lower_case(word[i]))
        i++;
    return i == span.length && !word[i];
}
