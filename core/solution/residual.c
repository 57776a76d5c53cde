/* How well a solution meets its equations at a point. */
#include "core/solution/solution.h"

#include <stdlib.h>

static bool same_shape(const hv_model *model, const hybvp_solution *solution)
{
    bool same = model->n_states == solution->n_states &&
                model->n_parameters == solution->n_parameters &&
                model->n_segments == solution->n_segments;
    for (size_t s = 0; same && s < model->n_states; s++)
        same = model->states[s].order == solution->states[s].order;
    return same;
}

hybvp_status hybvp_problem_evaluate_residual(hybvp_problem *problem, const hybvp_solution *solution,
                                             double x, hybvp_side side, double *residuals,
                                             hybvp_error *error)
{
    const hv_model *model = NULL;
    hybvp_status status = hv_problem_model(problem, &model, error);
    if (status != HYBVP_OK)
        return status;
    if (!same_shape(model, solution))
        return hv_fail(error, HYBVP_BAD_INPUT, "the solution is of another problem");
    double *values = calloc(solution->n_slots, sizeof *values);
    if (!values)
        return hv_no_memory(error);
    status = hybvp_solution_evaluate(solution, x, side, values, error);
    if (status == HYBVP_OK) {
        size_t segment = solution->pieces[hv_solution_find_piece(solution, x, side)].segment;
        hv_points point = {segment, 1, &x, values, solution->parameters};
        status = hv_model_residual(model, &point, residuals, error);
    }
    free(values);
    return status;
}
