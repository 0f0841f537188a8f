/* A team's transport over MPI. It uses nothing of librd but the public interface. */
#include <limits.h>
#include <rd/mpi.h>
#include <stdlib.h>

typedef struct {
    MPI_Comm communicator;
    int n_pending;
    MPI_Request pending[]; /* a send and a receive for each rank */
} transport;

static int32_t reduce(int32_t operation, int64_t n, double *values, void *context)
{
    const transport *mpi = context;
    int code = MPI_SUCCESS;
    for (int64_t done = 0; done < n && code == MPI_SUCCESS; done += INT_MAX)
        code = MPI_Allreduce(MPI_IN_PLACE, values + done, n - done < INT_MAX ? (int)(n - done) : INT_MAX,
                             MPI_DOUBLE, operation == RD_REDUCE_SUM ? MPI_SUM : MPI_MAX, mpi->communicator);
    return code;
}

static int32_t post(int32_t peer, int64_t n_out, const void *out, int64_t n_in, void *in, void *context)
{
    transport *mpi = context;
    int code = n_out > INT_MAX || n_in > INT_MAX ? MPI_ERR_COUNT : MPI_SUCCESS;
    if (n_in > 0 && code == MPI_SUCCESS)
        code = MPI_Irecv(in, (int)n_in, MPI_INT64_T, peer, 0, mpi->communicator,
                         mpi->pending + mpi->n_pending++);
    if (n_out > 0 && code == MPI_SUCCESS)
        code = MPI_Isend(out, (int)n_out, MPI_INT64_T, peer, 0, mpi->communicator,
                         mpi->pending + mpi->n_pending++);
    return code;
}

static int32_t wait_for_all(void *context)
{
    transport *mpi = context;
    int code = MPI_SUCCESS;
    while (mpi->n_pending > 0 && code == MPI_SUCCESS)
        code = MPI_Wait(mpi->pending + --mpi->n_pending, MPI_STATUS_IGNORE);
    return code;
}

static int is_running(void)
{
    int started = 0, ended = 0;
    return MPI_Initialized(&started) == MPI_SUCCESS && MPI_Finalized(&ended) == MPI_SUCCESS && started &&
           !ended;
}

/* A garbage collector may let go of the last handle after MPI has ended. */
static void release(void *context)
{
    transport *mpi = context;
    if (is_running())
        MPI_Comm_free(&mpi->communicator);
    free(mpi);
}

static rd_status check(MPI_Comm communicator)
{
    int between_groups = 0;
    if (!is_running())
        return rd_error_set(RD_ERROR_ARGUMENT, "MPI is not running: call MPI_Init_thread first");
    if (communicator == MPI_COMM_NULL || MPI_Comm_test_inter(communicator, &between_groups) != MPI_SUCCESS ||
        between_groups)
        return rd_error_set(RD_ERROR_ARGUMENT, "the communicator is null, or joins two groups");
    return RD_OK;
}

/* Leaves the team null unless there was memory for it. */
static void assemble(MPI_Comm own, rd_team **team)
{
    int rank = 0, size = 0;
    MPI_Comm_rank(own, &rank);
    MPI_Comm_size(own, &size);
    transport *mpi = calloc(1, sizeof *mpi + 2 * (size_t)size * sizeof(MPI_Request));
    if (mpi)
        mpi->communicator = own;
    if (mpi && rd_team_create(rank, size, reduce, post, wait_for_all, release, mpi, team) != RD_OK)
        free(mpi);
}

rd_status rd_team_create_mpi(MPI_Comm communicator, rd_team **team)
{
    if (!team)
        return rd_error_set(RD_ERROR_ARGUMENT, "rd_team_create_mpi: team is null");
    *team = NULL;
    const rd_status status = check(communicator);
    if (status != RD_OK)
        return status;
    MPI_Comm own;
    if (MPI_Comm_dup(communicator, &own) != MPI_SUCCESS)
        return rd_error_set(RD_ERROR_CALLBACK, "MPI could not duplicate the communicator");
    assemble(own, team);
    int made = *team != NULL;
    if (MPI_Allreduce(MPI_IN_PLACE, &made, 1, MPI_INT, MPI_MIN, own) == MPI_SUCCESS && made)
        return RD_OK;
    if (!*team)
        MPI_Comm_free(&own);
    rd_team_destroy(team);
    return rd_error_set(RD_ERROR_MEMORY, "some rank is out of memory for the team");
}

rd_status rd_team_create_mpi_fortran(int32_t communicator, rd_team **team)
{
    return rd_team_create_mpi(is_running() ? MPI_Comm_f2c((MPI_Fint)communicator) : MPI_COMM_NULL, team);
}
