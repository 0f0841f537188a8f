#include "driver.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static bool progress_shown;

static void clear_progress(void)
{
    if (progress_shown)
        (void)fputs("\r\033[K", stderr);
    progress_shown = false;
}

static _Noreturn void stop(const char *what, const char *why)
{
    clear_progress();
    (void)fprintf(stderr, "%s: %s\n", what, why);
    exit(EXIT_FAILURE);
}

void check(rd_status status)
{
    if (status != RD_OK)
        stop(rd_status_name(status), rd_error_message());
}

void *allocate(int64_t count, int64_t size)
{
    void *block = calloc(count == 0 ? 1 : (size_t)count, (size_t)size);
    if (!block)
        stop("cannot allocate", strerror(errno));
    return block;
}

const char *output_path(const char *folder, const char *name)
{
    static char path[4096];
    if (snprintf(path, sizeof path, "%s/%s", *folder ? folder : ".", name) >= (int)sizeof path)
        stop(folder, strerror(ENAMETOOLONG));
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(path, 0777) != 0 && errno != EEXIST)
            stop(path, strerror(errno));
        *slash = '/';
    }
    return path;
}

double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void show_progress(double fraction, const char *format, ...)
{
    static const char bar[] = "########################";
    static double last_time;
    if (seconds() < last_time + 0.1)
        return;
    last_time = seconds();
    if (!isatty(STDERR_FILENO))
        return;
    char note[48];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(note, sizeof note, format, arguments);
    va_end(arguments);
    const int width = sizeof bar - 1;
    const double done = fmin(fmax(fraction, 0), 1);
    (void)fprintf(stderr, "\r[%-*.*s] %3.0f%% %s\033[K", width, (int)(done * width), bar, 100 * done, note);
    progress_shown = true;
}

void report(const char *name, const char *format, ...)
{
    clear_progress();
    printf("%s: ", name);
    va_list arguments;
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
    printf("\n");
    (void)fflush(stdout);
}
