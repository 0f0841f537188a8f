/* One mesh shared out among several processes. See rd_team(3) and rd_mesh_distribute(3).
 *
 * The core knows no MPI. A team reaches the other ranks through three functions, which librd-mpi supplies. */
#ifndef RD_TEAM_H
#define RD_TEAM_H

#include <rd/space.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rd_team rd_team;

enum { RD_REDUCE_SUM = 0, RD_REDUCE_MAX = 1 };

/* These run on the thread that called the library, and return RD_CALLBACK_OK unless they fail. */

/* Combines each value over all ranks, in place. Every rank must get the same bits. */
typedef int32_t (*rd_reduce_fn)(int32_t operation, int64_t n, double *values, void *context);
/* Starts to send n_out 8-byte words to another rank, and to receive n_in from it. Either may be zero. */
typedef int32_t (*rd_post_fn)(int32_t peer, int64_t n_out, const void *out, int64_t n_in, void *in,
                              void *context);
/* Completes the posts since the last wait, of which each peer had at most one. */
typedef int32_t (*rd_wait_fn)(void *context);
typedef void (*rd_release_fn)(void *context);

/* `release`, unless null, is called when the last handle lets go of the team; never if this call fails. */
RD_API rd_status rd_team_create(int32_t rank, int32_t size, rd_reduce_fn reduce, rd_post_fn post,
                                rd_wait_fn wait, rd_release_fn release, void *context, rd_team **team);
RD_API void rd_team_destroy(rd_team **team);
/* Collective. RD_OK if every rank gave that; otherwise the status and message of the first that did not. */
RD_API rd_status rd_team_agree(rd_team *team, rd_status status);

/* Both are collective, and give each rank a part: its own cells, and two layers of ghosts around them. */

/* Cuts up rank 0's mesh. The other ranks may pass null. */
RD_API rd_status rd_mesh_distribute(const rd_mesh *whole, rd_team *team, rd_mesh **part);
/* Each rank gives a mesh of its own cells, with their global numbers and those of its points. The boundaries
 * named pairs[2 * k] and pairs[2 * k + 1] are made periodic. */
RD_API rd_status rd_mesh_join(const rd_mesh *piece, const int64_t *point_numbers, const int64_t *cell_numbers,
                              int32_t n_pairs, const char *const *pairs, rd_team *team, rd_mesh **part);
/* The rank that rd_mesh_distribute would give each cell to. Not collective. */
RD_API rd_status rd_mesh_assign_ranks(const rd_mesh *mesh, int32_t n_ranks, int32_t *ranks);

/* Global numbers, and the rank that owns each cell or dof. Any output may be null. The second is collective.
 */
RD_API rd_status rd_mesh_get_global_numbers(const rd_mesh *mesh, int64_t *point_numbers,
                                            int64_t *cell_numbers, int32_t *cell_owners);
RD_API rd_status rd_space_get_global_numbers(const rd_space *space, int64_t *n_global, int64_t *dof_numbers,
                                             int32_t *dof_owners);

#ifdef __cplusplus
}
#endif
#endif
