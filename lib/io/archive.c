#include "io/archive.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { WORD = 8, HEAD_WORDS = 4, ESSENTIAL = 1, MOST_SECTIONS = 4096, BUFFER = 16384 };

static const char magic[WORD] = {'\x89', 'R', 'D', 'C', 'K', '\r', '\n', '\x1a'};

static uint64_t decode(const unsigned char *b)
{
    return (uint64_t)b[0] | (uint64_t)b[1] << 8 | (uint64_t)b[2] << 16 | (uint64_t)b[3] << 24 |
           (uint64_t)b[4] << 32 | (uint64_t)b[5] << 40 | (uint64_t)b[6] << 48 | (uint64_t)b[7] << 56;
}

/* Between this machine's byte order and the file's, either way. */
static void turn_words(void *words, int64_t count)
{
    for (unsigned char *at = words; count-- > 0; at += WORD) {
        const uint64_t word = decode(at);
        memcpy(at, &word, WORD);
    }
}

static int64_t item_size(rd_section_type type)
{
    return type == RD_BYTES ? 1 : WORD;
}

void rd_archive_init(rd_archive *archive)
{
    memset(archive, 0, sizeof *archive);
    for (int slice = 0; slice < 8; slice++)
        for (uint32_t byte = 0; byte < 256; byte++) {
            uint32_t crc = slice ? archive->table[slice - 1][byte] : byte;
            for (int bit = 0; bit < 8; bit++)
                crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320U : 0);
            archive->table[slice][byte] = crc;
        }
}

void rd_archive_close(rd_archive *archive)
{
    if (archive->in)
        (void)fclose(archive->in);
    rd_free(archive->sections);
}

static uint32_t add_word(const rd_archive *archive, uint32_t state, uint64_t word)
{
    word ^= state;
    state = 0;
    for (int k = 0; k < WORD; k++)
        state ^= archive->table[WORD - 1 - k][word >> 8 * k & 0xFF];
    return state;
}

uint32_t rd_archive_crc(const rd_archive *archive, uint32_t crc, const void *bytes, size_t size)
{
    const unsigned char *at = bytes;
    uint32_t state = ~crc;
    for (; size >= WORD; size -= WORD, at += WORD)
        state = add_word(archive, state, decode(at));
    for (; size > 0; size--)
        state = state >> 8 ^ archive->table[0][(state ^ *at++) & 0xFF];
    return ~state;
}

uint32_t rd_archive_crc_words(const rd_archive *archive, uint32_t crc, const int64_t *words, int count)
{
    for (int k = 0; k < count; k++)
        crc = ~add_word(archive, ~crc, (uint64_t)words[k]);
    return crc;
}

/* ---- Writing ---- */

void rd_archive_write(rd_archive *archive, rd_section_type type, const void *values, int64_t count)
{
    const int64_t size = count * item_size(type);
    for (int64_t done = 0; done < size && archive->out; done += BUFFER) {
        unsigned char buffer[BUFFER];
        const size_t part = (size_t)(size - done < BUFFER ? size - done : BUFFER);
        memcpy(buffer, (const char *)values + done, part);
        if (type != RD_BYTES)
            turn_words(buffer, (int64_t)part / WORD);
        archive->crc = rd_archive_crc(archive, archive->crc, buffer, part);
        rd_output_bytes(archive->out, buffer, part);
    }
}

void rd_archive_begin(rd_archive *archive, rd_output *out)
{
    archive->out = out;
    rd_archive_write(archive, RD_BYTES, magic, WORD);
    rd_archive_write(archive, RD_INTEGERS, &(int64_t){RD_ARCHIVE_VERSION}, 1);
}

void rd_archive_begin_section(rd_archive *archive, const char *name, rd_section_type type, int64_t rows,
                              int64_t columns)
{
    char padded[RD_SECTION_NAME] = "";
    (void)snprintf(padded, sizeof padded, "%s", name);
    archive->crc = 0;
    rd_archive_write(archive, RD_BYTES, padded, sizeof padded);
    rd_archive_write(archive, RD_INTEGERS, (int64_t[]){type, ESSENTIAL, rows, columns}, HEAD_WORDS);
}

void rd_archive_end_section(rd_archive *archive)
{
    rd_archive_write(archive, RD_INTEGERS, &(int64_t){archive->crc}, 1);
    archive->n_sections++;
}

void rd_archive_end(rd_archive *archive)
{
    rd_archive_begin_section(archive, "end", RD_INTEGERS, 1, 1);
    rd_archive_write(archive, RD_INTEGERS, &(int64_t){archive->n_sections}, 1);
    rd_archive_end_section(archive);
}

/* ---- Reading ---- */

static rd_status report_errno(void)
{
    char reason[128] = "unknown error";
    (void)strerror_r(errno, reason, sizeof reason);
    return RD_FAIL(RD_ERROR_IO, "%s", reason);
}

static rd_status take(rd_archive *archive, rd_section_type type, void *values, int64_t count)
{
    const size_t size = (size_t)(count * item_size(type));
    if (fread(values, 1, size, archive->in) != size)
        return ferror(archive->in) ? report_errno() : RD_FAIL(RD_ERROR_FORMAT, "the file is truncated");
    archive->crc = rd_archive_crc(archive, archive->crc, values, size);
    if (type != RD_BYTES)
        turn_words(values, count);
    return RD_OK;
}

