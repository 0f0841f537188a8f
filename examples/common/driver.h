/* What the examples and benchmarks share: options, failures, progress and final figures. */
#ifndef RD_EXAMPLES_DRIVER_H
#define RD_EXAMPLES_DRIVER_H

#include <rd/rd.h>

#include <stdbool.h>

/* Set one pointer; what it holds is the default. A list ends with {0}:
 *
 *     int64_t cells = 100;
 *     parse_options(argc, argv, "What it shows.", (option[]){{"cells", "per side", .integer = &cells}, {0}});
 */
typedef struct {
    const char *name, *help;
    int64_t *integer;
    int32_t *small;
    double *real;
    const char **text;
    bool *flag; /* --name and --no-name */
} option;

/* Takes --name value and --name=value. Exits after --help, and on a mistake. */
void parse_options(int argc, char **argv, const char *about, const option *options);

/* Exits with the library's message unless the status is RD_OK. */
void check(rd_status status);
/* Zeroed; exits if memory runs out. */
void *allocate(int64_t count, int64_t size);
/* folder/name, after making the folder. Valid until the next call. */
const char *output_path(const char *folder, const char *name);

/* A bar and a note on standard error, if that is a terminal, ten times a second at most. */
void show_progress(double fraction, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* A line "name: value" on standard output. */
void report(const char *name, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Of the wall clock, from an arbitrary start. */
double seconds(void);

#endif
