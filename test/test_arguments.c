/* Calls every function of the headers with sound arguments, then with each one spoilt in turn. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for feenableexcept */
#include "host.h"

#include <fenv.h>
#include <stdio.h>

enum { MOST_PARAMETERS = 12, ARRAY_SIZE = 2048, NO_STATUS = -1 };

typedef union {
    void *pointer;
    int64_t integer;
    double real;
} argument;

typedef struct {
    const char *type, *name;
} parameter;

typedef struct {
    const char *name;
    rd_status (*call)(const argument *);
    int n_parameters;
    parameter parameters[MOST_PARAMETERS];
} public_function;

typedef struct {
    const char *type;
    rd_status (*destroy)(const argument *);
} handle_type;

#include "calls.inc" /* from tools/bind/calls.py */

enum {
    N_FUNCTIONS = sizeof functions / sizeof *functions,
    N_HANDLE_TYPES = sizeof handle_types / sizeof *handle_types
};

/* One call's arguments, and all that they point to. */
typedef struct {
    const public_function *function;
    argument arguments[MOST_PARAMETERS];
    union {
        double reals[ARRAY_SIZE];
        int64_t longs[ARRAY_SIZE];
        int32_t ints[ARRAY_SIZE];
        const char *names[ARRAY_SIZE];
        void *handle;
    } arrays[MOST_PARAMETERS];
    test_host host;
} trial;

static bool has(const char *text, const char *words)
{
    return strstr(text, words) != NULL;
}

static bool is(const char *text, const char *words)
{
    return strcmp(text, words) == 0;
}

static const handle_type *handle_type_of(const parameter *p)
{
    for (int k = 0; k < N_HANDLE_TYPES; k++)
        if (has(p->type, handle_types[k].type))
            return &handle_types[k];
    return NULL;
}

static const char *file_of(const char *name, const char *text)
{
    FILE *file = fopen(scratch_path(name), "w");
    ASSERT(file && fputs(text, file) >= 0 && fclose(file) == 0, "cannot write %s", name);
    return scratch_path(name);
}

static const char *sound_path(const char *function)
{
    if (has(function, "raster"))
        return file_of("grid.asc", "ncols 2\nnrows 2\nxllcenter 0\nyllcenter 0\ncellsize 1\n0 1\n2 3\n");
    if (has(function, "series"))
        return file_of("series.txt", "0 1\n1 2\n");
    if (has(function, "mesh_read"))
        return file_of("mesh.2dm", "MESH2D\nE3T 1 1 2 3 1\nND 1 0 0 0\nND 2 1 0 0\nND 3 0 1 0\n");
    return scratch_path(has(function, "pvd") ? "run.pvd" : "output");
}

static const char *sound_string(const char *function, const char *name)
{
    if (is(name, "path"))
        return sound_path(function);
    if (is(name, "kind") || is(name, "method") || has(function, "_set_numerical") ||
        has(function, "_set_instr"))
        return "auto";
    if (is(name, "variables"))
        return "conserved";
    return has(function, "envelope") ? "max_depth" : is(name, "second") ? "right" : "left";
}

static int64_t sound_integer(const char *name)
{
    if (is(name, "dim"))
        return 2;
    return is(name, "variable") || is(name, "column") || is(name, "rank") || is(name, "first") ? 0 : 1;
}

static rd_stepper *running_stepper(trial *job)
{
    rd_stepper *stepper = job->host.stepper;
    ASSERT_OK(rd_stepper_add_gauge(stepper, has(job->function->name, "add") ? "first" : "left",
                                   (double[]){0.1, 0.5}));
    ASSERT_OK(rd_stepper_track_envelopes(stepper, 0, 0));
    ASSERT_OK(rd_stepper_record_fluxes(stepper, true));
    ASSERT_OK(rd_stepper_step(stepper));
    if (has(job->function->name, "load"))
        ASSERT_OK(rd_stepper_save(stepper, sound_path("")));
    return stepper;
}

