/* The names and sizes in a saved result. */
#include "core/formula/names.h"
#include "core/io/result_parts.h"

#include <stdlib.h>
#include <string.h>

/* Names go into CSV headers and plots as they are, so only identifiers will do. */
static bool is_name(const char *name)
{
    if (!name || !*name || strlen(name) > HV_MAX_NAME)
        return false;
    for (hv_span rest = hv_span_of(name); rest.length > 0;) {
        size_t length = 0;
        uint32_t character = hv_character(rest, &length);
        if (rest.start == name ? !hv_starts_name(character) : !hv_continues_name(character))
            return false;
        rest = (hv_span){rest.start + length, rest.length - length};
    }
    return true;
}

static int by_text(const void *first, const void *second)
{
    return strcmp(*(const char *const *)first, *(const char *const *)second);
}

static hybvp_status check_names(const hv_saved_result *result, const char **names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!is_name(names[i]))
            return hv_result_damaged(result,
                                     "the variable, a state or a parameter has no valid name");
    qsort(names, count, sizeof *names, by_text);
    for (size_t i = 1; i < count; i++)
        if (strcmp(names[i - 1], names[i]) == 0)
            return hv_result_damaged(result, "the name '%.60s' is repeated", names[i]);
    return HYBVP_OK;
}

/* `names` takes the parameters' names, and after them all names, which are sorted to be checked. */
static hybvp_status read_names(const hv_saved_result *result, hv_solution_shape *shape,
                               hv_state *states, const char **names)
{
    const char **all = names + shape->n_parameters;
    size_t count = 0;
    json_t *parameters = json_object_get(result->root, "parameters");
    for (void *entry = json_object_iter(parameters); entry;
         entry = json_object_iter_next(parameters, entry), count++)
        names[count] = all[count] = json_object_iter_key(entry);
    for (size_t s = 0; s < shape->n_states; s++) {
        const json_t *state = json_array_get(json_object_get(result->root, "states"), s);
        states[s].name = all[count++] = json_string_value(json_object_get(state, "name"));
        if (!hv_json_index(json_object_get(state, "order"), HV_MAX_ORDER, &states[s].order))
            return hv_result_damaged(result, "states[%zu] has no order from 0 to %d", s,
                                     HV_MAX_ORDER);
    }
    all[count++] = shape->variable;
    shape->states = states;
    shape->parameter_names = names;
    return check_names(result, all, count);
}

static bool has_length(const json_t *array, size_t length)
{
    return json_is_array(array) && json_array_size(array) == length;
}

size_t hv_result_count_terms(const json_t *polynomial, size_t n_states, const hv_state *states)
{
    const json_t *left = json_object_get(polynomial, "left");
    const json_t *coefficients = json_object_get(polynomial, "coefficients");
    size_t n_terms = json_array_size(json_array_get(coefficients, 0));
    if (!has_length(left, n_states) || !has_length(coefficients, n_states) ||
        n_terms > HV_MAX_SERIES)
        return 0;
    for (size_t s = 0; s < n_states; s++)
        if (!has_length(json_array_get(left, s), states[s].order) ||
            !has_length(json_array_get(coefficients, s), n_terms))
            return 0;
    return n_terms;
}

static hybvp_status count_data(const hv_saved_result *result, hv_solution_shape *shape)
{
    const json_t *polynomials = json_object_get(result->root, "polynomials");
    for (size_t i = 0; i < shape->n_pieces; i++) {
        size_t n_terms =
            hv_result_count_terms(json_array_get(polynomials, i), shape->n_states, shape->states);
        if (n_terms == 0)
            return hv_result_damaged(result, "the arrays of polynomials[%zu] do not fit the states",
                                     i);
        for (size_t s = 0; s < shape->n_states; s++)
            shape->n_data += shape->states[s].order + n_terms;
    }
    return HYBVP_OK;
}

static hybvp_status read_sizes(const hv_saved_result *result, hv_solution_shape *shape)
{
    const json_t *root = result->root;
    size_t n_breakpoints = json_array_size(json_object_get(root, "breakpoints"));
    *shape = (hv_solution_shape){
        .title = json_string_value(json_object_get(root, "title")),
        .variable = json_string_value(json_object_get(root, "variable")),
        .n_states = json_array_size(json_object_get(root, "states")),
        .n_parameters = json_object_size(json_object_get(root, "parameters")),
        .n_segments = n_breakpoints - 1,
        .n_pieces = json_array_size(json_object_get(root, "polynomials")),
    };
    if (shape->n_states == 0)
        return hv_result_damaged(result, "'states' is missing or empty");
    if (!json_is_object(json_object_get(root, "parameters")))
        return hv_result_damaged(result, "'parameters' is missing");
    if (n_breakpoints < 2)
        return hv_result_damaged(result, "'breakpoints' is missing or has fewer than two values");
    if (shape->n_pieces < shape->n_segments)
        return hv_result_damaged(result, "'polynomials' is missing or does not cover each segment");
    return HYBVP_OK;
}

hybvp_status hv_result_create_solution(const hv_saved_result *result, hybvp_solution **out)
{
    hv_solution_shape shape;
    hybvp_status status = read_sizes(result, &shape);
    if (status != HYBVP_OK)
        return status;
    hv_state *states = calloc(shape.n_states, sizeof *states);
    const char **names = calloc(2 * shape.n_parameters + shape.n_states + 1, sizeof *names);
    if (states && names)
        status = read_names(result, &shape, states, names);
    else
        status = hv_no_memory(result->error);
    if (status == HYBVP_OK)
        status = count_data(result, &shape);
    if (status == HYBVP_OK)
        status = hv_solution_create(&shape, out, result->error);
    free(states);
    free(names);
    return status;
}
