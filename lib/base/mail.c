#include "base/mail.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Keys are counted a window at a time, as bits in doubles. Ranks own different keys, so a sum is a union. */
enum { WORD_BITS = 32, WINDOW_WORDS = 1 << 15 };

static char *record_at(const rd_mail *mail, int64_t k)
{
    return (char *)mail->records + (size_t)k * mail->size;
}

void rd_mail_add(rd_mail *mail, const void *record)
{
    if (mail->count == mail->capacity && !mail->failed) {
        const int64_t capacity = 2 * mail->capacity + 64;
        void *grown = rd_reallocate(mail->records, (size_t)mail->count, (size_t)capacity, mail->size);
        mail->failed = !grown;
        if (grown) {
            mail->records = grown;
            mail->capacity = capacity;
        }
    }
    if (!mail->failed)
        memcpy(record_at(mail, mail->count++), record, mail->size);
}

void rd_mail_clear(rd_mail *mail)
{
    rd_free(mail->records);
    *mail = (rd_mail){.size = mail->size};
}

static rd_status make_room(rd_mail *mail, int64_t count)
{
    mail->records = rd_allocate((size_t)count, mail->size);
    mail->count = mail->capacity = mail->records ? count : 0;
    return mail->records ? RD_OK : RD_ERROR_MEMORY;
}

/* Copies the records in order of rank, each stamped with its sender. */
static rd_status sort_by_rank(const rd_team *team, const rd_mail *mail, int64_t *counts, int64_t *next,
                              rd_mail *sorted)
{
    if (mail->failed)
        return RD_FAIL(RD_ERROR_MEMORY, "out of memory for messages to other ranks");
    RD_TRY(make_room(sorted, mail->count));
    for (int64_t k = 0; k < mail->count; k++)
        counts[*(const int64_t *)record_at(mail, k)]++;
    for (int32_t rank = 0; rank < team->size; rank++)
        next[rank + 1] = next[rank] + counts[rank];
    for (int64_t k = 0; k < mail->count; k++) {
        char *copy = record_at(sorted, next[*(const int64_t *)record_at(mail, k)]++);
        *(int64_t *)memcpy(copy, record_at(mail, k), mail->size) = team->rank;
    }
    return RD_OK;
}

static int64_t swap_counts(rd_team *team, const int64_t *n_out, int64_t *n_in)
{
    int64_t total = 0;
    n_in[team->rank] = n_out[team->rank];
    for (int32_t rank = 0; rank < team->size; rank++)
        if (rank != team->rank)
            rd_team_post(team, rank, 1, n_out + rank, 1, n_in + rank);
    rd_team_wait(team);
    for (int32_t rank = 0; rank < team->size; rank++)
        total += n_in[rank];
    return total;
}

static void swap_records(rd_team *team, const int64_t *n_out, const rd_mail *out, const int64_t *n_in,
                         rd_mail *in)
{
    const int64_t words = (int64_t)out->size / 8;
    for (int64_t rank = 0, sent = 0, got = 0; rank < team->size; sent += n_out[rank], got += n_in[rank++])
        if (rank == team->rank)
            memcpy(record_at(in, got), record_at(out, sent), (size_t)n_in[rank] * out->size);
        else
            rd_team_post(team, (int32_t)rank, n_out[rank] * words, record_at(out, sent), n_in[rank] * words,
                         record_at(in, got));
    rd_team_wait(team);
}

rd_status rd_mail_deliver(rd_team *team, rd_mail *mail)
{
    int64_t *n_out = team->counts, *n_in = n_out + team->size, *next = n_in + team->size;
    memset(team->counts, 0, (3 * (size_t)team->size + 1) * sizeof *team->counts);
    rd_mail sorted = {.size = mail->size};
    rd_status status = rd_agree(team, sort_by_rank(team, mail, n_out, next, &sorted));
    rd_mail_clear(mail);
    if (status == RD_OK)
        status = rd_agree(team, make_room(mail, swap_counts(team, n_out, n_in)));
    if (status == RD_OK)
        swap_records(team, n_out, &sorted, n_in, mail);
    rd_mail_clear(&sorted);
    return status == RD_OK ? rd_check_transport(team) : status;
}

static int compare_rows(const void *first, const void *second)
{
    const rd_row *a = first, *b = second;
    return (a->row > b->row) - (a->row < b->row);
}

static int count_bits(uint64_t word)
{
    int count = 0;
    for (; word; word &= word - 1)
        count++;
    return count;
}

/* Numbers the rows of the window that starts at key `first`, and returns the row after them. */
static rd_row *number_window(rd_team *team, rd_row *rows, const rd_row *end, int64_t first, int64_t n_words,
                             double *words, int64_t *n_global)
{
    memset(words, 0, (size_t)n_words * sizeof *words);
    for (const rd_row *row = rows; row < end && row->row < first + n_words * WORD_BITS; row++) {
        double *word = words + (row->row - first) / WORD_BITS;
        *word = (double)((uint64_t)*word | (uint64_t)row->owned << (row->row - first) % WORD_BITS);
    }
    rd_sum_over(team, n_words, words);
    for (int64_t w = 0; w < n_words; w++, first += WORD_BITS) {
        const uint64_t word = (uint64_t)words[w];
        for (; rows < end && rows->row < first + WORD_BITS; rows++)
            rows->row = *n_global + count_bits(word & (((uint64_t)1 << (rows->row - first)) - 1));
        *n_global += count_bits(word);
    }
    return rows;
}

rd_status rd_number_rows(rd_team *team, int32_t count, rd_row *rows, int64_t *n_global)
{
    qsort(rows, (size_t)count, sizeof *rows, compare_rows);
    double *words = rd_allocate(WINDOW_WORDS, sizeof *words);
    const rd_status status = rd_agree(team, words ? RD_OK : RD_ERROR_MEMORY);
    *n_global = 0;
    for (const rd_row *end = rows + count; status == RD_OK;) {
        double range[] = {rows < end ? -(double)rows->row : -HUGE_VAL, rows < end ? (double)end[-1].row : -1};
        rd_max_over(team, 2, range);
        if (range[1] < 0)
            break;
        const int64_t n_words = (int64_t)fmin(1 + (range[1] + range[0]) / WORD_BITS, WINDOW_WORDS);
        rows = number_window(team, rows, end, (int64_t)-range[0], n_words, words, n_global);
    }
    rd_free(words);
    return status == RD_OK ? rd_check_transport(team) : status;
}
