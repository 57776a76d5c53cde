/* How well a solution meets its equations at a point. */
#include "core/solution/solution.h"

#include <stdlib.h>

hybvp_status hybvp_problem_evaluate_residual(hybvp_problem *problem, const hybvp_solution *solution,
                                             double x, hybvp_side side, double *residuals,
                                             hybvp_error *error)
{
    const hv_model *model = NULL;
    hybvp_status status = hv_prepare_for(problem, solution, error);
    if (status == HYBVP_OK)
        status = hv_problem_model(problem, &model, error);
    if (status != HYBVP_OK)
        return status;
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
