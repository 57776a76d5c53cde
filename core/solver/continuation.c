/* Continuation that needs no help: the highest derivatives are multiplied by a factor s. For large
 * s they dominate and the solution is near a low polynomial; s = 1 is the problem itself. In a
 * singularly perturbed equation this is continuation in its small parameter. */
#include "core/solver/ladder.h"

/* The stages on the way need only be accurate enough to start the next. */
static const double STAGE_TOLERANCE = 1e-6;
static const double STAGE_DAMPING = 0.05;
static const double LARGEST_RELAXATION = 1e15;
/* Steps in log(s): the first, the largest, and the least before giving up. */
static const double FIRST_STEP = 1.2;
static const double LARGEST_STEP = 2.5;
static const double LEAST_STEP = 0.003;

enum {
    STAGE_ITERATIONS = 12,
    MOST_STAGES = 300
};

hybvp_status hv_solve_stage(hv_solver *solver, double relaxation)
{
    size_t limit = solver->model->options.max_iterations;
    hv_effort effort = {limit < STAGE_ITERATIONS ? limit : STAGE_ITERATIONS, STAGE_DAMPING, 0,
                        false};
    solver->relaxation = relaxation;
    solver->curvature = INFINITY;
    return hv_adapt(solver, &effort, STAGE_TOLERANCE, false);
}

static hybvp_status find_easy_stage(hv_solver *solver, const hybvp_solution *guess)
{
    hybvp_status status = HYBVP_STALLED;
    double relaxation = 30;
    while (hv_worth_retrying(status) && relaxation < LARGEST_RELAXATION) {
        HV_TRY(hv_start(solver, guess, 0));
        status = hv_solve_stage(solver, relaxation);
        relaxation *= 30;
    }
    return status;
}

static hybvp_status follow(hv_solver *solver, hv_iterate *reached)
{
    double relaxation = solver->relaxation;
    double step = FIRST_STEP;
    hybvp_status status = HYBVP_OK;
    for (size_t stage = 0; stage < MOST_STAGES && step >= LEAST_STEP; stage++) {
        if (status == HYBVP_OK)
            HV_TRY(hv_coarsen(solver, STAGE_TOLERANCE));
        HV_TRY(status == HYBVP_OK ? hv_keep_copy(solver, reached) : hv_return_to(solver, reached));
        size_t before = solver->iterations;
        step = hv_min(step, log(relaxation));
        double next = step < log(relaxation) ? relaxation * exp(-step) : 1;
        status = hv_solve_stage(solver, next);
        if (status != HYBVP_OK && !hv_worth_retrying(status))
            return status;
        if (status == HYBVP_OK && next == 1)
            return HYBVP_OK;
        size_t used = solver->iterations - before;
        relaxation = status == HYBVP_OK ? next : relaxation;
        step = hv_min(LARGEST_STEP, step * (status != HYBVP_OK ? 0.35
                                            : used <= 6        ? 1.6
                                            : used <= 12       ? 1.1
                                                               : 0.7));
    }
    solver->closest_relaxation = relaxation;
    solver->relaxation = relaxation;
    HV_TRY(status == HYBVP_OK ? hv_keep_copy(solver, reached) : hv_return_to(solver, reached));
    HV_TRY(hv_report(solver, HYBVP_EVENT_STRATEGY, NAN, NAN, "continuation round a fold"));
    return hv_follow_arc(solver, reached);
}

hybvp_status hv_relax_and_follow(hv_solver *solver, const hybvp_solution *guess)
{
    hv_iterate reached = {0};
    hybvp_status status = find_easy_stage(solver, guess);
    if (status == HYBVP_OK)
        status = follow(solver, &reached);
    hv_iterate_free(&reached);
    solver->relaxation = 1;
    return status;
}
