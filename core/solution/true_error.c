/* A problem's `exact` formulas, and how far a solution is from them. */
#include "core/problem/problem.h"
#include "core/solution/probe.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    SAMPLES_PER_TERM = 4
};

int hybvp_problem_has_exact(const hybvp_problem *problem)
{
    return problem->has_exact;
}

static bool belongs_to(const hybvp_solution *solution, const hv_model *model)
{
    if (solution->n_states != model->n_states || solution->n_parameters != model->n_parameters ||
        solution->n_segments != model->n_segments)
        return false;
    for (size_t i = 0; i < model->n_states; i++)
        if (solution->states[i].order != model->states[i].order ||
            strcmp(solution->states[i].name, model->states[i].name) != 0)
            return false;
    for (size_t i = 0; i < model->n_parameters; i++)
        if (strcmp(solution->parameter_names[i], model->parameter_names[i]) != 0)
            return false;
    return true;
}

hybvp_status hv_prepare_for(hybvp_problem *problem, const hybvp_solution *solution,
                            hybvp_error *error)
{
    hybvp_status status = hybvp_problem_prepare(problem, error);
    if (status == HYBVP_OK && !belongs_to(solution, &problem->model))
        return hv_fail(error, HYBVP_BAD_INPUT,
                       "the solution is of another problem: its states, parameters or segments "
                       "differ");
    return status;
}

static void evaluate_exact(const hybvp_problem *problem, const hybvp_solution *solution,
                           size_t segment, double x, double *values)
{
    const hv_profile *profiles = hv_segment_at(problem, segment)->profiles;
    hv_inputs inputs = {.count = 1,
                        .x = &x,
                        .parameters = solution->parameters,
                        .constants = problem->compiled.values};
    for (size_t slot = 0; slot < solution->n_slots; slot++)
        values[slot] = (double)NAN;
    for (size_t i = 0; i < solution->n_states; i++)
        if (profiles[i].exact)
            hv_run(profiles[i].exact, &inputs, values + solution->states[i].first_slot);
}

hybvp_status hybvp_problem_evaluate_exact(hybvp_problem *problem, const hybvp_solution *solution,
                                          double x, hybvp_side side, double *values,
                                          hybvp_error *error)
{
    hybvp_status status = hv_prepare_for(problem, solution, error);
    if (status == HYBVP_OK) /* which refuses a point outside the domain */
        status = hybvp_solution_evaluate(solution, x, side, values, error);
    if (status != HYBVP_OK)
        return status;
    size_t segment = solution->pieces[hv_solution_find_piece(solution, x, side)].segment;
    evaluate_exact(problem, solution, segment, x, values);
    return HYBVP_OK;
}

/* The largest scaled error at a point, or NaN where no exact formula has a value (as sin(x)/x at
 * 0). A solution that has none is infinitely wrong. */
static double error_at(const hybvp_solution *solution, const double *values, const double *exact)
{
    double largest = (double)NAN;
    for (size_t i = 0; i < solution->n_states; i++) {
        const hv_state *state = &solution->states[i];
        size_t end = state->first_slot + (state->order ? state->order : 1);
        for (size_t slot = state->first_slot; slot < end; slot++) {
            double scaled = fabs(values[slot] - exact[slot]) / solution->scales[slot];
            if (isfinite(exact[slot]))
                largest = fmax(largest, isnan(scaled) ? (double)INFINITY : scaled);
        }
    }
    return largest;
}

hybvp_status hybvp_solution_measure_error(hybvp_solution *solution, hybvp_problem *problem,
                                          hybvp_error *error)
{
    hybvp_status status = hv_prepare_for(problem, solution, error);
    if (status != HYBVP_OK)
        return status;
    double *values = calloc(2 * solution->n_slots, sizeof *values);
    if (!values)
        return hv_no_memory(error);
    double *exact = values + solution->n_slots;
    double largest = (double)NAN;
    for (size_t i = 0; problem->has_exact && i < solution->n_pieces; i++) {
        const hv_solution_piece *piece = &solution->pieces[i];
        size_t n_gaps = SAMPLES_PER_TERM * (piece->n_terms + 2);
        for (size_t j = 0; j <= n_gaps; j++) {
            double x = hv_piece_sample(piece, j, n_gaps);
            hv_solution_evaluate_piece(solution, i, x, values);
            evaluate_exact(problem, solution, piece->segment, x, exact);
            largest = fmax(largest, error_at(solution, values, exact));
        }
    }
    free(values);
    solution->figures[HYBVP_TRUE_ERROR] = largest;
    return HYBVP_OK;
}
