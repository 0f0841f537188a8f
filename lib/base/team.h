/* Working with the other ranks. A serial run has a null team, with which the inline functions do nothing.
 *
 * No rank may leave another waiting, so every failure is agreed on. Code that can fail between collective
 * calls goes in a region, from rd_team_open to rd_team_close, and agrees before each of those calls. A rank
 * that has failed goes straight to the close, which meets the others' next agreement. */
#ifndef RD_BASE_TEAM_H
#define RD_BASE_TEAM_H

#include "base/memory.h"

#include <rd/team.h>

struct rd_team {
    rd_references references;
    int32_t rank, size;
    rd_reduce_fn reduce;
    rd_post_fn post;
    rd_wait_fn wait;
    rd_release_fn release;
    void *context;

    int32_t broken; /* what a function of the transport returned; none is called after that */
    int depth;      /* of open regions */
    rd_status told; /* the failure that they have agreed on, with `message` */
    bool echoes;    /* this rank's coming failure is only the report of another's */
    char message[RD_MESSAGE_SIZE];
    int64_t *counts; /* scratch: 4 (size + 1) */
};

rd_team *rd_team_retain(rd_team *team);
void rd_team_combine(rd_team *team, int32_t operation, int64_t n, double *values);
void rd_team_post(rd_team *team, int32_t peer, int64_t n_out, const void *out, int64_t n_in, void *in);
void rd_team_wait(rd_team *team);

static inline void rd_sum_over(rd_team *team, int64_t n, double *values)
{
    if (team)
        rd_team_combine(team, RD_REDUCE_SUM, n, values);
}

static inline void rd_max_over(rd_team *team, int64_t n, double *values)
{
    if (team)
        rd_team_combine(team, RD_REDUCE_MAX, n, values);
}

static inline double rd_total(rd_team *team, double value)
{
    rd_sum_over(team, 1, &value);
    return value;
}

static inline double rd_greatest(rd_team *team, double value)
{
    rd_max_over(team, 1, &value);
    return value;
}

static inline bool rd_is_root(const rd_team *team)
{
    return !team || team->rank == 0;
}

static inline rd_status rd_agree(rd_team *team, rd_status status)
{
    const rd_status agreed = team ? rd_team_agree(team, status) : status;
    return agreed == RD_OK ? status : agreed; /* so that static analysis sees a failure stay one */
}

/* For the end of a call that did not agree last: whether its sums can be trusted. */
static inline rd_status rd_check_transport(rd_team *team)
{
    return team && team->broken ? rd_team_agree(team, RD_OK) : RD_OK;
}

/* RD_REQUIRE, with the same outcome on every rank. */
#define RD_REQUIRE_ALL(team, condition, ...)                                                                 \
    RD_TRY(rd_agree(team, (condition) ? RD_OK : RD_FAIL(RD_ERROR_ARGUMENT, __VA_ARGS__)))

static inline void rd_team_open(rd_team *team)
{
    if (team)
        team->depth++;
}

static inline rd_status rd_team_close(rd_team *team, rd_status status)
{
    status = rd_agree(team, status);
    if (team && --team->depth == 0)
        team->told = RD_OK;
    return status;
}

/* Refuses settings that differ from rank to rank. The list ends with a null name. */
typedef struct {
    const char *name;
    double value;
} rd_setting;
rd_status rd_team_check_same(rd_team *team, const rd_setting *settings);
rd_status rd_team_check_same_text(rd_team *team, const char *what, const char *text);

#endif
