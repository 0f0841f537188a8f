/* A file that appears whole or not at all. */
#ifndef RD_IO_OUTPUT_FILE_H
#define RD_IO_OUTPUT_FILE_H

#include "base/memory.h"

typedef struct rd_output rd_output;

/* Calls `fill` on a temporary file beside `path`, and renames it if all went well. While `fill` runs, this
 * thread formats numbers in the C locale. A device or a pipe is written in place. */
rd_status rd_output_file(const char *path, rd_status (*fill)(rd_output *out, const void *context),
                         const void *context);

/* A failed write is remembered, and reported by rd_output_file. */
void rd_output_bytes(rd_output *out, const void *bytes, size_t size);
#if defined(__GNUC__)
__attribute__((format(printf, 2, 3)))
#endif
void rd_output_print(rd_output *out, const char *format, ...);

/* Text escaped for an XML attribute. rd_check_text tells whether XML can hold it: UTF-8 without controls. */
void rd_output_xml(rd_output *out, const char *text);
rd_status rd_check_text(const char *text, const char *what);

#endif
