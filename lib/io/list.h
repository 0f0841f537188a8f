/* Arrays that grow with what a file really holds. A zeroed list is empty. */
#ifndef RD_IO_LIST_H
#define RD_IO_LIST_H

#include "io/text.h"
#include "mesh/build.h"

typedef struct {
    void *items;
    int32_t count, capacity;
} rd_list;

/* Makes room for `more` items; a failure becomes the text's. */
static inline bool rd_list_reserve(rd_text *text, rd_list *list, int32_t more, size_t size)
{
    if (more <= list->capacity - list->count || !rd_text_ok(text))
        return rd_text_ok(text);
    if (more > RD_MAX_CELLS - list->count) {
        rd_text_fail(text, RD_ERROR_UNSUPPORTED, "the file passes the limit of %d items of a kind",
                     RD_MAX_CELLS);
        return false;
    }
    const int32_t doubled = list->capacity < RD_MAX_CELLS / 2 ? 2 * list->capacity + 8 : RD_MAX_CELLS;
    const int32_t capacity = list->count + more > doubled ? list->count + more : doubled;
    void *items = rd_reallocate(list->items, (size_t)list->count, (size_t)capacity, size);
    if (!items) {
        rd_text_adopt(text, RD_ERROR_MEMORY);
        return false;
    }
    list->items = items;
    list->capacity = capacity;
    return true;
}

/* A new zeroed item, or null once the text has failed. */
static inline void *rd_list_append(rd_text *text, rd_list *list, size_t size)
{
    return rd_list_reserve(text, list, 1, size) ? (char *)list->items + size * (size_t)list->count++ : NULL;
}

#endif
