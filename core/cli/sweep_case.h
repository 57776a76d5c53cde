/* Solving a sweep's cases one after another, each from scratch or from the one before. */
#ifndef HV_CLI_SWEEP_CASE_H
#define HV_CLI_SWEEP_CASE_H

#include "core/cli/sweep.h"

typedef struct hv_worker {
    const hv_sweep *sweep;
    hybvp_problem *problem;
    hybvp_solution *last; /* the last one solved along this line, or NULL */
    bool blocked;         /* continuation has stopped at `reached` on the way to `blocked_at` */
    /* Values of the varied constants. */
    double *target, *reached, *origin, *trial, *blocked_at;
} hv_worker;

void hv_worker_start(hv_worker *worker, const hv_sweep *sweep, hybvp_problem *problem);
void hv_worker_release(hv_worker *worker);

/* Append a case's row and notes to the batch. False, with no row, if it was interrupted. */
bool hv_worker_solve(hv_worker *worker, size_t index, hv_batch *batch);

#endif
