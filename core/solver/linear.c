#include "core/solver/linear.h"

hybvp_status hv_factor(hv_solver *solver)
{
    solver->factored = false;
    HV_TRY(hv_linearise(solver));
    for (size_t v = 0; v < solver->n_variables; v++)
        solver->pivoting[v] = solver->scale[v];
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
