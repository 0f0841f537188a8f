#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { LINE = 64 };

/* calloc leaves large blocks untouched until used; the offset to its block sits in the byte before ours. */
void *rd_allocate(size_t count, size_t size)
{
    const size_t spare = 2 * (size_t)LINE;
    unsigned char *raw = NULL;
    if (size == 0 || count <= (PTRDIFF_MAX - spare) / size)
        raw = calloc(count * size + spare, 1);
    if (!raw) {
        rd_set_message("out of memory for %zu items of %zu bytes", count, size);
        return NULL;
    }
    const size_t offset = LINE - (uintptr_t)raw % LINE;
    raw[offset - 1] = (unsigned char)offset;
    return raw + offset;
}

void *rd_reallocate(void *block, size_t old_count, size_t new_count, size_t size)
{
    void *grown = rd_allocate(new_count, size);
    if (grown && block) {
        memcpy(grown, block, (old_count < new_count ? old_count : new_count) * size);
        rd_free(block);
    }
    return grown;
}

void rd_free(void *block)
{
    unsigned char *bytes = block;
    if (bytes)
        free(bytes - bytes[-1]);
}

char *rd_copy_string(const char *text)
{
    const size_t size = strlen(text) + 1;
    char *copy = rd_allocate(size, 1);
    if (copy)
        memcpy(copy, text, size);
    return copy;
}
