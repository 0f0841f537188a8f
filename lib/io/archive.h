/* A checkpoint's container: named, checksummed, little-endian tables. docs/checkpoints.md has the layout. */
#ifndef RD_IO_ARCHIVE_H
#define RD_IO_ARCHIVE_H

#include "io/output_file.h"

#include <stdio.h>

enum { RD_ARCHIVE_VERSION = 1, RD_SECTION_NAME = 32 };

typedef enum { RD_BYTES = 1, RD_INTEGERS = 2, RD_REALS = 3 } rd_section_type;

typedef struct {
    char name[RD_SECTION_NAME];
    rd_section_type type;
    bool essential; /* a reader that has no use for it must refuse the file */
    int64_t rows, columns;

    int64_t offset; /* of the values, in a file that is being read */
    bool used;
} rd_section;

typedef struct {
    rd_output *out; /* writing; null discards everything */
    FILE *in;
    rd_section *sections; /* reading */
    int64_t n_sections;
    uint32_t crc;         /* of the section so far */
    uint32_t fingerprint; /* reading: the sum of all sections' */
    uint32_t table[8][256];
} rd_archive;

void rd_archive_init(rd_archive *archive);
void rd_archive_close(rd_archive *archive);

/* CRC-32 as in zlib, continued from `crc`. Words count as little-endian. */
uint32_t rd_archive_crc(const rd_archive *archive, uint32_t crc, const void *bytes, size_t size);
uint32_t rd_archive_crc_words(const rd_archive *archive, uint32_t crc, const int64_t *words, int count);

void rd_archive_begin(rd_archive *archive, rd_output *out);
void rd_archive_begin_section(rd_archive *archive, const char *name, rd_section_type type, int64_t rows,
                              int64_t columns);
void rd_archive_write(rd_archive *archive, rd_section_type type, const void *values, int64_t count);
void rd_archive_end_section(rd_archive *archive);
void rd_archive_end(rd_archive *archive);

/* Reads the whole file once, to verify it and to list its sections. */
rd_status rd_archive_open(rd_archive *archive, const char *path);
/* Null if there is none. Otherwise the section now counts as used. */
const rd_section *rd_archive_find(rd_archive *archive, const char *name);
rd_status rd_archive_read(rd_archive *archive, const rd_section *section, int64_t first, int64_t count,
                          void *values);
/* Refuses a file with an essential section that was not used. */
rd_status rd_archive_check_used(const rd_archive *archive);

#endif
