#include "io/key_table.h"

/* The slot that holds the key, or the empty one where it belongs. */
static int32_t *slot_of(const rd_key_table *table, int64_t key)
{
    const int64_t *keys = table->keys.items;
    const uint64_t mask = ((uint64_t)1 << table->bits) - 1, mixed = (uint64_t)key * 0x9e3779b97f4a7c15U;
    uint64_t at = (mixed ^ mixed >> 32) * 0xbf58476d1ce4e5b9U >> (64 - table->bits);
    while (table->slots[at] && keys[table->slots[at] - 1] != key)
        at = (at + 1) & mask;
    return &table->slots[at];
}

static uint64_t offset_from_first(const rd_key_table *table, int64_t key)
{
    const int64_t *keys = table->keys.items;
    return table->keys.count ? (uint64_t)key - (uint64_t)keys[0] : 0;
}

int32_t rd_key_table_find(const rd_key_table *table, int64_t key)
{
    if (table->slots)
        return *slot_of(table, key) - 1;
    const uint64_t offset = offset_from_first(table, key);
    return offset < (uint64_t)table->keys.count ? (int32_t)offset : -1;
}

static rd_status rehash(rd_key_table *table)
{
    int bits = 4;
    while ((int64_t)1 << bits < 3 * (int64_t)table->keys.count)
        bits++;
    int32_t *slots;
    RD_ALLOCATE(slots, (size_t)1 << bits);
    rd_free(table->slots);
    table->slots = slots;
    table->bits = bits;
    const int64_t *keys = table->keys.items;
    for (int32_t i = 0; i < table->keys.count; i++)
        *slot_of(table, keys[i]) = i + 1;
    return RD_OK;
}

int32_t rd_key_table_add(rd_text *text, rd_key_table *table, int64_t key)
{
    const int32_t found = rd_key_table_find(table, key), index = table->keys.count;
    if (found >= 0)
        return rd_text_ok(text) ? found : -1;
    int64_t *kept = rd_list_append(text, &table->keys, sizeof key);
    if (!kept)
        return -1;
    *kept = key;
    if (table->slots && 2 * (int64_t)index < (int64_t)1 << table->bits)
        *slot_of(table, key) = index + 1;
    else if (table->slots || offset_from_first(table, key) != (uint64_t)index)
        rd_text_adopt(text, rehash(table));
    return rd_text_ok(text) ? index : -1;
}

void rd_key_table_free(rd_key_table *table)
{
    rd_free(table->keys.items);
    rd_free(table->slots);
    *table = (rd_key_table){0};
}
