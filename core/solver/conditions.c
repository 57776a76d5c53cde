/* The conditions in force: their residuals, and their derivatives as lists of terms. */
#include "core/solver/linear.h"

static size_t n_pinned(const hv_solver *solver)
{
    return solver->window.pinned ? solver->n_outer + solver->n_parameters : 0;
}

static size_t n_chosen(const hv_solver *solver)
{
    return solver->window.chosen ? solver->window.n_chosen : solver->model->n_conditions;
}

static size_t chosen_index(const hv_solver *solver, size_t c)
{
    return solver->window.chosen ? solver->window.chosen[c] : c;
}

const hv_condition *hv_condition_in_row(const hv_solver *solver, size_t row)
{
    if (row < n_pinned(solver))
        return NULL;
    return &solver->model->conditions[chosen_index(solver, row - n_pinned(solver))];
}

size_t hv_sole_breakpoint(const hv_model *model, const hv_condition *condition)
{
    const hv_probe *probes = &model->probes[condition->first_probe];
    for (size_t i = 0; i < condition->n_probes; i++)
        if (probes[i].integrand || probes[i].at.breakpoint != probes[0].at.breakpoint)
            return HV_NO_BREAKPOINT;
    return condition->n_probes ? probes[0].at.breakpoint : HV_NO_BREAKPOINT;
}

hv_condition_room hv_conditions_room(const hv_solver *solver)
{
    const hv_model *model = solver->model;
    hv_condition_room room = {n_pinned(solver) + n_chosen(solver), n_pinned(solver), 0, 0};
    for (size_t c = 0; c < n_chosen(solver); c++) {
        const hv_condition *condition = &model->conditions[chosen_index(solver, c)];
        size_t scratch = 2 * condition->n_probes + solver->n_parameters;
        room.scratch = scratch > room.scratch ? scratch : room.scratch;
        for (size_t i = 0; i < condition->n_probes; i++) {
            bool integral = model->probes[condition->first_probe + i].integrand != NULL;
            room.terms += integral ? solver->now.n_pieces : 1;
            room.rows += integral ? solver->now.n_data : hv_piece_size(model, solver->most_terms);
        }
    }
    return room;
}

static hybvp_status evaluate_condition(hv_solver *solver, size_t index, hv_term_writer *writer,
                                       double *residual)
{
    const hv_model *model = solver->model;
    const hv_condition *condition = &model->conditions[index];
    const hv_probe *probes = &model->probes[condition->first_probe];
    size_t n = condition->n_probes;
    double *values = solver->scratch;
    double *gradient = values + n;
    double *scratch = gradient + n + solver->n_parameters;
    for (size_t i = 0; i < n; i++)
        HV_TRY(hv_probe_read(solver, &probes[i], scratch, NULL, &values[i]));
    HV_TRY(hv_model_condition(model, index, values, solver->now.parameters, residual,
                              writer ? gradient : NULL, &solver->fault));
    if (!writer)
        return HYBVP_OK;
    for (size_t j = 0; j < solver->n_parameters; j++)
        writer->by_parameter[j] = gradient[n + j];
    for (size_t i = 0; i < n; i++) {
        writer->weight = gradient[i];
        HV_TRY(hv_probe_read(solver, &probes[i], scratch, writer, &values[i]));
    }
    return HYBVP_OK;
}

/* The left values are held at those given, and the parameters where they are. */
static void evaluate_pinned(hv_solver *solver, double *residual)
{
    size_t n = solver->n_parameters;
    for (size_t row = 0; row < n_pinned(solver); row++) {
        residual[row] = 0;
        solver->first_term[row] = row < solver->n_outer ? row : solver->n_outer;
        for (size_t j = 0; j < n; j++)
            solver->condition_by_parameter[row * n + j] = row == solver->n_outer + j;
    }
    for (size_t i = 0; i < solver->n_states; i++) {
        for (size_t d = 0; d < solver->model->states[i].order; d++) {
            size_t outer = hv_first_outer(solver->model, i) + d;
            residual[outer] =
                hv_state_data(solver, solver->now.data, 0, i)[d] - solver->window.pinned[outer];
            solver->terms[outer] = (hv_term){HV_LEFT_END, 0, outer, 1};
        }
    }
}

hybvp_status hv_conditions_evaluate(hv_solver *solver, bool linearise)
{
    double *residual = solver->residual + solver->n_rows;
    hv_term_writer writer = {.n_terms = solver->window.pinned ? solver->n_outer : 0};
    if (solver->window.pinned)
        evaluate_pinned(solver, residual);
    for (size_t row = n_pinned(solver); row < solver->n_conditions; row++) {
        writer.by_parameter = solver->condition_by_parameter + row * solver->n_parameters;
        if (linearise)
            solver->first_term[row] = writer.n_terms;
        HV_TRY(evaluate_condition(solver, chosen_index(solver, row - n_pinned(solver)),
                                  linearise ? &writer : NULL, &residual[row]));
    }
    if (linearise)
        solver->first_term[solver->n_conditions] = writer.n_terms;
    return HYBVP_OK;
}
