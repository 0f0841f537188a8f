/* What the C tests share. A test file defines add_tests; support.c has main. */
#ifndef RD_TEST_SUPPORT_H
#define RD_TEST_SUPPORT_H

#include <rd/base.h>

#include <check.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

/* Calls tcase_add_test or tcase_add_loop_test for each test of the file. */
void add_tests(TCase *tests);

/* Unlike Check's own, these cost no system call when they hold, so they suit inner loops. */
#define ASSERT(condition, ...) ((condition) ? (void)0 : fail_at(__FILE__, __LINE__, __VA_ARGS__))
#define ASSERT_OK(call) assert_status(__FILE__, __LINE__, (call), RD_OK, "")
/* The call returns `status`, and the message holds `words`. */
#define ASSERT_FAILS(call, status, words) assert_status(__FILE__, __LINE__, (call), (status), (words))
#define ASSERT_NEAR(value, expected, tolerance)                                                              \
    assert_near(__FILE__, __LINE__, #value, (value), (expected), (tolerance))

_Noreturn void fail_at(const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void assert_near(const char *file, int line, const char *text, double value, double expected,
                 double tolerance);

/* Inline, so that static analysis knows that a failed call goes no further. */
static inline void assert_status(const char *file, int line, rd_status status, rd_status expected,
                                 const char *words)
{
    if (status != expected || !strstr(rd_error_message(), words))
        fail_at(file, line, "got %s (%s), expected %s (%s)", rd_status_name(status), rd_error_message(),
                rd_status_name(expected), words);
}

/* Runs `attempt` with its first allocation failing, then its second, and so on until it succeeds.
 * Each failure must come back as RD_ERROR_MEMORY; `make sanitize` finds what leaked. */
void fail_each_allocation(rd_status (*attempt)(void *context), void *context);
/* How many allocations the library has made so far. */
long count_allocations(void);

/* A name in a folder that is removed at the end. Valid for the next few calls. */
const char *scratch_path(const char *name);
/* A file under the Makefile's DATA, or null if it is not there. Valid for the next few calls. */
const char *data_path(const char *name);

/* Uniform in [0, 1), and the same sequence in every test. */
double random_uniform(void);

#endif
