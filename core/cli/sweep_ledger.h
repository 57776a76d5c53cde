/* Deals out a sweep's cases, and writes their rows in order as they come back. */
#ifndef HV_CLI_SWEEP_LEDGER_H
#define HV_CLI_SWEEP_LEDGER_H

#include "core/cli/sweep.h"

#include <pthread.h>
#include <sys/queue.h>

typedef struct hv_ledger {
    const hv_sweep *sweep;
    pthread_mutex_t lock;
    int descriptor;
    bool broken; /* a write has failed */
    size_t n_dealt, n_written, n_converged, n_minor_notes;
    TAILQ_HEAD(hv_waiting_list, hv_waiting) waiting; /* batches ahead of their turn, in order */
    hv_text rows;                                    /* all of them, when there is a plot */
    bool has_bar;
    double started_at, bar_drawn_at;
} hv_ledger;

/* Start the CSV or, with --resume, go on with it and set the sweep's n_kept. Close the ledger
 * whatever the outcome. */
bool hv_ledger_open(hv_ledger *ledger, hv_sweep *sweep);
/* Whether all that was written has arrived. The counts and `rows` remain; the caller releases
 * `rows`. */
bool hv_ledger_close(hv_ledger *ledger);

hv_dealer hv_ledger_dealer(hv_ledger *ledger);

#endif
