/* A sweep over MPI. Rank 0 holds the ledger; every rank, 0 included, solves cases. */
#ifndef HV_CLI_SWEEP_RANKS_H
#define HV_CLI_SWEEP_RANKS_H

#include "core/cli/sweep.h"
#include "core/cli/sweep_transport.h"

/* All zeros stands for a sweep without MPI. */
typedef struct hv_ranks {
    const hv_transport *transport;
    int rank, count;
} hv_ranks;

bool hv_ranks_start(hv_ranks *ranks);
void hv_ranks_finish(const hv_ranks *ranks);

/* On rank 0: work, and deal to the other ranks. Without a dealer, send them home. */
bool hv_ranks_lead(const hv_ranks *ranks, const hv_sweep *sweep, const hv_dealer *dealer);

/* On another rank: once rank 0 has accepted the input, load the sweep and work. */
bool hv_ranks_follow(const hv_ranks *ranks, hv_sweep *sweep, bool (*load)(hv_sweep *sweep));

#endif
