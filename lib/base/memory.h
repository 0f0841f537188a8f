/* Allocation and reference counts. Every allocation of the library goes through here. */
#ifndef RD_BASE_MEMORY_H
#define RD_BASE_MEMORY_H

#include "base/status.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

/* Zeroed, aligned to a cache line, and with a readable cache line past the end for vector loads.
 * Returns null, with the message set, on failure or overflow. A count of zero is valid. */
void *rd_allocate(size_t count, size_t size);
/* A block of new_count items that starts with the old block's. The old one is freed only on success. */
void *rd_reallocate(void *block, size_t old_count, size_t new_count, size_t size);
void rd_free(void *block);
char *rd_copy_string(const char *text);

/* Allocates `count` items to `pointer`, or returns from the caller. */
#define RD_ALLOCATE(pointer, count)                                                                          \
    do {                                                                                                     \
        (pointer) = rd_allocate((size_t)(count), sizeof *(pointer));                                         \
        if (!(pointer))                                                                                      \
            return RD_ERROR_MEMORY;                                                                          \
    } while (0)

/* Owners beyond the first, so that a zeroed handle has one owner. */
typedef atomic_int rd_references;

static inline void rd_retain(rd_references *references)
{
    atomic_fetch_add(references, 1);
}

/* True when the last owner has let go. */
static inline bool rd_release(rd_references *references)
{
    return atomic_fetch_sub(references, 1) == 0;
}

#endif