static rd_status read_head(rd_archive *archive, int64_t file_size, rd_section *section)
{
    int64_t head[HEAD_WORDS];
    archive->crc = 0;
    RD_TRY(take(archive, RD_BYTES, section->name, RD_SECTION_NAME));
    RD_TRY(take(archive, RD_INTEGERS, head, HEAD_WORDS));
    section->offset = ftello(archive->in);
    bool legible = !section->name[RD_SECTION_NAME - 1];
    for (const char *letter = section->name; legible && *letter; letter++)
        legible = *letter > ' ' && *letter <= '~';
    if (!legible || head[0] < RD_BYTES || head[0] > RD_REALS || head[2] < 0 || head[3] < 1)
        return RD_FAIL(RD_ERROR_FORMAT, "the file is corrupt before byte %lld", (long long)section->offset);
    section->type = (rd_section_type)head[0];
    section->essential = head[1] & ESSENTIAL;
    section->rows = head[2];
    section->columns = head[3];
    if (section->rows > (file_size - section->offset) / item_size(section->type) / section->columns)
        return RD_FAIL(RD_ERROR_FORMAT, "the file is truncated in section \"%s\"", section->name);
    return RD_OK;
}

static rd_status verify_section(rd_archive *archive, const rd_section *section)
{
    for (int64_t left = section->rows * section->columns * item_size(section->type); left > 0;
         left -= BUFFER) {
        unsigned char buffer[BUFFER];
        RD_TRY(take(archive, RD_BYTES, buffer, left < BUFFER ? left : BUFFER));
    }
    const int64_t found = archive->crc;
    archive->fingerprint += archive->crc;
    int64_t stored;
    RD_TRY(take(archive, RD_INTEGERS, &stored, 1));
    if (stored != found)
        return RD_FAIL(RD_ERROR_FORMAT, "the file is corrupt: section \"%s\" fails its checksum",
                       section->name);
    return RD_OK;
}

static rd_status verify_end(rd_archive *archive, int64_t file_size, const rd_section *end)
{
    int64_t count = -1;
    const bool last = ftello(archive->in) == file_size;
    if (end->type == RD_INTEGERS && end->rows == 1)
        RD_TRY(rd_archive_read(archive, end, 0, 1, &count));
    if (count != archive->n_sections || !last)
        return RD_FAIL(RD_ERROR_FORMAT, "the file is corrupt: %s",
                       last ? "it has lost or gained a section" : "it goes on past its end");
    return RD_OK;
}

static rd_status list_sections(rd_archive *archive, int64_t file_size)
{
    RD_ALLOCATE(archive->sections, MOST_SECTIONS);
    for (; archive->n_sections < MOST_SECTIONS; archive->n_sections++) {
        rd_section *section = archive->sections + archive->n_sections;
        RD_TRY(read_head(archive, file_size, section));
        RD_TRY(verify_section(archive, section));
        if (strcmp(section->name, "end") == 0)
            return verify_end(archive, file_size, section);
    }
    return RD_FAIL(RD_ERROR_FORMAT, "the file has more than %d sections", MOST_SECTIONS);
}

static rd_status open_stream(rd_archive *archive, const char *path, int64_t *size)
{
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK); /* or a pipe would block */
    if (descriptor < 0)
        return report_errno();
    struct stat file;
    archive->in = fstat(descriptor, &file) == 0 ? fdopen(descriptor, "rb") : NULL;
    if (!archive->in) {
        const rd_status status = report_errno();
        (void)close(descriptor);
        return status;
    }
    *size = file.st_size;
    return S_ISREG(file.st_mode) ? RD_OK : RD_FAIL(RD_ERROR_IO, "it is not a regular file");
}

rd_status rd_archive_open(rd_archive *archive, const char *path)
{
    int64_t size = 0, version;
    char start[WORD];
    RD_TRY(open_stream(archive, path, &size));
    RD_TRY(take(archive, RD_BYTES, start, WORD));
    if (memcmp(start, magic, WORD) != 0)
        return RD_FAIL(RD_ERROR_FORMAT, "it is not a checkpoint of librd");
    RD_TRY(take(archive, RD_INTEGERS, &version, 1));
    if (version < 1)
        return RD_FAIL(RD_ERROR_FORMAT, "the file is corrupt: its version is %lld", (long long)version);
    if (version > RD_ARCHIVE_VERSION)
        return RD_FAIL(RD_ERROR_FORMAT, "its format, version %lld, is newer than this library's, version %d",
                       (long long)version, RD_ARCHIVE_VERSION);
    return list_sections(archive, size);
}

const rd_section *rd_archive_find(rd_archive *archive, const char *name)
{
    for (int64_t k = 0; k < archive->n_sections; k++)
        if (strcmp(archive->sections[k].name, name) == 0) {
            archive->sections[k].used = true;
            return archive->sections + k;
        }
    return NULL;
}

rd_status rd_archive_read(rd_archive *archive, const rd_section *section, int64_t first, int64_t count,
                          void *values)
{
    if (fseeko(archive->in, section->offset + first * item_size(section->type), SEEK_SET) != 0)
        return report_errno();
    return count > 0 ? take(archive, section->type, values, count) : RD_OK;
}

rd_status rd_archive_check_used(const rd_archive *archive)
{
    for (int64_t k = 0; k < archive->n_sections; k++)
        if (archive->sections[k].essential && !archive->sections[k].used)
            return RD_FAIL(RD_ERROR_FORMAT,
                           "this stepper has no use for section \"%s\": the run that saved it had other "
                           "options, or a newer library",
                           archive->sections[k].name);
    return RD_OK;
}
