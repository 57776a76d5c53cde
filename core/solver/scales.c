/* What steps and errors are measured against: each quantity's own largest magnitude. */
#include "core/solver/linear.h"

#include <string.h>

void hv_update_scales(hv_solver *solver)
{
    const double *given = solver->model->scales;
    for (size_t j = 0; j < solver->n_parameters; j++)
        solver->magnitude[solver->n_slots + j] = fabs(solver->now.parameters[j]);
    for (size_t v = 0; v < solver->n_variables; v++)
        solver->scale[v] = given[v] > 0 ? given[v] : hv_max(solver->magnitude[v], solver->floor[v]);
    /* An exact zero has no size of its own. Nor need a highest derivative, which only serves to
     * scale the equations. */
    for (size_t i = 0; i < solver->n_states; i++) {
        const hv_state *state = &solver->model->states[i];
        double *scale = solver->scale + state->first_slot;
        scale[0] = scale[0] > HV_TINY ? scale[0] : 1;
        for (size_t d = 1; d <= state->order; d++)
            if (d == state->order || !(scale[d] > HV_TINY))
                scale[d] = hv_max(scale[d], scale[d - 1] / solver->length);
    }
    for (size_t v = solver->n_slots; v < solver->n_variables; v++)
        solver->scale[v] = solver->scale[v] > HV_TINY ? solver->scale[v] : 1;
}

void hv_measure_iterate(hv_solver *solver)
{
    for (size_t slot = 0; slot < solver->n_slots; slot++)
        solver->magnitude[slot] = 0;
    for (size_t p = 0; p < solver->now.n_pieces; p++) {
        const hv_cell *cell = &solver->cells[p];
        (void)hv_sample(solver, p, cell->table, solver->scratch, cell->values, cell->ends);
    }
    hv_update_scales(solver);
}

void hv_fill_with_sizes(const hv_solver *solver, const double *sizes, double *step)
{
    memset(step, 0, solver->now.n_data * sizeof *step);
    for (size_t p = 0; p < solver->now.n_pieces; p++) {
        const hv_piece *piece = &solver->now.pieces[p];
        for (size_t i = 0; i < solver->n_states; i++) {
            const hv_state *state = &solver->model->states[i];
            double *own = step + piece->data + hv_state_offset(solver->model, i, piece->terms);
            own[0] = sizes[state->first_slot];
            for (size_t d = 1; d <= state->order; d++)
                own[d] = own[d - 1] / hv_max(solver->length, hv_piece_width(&solver->now, p));
        }
    }
    memcpy(step + solver->now.n_data, sizes + solver->n_slots, solver->n_parameters * sizeof *step);
}

double hv_far_discount(const hv_solver *solver, size_t piece, size_t state, size_t d)
{
    if (hv_in_core(solver, piece))
        return 1;
    const hv_state *own = &solver->model->states[state];
    size_t slot = own->first_slot + d;
    double size = hv_max(fabs(hv_state_data(solver, solver->now.data, piece, state)[d]),
                         fabs(solver->cells[piece].ends[slot]));
    return size > solver->scale[slot] ? solver->scale[slot] / size : 1;
}

void hv_measure(hv_solver *solver, const double *step, hv_sizes *sizes)
{
    for (size_t v = 0; v < solver->n_slots; v++)
        sizes->largest[v] = sizes->squares[v] = 0;
    double count = 0;
    for (size_t p = 0; p < solver->now.n_pieces; p++) {
        const hv_cell *cell = &solver->cells[p];
        count += (double)cell->table->key.points + 1;
        for (size_t i = 0; i < solver->n_states; i++) {
            const hv_state *state = &solver->model->states[i];
            const double *data = hv_state_data(solver, step, p, i);
            hv_extent extents[HV_MAX_ORDER];
            solver->kernels->values(cell->table, state->order, hv_n_measured(state), data,
                                    cell->half_width, NULL, extents);
            for (size_t d = 0; d < hv_n_measured(state); d++) {
                size_t slot = state->first_slot + d;
                double discount = hv_far_discount(solver, p, i, d);
                double largest = hv_max(extents[d].largest, fabs(data[d]));
                sizes->largest[slot] = hv_max(sizes->largest[slot], discount * largest);
                sizes->squares[slot] += discount * discount * extents[d].squares;
            }
        }
    }
    for (size_t v = 0; v < solver->n_slots; v++)
        sizes->squares[v] /= count;
    for (size_t j = 0; j < solver->n_parameters; j++) {
        double change = step[solver->now.n_data + j];
        sizes->largest[solver->n_slots + j] = fabs(change);
        sizes->squares[solver->n_slots + j] = change * change;
    }
}

void hv_weigh(hv_solver *solver, const hv_sizes *sizes)
{
    const double *given = solver->model->scales;
    for (size_t v = 0; v < solver->n_variables; v++) {
        double own = given[v] > 0 ? given[v] : hv_max(solver->magnitude[v], solver->floor[v]);
        own = hv_max(own, sizes->largest[v]);
        solver->weight[v] = own > HV_TINY ? own : solver->scale[v];
    }
}

double hv_largest_norm(const hv_solver *solver, const hv_sizes *sizes, const double *weights,
                       size_t *worst)
{
    double largest = 0;
    size_t at = 0;
    for (size_t v = 0; v < solver->n_variables; v++) {
        /* A NaN passes through the sum of squares, though not through a maximum. */
        double size = isnan(sizes->squares[v]) ? INFINITY : sizes->largest[v] / weights[v];
        if (!(size <= largest)) {
            largest = isnan(size) ? INFINITY : size;
            at = v;
        }
    }
    if (worst)
        *worst = at;
    return largest;
}

double hv_mean_norm(const hv_solver *solver, const hv_sizes *sizes)
{
    double sum = 0;
    for (size_t v = 0; v < solver->n_variables; v++) {
        /* Squares leave the range of doubles long before the sizes do. */
        double inverse = 1 / solver->weight[v];
        double largest = sizes->largest[v] * inverse;
        sum += isnormal(sizes->squares[v]) || isnan(sizes->squares[v])
                   ? sizes->squares[v] * inverse * inverse
                   : largest * largest;
    }
    return sqrt(sum);
}
