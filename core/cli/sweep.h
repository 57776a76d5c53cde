/* A sweep, as its parts share it. Cases go from a dealer to workers, and come back as batches. */
#ifndef HV_CLI_SWEEP_H
#define HV_CLI_SWEEP_H

#include "core/cli/run.h"
#include "core/cli/sweep_plan.h"

/* Constant while cases are being solved. */
typedef struct hv_sweep {
    hv_run run;
    hv_sweep_plan plan;
    size_t n_jobs;
    bool continuing;
    hv_text header;
    size_t n_results; /* columns after `status` */
    size_t n_kept;    /* rows that an earlier run wrote */
} hv_sweep;

typedef struct hv_cases {
    size_t first, count;
} hv_cases;

/* A note is a line for standard error. Its first character says how much it matters. */
enum {
    HV_NOTE_ALWAYS = '!',
    HV_NOTE_FIRST_FEW = '-'
};

typedef struct hv_batch {
    hv_cases cases;
    hv_text rows, notes;
} hv_batch;

/* Both functions may be called from any thread, and give false when the worker should stop. */
typedef struct hv_dealer {
    bool (*deal)(void *context, size_t wanted, hv_cases *cases);
    bool (*collect)(void *context, const hv_batch *batch);
    void *context;
    double seconds; /* of work that is worth one exchange */
} hv_dealer;

/* Solve what the dealer hands out, on the sweep's threads. False if one could not start. */
bool hv_sweep_work(const hv_sweep *sweep, const hv_dealer *dealer);

/* Draw the results in `rows` against the constant that changes fastest. */
bool hv_sweep_plot(const hv_sweep *sweep, const hv_text *rows);

#endif
