/* Reads numbers, the same in every locale. */
#include "io/text.h"
#include "mesh/build.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EXACT_POWER = 22, SAFE_DIGITS = 18, KEPT_DIGITS = 780, HUGE_EXPONENT = 100000 };

typedef struct {
    const char *start, *end; /* of the digits, with the decimal mark among them */
    int64_t n_digits, exponent;
    uint64_t digits; /* wraps when there are too many */
} decimal;

static const char *scan_digits(const char *c, decimal *number)
{
    const char *start = c;
    uint64_t digits = number->digits;
    for (; rd_is_digit(*c); c++)
        digits = 10 * digits + (uint64_t)(*c - '0');
    number->digits = digits;
    number->n_digits += c - start;
    return c;
}

static const char *scan_exponent(const char *c, decimal *number)
{
    if (*c != 'e' && *c != 'E' && *c != 'd' && *c != 'D')
        return c;
    const char *digit = c + 1 + (c[1] == '+' || c[1] == '-');
    if (!rd_is_digit(*digit))
        return c;
    int64_t exponent = 0;
    for (; rd_is_digit(*digit); digit++)
        exponent = exponent < HUGE_EXPONENT ? 10 * exponent + (*digit - '0') : exponent;
    number->exponent += c[1] == '-' ? -exponent : exponent;
    return digit;
}

/* strtod does not depend on the locale once the decimal mark is gone. No tie needs more than KEPT_DIGITS. */
static double round_with_strtod(const decimal *number)
{
    char plain[KEPT_DIGITS + 16], *out = plain;
    int64_t exponent = number->exponent;
    *out++ = '0';
    for (const char *c = number->start; c < number->end; c++) {
        if (!rd_is_digit(*c) || (*c == '0' && out == plain + 1))
            continue;
        if (out < plain + KEPT_DIGITS) {
            *out++ = *c;
        } else {
            exponent++;
            if (*c != '0')
                out[-1] = '1';
        }
    }
    *out++ = 'e';
    *out++ = exponent < 0 ? '-' : '+';
    const int64_t size = llabs(exponent) < 9999 ? llabs(exponent) : 9999;
    for (int64_t unit = 1000; unit > 0; unit /= 10)
        *out++ = (char)('0' + size / unit % 10);
    *out = '\0';
    return strtod(plain, NULL);
}

/* When the digits and the power of ten are both exact, one operation rounds correctly. */
static double round_decimal(const decimal *number)
{
    static const double powers[EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                   1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                   1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (FLT_EVAL_METHOD != 0 || number->n_digits > SAFE_DIGITS + 1 || number->digits >> DBL_MANT_DIG ||
        llabs(number->exponent) > EXACT_POWER)
        return round_with_strtod(number);
    const double digits = (double)number->digits;
    return number->exponent < 0 ? digits / powers[-number->exponent] : digits * powers[number->exponent];
}

static const char *parse_non_finite(const char *c, double sign, double *value)
{
    rd_span word = {c, 0};
    while (rd_is_letter(c[word.length]))
        word.length++;
    const bool is_nan = rd_span_is(word, "nan");
    *value = is_nan ? NAN : sign * INFINITY;
    return is_nan || rd_span_is(word, "inf") || rd_span_is(word, "infinity") ? c + word.length : NULL;
}

const char *rd_parse_real(const char *start, char decimal_mark, double *value)
{
    const bool typeset_minus = start[0] == '\xE2' && start[1] == '\x88' && start[2] == '\x92';
    const double sign = *start == '-' || typeset_minus ? -1 : 1;
    decimal number = {.start = start + (typeset_minus ? 3 : *start == '-' || *start == '+')};
    number.end = scan_digits(number.start, &number);
    if (*number.end == '.' || *number.end == decimal_mark) {
        const char *fraction = number.end + 1;
        number.end = scan_digits(fraction, &number);
        number.exponent = fraction - number.end;
    }
    if (number.n_digits == 0)
        return parse_non_finite(number.start, sign, value);
    const char *end = scan_exponent(number.end, &number);
    *value = sign * round_decimal(&number);
    return end;
}

static inline const char *next_token(rd_text *text)
{
    const char *c = text->at + (*text->at == ' ');
    if (rd_is_digit(*c))
        return c;
    if (text->flowing)
        rd_text_more(text);
    else
        rd_text_line_ended(text);
    return text->at;
}

/* A number must stand apart. Fortran lets a comma do that, and it is passed over. */
static inline bool end_token(rd_text *text, const char *end)
{
    const char c = *end;
    if (c != ' ' && c != '\n' && c != '\r' && c != '\t' && c != ',' && c != '!' && c != '=' && c != '\xC2' &&
        end != text->end && (!c || c != text->comment))
        return false;
    text->at = end + (c == ',');
    return true;
}

bool rd_text_try_integer(rd_text *text, int64_t *value)
{
    const char *start = next_token(text);
    decimal number = {0};
    const char *end = scan_digits(start + (*start == '-' || *start == '+'), &number);
    if (number.n_digits == 0 || number.n_digits > SAFE_DIGITS || !end_token(text, end))
        return false;
    *value = *start == '-' ? -(int64_t)number.digits : (int64_t)number.digits;
    return true;
}

bool rd_text_try_real(rd_text *text, double *value)
{
    const char *start = next_token(text);
    const char *end = rd_parse_real(start, text->decimal_comma ? ',' : '.', value);
    if (!end)
        return false;
    const bool may_be_decimal_comma =
        *end == ',' && rd_is_digit(end[1]) && !memchr(start, '.', (size_t)(end - start));
    return !may_be_decimal_comma && end_token(text, end);
}

int64_t rd_text_integer(rd_text *text, const char *what)
{
    int64_t value = 0;
    if (!rd_text_try_integer(text, &value))
        rd_text_fail_expecting(text, what);
    return value;
}

double rd_text_real(rd_text *text, const char *what)
{
    double value;
    if (rd_text_try_real(text, &value))
        return value;
    const char *end = rd_parse_real(next_token(text), '.', &value);
    if (end && *end == ',' && !text->decimal_comma)
        rd_text_fail(text, RD_ERROR_FORMAT, "the comma in %s may be a decimal mark: write decimal points",
                     what);
    rd_text_fail_expecting(text, what);
    return 0;
}

int32_t rd_text_check_count(rd_text *text, int64_t count, int64_t least_bytes, const char *items)
{
    if (count < 0)
        rd_text_fail(text, RD_ERROR_FORMAT, "the header claims %" PRId64 " %s", count, items);
    else if (count > (text->end - text->at + 1) / least_bytes)
        rd_text_fail(text, RD_ERROR_FORMAT, "the header claims %" PRId64 " %s, but only %td bytes follow",
                     count, items, text->end - text->at);
    else if (count > RD_MAX_CELLS)
        rd_text_fail(text, RD_ERROR_UNSUPPORTED, "%" PRId64 " %s pass the limit of %d", count, items,
                     RD_MAX_CELLS);
    return rd_text_ok(text) ? (int32_t)count : 0;
}

int32_t rd_text_count(rd_text *text, int64_t least_bytes, const char *items)
{
    int64_t count = 0;
    if (!rd_text_try_integer(text, &count)) {
        char what[80];
        (void)snprintf(what, sizeof what, "the number of %s", items);
        rd_text_fail_expecting(text, what);
    }
    return rd_text_check_count(text, count, least_bytes, items);
}
