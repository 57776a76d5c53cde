/* The strategies, in the order they are tried. Each makes a starting point for the same adaptive
 * solve, so the answer is checked in the same way whichever finds it. */
#include "core/solver/ladder.h"

static const double LEAST_DAMPING = 1e-4;

enum {
    /* The finer mesh has about this many pieces. */
    FINER_PIECES = 24,
    /* Creeping after a layer that moves is slower than continuation. */
    FIRST_PATIENCE = 1
};

typedef enum rung {
    DIRECT,
    CONTINUATION,
    REGULARISED,
    FINER_MESH,
    SHOOTING,
    FULL_STEPS,
    NUDGE,
    N_RUNGS
} rung;

static const char *const notes[N_RUNGS] = {
    [CONTINUATION] = "continuation from an easier problem",
    [REGULARISED] = "regularised steps",
    [FINER_MESH] = "a finer mesh",
    [SHOOTING] = "shooting from the guess",
    [FULL_STEPS] = "full Newton steps",
    [NUDGE] = "a disturbed guess",
};

bool hv_worth_retrying(hybvp_status status)
{
    return status == HYBVP_STALLED || status == HYBVP_ITERATION_LIMIT ||
           status == HYBVP_MESH_LIMIT || status == HYBVP_SINGULAR || status == HYBVP_NOT_FINITE ||
           status == HYBVP_SEGMENT_COLLAPSED;
}

bool hv_is_rationed(const hv_model *model, hybvp_status status)
{
    return status == HYBVP_ITERATION_LIMIT && model->options.max_iterations < HV_USUAL_ITERATIONS;
}

static hybvp_status prepare_rung(hv_solver *solver, const hybvp_solution *guess, rung which)
{
    if (which == CONTINUATION)
        return hv_relax_and_follow(solver, guess);
    HV_TRY(hv_start(solver, guess, 0));
    if (which == REGULARISED)
        return hv_approach(solver);
    if (which == SHOOTING)
        return hv_shoot(solver);
    if (which == NUDGE)
        return hv_start(solver, guess, 0.3);
    if (which == FINER_MESH)
        return hv_split_all(solver, FINER_PIECES / solver->now.n_pieces + 2);
    return HYBVP_OK;
}

static hybvp_status solve_from_here(hv_solver *solver, rung which)
{
    const hv_options *options = &solver->model->options;
    hv_effort effort = {options->max_iterations, LEAST_DAMPING,
                        which == FINER_MESH ? SIZE_MAX : FIRST_PATIENCE, which == FULL_STEPS};
    hybvp_status status = hv_adapt(solver, &effort, options->tolerance, true);
    effort.bold = false;
    if (hv_worth_retrying(status) && !hv_is_rationed(solver->model, status) &&
        hv_clear_remnants(solver))
        status = hv_adapt(solver, &effort, options->tolerance, true);
    if (status == HYBVP_OK && hv_has_infinite_end(solver->model))
        status = hv_reach_infinity(solver, &effort);
    if (status == HYBVP_OK || status == HYBVP_ROUNDING_LIMIT)
        HV_TRY(hv_check_conditions(solver));
    /* Newton also wanders when the matrix is singular to rounding. */
    if ((status == HYBVP_STALLED || status == HYBVP_ITERATION_LIMIT ||
         status == HYBVP_MESH_LIMIT) &&
        solver->factored) {
        hv_estimate_noise(solver);
        HV_TRY(hv_check_regular(solver));
    }
    return status;
}

static hybvp_status first_attempt(hv_solver *solver, const hybvp_solution *guess)
{
    bool initial_values = false;
    HV_TRY(hv_start(solver, guess, 0));
    hybvp_status marched = guess ? HYBVP_OK : hv_march(solver, &initial_values);
    if (marched != HYBVP_OK)
        return marched;
    hybvp_status status = solve_from_here(solver, DIRECT);
    if (!guess || !hv_worth_retrying(status))
        return status;
    hybvp_error fault = solver->fault;
    HV_TRY(hv_march(solver, &initial_values));
    solver->fault = fault;
    return initial_values ? solve_from_here(solver, DIRECT) : status;
}

/* No other start changes the outcome of a linear problem, or of a solution found singular. */
static bool is_final(const hv_solver *solver, hybvp_status status)
{
    return !hv_worth_retrying(status) || solver->now.n_pieces == 0 ||
           hv_is_rationed(solver->model, status) ||
           (status == HYBVP_SINGULAR && solver->verified && solver->iterations > 1) ||
           (status == HYBVP_MESH_LIMIT && (solver->curvature < 1e-6 || solver->estimate < 1e-5));
}

/* Homogeneous problems have this solution too, but whoever gave a guess did not ask for it. */
static bool is_zero(const hv_solver *solver)
{
    return solver->kernels->largest(solver->n_slots, solver->magnitude) == 0;
}

static hybvp_status try_other_rungs(hv_solver *solver, const hybvp_solution *guess, bool *settled)
{
    hybvp_status status = HYBVP_STALLED;
    *settled = true;
    bool unguided = !guess && !hv_model_has_guess(solver->model, 0, 0);
    /* A guess picks a solution, and continuation forgets it: then that comes later. */
    static const rung orders[2][N_RUNGS - 1] = {
        {REGULARISED, FINER_MESH, SHOOTING, CONTINUATION, FULL_STEPS, NUDGE},
        {CONTINUATION, REGULARISED, FINER_MESH, FULL_STEPS, NUDGE, SHOOTING}};
    for (size_t next = 0; next + 1 < N_RUNGS; next++) {
        rung which = orders[unguided && solver->n_parameters == 0][next];
        if ((which == FINER_MESH || which == SHOOTING) &&
            (solver->model->options.terms ||
             solver->model->options.max_pieces < 2 * FINER_PIECES + solver->model->n_segments))
            continue;
        HV_TRY(hv_report(solver, HYBVP_EVENT_STRATEGY, NAN, NAN, notes[which]));
        solver->verified = false;
        status = prepare_rung(solver, guess, which);
        if (status == HYBVP_OK)
            status = solve_from_here(solver, which);
        if (status == HYBVP_OK && is_zero(solver) && !unguided)
            continue;
        /* A detour that outgrows the cascade's matrix says nothing of the problem. */
        if (!hv_worth_retrying(status) && status != HYBVP_TOO_LARGE)
            return status;
    }
    *settled = false;
    return status;
}

hybvp_status hv_climb(hv_solver *solver, const hybvp_solution *guess)
{
    hybvp_status first = first_attempt(solver, guess);
    if (is_final(solver, first))
        return first;

    /* If all fail, the first failure is the one that speaks of the user's own guess. */
    hybvp_error fault = solver->fault;
    double figures[] = {solver->estimate, solver->largest_residual};
    hv_iterate iterate = {0};
    HV_TRY(hv_keep_copy(solver, &iterate));
    bool settled = true;
    hybvp_status status = try_other_rungs(solver, guess, &settled);
    if (!settled) {
        hv_iterate_swap(&solver->now, &iterate);
        solver->fault = fault;
        solver->estimate = figures[0];
        solver->largest_residual = figures[1];
        status = first;
        if (solver->closest_relaxation > 1.005)
            hv_error_set(&solver->fault, first, NULL, (hv_place){0, 0},
                         "%s. Continuation found a solution only with the highest derivatives "
                         "multiplied by %.3g or more",
                         fault.message, solver->closest_relaxation);
    }
    hv_iterate_free(&iterate);
    return status;
}
