/* Breakpoints that depend on the parameters. Each knot keeps its share of its segment, and each
 * piece its left values and coefficients. */
#include "core/solver/linear.h"

/* A segment keeps at least this share of its width in one step, so its ends stay ordered. */
static const double LEAST_SHRINK = 0.1;

size_t hv_move_knots(hv_solver *solver, const double *old_knots)
{
    const hv_model *model = solver->model;
    hv_iterate *now = &solver->now;
    for (size_t s = 0; s < model->n_segments; s++) {
        const hv_position *ends = &model->breakpoints[s];
        if (!ends[0].formula && !ends[1].formula)
            continue;
        size_t first = solver->segment_start[s];
        size_t last = solver->segment_start[s + 1];
        double old_width = old_knots[last] - old_knots[first];
        double from = hv_model_position(model, &ends[0], now->parameters, NULL);
        double to = hv_model_position(model, &ends[1], now->parameters, NULL);
        /* The cut towards an infinite end moves with the finite one. */
        from = isinf(ends[0].value) ? to - old_width : from;
        to = isinf(ends[1].value) ? from + old_width : to;
        double ratio = (to - from) / old_width;
        if (!(ratio >= LEAST_SHRINK && isfinite(ratio)))
            return s;
        now->knots[first] = from;
        for (size_t k = first + 1; k <= last; k++) {
            now->knots[k] = k == last ? to : from + (old_knots[k] - old_knots[first]) * ratio;
            if (!(now->knots[k] > now->knots[k - 1]))
                return s;
        }
    }
    return SIZE_MAX;
}

bool hv_piece_motion(const hv_solver *solver, size_t piece, double *motion)
{
    const hv_iterate *now = &solver->now;
    size_t segment = now->pieces[piece].segment;
    const hv_position *ends = &solver->model->breakpoints[segment];
    if (!ends[0].formula && !ends[1].formula)
        return false;
    size_t n = solver->n_parameters;
    const hv_position *left = isinf(ends[0].value) ? &ends[1] : &ends[0];
    const hv_position *right = isinf(ends[1].value) ? &ends[0] : &ends[1];
    (void)hv_model_position(solver->model, left, now->parameters, motion);
    (void)hv_model_position(solver->model, right, now->parameters, motion + n);
    double from = now->knots[solver->segment_start[segment]];
    double width = now->knots[solver->segment_start[segment + 1]] - from;
    for (size_t j = 0; j < n; j++) {
        double strain = (motion[n + j] - motion[j]) / width;
        motion[j] += strain * (now->knots[piece] - from);
        motion[n + j] = strain * hv_piece_width(now, piece);
    }
    return true;
}

/* The part of y^(d) from left value j is proportional to width^(j - d), and the part from the
 * coefficients to width^(order - d). */
double hv_stretch(size_t order, size_t d, const double *state, double value, double offset,
                  double width)
{
    double sum = 0;
    double power = 1;
    for (size_t j = d; j < order; j++) {
        sum += (double)(j - d) * state[j] * power;
        value -= state[j] * power;
        power *= offset / (double)(j - d + 1);
    }
    return (sum + (double)(order - d) * value) / width;
}

void hv_add_motion(const hv_solver *solver, size_t piece, const double *motion, const double *by_x,
                   double *partials)
{
    const hv_cell *cell = &solver->cells[piece];
    size_t points = cell->table->key.points;
    size_t n = solver->n_parameters;
    double width = hv_piece_width(&solver->now, piece);
    for (size_t q = 0; q < points; q++) {
        double share = cell->table->rise[q] / 2;
        double by_width = share * by_x[q];
        for (size_t i = 0; i < solver->n_states; i++) {
            const hv_state *state = &solver->model->states[i];
            for (size_t d = 0; d < state->order; d++) {
                size_t at = (state->first_slot + d) * points + q;
                if (partials[at] != 0)
                    by_width +=
                        partials[at] * hv_stretch(state->order, d,
                                                  hv_state_data(solver, solver->now.data, piece, i),
                                                  cell->values[at], share * width, width);
            }
        }
        for (size_t j = 0; j < n; j++)
            partials[(solver->n_slots + j) * points + q] +=
                by_x[q] * motion[j] + by_width * motion[n + j];
    }
}
