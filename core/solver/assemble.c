/* The Jacobian of one piece as a matrix, and of the whole problem as a product. */
#include "core/solver/linear.h"

#include <string.h>

/* Continuity rows weigh this much in the choice of pivots. They are thus chosen only where a mode
 * grows by more than the reciprocal across the piece, and never on a thin piece, where a
 * coefficient taken from the difference of its end values would have no digits left. */
static const double CONTINUITY_WEIGHT = 0x1p-7;

/* For pivoting, each state is measured by what its coefficients add to its last outer value. */
static void local_sizes(const hv_solver *solver, double half_width, double *sizes)
{
    for (size_t i = 0; i < solver->n_states; i++) {
        const hv_state *state = &solver->model->states[i];
        size_t last = state->first_slot + hv_n_measured(state) - 1;
        sizes[last] = solver->pivoting[last];
        if (state->order)
            sizes[last + 1] = sizes[last] / half_width;
        for (size_t slot = last; slot-- > state->first_slot;)
            sizes[slot] = sizes[slot + 1] * half_width;
    }
}

static void weigh_equation(const hv_table *table, double *scale)
{
    double largest = 0;
    for (size_t q = 0; q < table->key.points; q++)
        largest = hv_max(largest, scale[q]);
    for (size_t q = 0; q < table->key.points; q++)
        scale[q] = largest > 0 ? sqrt(table->weights[q]) / largest : 0;
}

void hv_scale_rows(const hv_solver *solver, size_t piece, bool least_squares, double *scratch)
{
    const hv_cell *cell = &solver->cells[piece];
    size_t points = cell->table->key.points;
    double *scale = solver->row_scale + cell->rows;
    const double *sizes = least_squares ? solver->pivoting : scratch;
    if (!least_squares)
        local_sizes(solver, cell->half_width, scratch);
    memset(scale, 0, cell->stride * sizeof *scale);
    for (size_t e = 0; e < solver->n_states; e++) {
        double *own = scale + e * points;
        solver->kernels->magnitudes(points, solver->n_slots,
                                    cell->partials + e * solver->n_variables * points, sizes, own);
        if (least_squares)
            weigh_equation(cell->table, own);
    }
    if (!least_squares)
        solver->kernels->invert(cell->stride, scale);
    scale += solver->n_states * points;
    for (size_t i = 0; i < solver->n_states; i++)
        for (size_t d = 0; d < solver->model->states[i].order; d++)
            *scale++ = (least_squares ? HV_EXACT_WEIGHT : CONTINUITY_WEIGHT) /
                       sizes[solver->model->states[i].first_slot + d];
}

static bool all_zero(size_t count, const double *values)
{
    for (size_t i = 0; i < count; i++)
        if (values[i] != 0)
            return false;
    return true;
}

/* end value - value at the next node, for each outer value of one state */
static void assemble_continuity(const hv_solver *solver, size_t piece, size_t state,
                                const hv_block *block)
{
    const hv_cell *cell = &solver->cells[piece];
    const hv_table *table = cell->table;
    size_t order = solver->model->states[state].order;
    size_t terms = table->key.terms;
    size_t first = hv_first_outer(solver->model, state);
    size_t stride = block->stride;
    for (size_t d = 0; d < order; d++) {
        size_t row = solver->n_states * table->key.points + first + d;
        double scale = solver->row_scale[cell->rows + row];
        double factor = scale;
        for (size_t j = d; j < order; j++) {
            block->x[(first + j) * stride + row] =
                factor * table->powers[(j - d) * table->stride + table->key.points];
            factor *= cell->half_width;
        }
        /* The m-fold integral of P_j vanishes at both ends for j >= m. */
        size_t felt = table->key.basis == HV_LEGENDRE && order - d < terms ? order - d : terms;
        const double *at_end =
            table->integrals + (order - d) * terms * table->stride + table->key.points;
        for (size_t j = 0; j < felt; j++)
            block->w[(state * terms + j) * stride + row] = factor * at_end[j * table->stride];
        block->x[(solver->n_outer + first + d) * stride + row] = -scale;
        for (size_t j = 0; j < solver->n_parameters; j++)
            block->x[(2 * solver->n_outer + j) * stride + row] =
                scale * cell->end_motion[(first + d) * solver->n_parameters + j];
    }
}

