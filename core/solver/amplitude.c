/* The guess of an eigenfunction gives its shape, and rarely the size that the normalising condition
 * asks for. Newton's method would bend the shape and the eigenvalue to make up for that. */
#include "core/solver/ladder.h"

#include <string.h>

static void scale_states(hv_solver *solver, double factor)
{
    for (size_t i = 0; i < solver->now.n_data; i++)
        solver->now.data[i] = factor * solver->base[i];
}

/* The one condition whose residual does not double with the states, or SIZE_MAX. */
static size_t normalising_row(const hv_solver *solver, const double *single)
{
    size_t found = SIZE_MAX;
    for (size_t row = 0; row < solver->n_rows + solver->n_conditions; row++) {
        if (solver->residual[row] == 2 * single[row])
            continue;
        if (row < solver->n_rows || found != SIZE_MAX)
            return SIZE_MAX;
        found = row - solver->n_rows;
    }
    return found;
}

/* How fast a condition changes with the logarithm of the factor, at the iterate last evaluated. */
static hybvp_status find_rate(hv_solver *solver, size_t row, double *rate)
{
    HV_TRY(hv_linearise(solver));
    memset(solver->step, 0, solver->n_parameters * sizeof(double));
    *rate = hv_condition_apply(solver, row, solver->now.data, solver->step, false);
    return HYBVP_OK;
}

/* The condition is taken as a factor^power + constant. */
static hybvp_status find_factor(hv_solver *solver, double *factor)
{
    double rates[2];
    HV_TRY(hv_evaluate(solver));
    memcpy(solver->missed, solver->residual,
           (solver->n_rows + solver->n_conditions) * sizeof(double));
    scale_states(solver, 2);
    HV_TRY(hv_evaluate(solver));
    size_t row = normalising_row(solver, solver->missed);
    if (row == SIZE_MAX)
        return HYBVP_OK;
    HV_TRY(find_rate(solver, row, &rates[1]));
    scale_states(solver, 1);
    HV_TRY(hv_evaluate(solver));
    HV_TRY(find_rate(solver, row, &rates[0]));
    scale_states(solver, 0);
    HV_TRY(hv_evaluate(solver));
    double power = log2(rates[1] / rates[0]);
    double ratio = -solver->residual[solver->n_rows + row] * power / rates[0];
    *factor = fabs(power - 1) < 1e-6 ? ratio : pow(ratio, 1 / power);
    return HYBVP_OK;
}

hybvp_status hv_fit_amplitude(hv_solver *solver)
{
    double factor = 1;
    hv_save_base(solver);
    hybvp_status status = find_factor(solver, &factor);
    /* Far outside this range the guess met the condition's zero by accident of rounding. */
    scale_states(solver, fabs(factor) > 1e-100 && fabs(factor) < 1e100 ? factor : 1);
    return status == HYBVP_NOT_FINITE ? HYBVP_OK : status;
}
