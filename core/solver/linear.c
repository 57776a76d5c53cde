#include "core/solver/linear.h"

/* Pivots chosen for the size of a remnant would put other quantities' rounding into it. */
static void choose_pivoting(hv_solver *solver)
{
    double *sizes = solver->pivoting;
    for (size_t v = 0; v < solver->n_variables; v++)
        sizes[v] = solver->scale[v];
    for (size_t i = 0; i < solver->n_states; i++) {
        const hv_state *state = &solver->model->states[i];
        for (size_t v = state->first_slot + 1; v <= state->first_slot + state->order; v++)
            if (sizes[v] * solver->length < HV_REMNANT * sizes[v - 1])
                sizes[v] = sizes[v - 1] / solver->length;
    }
    for (size_t j = 0; j < solver->n_parameters; j++)
        if (sizes[solver->n_slots + j] < HV_REMNANT * fabs(solver->model->parameter_starts[j]))
            sizes[solver->n_slots + j] = fabs(solver->model->parameter_starts[j]);
}

hybvp_status hv_factor(hv_solver *solver)
{
    solver->factored = false;
    HV_TRY(hv_linearise(solver));
    choose_pivoting(solver);
    HV_TRY(solver->model->options.method == HV_CASCADE ? hv_cascade_factor(solver)
                                                       : hv_relative_factor(solver));
    solver->factored = true;
    return HYBVP_OK;
}

void hv_solve_step(hv_solver *solver, const double *residual, double *step)
{
    if (solver->model->options.method == HV_CASCADE)
        hv_cascade_solve(solver, residual, step);
    else
        hv_relative_solve(solver, residual, step);
}