void hv_assemble(const hv_solver *solver, size_t piece, const hv_block *block)
{
    const hv_cell *cell = &solver->cells[piece];
    size_t points = cell->table->key.points;
    size_t stride = block->stride;
    memset(block->w, 0, stride * block->n_coefficients * sizeof(double));
    memset(block->x, 0, stride * block->n_outer * sizeof(double));
    for (size_t e = 0; e < solver->n_states; e++) {
        const double *partials = cell->partials + e * solver->n_variables * points;
        const double *scale = solver->row_scale + cell->rows + e * points;
        for (size_t i = 0; i < solver->n_states; i++) {
            const hv_state *state = &solver->model->states[i];
            const double *own = partials + state->first_slot * points;
            if (i == e || !all_zero((state->order + 1) * points, own))
                solver->kernels->columns(
                    cell->table, state->order, own, scale, cell->half_width, stride,
                    block->w + i * cell->table->key.terms * stride + e * points,
                    block->x + hv_first_outer(solver->model, i) * stride + e * points);
        }
        for (size_t j = 0; j < solver->n_parameters; j++)
            for (size_t q = 0; q < points; q++)
                block->x[(2 * solver->n_outer + j) * stride + e * points + q] =
                    scale[q] * partials[(solver->n_slots + j) * points + q];
    }
    for (size_t i = 0; i < solver->n_states; i++)
        assemble_continuity(solver, piece, i, block);
}

/* With `absolute`, the size of what is summed to make it, which is at least its largest value. */
static double end_change(const hv_solver *solver, size_t piece, size_t outer, const double *data,
                         const double *parameters, bool absolute)
{
    const hv_cell *cell = &solver->cells[piece];
    size_t slot = hv_outer_slot(solver, outer);
    const hv_state *state = &solver->model->states[slot - outer];
    hv_extent extents[HV_MAX_ORDER];
    solver->kernels->values(cell->table, state->order, slot - state->first_slot + 1,
                            hv_state_data(solver, data, piece, slot - outer), cell->half_width,
                            NULL, extents);
    double change = extents[slot - state->first_slot].end;
    for (size_t j = 0; j < solver->n_parameters; j++)
        change += cell->end_motion[outer * solver->n_parameters + j] * parameters[j];
    return absolute ? hv_max(fabs(change), extents[slot - state->first_slot].largest) : change;
}

double hv_end_change(const hv_solver *solver, size_t piece, size_t outer, const double *data,
                     const double *parameters)
{
    return end_change(solver, piece, outer, data, parameters, false);
}

double hv_condition_apply(const hv_solver *solver, size_t row, const double *data,
                          const double *parameters, bool absolute)
{
    double sum = 0;
    for (size_t j = 0; j < solver->n_parameters; j++) {
        double part =
            solver->condition_by_parameter[row * solver->n_parameters + j] * parameters[j];
        sum += absolute ? fabs(part) : part;
    }
    for (size_t t = solver->first_term[row]; t < solver->first_term[row + 1]; t++) {
        const hv_term *term = &solver->terms[t];
        const hv_piece *piece = &solver->now.pieces[term->piece];
        double part = 0;
        if (term->kind == HV_RIGHT_END) {
            part = end_change(solver, term->piece, term->index, data, parameters, absolute);
        } else if (term->kind == HV_LEFT_END) {
            size_t state = hv_outer_slot(solver, term->index) - term->index;
            part = data[piece->data + term->index + state * piece->terms];
        } else {
            for (size_t k = 0; k < hv_piece_size(solver->model, piece->terms); k++) {
                double entry = solver->term_rows[term->index + k] * data[piece->data + k];
                part += absolute ? fabs(entry) : entry;
            }
        }
        sum += absolute ? fabs(term->weight * part) : term->weight * part;
    }
    return sum;
}

static void predict_piece(hv_solver *solver, size_t piece, const double *step, double *out)
{
    const hv_cell *cell = &solver->cells[piece];
    const double *parameters = step + solver->now.n_data;
    size_t points = cell->table->key.points;
    double *changes = solver->scratch;
    double *defects = out + solver->n_states * points;
    for (size_t i = 0; i < solver->n_states; i++) {
        const hv_state *state = &solver->model->states[i];
        solver->kernels->values(cell->table, state->order, state->order + 1,
                                hv_state_data(solver, step, piece, i), cell->half_width,
                                changes + state->first_slot * points, NULL);
        for (size_t d = 0; d < state->order; d++) {
            size_t outer = hv_first_outer(solver->model, i) + d;
            if (hv_continues(solver, piece, state->first_slot + d))
                defects[outer] += hv_end_change(solver, piece, outer, step, parameters) -
                                  hv_state_data(solver, step, piece + 1, i)[d];
        }
    }
    for (size_t e = 0; e < solver->n_states; e++) {
        for (size_t v = 0; v < solver->n_variables; v++) {
            const double *partial = cell->partials + (e * solver->n_variables + v) * points;
            for (size_t q = 0; q < points; q++)
                out[e * points + q] +=
                    partial[q] * (v < solver->n_slots ? changes[v * points + q]
                                                      : parameters[v - solver->n_slots]);
        }
    }
}

void hv_predict_residual(hv_solver *solver, const double *residual, const double *step, double *out)
{
    memcpy(out, residual, (solver->n_rows + solver->n_conditions) * sizeof *out);
    for (size_t p = 0; p < solver->now.n_pieces; p++)
        predict_piece(solver, p, step, out + solver->cells[p].rows);
    for (size_t row = 0; row < solver->n_conditions; row++)
        out[solver->n_rows + row] +=
            hv_condition_apply(solver, row, step, step + solver->now.n_data, false);
}
