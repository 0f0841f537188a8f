#include "support.h"

#include "base/memory.h"

#include <stdio.h>

START_TEST(every_status_has_a_name)
{
    for (rd_status status = RD_OK; status <= RD_ERROR_CANCELLED; status++)
        ck_assert_str_ne(rd_status_name(status), "unknown status");
    ck_assert_str_eq(rd_status_name(-1), "unknown status");
    ck_assert_str_eq(rd_status_name(1000), "unknown status");
}
END_TEST

START_TEST(both_forms_of_the_version_agree)
{
    const int number = rd_version_number();
    char text[40];
    (void)snprintf(text, sizeof text, "%d.%d.%d", number / 10000, number / 100 % 100, number % 100);
    ck_assert_str_eq(rd_version_string(), text);
}
END_TEST

START_TEST(a_message_can_quote_the_last_one)
{
    rd_set_message("inner");
    ASSERT_FAILS(RD_FAIL(RD_ERROR_IO, "outer: %s", rd_error_message()), RD_ERROR_IO, "outer: inner");
}
END_TEST

static rd_status allocate_aligned(void *context)
{
    (void)context;
    double *block;
    RD_ALLOCATE(block, 3);
    ck_assert((uintptr_t)block % 64 == 0 && block[2] == 0);
    rd_free(block);
    return RD_OK;
}

START_TEST(allocation_is_aligned_and_fails_cleanly)
{
    fail_each_allocation(allocate_aligned, NULL);
    ck_assert_ptr_null(rd_allocate(SIZE_MAX / 2, 4));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_status_has_a_name);
    tcase_add_test(tests, both_forms_of_the_version_agree);
    tcase_add_test(tests, a_message_can_quote_the_last_one);
    tcase_add_test(tests, allocation_is_aligned_and_fails_cleanly);
}
