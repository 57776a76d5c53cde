#include "core/solver/solve.h"

#include "core/solver/ladder.h"

#include <string.h>

static bool is_complete(const hv_solver *solver)
{
    const hv_iterate *now = &solver->now;
    return now->n_pieces > 0 && now->pieces[0].segment == 0 &&
           now->pieces[now->n_pieces - 1].segment + 1 == solver->model->n_segments;
}

/* A failed solve still returns an iterate, even if the guess itself could not be evaluated. */
static hybvp_status fall_back_to_zero(hv_solver *solver)
{
    const hv_model *model = solver->model;
    double span[2];
    if (!hv_iterate_begin(&solver->now, model, 0, model->parameter_starts))
        return hv_no_memory(&solver->fault);
    hv_first_span(solver, span);
    solver->now.knots[0] = span[0];
    for (size_t s = 0; s < model->n_segments; s++) {
        double to = s + 1 < model->n_segments ? model->breakpoints[s + 1].value : span[1];
        if (!hv_iterate_append(&solver->now, model, (hv_piece){.segment = (uint32_t)s, .terms = 1},
                               to))
            return hv_no_memory(&solver->fault);
    }
    return HYBVP_OK;
}

static void warn(hv_solver *solver)
{
    const hv_options *options = &solver->model->options;
    solver->fault.message[0] = '\0';
    if (!(solver->estimate <= options->tolerance))
        hv_error_set(&solver->fault, HYBVP_OK, NULL, (hv_place){0, 0},
                     "with %zu terms the error estimate, %.1e, is above the tolerance %.1e. Give "
                     "more terms, or terms: auto",
                     options->terms, solver->estimate, options->tolerance);
    else if (solver->unbounded)
        hv_error_set(&solver->fault, HYBVP_OK, NULL, (hv_place){0, 0},
                     "a state grows without bound, and not as a polynomial, so the solution is "
                     "given only for %s in [%g, %g]",
                     solver->model->variable, solver->now.knots[0],
                     solver->now.knots[solver->now.n_pieces]);
}

static hybvp_status run(hv_solver *solver, const hv_model *model, const hybvp_solution *guess,
                        hybvp_solution **out)
{
    HV_TRY(hv_solver_open(solver, model));
    hybvp_status status = hv_climb(solver, guess);
    if (status != HYBVP_OK && status < HYBVP_STALLED)
        return status;
    if (!is_complete(solver))
        HV_TRY(fall_back_to_zero(solver));
    /* Short of these, the last estimate belongs to some other iterate or problem. */
    if (status != HYBVP_OK && status != HYBVP_ROUNDING_LIMIT && status != HYBVP_MESH_LIMIT &&
        status != HYBVP_NO_LIMIT_AT_INFINITY)
        solver->estimate = NAN;
    hybvp_solution *solution = NULL;
    HV_TRY(hv_make_result(solver, &solution));
    if (status == HYBVP_OK)
        status = hv_solution_check_requirements(solution, model, &solver->fault);
    if (status != HYBVP_OK && status < HYBVP_STALLED) {
        hybvp_solution_free(solution);
        return status;
    }
    if (status == HYBVP_OK)
        warn(solver);
    if ((status == HYBVP_SINGULAR || status == HYBVP_NOT_FINITE) &&
        model->options.nodes != HV_GAUSS)
        hv_error_set(&solver->fault, status, NULL, (hv_place){0, 0},
                     "%s. If a coefficient is singular or zero at an end, use nodes: gauss",
                     solver->fault.message);
    solution->status = status;
    memcpy(solution->message, solver->fault.message, strlen(solver->fault.message) + 1);
    *out = solution;
    return status;
}

static hybvp_status attempt(const hv_model *model, const hybvp_solution *guess, double started,
                            hybvp_solution **out, hybvp_error *error)
{
    hv_solver solver = {.started = started};
    hybvp_status status = run(&solver, model, guess, out);
    hv_solver_close(&solver);
    if (status != HYBVP_OK && error) {
        *error = solver.fault;
        error->status = status;
    }
    return status;
}

/* Most rungs need pieces of their own. So when a solve with `terms` fails, an adaptive one finds
 * its start. Unless that helps, the first outcome stands. */
static hybvp_status start_adaptively(const hv_model *model, const hybvp_solution *guess,
                                     double started, hybvp_solution **out, hybvp_error *error)
{
    hv_model adaptive = *model;
    adaptive.options.terms = adaptive.options.points = 0;
    adaptive.options.tolerance = 1e-6;
    hybvp_solution *start = NULL;
    hybvp_solution *second = NULL;
    hybvp_error fault = {0};
    hybvp_status status = attempt(&adaptive, guess, started, &start, &fault);
    if (status == HYBVP_OK)
        status = attempt(model, start, started, &second, &fault);
    if (status == HYBVP_OK)
        second->figures[HYBVP_ITERATIONS] +=
            (*out)->figures[HYBVP_ITERATIONS] + start->figures[HYBVP_ITERATIONS];
    hybvp_solution_free(start);
    bool replace = status == HYBVP_OK || status == HYBVP_NO_MEMORY;
    hybvp_solution_free(replace ? *out : second);
    *out = replace ? second : *out;
    if (status == HYBVP_NO_MEMORY && error)
        *error = fault;
    return replace ? status : (*out)->status;
}

hybvp_status hybvp_solve_from(hybvp_problem *problem, const hybvp_solution *guess,
                              hybvp_solution **out, hybvp_error *error)
{
    const hv_model *model = NULL;
    if (!out)
        return hv_fail(error, HYBVP_BAD_INPUT, "hybvp_solve needs a place for the solution");
    *out = NULL;
    if (!problem)
        return hv_fail(error, HYBVP_BAD_INPUT, "hybvp_solve needs a problem");
    HV_TRY(hv_problem_model(problem, &model, error));
    double started = hv_clock();
    hybvp_status status = attempt(model, guess, started, out, error);
    if (*out && model->options.terms && hv_worth_retrying(status) && !hv_is_rationed(model, status))
        status = start_adaptively(model, guess, started, out, error);
    if (*out)
        (*out)->figures[HYBVP_SECONDS] = hv_clock() - started;
    return status;
}

hybvp_status hybvp_solve(hybvp_problem *problem, hybvp_solution **out, hybvp_error *error)
{
    return hybvp_solve_from(problem, NULL, out, error);
}

static hybvp_status make_guess(hv_solver *solver, const hv_model *model, hybvp_solution **out)
{
    HV_TRY(hv_solver_open(solver, model));
    HV_TRY(hv_start(solver, NULL, 0));
    hv_measure_iterate(solver);
    return hv_make_result(solver, out);
}

hybvp_status hv_starting_guess(hybvp_problem *problem, hybvp_solution **out, hybvp_error *error)
{
    const hv_model *model = NULL;
    HV_TRY(hv_problem_model(problem, &model, error));
    hv_solver solver = {0};
    hybvp_status status = make_guess(&solver, model, out);
    hv_solver_close(&solver);
    if (status != HYBVP_OK && error)
        *error = solver.fault;
    return status;
}
