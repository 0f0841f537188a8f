#include "io/output_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <locale.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct rd_output {
    FILE *stream;
    int error; /* the first errno */
    char target[PATH_MAX];
    char temporary[PATH_MAX + 64]; /* empty when writing in place */
};

static void note_failure(rd_output *out, bool failed)
{
    if (failed && !out->error)
        out->error = errno ? errno : EIO;
}

void rd_output_bytes(rd_output *out, const void *bytes, size_t size)
{
    note_failure(out, !out->error && fwrite(bytes, 1, size, out->stream) != size);
}

void rd_output_print(rd_output *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    note_failure(out, !out->error && vfprintf(out->stream, format, arguments) < 0);
    va_end(arguments);
}

void rd_output_xml(rd_output *out, const char *text)
{
    for (; *text; text++)
        if (strchr("<>&\"'", *text))
            rd_output_print(out, "&#%d;", *text);
        else
            rd_output_bytes(out, text, 1);
}

/* The bytes in the character at `text`, or zero if it is malformed or one that XML forbids. */
static int character_length(const unsigned char *text)
{
    static const uint32_t least[] = {0, ' ', 0x80, 0x800, 0x10000};
    const int length = text[0] < 0x80 ? 1 : text[0] < 0xC0 ? 0 : text[0] < 0xE0 ? 2 : text[0] < 0xF0 ? 3 : 4;
    uint32_t code = length == 1 ? text[0] : text[0] & 0xFFU >> length;
    for (int k = 1; k < length; k++) {
        if (text[k] >> 6 != 2)
            return 0;
        code = code << 6 | (text[k] & 0x3FU);
    }
    const bool forbidden = code > 0x10FFFF || code >> 11 == 0xD800 >> 11 || code >> 1 == 0xFFFE >> 1;
    return code < least[length] || forbidden ? 0 : length;
}

rd_status rd_check_text(const char *text, const char *what)
{
    RD_REQUIRE(text && *text, "%s is null or empty", what);
    for (size_t at = 0, length; text[at]; at += length) {
        length = character_length((const unsigned char *)text + at);
        RD_REQUIRE(length > 0, "%s has a control character or bad UTF-8 at byte %zu", what, at);
    }
    return RD_OK;
}

static int open_temporary(rd_output *out)
{
    const char *slash = strrchr(out->target, '/');
    const int folder_length = slash ? (int)(slash + 1 - out->target) : 0;
    for (int attempt = 0;; attempt++) {
        (void)snprintf(out->temporary, sizeof out->temporary, "%.*s.librd-%ld-%d.part", folder_length,
                       out->target, (long)getpid(), attempt);
        const int descriptor = open(out->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0 || errno != EEXIST)
            return descriptor;
    }
}

/* An existing file keeps its permissions, and a link to it stays a link. */
static int open_descriptor(rd_output *out, const char *path)
{
    struct stat old;
    if (stat(path, &old) != 0) {
        if (errno != ENOENT)
            return -1;
        (void)snprintf(out->target, sizeof out->target, "%s", path);
        return open_temporary(out);
    }
    if (!S_ISREG(old.st_mode))
        return open(path, O_WRONLY | O_CLOEXEC);
    if (access(path, W_OK) != 0 || !realpath(path, out->target))
        return -1;
    const int descriptor = open_temporary(out);
    if (descriptor >= 0)
        (void)fchmod(descriptor, old.st_mode & 0777);
    return descriptor;
}

static void finish(rd_output *out, bool keep)
{
    const bool in_place = !out->temporary[0];
    if (out->stream) {
        note_failure(out, fflush(out->stream) != 0);
        note_failure(out, keep && !in_place && fsync(fileno(out->stream)) != 0 && errno != EINVAL);
        note_failure(out, fclose(out->stream) != 0);
    }
    if (in_place)
        return;
    note_failure(out, keep && !out->error && rename(out->temporary, out->target) != 0);
    if (!keep || out->error)
        (void)unlink(out->temporary);
}

static rd_status write_file(const char *path, rd_status (*fill)(rd_output *, const void *),
                            const void *context)
{
    rd_output out = {0};
    rd_status status = RD_OK;
    const int descriptor = open_descriptor(&out, path);
    note_failure(&out, descriptor < 0);
    if (descriptor >= 0) {
        out.stream = fdopen(descriptor, "wb");
        note_failure(&out, !out.stream);
        if (out.stream)
            status = fill(&out, context);
        else
            (void)close(descriptor);
        finish(&out, status == RD_OK);
    }
    if (status != RD_OK || !out.error)
        return status;
    char reason[128] = "unknown error";
    (void)strerror_r(out.error, reason, sizeof reason);
    return RD_FAIL(RD_ERROR_IO, "cannot write %s: %s", path, reason);
}

rd_status rd_output_file(const char *path, rd_status (*fill)(rd_output *out, const void *context),
                         const void *context)
{
    RD_REQUIRE(path && *path, "the path to write is null or empty");
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return RD_FAIL(RD_ERROR_MEMORY, "out of memory for a locale");
    locale_t hosts = uselocale(plain);
    const rd_status status = write_file(path, fill, context);
    uselocale(hosts);
    freelocale(plain);
    return status;
}
