/* The few MPI calls that a sweep needs. They live in a module, loaded only for --mpi, so that no
 * other run pays for loading MPI. One thread at a time may call them. */
#ifndef HV_CLI_SWEEP_TRANSPORT_H
#define HV_CLI_SWEEP_TRANSPORT_H

#include <stdbool.h>
#include <stddef.h>

typedef struct hv_envelope {
    int rank, tag;
    size_t size;
} hv_envelope;

typedef struct hv_transport {
    /* False if this MPI cannot serve threads. */
    bool (*start)(int *rank, int *n_ranks);
    void (*send)(hv_envelope envelope, const void *bytes);
    /* Whether a message is waiting. */
    bool (*poll)(hv_envelope *envelope);
    void (*receive)(hv_envelope envelope, void *bytes);
    void (*finish)(void);
} hv_transport;

extern __attribute__((visibility("default"))) const hv_transport hv_mpi_transport;

#endif
