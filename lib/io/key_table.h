/* Gives a file's arbitrary numbers the indices 0, 1, 2... in order of arrival. A zeroed table is empty. */
#ifndef RD_IO_KEY_TABLE_H
#define RD_IO_KEY_TABLE_H

#include "io/list.h"

typedef struct {
    rd_list keys;   /* int64_t */
    int32_t *slots; /* index + 1, hashed; null while the keys are consecutive, as they mostly are */
    int bits;
} rd_key_table;

/* The key's index, or -1. */
int32_t rd_key_table_find(const rd_key_table *table, int64_t key);
/* The key's index, a new one if need be; -1 once the text has failed. */
int32_t rd_key_table_add(rd_text *text, rd_key_table *table, int64_t key);
void rd_key_table_free(rd_key_table *table);

#endif
