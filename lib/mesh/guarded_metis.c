#include "mesh/guarded_metis.h"

#include "base/memory.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>

enum { RANDOM_STATE_WORDS = 32, WORK_BYTES_PER_NODE = 1024 };

/* METIS seeds and draws from rand() and swaps two signal handlers. Both belong to the whole process. */
static pthread_mutex_t metis_lock = PTHREAD_MUTEX_INITIALIZER;

typedef struct {
    int32_t our_random_state[RANDOM_STATE_WORDS];
    char *random_state;
    struct sigaction on_abort, on_terminate;
    sigset_t mask;
} host_state;

static void save_host(host_state *host)
{
    sigset_t held;
    sigemptyset(&held);
    sigaddset(&held, SIGTERM);
    pthread_mutex_lock(&metis_lock);
    pthread_sigmask(SIG_BLOCK, &held, &host->mask);
    sigaction(SIGABRT, NULL, &host->on_abort);
    sigaction(SIGTERM, NULL, &host->on_terminate);
    host->random_state = initstate(1, (char *)host->our_random_state, sizeof host->our_random_state);
}

/* METIS puts the handlers back itself, but without their flags and masks. */
static void restore_host(const host_state *host)
{
    setstate(host->random_state);
    sigaction(SIGABRT, &host->on_abort, NULL);
    sigaction(SIGTERM, &host->on_terminate, NULL);
    pthread_mutex_unlock(&metis_lock);
    pthread_sigmask(SIG_SETMASK, &host->mask, NULL);
}

rd_status rd_metis_partition(const rd_metis_graph *graph, idx_t n_parts, idx_t *part_of_node)
{
    /* METIS prints when it runs out of memory, so find that out first. */
    void *room = rd_allocate((size_t)graph->n_nodes, WORK_BYTES_PER_NODE);
    if (!room)
        return RD_ERROR_MEMORY;
    rd_free(room);

    idx_t options[METIS_NOPTIONS], n_nodes = graph->n_nodes, n_constraints = 1, cut = 0;
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_SEED] = 1;
    host_state host;
    save_host(&host);
    const int result =
        METIS_PartGraphRecursive(&n_nodes, &n_constraints, graph->start, graph->adjacent, NULL, NULL,
                                 graph->edge_weights, &n_parts, NULL, NULL, options, &cut, part_of_node);
    restore_host(&host);
    if (result != METIS_OK)
        return RD_FAIL(result == METIS_ERROR_MEMORY ? RD_ERROR_MEMORY : RD_ERROR_MESH,
                       "METIS failed with code %d on a graph of %lld nodes", result, (long long)n_nodes);
    return RD_OK;
}
