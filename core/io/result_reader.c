/* Opening a saved result. Unknown keys are passed over, since a later release may add some. */
#include "core/io/limits.h"
#include "core/io/result_parts.h"
#include "core/io/source.h"
#include "core/support/c_locale.h"
#include "core/support/status.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *text_of(const hv_saved_result *result, const char *key)
{
    const char *text = json_string_value(json_object_get(result->root, key));
    return text ? text : "";
}

static hybvp_status check_format(const hv_saved_result *result)
{
    size_t format = 0;
    if (json_object_get(result->root, "relative") && json_object_get(result->root, "cascade"))
        return hv_result_fail(result, "this is a comparison of two results; save one with 'solve'");
    if (!hv_json_index(json_object_get(result->root, "format"), UINT32_MAX, &format) || format == 0)
        return hv_result_fail(result, "this is not a hybvp result: it has no 'format' number");
    if (format > HV_RESULT_FORMAT)
        return hv_result_fail(result,
                              "the result has format %zu, and hybvp %s reads up to format %d; "
                              "use a newer release",
                              format, hybvp_version(), HV_RESULT_FORMAT);
    return HYBVP_OK;
}

static hybvp_status read_outcome(const hv_saved_result *result, hybvp_solution *solution)
{
    const char *status = text_of(result, "status");
    if (!hv_status_from_name(status, &solution->status))
        return hv_result_damaged(result, "unknown status '%.60s'", status);
    (void)snprintf(solution->message, sizeof solution->message, "%s", text_of(result, "message"));

    const char *method = text_of(result, "method");
    solution->method = strcmp(method, "cascade") == 0 ? HV_CASCADE : HV_RELATIVE;
    if (strcmp(method, hybvp_solution_method(solution)) != 0)
        return hv_result_damaged(result, "unknown method '%.60s'", method);
    const char *basis = text_of(result, "basis");
    solution->basis = strcmp(basis, hv_basis_word(HV_CHEBYSHEV)) == 0 ? HV_CHEBYSHEV : HV_LEGENDRE;
    if (strcmp(basis, hv_basis_word(solution->basis)) != 0)
        return hv_result_damaged(result, "unknown basis '%.60s'", basis);

    for (size_t figure = 0; figure < HV_N_FIGURES; figure++) {
        const json_t *json = json_object_get(result->root, hv_figure_key(figure));
        double *value = &solution->figures[figure];
        if (json && (!hv_json_number(json, value) || *value < 0))
            return hv_result_damaged(result, "'%s' is negative or no number",
                                     hv_figure_key(figure));
    }
    return HYBVP_OK;
}

/* values[i] = object[names[i]]. Only a last iterate may hold NaN. */
static hybvp_status read_named(const hv_saved_result *result, const hybvp_solution *solution,
                               const char *key, const json_t *object, size_t count,
                               const char *const *names, double *values)
{
    for (size_t i = 0; i < count; i++)
        if (!hv_json_number(json_object_get(object, names[i]), &values[i]) ||
            (isnan(values[i]) && solution->status == HYBVP_OK))
            return hv_result_damaged(result, "'%s' has no number for %.60s", key, names[i]);
    return HYBVP_OK;
}

static hybvp_status read_scales(const hv_saved_result *result, hybvp_solution *solution)
{
    const json_t *scales = json_object_get(result->root, "scales");
    size_t n_slots = solution->n_slots;
    for (size_t i = 0; i < n_slots + solution->n_parameters; i++) {
        const char *name =
            i < n_slots ? solution->slot_names[i] : solution->parameter_names[i - n_slots];
        double scale = 0;
        if (!hv_json_number(json_object_get(scales, name), &scale) || scale < 0)
            return hv_result_damaged(result, "'scales' has no positive number for %.60s", name);
        solution->scales[i] = scale > 0 ? scale : 1;
    }
    return HYBVP_OK;
}

static hybvp_status fill_solution(const hv_saved_result *result, hybvp_solution *solution)
{
    hybvp_status status = read_outcome(result, solution);
    if (status == HYBVP_OK)
        status = hv_result_read_pieces(result, solution);
    if (status == HYBVP_OK)
        status = read_scales(result, solution);
    if (status == HYBVP_OK)
        status =
            read_named(result, solution, "parameters", json_object_get(result->root, "parameters"),
                       solution->n_parameters, solution->parameter_names, solution->parameters);
    const json_t *far_field = json_object_get(result->root, "far_field");
    for (size_t end = 0; end < 2 && status == HYBVP_OK; end++)
        if (isinf(solution->breakpoints[end * solution->n_segments]))
            status =
                read_named(result, solution, "far_field",
                           json_object_get(far_field, hv_end_key(end)), solution->n_slots,
                           solution->slot_names, solution->far_field + end * solution->n_slots);
    return status;
}

static hybvp_status parse_json(hv_saved_result *result, const hv_buffer *text)
{
    json_error_t fault;
    locale_t previous = hv_c_locale_enter();
    errno = 0;
    result->root = json_loadb(text->bytes, text->size,
                              JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &fault);
    /* Jansson reports most failed allocations as no fault at all, or as a bad token. */
    bool out_of_memory = errno == ENOMEM;
    hv_c_locale_leave(previous);
    if (result->root)
        return HYBVP_OK;
    if (out_of_memory || fault.line < 1)
        return hv_no_memory(result->error);
    hv_place place = {(uint32_t)fault.line, fault.column > 0 ? (uint32_t)fault.column : 1};
    return hv_fail_at(result->error, HYBVP_BAD_INPUT, result->file, place,
                      "this is not a whole JSON result: %s", fault.text);
}

static hybvp_status read_result(hv_source source, hybvp_solution **out, hybvp_error *error)
{
    hv_saved_result result = {.file = source.name, .error = error};
    hv_buffer text = {0};
    hybvp_status status = hv_source_read(&source, HV_MAX_RESULT_BYTES, &text, error);
    if (status == HYBVP_OK)
        status = parse_json(&result, &text);
    free(text.bytes);

    hybvp_solution *solution = NULL;
    if (status == HYBVP_OK)
        status = check_format(&result);
    if (status == HYBVP_OK)
        status = hv_result_create_solution(&result, &solution);
    if (status == HYBVP_OK)
        status = fill_solution(&result, solution);
    json_decref(result.root);
    if (status == HYBVP_OK)
        *out = solution;
    else
        hybvp_solution_free(solution);
    return status;
}

hybvp_status hybvp_solution_read_file(const char *path, hybvp_solution **out, hybvp_error *error)
{
    return read_result(hv_source_file(path), out, error);
}

hybvp_status hybvp_solution_read_text(const char *name, const char *bytes, size_t size,
                                      hybvp_solution **out, hybvp_error *error)
{
    return read_result(hv_source_bytes(name, bytes, size), out, error);
}
