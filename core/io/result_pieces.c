/* The breakpoints and polynomials of a saved result. */
#include "core/io/result_parts.h"

#include <float.h>
#include <string.h>

static double position_of(const json_t *json)
{
    const char *word = json_string_value(json);
    if (word && strcmp(word, "inf") == 0)
        return INFINITY;
    if (word && strcmp(word, "-inf") == 0)
        return -INFINITY;
    return json_is_number(json) ? json_number_value(json) : NAN;
}

/* A last iterate may have squeezed a segment to nothing. */
static bool in_order(const hybvp_solution *solution, double from, double to)
{
    return from < to || (from == to && isfinite(from) && solution->status != HYBVP_OK);
}

static hybvp_status read_breakpoints(const hv_saved_result *result, hybvp_solution *solution)
{
    const json_t *array = json_object_get(result->root, "breakpoints");
    double *breakpoints = solution->breakpoints;
    for (size_t i = 0; i <= solution->n_segments; i++) {
        breakpoints[i] = position_of(json_array_get(array, i));
        if (i > 0 && !in_order(solution, breakpoints[i - 1], breakpoints[i]))
            return hv_result_damaged(
                result, "breakpoints[%zu] and [%zu] are not increasing numbers", i - 1, i);
    }
    return HYBVP_OK;
}

/* Returns where the next number goes, or NULL. Only a last iterate may hold NaN. */
static double *copy_numbers(const hybvp_solution *solution, const json_t *array, double *data)
{
    for (size_t j = 0; data && j < json_array_size(array); j++, data++)
        if (!hv_json_number(json_array_get(array, j), data) ||
            (isnan(*data) && solution->status == HYBVP_OK))
            return NULL;
    return data;
}

static double *copy_data(const hybvp_solution *solution, const json_t *polynomial, double *data)
{
    const json_t *left = json_object_get(polynomial, "left");
    const json_t *coefficients = json_object_get(polynomial, "coefficients");
    for (size_t s = 0; s < solution->n_states; s++) {
        data = copy_numbers(solution, json_array_get(left, s), data);
        data = copy_numbers(solution, json_array_get(coefficients, s), data);
    }
    return data;
}

static bool meets(double x, double breakpoint)
{
    return isinf(breakpoint) || fabs(x - breakpoint) <= 4 * DBL_EPSILON * fabs(breakpoint);
}

/* Pieces follow one another without gaps, and each segment starts and ends at its breakpoints. */
static bool piece_fits(const hybvp_solution *solution, size_t index)
{
    const hv_solution_piece *piece = &solution->pieces[index];
    const double *ends = solution->breakpoints + piece->segment;
    if (!isfinite(piece->to - piece->from) || !in_order(solution, piece->from, piece->to))
        return false;
    if (index + 1 == solution->n_pieces &&
        !(piece->segment + 1 == solution->n_segments && meets(piece->to, ends[1])))
        return false;
    if (index == 0)
        return piece->segment == 0 && meets(piece->from, ends[0]);
    const hv_solution_piece *before = piece - 1;
    return piece->from == before->to &&
           (piece->segment == before->segment ||
            (piece->segment == before->segment + 1 && meets(piece->from, ends[0])));
}

hybvp_status hv_result_read_pieces(const hv_saved_result *result, hybvp_solution *solution)
{
    hybvp_status status = read_breakpoints(result, solution);
    const json_t *polynomials = json_object_get(result->root, "polynomials");
    double *data = solution->data;
    for (size_t i = 0; i < solution->n_pieces && status == HYBVP_OK; i++) {
        const json_t *polynomial = json_array_get(polynomials, i);
        hv_solution_piece *piece = &solution->pieces[i];
        piece->from = position_of(json_object_get(polynomial, "from"));
        piece->to = position_of(json_object_get(polynomial, "to"));
        piece->n_terms = hv_result_count_terms(polynomial, solution->n_states, solution->states);
        piece->offset = (size_t)(data - solution->data);
        if (!hv_json_index(json_object_get(polynomial, "segment"), solution->n_segments - 1,
                           &piece->segment) ||
            !piece_fits(solution, i))
            return hv_result_damaged(
                result, "polynomials[%zu] does not fit its neighbours and the breakpoints", i);
        data = copy_data(solution, polynomial, data);
        if (!data)
            return hv_result_damaged(result, "polynomials[%zu] holds a value that is no number", i);
    }
    return status;
}
