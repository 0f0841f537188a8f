#include "driver.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void print_option(const option *o)
{
    char usage[64];
    const char *value = o->flag ? "" : o->text ? " TEXT" : o->real ? " X" : " N";
    (void)snprintf(usage, sizeof usage, "--%s%s%s", o->flag && *o->flag ? "[no-]" : "", o->name, value);
    printf("  %-22s %s", usage, o->help);
    if (o->integer || o->small)
        printf(" (%" PRId64 ")", o->integer ? *o->integer : *o->small);
    else if (o->real)
        printf(" (%g)", *o->real);
    else if (o->text && *o->text && **o->text)
        printf(" (%s)", *o->text);
    printf("\n");
}

static _Noreturn void print_help(const char *program, const char *about, const option *options)
{
    printf("Usage: %s [options]\n\n%s\n\nOptions (defaults):\n", program, about);
    for (const option *o = options; o->name; o++)
        print_option(o);
    exit(EXIT_SUCCESS);
}

static _Noreturn void refuse(const char *program, const char *argument, const char *problem)
{
    (void)fprintf(stderr, "%s: %s %s; see --help\n", program, argument, problem);
    exit(2);
}

static const option *find_option(const option *options, const char *argument, const char *prefix)
{
    if (strncmp(argument, prefix, strlen(prefix)) != 0)
        return NULL;
    const char *name = argument + strlen(prefix);
    for (const option *o = options; o->name; o++)
        if (strlen(o->name) == strcspn(name, "=") && strncmp(o->name, name, strlen(o->name)) == 0)
            return o;
    return NULL;
}

static bool set_value(const option *o, const char *text)
{
    if (o->text) {
        *o->text = text;
        return true;
    }
    char *end;
    errno = 0;
    if (o->real) {
        *o->real = strtod(text, &end);
        return end != text && !*end && isfinite(*o->real);
    }
    const int64_t value = strtoll(text, &end, 10);
    if (o->integer)
        *o->integer = value;
    else
        *o->small = (int32_t)value;
    return end != text && !*end && errno == 0 && (o->integer || *o->small == value);
}

void parse_options(int argc, char **argv, const char *about, const option *options)
{
    for (int k = 1; k < argc; k++)
        if (strcmp(argv[k], "--help") == 0 || strcmp(argv[k], "-h") == 0)
            print_help(argv[0], about, options);
    for (int k = 1; k < argc; k++) {
        const char *argument = argv[k], *equals = strchr(argument, '=');
        const option *plain = find_option(options, argument, "--");
        const option *o = plain ? plain : find_option(options, argument, "--no-");
        if (!o || (!plain && !o->flag))
            refuse(argv[0], argument, "is not an option");
        if (o->flag && equals)
            refuse(argv[0], argument, "takes no value");
        if (o->flag)
            *o->flag = plain != NULL;
        else if (!equals && k + 1 == argc)
            refuse(argv[0], argument, "needs a value");
        else if (!set_value(o, equals ? equals + 1 : argv[++k]))
            refuse(argv[0], argument, o->real ? "needs a finite number" : "needs a whole number");
    }
}
