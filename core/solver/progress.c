#include "core/solver/solver.h"

#include <time.h>

double hv_clock(void)
{
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Continuity and the conditions fix as many numbers as the left values hold. */
size_t hv_count_unknowns(const hv_solver *solver)
{
    return solver->now.n_data - solver->now.n_pieces * solver->n_outer + solver->n_parameters;
}

hybvp_status hv_report(hv_solver *solver, hybvp_event event, double size, double damping,
                       const char *note)
{
    const hv_options *options = &solver->model->options;
    if (options->progress) {
        hybvp_progress progress = {.struct_size = sizeof progress,
                                   .event = (int32_t)event,
                                   .iterations = solver->iterations,
                                   .pieces = solver->now.n_pieces,
                                   .unknowns = hv_count_unknowns(solver),
                                   .step = event == HYBVP_EVENT_ITERATION ? size : NAN,
                                   .damping = damping,
                                   .error_estimate = event == HYBVP_EVENT_MESH ? size : NAN,
                                   .note = note};
        if (options->progress(&progress, options->progress_data))
            return hv_fail(&solver->fault, HYBVP_CANCELLED, "the solve was cancelled");
    }
    if (options->max_seconds > 0 && hv_clock() - solver->started > options->max_seconds)
        return hv_fail(&solver->fault, HYBVP_TIME_LIMIT,
                       "no answer within max_seconds (%g), on a mesh of %zu pieces. Raise the "
                       "limit, loosen the tolerance or give a closer guess",
                       options->max_seconds, solver->now.n_pieces);
    return HYBVP_OK;
}
