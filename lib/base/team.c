#include "base/team.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MOST_SETTINGS = 32, MOST_RANKS = 1 << 24 };

rd_status rd_team_create(int32_t rank, int32_t size, rd_reduce_fn reduce, rd_post_fn post, rd_wait_fn wait,
                         rd_release_fn release, void *context, rd_team **team)
{
    RD_NOT_NULL(team);
    *team = NULL;
    RD_REQUIRE(size >= 1 && size <= MOST_RANKS, "a team has 1 to %d ranks, not %d", MOST_RANKS, size);
    RD_REQUIRE(rank >= 0 && rank < size, "a team of %d has no rank %d", size, rank);
    RD_REQUIRE(reduce && post && wait, "a team needs functions to reduce, to post and to wait");
    rd_team *made;
    RD_ALLOCATE(made, 1);
    *made = (rd_team){.rank = rank, .size = size, reduce, post, wait, release, context, .broken = 0};
    made->counts = rd_allocate(4 * ((size_t)size + 1), sizeof *made->counts);
    if (!made->counts) {
        rd_free(made);
        return RD_ERROR_MEMORY;
    }
    *team = made;
    return RD_OK;
}

rd_team *rd_team_retain(rd_team *team)
{
    rd_retain(&team->references);
    return team;
}

void rd_team_destroy(rd_team **team)
{
    if (!team || !*team)
        return;
    rd_team *old = *team;
    *team = NULL;
    if (!rd_release(&old->references))
        return;
    if (old->release)
        old->release(old->context);
    rd_free(old->counts);
    rd_free(old);
}

void rd_team_combine(rd_team *team, int32_t operation, int64_t n, double *values)
{
    if (!team->broken && n > 0)
        team->broken = team->reduce(operation, n, values, team->context);
}

void rd_team_post(rd_team *team, int32_t peer, int64_t n_out, const void *out, int64_t n_in, void *in)
{
    if (!team->broken && n_out + n_in > 0)
        team->broken = team->post(peer, n_out, out, n_in, in, team->context);
}

void rd_team_wait(rd_team *team)
{
    if (!team->broken)
        team->broken = team->wait(team->context);
}

static rd_status hear_from(rd_team *team, int32_t speaker, bool unanimous, rd_status status)
{
    double words[RD_MESSAGE_SIZE] = {0}; /* the status, then the letters */
    const char *own = *rd_error_message() ? rd_error_message() : rd_status_name(status);
    for (int k = 0; team->rank == speaker && k < RD_MESSAGE_SIZE - 1 && (k == 0 || own[k - 1]); k++)
        words[k] = k == 0 ? status : (unsigned char)own[k - 1];
    rd_sum_over(team, RD_MESSAGE_SIZE, words);
    int used = unanimous ? 0 : snprintf(team->message, sizeof team->message, "rank %d: ", speaker);
    for (int k = 1; used < RD_MESSAGE_SIZE - 1 && words[k] != 0; k++)
        team->message[used++] = (char)(unsigned char)words[k];
    team->message[used] = '\0';
    return (rd_status)words[0];
}

/* The lowest rank that failed at first hand speaks for all. */
static rd_status settle(rd_team *team, rd_status status)
{
    const int standing = status == RD_OK ? 0 : team->echoes ? 1 : 2;
    double claims[] = {standing ? (standing + 1.0) * team->size - team->rank - 1 : 0, standing < 2};
    team->echoes = false;
    rd_max_over(team, 2, claims);
    if (claims[0] > 0)
        status = hear_from(team, team->size - 1 - (int32_t)fmod(claims[0], team->size), !claims[1], status);
    if (!team->broken)
        return status;
    (void)snprintf(team->message, sizeof team->message, "rank %d has lost touch: its transport returned %d",
                   team->rank, team->broken);
    return RD_ERROR_CALLBACK;
}

rd_status rd_team_agree(rd_team *team, rd_status status)
{
    RD_NOT_NULL(team);
    status = team->told != RD_OK ? team->told : settle(team, status);
    if (team->depth > 0)
        team->told = status;
    return status == RD_OK ? RD_OK : RD_FAIL(status, "%s", team->message);
}

rd_status rd_team_check_same(rd_team *team, const rd_setting *settings)
{
    if (!team)
        return RD_OK;
    if (team->depth > 0)
        RD_TRY(rd_agree(team, RD_OK));
    double range[2 * MOST_SETTINGS];
    int64_t n = 0;
    for (; settings[n].name && n < MOST_SETTINGS; n++) {
        range[2 * n] = isnan(settings[n].value) ? -DBL_MAX : settings[n].value;
        range[2 * n + 1] = -range[2 * n];
    }
    rd_max_over(team, 2 * n, range);
    for (int64_t k = 0; k < n; k++)
        RD_REQUIRE(range[2 * k] == -range[2 * k + 1], "the ranks disagree on %s: from %.17g to %.17g",
                   settings[k].name, range[2 * k + 1] == DBL_MAX ? NAN : -range[2 * k + 1], range[2 * k]);
    return rd_check_transport(team);
}

rd_status rd_team_check_same_text(rd_team *team, const char *what, const char *text)
{
    if (!team)
        return RD_OK;
    if (team->depth > 0)
        RD_TRY(rd_agree(team, RD_OK));
    uint32_t hash = 2166136261U; /* FNV-1a */
    for (const char *letter = text; letter && *letter; letter++)
        hash = (hash ^ (unsigned char)*letter) * 16777619U;
    double range[] = {hash, -(double)hash};
    rd_max_over(team, 2, range);
    RD_REQUIRE(range[0] == -range[1], "the ranks disagree on %s, which is \"%s\" on rank %d", what,
               text ? text : "", team->rank);
    return rd_check_transport(team);
}
