/* The value of a solution at a point. */
#include "core/basis/series.h"
#include "core/solution/solution.h"

#include <float.h>
#include <math.h>

/* What a few operations lose, as when a grid of samples is computed. */
static const double ROUNDING = 4 * DBL_EPSILON;
/* An end is trusted to this many times the solution's error, */
static const double ERROR_MARGIN = 10;
/* but a poor solution does not stretch its domain further than this error would. */
static const double LARGEST_ERROR = 1e-4;

void hv_solution_evaluate_piece(const hybvp_solution *solution, size_t piece, double x,
                                double *values)
{
    const hv_solution_piece *part = &solution->pieces[piece];
    const double *data = solution->data + part->offset;
    for (size_t s = 0; s < solution->n_states; s++) {
        const hv_state *state = &solution->states[s];
        hv_series_evaluate(solution->basis, state->order, part->n_terms, data,
                           part->to - part->from, x - part->from, values + state->first_slot);
        data += state->order + part->n_terms;
    }
}

/* How far past its ends a polynomial of degree n stays tame: about width / n^2. */
static double reach(const hv_solution_piece *piece)
{
    return (piece->to - piece->from) / (double)(16 + piece->n_terms * piece->n_terms);
}

static double finite_magnitude(double x)
{
    return isfinite(x) ? fabs(x) : 0;
}

/* Whether x is at the boundary between this piece and the next. */
static bool at_boundary(const hybvp_solution *solution, size_t piece, double x)
{
    const hv_solution_piece *left = &solution->pieces[piece];
    const hv_solution_piece *right = left + 1;
    if (left->segment == right->segment)
        return x == left->to;
    double magnitude = fmax(finite_magnitude(solution->breakpoints[left->segment]),
                            finite_magnitude(solution->breakpoints[right->segment + 1]));
    double slack = ROUNDING * fmax(magnitude, fabs(left->to));
    return fabs(x - left->to) <= fmin(slack, fmin(reach(left), reach(right)));
}

/* The first piece of the segments `lowest` to `highest` that ends at or after x, or their last. */
static size_t search(const hybvp_solution *solution, size_t lowest, size_t highest, double x)
{
    size_t low = 0;
    size_t high = solution->n_pieces - 1;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        const hv_solution_piece *piece = &solution->pieces[middle];
        if (piece->segment < lowest || (piece->to < x && piece[1].segment <= highest))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

size_t hv_solution_find_piece(const hybvp_solution *solution, double x, hybvp_side side)
{
    size_t piece = search(solution, 0, SIZE_MAX, x);
    if (side == HYBVP_RIGHT)
        return piece + 1 < solution->n_pieces && at_boundary(solution, piece, x) ? piece + 1
                                                                                 : piece;
    return piece > 0 && at_boundary(solution, piece - 1, x) ? piece - 1 : piece;
}

/* Horner's rule, passing over leading zeros so that an infinite offset gives the limit. */
static void evaluate_far_field(const hybvp_solution *solution, hybvp_side end, double offset,
                               double *values)
{
    const double *derivatives = solution->far_field + (size_t)end * solution->n_slots;
    for (size_t s = 0; s < solution->n_states; s++) {
        size_t first = solution->states[s].first_slot;
        size_t last = first + solution->states[s].order;
        for (size_t slot = first; slot <= last; slot++) {
            double sum = 0;
            for (size_t j = last + 1; j-- > slot;)
                sum = derivatives[j] + (sum == 0 ? 0 : sum * offset / (double)(j - slot + 1));
            values[slot] = sum;
        }
    }
}

static void evaluate_near(const hybvp_solution *solution, size_t piece, double x, double *values)
{
    const hv_solution_piece *part = &solution->pieces[piece];
    if (x < part->from && piece == 0 && isinf(solution->breakpoints[0])) {
        evaluate_far_field(solution, HYBVP_LEFT, x - part->from, values);
    } else if (x > part->to && piece + 1 == solution->n_pieces &&
               isinf(solution->breakpoints[solution->n_segments])) {
        evaluate_far_field(solution, HYBVP_RIGHT, x - part->to, values);
    } else {
        double inside = fmin(fmax(x, part->from - reach(part)), part->to + reach(part));
        hv_solution_evaluate_piece(solution, piece, inside, values);
    }
}

void hv_solution_evaluate_segment(const hybvp_solution *solution, size_t segment, double x,
                                  double *values)
{
    evaluate_near(solution, search(solution, segment, segment, x), x, values);
}

/* How far the true end of the domain may lie from the one held. */
static double end_slack(const hybvp_solution *solution)
{
    double from = 0;
    double to = 0;
    hybvp_solution_span(solution, &from, &to);
    double magnitude = fmax(fabs(from), fabs(to));
    double width = to - from;
    /* An end that is a parameter has an error relative to its magnitude, not to the width. */
    double estimated = solution->figures[HYBVP_ERROR_ESTIMATE] *
                       (solution->n_parameters ? fmax(magnitude, width) : width);
    double error = fmax(fmax(estimated, solution->figures[HYBVP_TOLERANCE] * width), 0);
    return ROUNDING * magnitude + ERROR_MARGIN * fmin(error, LARGEST_ERROR * width);
}

hybvp_status hybvp_solution_evaluate(const hybvp_solution *solution, double x, hybvp_side side,
                                     double *values, hybvp_error *error)
{
    double from = solution->breakpoints[0];
    double to = solution->breakpoints[solution->n_segments];
    if (!(x >= from && x <= to) && !(fmax(from - x, x - to) <= end_slack(solution)))
        return hv_fail(error, HYBVP_BAD_INPUT, "%s = %.15g is outside the domain [%.15g, %.15g]",
                       solution->variable, x, from, to);
    evaluate_near(solution, hv_solution_find_piece(solution, x, side), x, values);
    return HYBVP_OK;
}
