/* The steps that turn a parsed result into a solution. None trusts the file. */
#ifndef HV_RESULT_PARTS_H
#define HV_RESULT_PARTS_H

#include "core/io/result_format.h"

#include <jansson.h>
#include <math.h>

typedef struct hv_saved_result {
    const char *file;
    json_t *root;
    hybvp_error *error;
} hv_saved_result;

#define hv_result_fail(result, ...)                                                                \
    hv_fail_at((result)->error, HYBVP_BAD_INPUT, (result)->file, ((hv_place){0, 0}), __VA_ARGS__)
#define hv_result_damaged(result, ...) hv_result_fail(result, "damaged result: " __VA_ARGS__)

/* A number, with null as NaN. */
static inline bool hv_json_number(const json_t *json, double *value)
{
    *value = json_is_number(json) ? json_number_value(json) : NAN;
    return json_is_number(json) || json_is_null(json);
}

/* A whole number from 0 to `largest`. */
static inline bool hv_json_index(const json_t *json, size_t largest, size_t *index)
{
    double value = 0;
    if (!hv_json_number(json, &value) || !(value >= 0 && value <= (double)largest))
        return false;
    *index = (size_t)value;
    return (double)*index == value;
}

/* A solution with the result's names and sizes. */
hybvp_status hv_result_create_solution(const hv_saved_result *result, hybvp_solution **out);

/* The terms of a polynomial whose arrays fit the states, or 0. */
size_t hv_result_count_terms(const json_t *polynomial, size_t n_states, const hv_state *states);

/* Fill the breakpoints and pieces of a solution whose status is set. */
hybvp_status hv_result_read_pieces(const hv_saved_result *result, hybvp_solution *solution);

#endif