/* Takes a handle from the host, after destroying those that would refuse changes to it. */
static void *core_handle(trial *job, const char *type)
{
    test_host *host = &job->host;
    if (has(type, "rd_stepper"))
        return running_stepper(job);
    rd_stepper_destroy(&host->stepper);
    if (has(type, "rd_scheme"))
        return host->scheme;
    rd_scheme_destroy(&host->scheme);
    if (has(type, "rd_model"))
        return host->model;
    if (has(type, "rd_space"))
        return host->space;
    rd_space_destroy(&host->space);
    ASSERT(has(type, "rd_mesh"), "teach this test to make a %s", type);
    return host->mesh;
}

static int32_t reduce_alone(int32_t operation, int64_t n, double *values, void *context)
{
    return (void)operation, (void)n, (void)values, (void)context, RD_CALLBACK_OK;
}

static int32_t wait_alone(void *context)
{
    return (void)context, RD_CALLBACK_OK;
}

/* A handle that the host does not own goes to `made`. */
static void *sound_handle(trial *job, const char *type, void *made)
{
    if (has(type, "rd_flux"))
        ASSERT_OK(rd_flux_create_element(2, 1, made));
    else if (has(type, "rd_dec"))
        ASSERT_OK(rd_dec_create(1, 2, stub_rd_dec_fn, NULL, NULL, made));
    else if (has(type, "rd_team"))
        ASSERT_OK(rd_team_create(0, 1, reduce_alone, stub_rd_post_fn, wait_alone, NULL, NULL, made));
    else if (has(type, "rd_pvd"))
        ASSERT_OK(rd_pvd_create(sound_path("pvd"), made));
    else if (has(type, "rd_raster"))
        ASSERT_OK(rd_raster_read(sound_path("raster"), made));
    else if (has(type, "rd_series"))
        ASSERT_OK(rd_series_read(sound_path("series"), made));
    else if (has(type, "rd_recovery"))
        ASSERT_OK(rd_stepper_recover_fluxes(running_stepper(job), RD_FLUXES_LAST, made));
    else
        return core_handle(job, type);
    return *(void **)made;
}

static void fill_array(trial *job, int k, double real, int64_t integer)
{
    const parameter *p = &job->function->parameters[k];
    for (int i = 0; i < ARRAY_SIZE; i++)
        if (has(p->type, "*const"))
            job->arrays[k].names[i] = integer == 1 ? "left" : NULL;
        else if (has(p->type, "double"))
            job->arrays[k].reals[i] = real;
        else if (has(p->type, "int64_t"))
            job->arrays[k].longs[i] = integer;
        else
            job->arrays[k].ints[i] = (int32_t)integer;
}

static argument sound_argument(trial *job, int k)
{
    const parameter *p = &job->function->parameters[k];
    job->arrays[k].handle = NULL;
    if (is(p->type, "double"))
        return (argument){.real = is(p->name, "gamma") ? 1.4 : 0.125};
    if (is(p->type, "int32_t") || is(p->type, "int64_t") || is(p->type, "rd_status"))
        return (argument){.integer = sound_integer(p->name)};
    if (is(p->type, "const char *"))
        return (argument){(void *)sound_string(job->function->name, p->name)};
    if (is(p->type, "void *"))
        return (argument){NULL};
    if (handle_type_of(p) && !has(p->type, "**"))
        return (argument){sound_handle(job, p->type, &job->arrays[k].handle)};
    if (!has(p->type, "**"))
        fill_array(job, k, is(p->name, "upper") ? 1 : 0.25, 1);
    return (argument){&job->arrays[k]};
}

static void prepare(trial *job, const public_function *function)
{
    job->function = function;
    ASSERT_OK(open_host(&job->host, &tour[0]));
    for (int k = 0; k < function->n_parameters; k++)
        job->arguments[k] = sound_argument(job, k);
}

static void clean_up(trial *job)
{
    for (int k = 0; k < job->function->n_parameters; k++) {
        const handle_type *type = handle_type_of(&job->function->parameters[k]);
        if (type)
            (void)type->destroy(&(argument){&job->arrays[k].handle});
    }
    close_host(&job->host);
}

