#include "support.h"

#include <ftw.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { PATH_SIZE = 4096, LIVE_PATHS = 8 };

static char scratch[PATH_SIZE];
static uint64_t random_state;
static atomic_long allocations_to_failure; /* zero: none fails */
static atomic_long n_allocations;

void fail_at(const char *file, int line, const char *format, ...)
{
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    ck_abort_msg("%s:%d: %s", file, line, text);
    abort();
}

void assert_near(const char *file, int line, const char *text, double value, double expected,
                 double tolerance)
{
    if (!(fabs(value - expected) <= tolerance))
        fail_at(file, line, "%s is %.17g, not %.17g within %g", text, value, expected, tolerance);
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap sets these names. */
void *__real_calloc(size_t count, size_t size);
void *__wrap_calloc(size_t count, size_t size);

void *__wrap_calloc(size_t count, size_t size)
{
    n_allocations++;
    if (allocations_to_failure > 0 && atomic_fetch_sub(&allocations_to_failure, 1) == 1)
        return NULL;
    return __real_calloc(count, size);
}
/* NOLINTEND(bugprone-reserved-identifier) */

long count_allocations(void)
{
    return n_allocations;
}

void fail_each_allocation(rd_status (*attempt)(void *context), void *context)
{
    for (long victim = 1;; victim++) {
        allocations_to_failure = victim;
        const rd_status status = attempt(context);
        const bool spared = atomic_exchange(&allocations_to_failure, 0) > 0;
        ASSERT(status == (spared ? RD_OK : RD_ERROR_MEMORY), "allocation %ld: %s (%s)", victim,
               rd_status_name(status), rd_error_message());
        if (spared)
            return;
    }
}

static const char *join(const char *folder, const char *name)
{
    static char paths[LIVE_PATHS][2 * PATH_SIZE];
    static unsigned next;
    char *path = paths[next++ % LIVE_PATHS];
    (void)snprintf(path, sizeof *paths, "%s/%s", folder, name);
    return path;
}

const char *scratch_path(const char *name)
{
    return join(scratch, name);
}

const char *data_path(const char *name)
{
    const char *folder = getenv("RD_TEST_DATA");
    const char *path = folder ? join(folder, name) : NULL;
    return path && access(path, R_OK) == 0 ? path : NULL;
}

double random_uniform(void)
{
    random_state = random_state * 6364136223846793005U + 1442695040888963407U;
    return (double)(random_state >> 11) * 0x1p-53;
}

static void reset(void)
{
    random_state = 1;
    allocations_to_failure = 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

int main(int argc, char **argv)
{
    const char *temporary = getenv("TMPDIR");
    (void)snprintf(scratch, sizeof scratch, "%s/librd-test-XXXXXX", temporary ? temporary : "/tmp");
    if (argc < 1 || !mkdtemp(scratch)) {
        perror(scratch);
        return EXIT_FAILURE;
    }
    const char *slash = strrchr(argv[0], '/');
    Suite *suite = suite_create(slash ? slash + 1 : argv[0]);
    TCase *tests = tcase_create("all");
    tcase_add_checked_fixture(tests, reset, NULL);
    add_tests(tests);
    suite_add_tcase(suite, tests);

    SRunner *runner = srunner_create(suite);
    srunner_set_fork_status(runner, CK_NOFORK); /* OpenMP's threads do not survive a fork */
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    (void)nftw(scratch, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
