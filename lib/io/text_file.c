/* Loads a file and turns its encoding into UTF-8. */
#include "io/text.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LARGEST_READ = 1 << 30 };

static rd_status fail_to_read(const char *path)
{
    char cause[128] = "unknown error";
    (void)strerror_r(errno, cause, sizeof cause);
    return RD_FAIL(RD_ERROR_IO, "cannot read %s: %s", path, cause);
}

static rd_status load(int file, rd_text *text)
{
    struct stat about;
    if (fstat(file, &about) != 0)
        return fail_to_read(text->path);
    if (!S_ISREG(about.st_mode))
        return RD_FAIL(RD_ERROR_IO, "cannot read %s: it is %s", text->path,
                       S_ISDIR(about.st_mode) ? "a folder" : "not a regular file");
    const size_t size = (size_t)about.st_size;
    RD_ALLOCATE(text->storage, size + 1);
    size_t done = 0;
    while (done < size) {
        const ssize_t count =
            read(file, text->storage + done, size - done < LARGEST_READ ? size - done : LARGEST_READ);
        if (count < 0 && errno != EINTR)
            return fail_to_read(text->path);
        if (count == 0)
            break;
        done += count > 0 ? (size_t)count : 0;
    }
    text->begin = text->storage;
    text->end = text->storage + done;
    return RD_OK;
}

static char *put_utf8(char *out, uint32_t code)
{
    static const unsigned leads[] = {0x00, 0xC0, 0xE0, 0xF0};
    const int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(leads[more] | code >> (6 * more));
    for (int k = more - 1; k >= 0; k--)
        *out++ = (char)(0x80 | (code >> (6 * k) & 0x3F));
    return out;
}

static rd_status convert_utf16(rd_text *text, int high_byte)
{
    const unsigned char *in = (const unsigned char *)text->begin;
    const size_t n_units = (size_t)(text->end - text->begin) / 2;
    char *converted;
    RD_ALLOCATE(converted, 3 * n_units + 1);
    char *out = converted;
    uint32_t previous = 0;
    for (size_t i = 0; i < n_units; i++) {
        const uint32_t unit = (uint32_t)in[2 * i + high_byte] << 8 | in[2 * i + 1 - high_byte];
        if ((unit & 0xFC00) == 0xDC00 && (previous & 0xFC00) == 0xD800)
            out = put_utf8(out, 0x10000 + ((previous & 0x3FF) << 10 | (unit & 0x3FF)));
        else if ((unit & 0xF800) != 0xD800)
            out = put_utf8(out, unit);
        previous = unit;
    }
    rd_free(text->storage);
    text->begin = text->storage = converted;
    text->end = out;
    return RD_OK;
}

static bool starts_with(const rd_text *text, const char *bytes)
{
    return strncmp(text->begin, bytes, strlen(bytes)) == 0;
}

/* Without a mark, UTF-16 shows in the zero beside each ASCII character. */
static bool has_zeros_at(const rd_text *text, int high_byte)
{
    const char *b = text->begin;
    return text->end - b >= 4 && !b[high_byte] && !b[high_byte + 2] && b[1 - high_byte] && b[3 - high_byte];
}

static rd_status decode(rd_text *text)
{
    if (starts_with(text, "\x1F\x8B") || starts_with(text, "PK\x03\x04"))
        return RD_FAIL(RD_ERROR_FORMAT, "%s is compressed or a workbook: unpack it, or save it as text",
                       text->path);
    if (starts_with(text, "\xFF\xFE") || has_zeros_at(text, 1))
        RD_TRY(convert_utf16(text, 1));
    else if (starts_with(text, "\xFE\xFF") || has_zeros_at(text, 0))
        RD_TRY(convert_utf16(text, 0));
    while (starts_with(text, "\xEF\xBB\xBF"))
        text->begin += 3;
    if (text->end > text->begin && text->end[-1] == '\x1A') /* the end-of-file mark of DOS */
        text->storage[--text->end - text->storage] = '\0';
    text->at = text->begin;
    return rd_text_more(text) ? RD_OK : RD_FAIL(RD_ERROR_FORMAT, "%s is empty", text->path);
}

rd_status rd_text_open(const char *path, rd_text *text)
{
    *text = (rd_text){.path = path};
    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK); /* a pipe must not hang the host */
    if (file < 0)
        return fail_to_read(path);
    const rd_status status = load(file, text);
    close(file);
    return status == RD_OK ? decode(text) : status;
}

void rd_text_close(rd_text *text)
{
    rd_free(text->storage);
    text->storage = NULL;
}

static bool is_utf8(rd_span span)
{
    int owed = 0;
    for (size_t i = 0; i < span.length; i++) {
        const unsigned char byte = (unsigned char)span.start[i];
        if (((byte & 0xC0) == 0x80) != (owed > 0) || byte == 0xC0 || byte == 0xC1 || byte > 0xF4)
            return false;
        owed = owed ? owed - 1 : (byte >= 0xC0) + (byte >= 0xE0) + (byte >= 0xF0);
    }
    return owed == 0;
}

char *rd_span_copy(rd_span name)
{
    char *copy = rd_allocate(2 * name.length + 1, 1), *out = copy;
    const bool as_it_is = is_utf8(name);
    for (size_t i = 0; copy && i < name.length; i++)
        if (as_it_is)
            *out++ = name.start[i];
        else
            out = put_utf8(out, (unsigned char)name.start[i]);
    return copy;
}