typedef enum { UNSPOILT, MAY_PASS, MUST_FAIL } verdict;

/* A count that exceeds its array cannot be detected, and any other huge number must be. */
static verdict spoil_integer(const parameter *p, int way, argument *value)
{
    const bool wide = is(p->type, "int64_t"), counts = wide || strncmp(p->name, "n_", 2) == 0;
    const int64_t values[] = {-1, wide ? INT64_MIN : INT32_MIN, 0, INT32_MAX};
    if (way > (counts ? 2 : 3) || is(p->type, "rd_status"))
        return UNSPOILT;
    value->integer = values[way];
    const bool any = has("seed continuous hold record status", p->name) && !is(p->name, "n");
    const bool capped = is(p->name, "cells") && values[way] > 0;
    return any || capped || values[way] == 0 ? MAY_PASS : MUST_FAIL;
}

static verdict spoil_pointer(trial *job, int k, int way)
{
    const parameter *p = &job->function->parameters[k];
    const bool reads = has(p->type, "const") && !has(p->type, "**") && !handle_type_of(p);
    if (way == 0) {
        job->arguments[k].pointer = NULL;
        return handle_type_of(p) || is(p->type, "const char *") ? (is(p->name, "kind") ? MAY_PASS : MUST_FAIL)
                                                                : MAY_PASS;
    }
    if (!reads || way > 2 || (way == 2 && is(p->type, "const char *")))
        return UNSPOILT;
    if (is(p->type, "const char *"))
        job->arguments[k].pointer = "";
    else if (way == 1)
        fill_array(job, k, NAN, -1);
    else
        fill_array(job, k, HUGE_VAL, is(p->name, "sizes") ? 0 : INT64_MAX);
    return MAY_PASS;
}

static verdict spoil(trial *job, int k, int way)
{
    const parameter *p = &job->function->parameters[k];
    const double reals[] = {NAN, -HUGE_VAL, HUGE_VAL, -1};
    if (has(p->type, "*") || has(p->type, "_fn"))
        return spoil_pointer(job, k, way);
    if (!is(p->type, "double"))
        return spoil_integer(p, way, &job->arguments[k]);
    if (way > 3)
        return UNSPOILT;
    job->arguments[k].real = reals[way];
    return way < 2 ? MUST_FAIL : MAY_PASS;
}

static void judge(const trial *job, const char *name, int way, verdict expected)
{
    rd_set_message("%s", "");
    const rd_status status = job->function->call(job->arguments);
    if (status == NO_STATUS)
        return;
    ASSERT(status != RD_OK || expected != MUST_FAIL, "%s accepts a bad %s (way %d)", job->function->name,
           name, way);
    ASSERT(status == RD_OK || (*rd_error_message() && !has(rd_status_name(status), "unknown")),
           "%s gives %d and \"%s\" for a bad %s (way %d)", job->function->name, status, rd_error_message(),
           name, way);
}

static void set_traps(bool on)
{
#ifdef __GLIBC__
    (void)feclearexcept(FE_ALL_EXCEPT);
    (void)(on ? feenableexcept : fedisableexcept)(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
#else
    (void)on;
#endif
}

START_TEST(a_function_survives_bad_arguments)
{
    static trial job;
    const public_function *function = &functions[_i];
    prepare(&job, function);
    set_traps(true);
    const rd_status status = function->call(job.arguments);
    set_traps(false);
    ASSERT(status != RD_ERROR_MEMORY, "%s: %s", function->name, rd_error_message());
    clean_up(&job);
    for (int k = 0; k < function->n_parameters; k++)
        for (int way = 0, spoilt = true; spoilt; way++) {
            prepare(&job, function);
            const verdict expected = spoil(&job, k, way);
            spoilt = expected != UNSPOILT;
            if (spoilt)
                judge(&job, function->parameters[k].name, way, expected);
            clean_up(&job);
        }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_function_survives_bad_arguments, 0, N_FUNCTIONS);
}
