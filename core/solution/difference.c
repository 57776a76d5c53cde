/* How far two solutions of one problem are apart. */
#include "core/solution/probe.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct comparison {
    const hybvp_solution *first, *second;
    double *values; /* [2 * n_slots] */
    double largest;
} comparison;

static size_t find_parameter(const hybvp_solution *solution, const char *name)
{
    size_t p = 0;
    while (p < solution->n_parameters && strcmp(solution->parameter_names[p], name) != 0)
        p++;
    return p;
}

static bool same_problem(const hybvp_solution *first, const hybvp_solution *second)
{
    if (first->n_slots != second->n_slots || first->n_parameters != second->n_parameters ||
        first->n_segments != second->n_segments)
        return false;
    for (size_t slot = 0; slot < first->n_slots; slot++)
        if (strcmp(first->slot_names[slot], second->slot_names[slot]) != 0)
            return false;
    for (size_t p = 0; p < first->n_parameters; p++)
        if (find_parameter(second, first->parameter_names[p]) == second->n_parameters)
            return false;
    return true;
}

/* A NaN stays. */
static void record(comparison *pair, double difference, double first_scale, double second_scale)
{
    double scaled = difference == 0 ? 0 : fabs(difference) / fmax(first_scale, second_scale);
    if (isnan(scaled) || scaled > pair->largest)
        pair->largest = scaled;
}

/* Segment against segment, so that a jump at a slightly different place is no difference. */
static void compare_at(comparison *pair, size_t segment, double x)
{
    const hybvp_solution *first = pair->first;
    double *others = pair->values + first->n_slots;
    hv_solution_evaluate_segment(first, segment, x, pair->values);
    hv_solution_evaluate_segment(pair->second, segment, x, others);
    for (size_t s = 0; s < first->n_states; s++) {
        const hv_state *state = &first->states[s];
        size_t end = state->first_slot + (state->order ? state->order : 1);
        for (size_t slot = state->first_slot; slot < end; slot++)
            record(pair, pair->values[slot] - others[slot], first->scales[slot],
                   pair->second->scales[slot]);
    }
}

/* Twice as many Chebyshev points as terms come within 30% of a polynomial's maximum. */
static void compare_on_pieces_of(comparison *pair, const hybvp_solution *solution)
{
    for (size_t i = 0; i < solution->n_pieces; i++) {
        const hv_solution_piece *piece = &solution->pieces[i];
        size_t n_gaps = 2 * piece->n_terms + 4;
        for (size_t j = 0; j <= n_gaps; j++)
            compare_at(pair, piece->segment, hv_piece_sample(piece, j, n_gaps));
    }
}

hybvp_status hybvp_solution_difference(const hybvp_solution *first, const hybvp_solution *second,
                                       double *difference, hybvp_error *error)
{
    if (!same_problem(first, second))
        return hv_fail(error, HYBVP_BAD_INPUT,
                       "the two solutions differ in their states, parameters or segments");
    size_t n_slots = first->n_slots;
    comparison pair = {first, second, calloc(2 * n_slots, sizeof(double)), 0};
    if (!pair.values)
        return hv_no_memory(error);
    compare_on_pieces_of(&pair, first);
    compare_on_pieces_of(&pair, second);
    for (size_t p = 0; p < first->n_parameters; p++) {
        size_t q = find_parameter(second, first->parameter_names[p]);
        record(&pair, first->parameters[p] - second->parameters[q], first->scales[n_slots + p],
               second->scales[n_slots + q]);
    }
    free(pair.values);
    *difference = pair.largest;
    return HYBVP_OK;
}
