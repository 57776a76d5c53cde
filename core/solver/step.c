/* Finding a step, and moving the iterate along it. */
#include "core/solver/adapt.h"

#include <string.h>

void hv_save_base(hv_solver *solver)
{
    const hv_iterate *now = &solver->now;
    memcpy(solver->base, now->data, now->n_data * sizeof(double));
    memcpy(solver->base + now->n_data, now->parameters,
           (solver->n_parameters + now->n_pieces + 1) * sizeof(double));
    memcpy(solver->earlier, solver->magnitude, solver->n_variables * sizeof(double));
}

void hv_restore_base(hv_solver *solver)
{
    hv_iterate *now = &solver->now;
    memcpy(now->data, solver->base, now->n_data * sizeof(double));
    memcpy(now->parameters, solver->base + now->n_data,
           (solver->n_parameters + now->n_pieces + 1) * sizeof(double));
}

size_t hv_move(hv_solver *solver, double damping)
{
    hv_iterate *now = &solver->now;
    const double *base = solver->base;
    const double *step = solver->step;
    for (size_t i = 0; i < now->n_data; i++)
        now->data[i] = base[i] + damping * step[i];
    for (size_t j = 0; j < solver->n_parameters; j++)
        now->parameters[j] = base[now->n_data + j] + damping * step[now->n_data + j];
    return solver->moving ? hv_move_knots(solver, base + now->n_data + solver->n_parameters)
                          : SIZE_MAX;
}

/* Zero a state's derivatives from the given one up. */
static void clear_state(const hv_solver *solver, size_t state, size_t d, double *data)
{
    for (size_t p = 0; p < solver->now.n_pieces; p++) {
        const hv_piece *piece = &solver->now.pieces[p];
        memset(data + piece->data + hv_state_offset(solver->model, state, piece->terms) + d, 0,
               (solver->model->states[state].order - d + piece->terms) * sizeof *data);
    }
}

static bool is_cancelled(const hv_solver *solver, size_t variable)
{
    return solver->magnitude[variable] > solver->floor[variable] &&
           solver->magnitude[variable] < 1e-12 * solver->earlier[variable];
}

/* A quantity that a step cancels to rounding could shrink for ever without converging. If it is
 * small rather than zero, the next step finds it again. */
bool hv_clear_cancelled(hv_solver *solver)
{
    bool cleared = false;
    for (size_t i = 0; i < solver->n_states; i++) {
        const hv_state *state = &solver->model->states[i];
        for (size_t d = 0; d < hv_n_measured(state); d++) {
            if (is_cancelled(solver, state->first_slot + d)) {
                clear_state(solver, i, d, solver->now.data);
                cleared = true;
            }
        }
    }
    for (size_t j = 0; j < solver->n_parameters && !solver->moving; j++) {
        if (is_cancelled(solver, solver->n_slots + j)) {
            solver->now.parameters[j] = 0;
            cleared = true;
        }
    }
    return cleared;
}

bool hv_clear_remnants(hv_solver *solver)
{
    bool cleared = false;
    for (size_t i = 0; i < solver->n_states; i++) {
        const double *sizes = solver->magnitude + solver->model->states[i].first_slot;
        for (size_t d = 1; d < solver->model->states[i].order; d++) {
            if (sizes[d] > 0 && sizes[d] * solver->length < HV_REMNANT * sizes[d - 1]) {
                clear_state(solver, i, d, solver->now.data);
                cleared = true;
            }
        }
    }
    for (size_t j = 0; j < solver->n_parameters && !solver->moving; j++) {
        double *value = &solver->now.parameters[j];
        if (*value != 0 && fabs(*value) < HV_REMNANT * fabs(solver->model->parameter_starts[j])) {
            *value = 0;
            cleared = true;
        }
    }
    return cleared;
}

/* Nor may the rounding of other states' steps leak into a state that is exactly zero. */
void hv_find_step(hv_solver *solver, double *step, hv_sizes *sizes)
{
    hv_solve_step(solver, solver->residual, step);
    hv_measure(solver, step, sizes);
    for (size_t i = 0; i < solver->n_states; i++) {
        const hv_state *state = &solver->model->states[i];
        size_t slot = state->first_slot;
        if (solver->magnitude[slot] > 0 || sizes->largest[slot] == 0 ||
            !(sizes->largest[slot] <
              1e-13 * solver->scale[slot] *
                  hv_min(1, hv_largest_norm(solver, sizes, solver->scale, NULL))))
            continue;
        clear_state(solver, i, 0, step);
        for (size_t d = 0; d <= state->order; d++)
            sizes->largest[slot + d] = sizes->squares[slot + d] = 0;
    }
}
