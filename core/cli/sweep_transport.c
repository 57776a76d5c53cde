/* The module hybvp-mpi. By default a failed MPI call ends all ranks, so none is checked. */
#include "core/cli/sweep_transport.h"

#include <mpi.h>

static bool start(int *rank, int *n_ranks)
{
    int provided = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, rank);
    MPI_Comm_size(MPI_COMM_WORLD, n_ranks);
    return provided >= MPI_THREAD_SERIALIZED;
}

static void send_message(hv_envelope envelope, const void *bytes)
{
    MPI_Send(bytes, (int)envelope.size, MPI_BYTE, envelope.rank, envelope.tag, MPI_COMM_WORLD);
}

static bool poll_messages(hv_envelope *envelope)
{
    int waiting = 0;
    MPI_Status status;
    /* A probe may only fetch a message, for the next probe to see. */
    for (int probe = 0; probe < 2 && !waiting; probe++)
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &waiting, &status);
    if (!waiting)
        return false;
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    *envelope = (hv_envelope){status.MPI_SOURCE, status.MPI_TAG, (size_t)size};
    return true;
}

static void receive_message(hv_envelope envelope, void *bytes)
{
    MPI_Recv(bytes, (int)envelope.size, MPI_BYTE, envelope.rank, envelope.tag, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
}

static void finish(void)
{
    MPI_Finalize();
}

const hv_transport hv_mpi_transport = {start, send_message, poll_messages, receive_message, finish};
