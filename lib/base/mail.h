/* Records sent between any ranks, and global numbering. For setting up, not for steps. */
#ifndef RD_BASE_MAIL_H
#define RD_BASE_MAIL_H

#include "base/team.h"

/* A growing list of records. Each starts with an int64_t rank: where it is to go, or else where it came from.
 * Running out of memory is remembered, and reported by the delivery. */
typedef struct {
    size_t size; /* of a record: a multiple of 8 */
    void *records;
    int64_t count, capacity;
    bool failed;
} rd_mail;

#define RD_MAIL(type) ((rd_mail){.size = sizeof(type)})

void rd_mail_add(rd_mail *mail, const void *record);
void rd_mail_clear(rd_mail *mail);
/* Collective. Replaces the list by what was sent to this rank: by sender, and then in the order of sending.
 */
rd_status rd_mail_deliver(rd_team *team, rd_mail *mail);

/* An item's key, and then its place among all ranks' keys. */
typedef struct {
    int64_t row;
    int32_t item;
    bool owned; /* true on just one rank for each key */
} rd_row;

/* Sorts by key, and replaces each key, which is below 2^53, by the number of smaller ones. Collective. */
rd_status rd_number_rows(rd_team *team, int32_t count, rd_row *rows, int64_t *n_global);

#endif
