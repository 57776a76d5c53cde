/* A solution as JSON. It is written straight out: a tree of Jansson values would take several
 * times the memory, and would print 0.1 with 17 digits. */
#include "core/io/number.h"
#include "core/io/result_format.h"
#include "core/io/samples.h"
#include "core/support/utf8.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef void (*number_writer)(hv_buffer *text, double value);

static void put(hv_buffer *text, const char *literal)
{
    hv_buffer_append_text(text, literal);
}

/* ASCII only, so that the file reads the same under any default encoding. */
static void put_string(hv_buffer *text, const char *string)
{
    put(text, "\"");
    for (const char *end = string + strlen(string); string < end;) {
        uint32_t c = 0;
        size_t length = hv_utf8_read(string, (size_t)(end - string), &c);
        string += length ? length : 1;
        c = length ? c : 0xFFFD;
        char escaped[24];
        if (c > 0xFFFF)
            (void)snprintf(escaped, sizeof escaped, "\\u%04x\\u%04x", 0xD7C0 + (c >> 10),
                           0xDC00 + (c & 0x3FF));
        else if (c < ' ' || c > '~')
            (void)snprintf(escaped, sizeof escaped, "\\u%04x", c);
        else
            (void)snprintf(escaped, sizeof escaped, c == '"' || c == '\\' ? "\\%c" : "%c", (int)c);
        put(text, escaped);
    }
    put(text, "\"");
}

static void put_value(hv_buffer *text, double value)
{
    if (isfinite(value))
        hv_append_number(text, value);
    else
        put(text, "null");
}

static void put_coefficient(hv_buffer *text, double value)
{
    if (isfinite(value))
        hv_append_long_number(text, value);
    else
        put(text, "null");
}

static void put_position(hv_buffer *text, double x)
{
    if (isinf(x))
        put(text, x < 0 ? "\"-inf\"" : "\"inf\"");
    else
        put_value(text, x);
}

static void put_key(hv_buffer *text, const char *before, const char *key)
{
    put(text, before);
    put_string(text, key);
    put(text, ": ");
}

static void put_top_key(hv_buffer *text, const char *key)
{
    put_key(text, ",\n  ", key);
}

static void put_text(hv_buffer *text, const char *key, const char *string)
{
    put_top_key(text, key);
    put_string(text, string);
}

static void put_array(hv_buffer *text, number_writer write, size_t count, const double *values,
                      size_t stride)
{
    put(text, "[");
    for (size_t i = 0; i < count && !text->failed; i++) {
        put(text, i ? ", " : "");
        write(text, values[i * stride]);
    }
    put(text, "]");
}

/* The entries of an object, of which `n_before` are written already. */
static void put_named(hv_buffer *text, size_t n_before, size_t count, const char *const *names,
                      const double *values)
{
    for (size_t i = 0; i < count; i++) {
        put_key(text, n_before + i ? ", " : "", names[i]);
        put_value(text, values[i]);
    }
}

static void put_outcome(hv_buffer *text, const hybvp_solution *solution)
{
    put_key(text, "{\n  ", "format");
    put_value(text, HV_RESULT_FORMAT);
    put_text(text, "status", hybvp_status_name(solution->status));
    if (solution->status != HYBVP_OK || solution->message[0])
        put_text(text, "message", solution->message);
    put_text(text, "title", solution->title);
    put_text(text, "method", hybvp_solution_method(solution));
    for (size_t figure = 0; figure < HV_N_FIGURES; figure++) {
        put_top_key(text, hv_figure_key(figure));
        put_value(text, solution->figures[figure]);
    }
    put_top_key(text, "parameters");
    put(text, "{");
    put_named(text, 0, solution->n_parameters, solution->parameter_names, solution->parameters);
    put(text, "}");
    put_top_key(text, "breakpoints");
    put_array(text, put_position, solution->n_segments + 1, solution->breakpoints, 1);
}

static void put_samples(hv_buffer *text, const hybvp_solution *solution, const hv_samples *samples)
{
    put_top_key(text, "samples");
    put_key(text, "{\n    ", solution->variable);
    put_array(text, put_position, samples->count, samples->x, 1);
    for (size_t slot = 0; slot < solution->n_slots; slot++) {
        put_key(text, ",\n    ", solution->slot_names[slot]);
        put_array(text, put_value, samples->count,
                  samples->count ? samples->values + slot : samples->values, solution->n_slots);
    }
    put(text, "\n  }");
}

static void put_quantities(hv_buffer *text, const hybvp_solution *solution)
{
    size_t n_slots = solution->n_slots;
    put_text(text, "variable", solution->variable);
    put_top_key(text, "states");
    for (size_t s = 0; s < solution->n_states; s++) {
        put_key(text, s ? "}, {" : "[{", "name");
        put_string(text, solution->states[s].name);
        put_key(text, ", ", "order");
        put_value(text, (double)solution->states[s].order);
    }
    put(text, "}]");
    put_top_key(text, "scales");
    put(text, "{");
    put_named(text, 0, n_slots, solution->slot_names, solution->scales);
    put_named(text, n_slots, solution->n_parameters, solution->parameter_names,
              solution->scales + n_slots);
    put(text, "}");
}

static void put_far_field(hv_buffer *text, const hybvp_solution *solution)
{
    put_top_key(text, "far_field");
    put(text, "{");
    const char *separator = "";
    for (size_t end = 0; end < 2; end++) {
        if (!isinf(solution->breakpoints[end * solution->n_segments]))
            continue;
        put_key(text, separator, hv_end_key(end));
        put(text, "{");
        put_named(text, 0, solution->n_slots, solution->slot_names,
                  solution->far_field + end * solution->n_slots);
        put(text, "}");
        separator = ", ";
    }
    put(text, "}");
}

/* An array for each state: its left values, or else its coefficients. */
static void put_per_state(hv_buffer *text, const hybvp_solution *solution,
                          const hv_solution_piece *piece, bool left)
{
    const double *data = solution->data + piece->offset;
    for (size_t s = 0; s < solution->n_states; s++) {
        size_t order = solution->states[s].order;
        put(text, s ? ", " : "[");
        put_array(text, put_coefficient, left ? order : piece->n_terms, left ? data : data + order,
                  1);
        data += order + piece->n_terms;
    }
    put(text, "]");
}

static void put_polynomials(hv_buffer *text, const hybvp_solution *solution)
{
    put_text(text, "basis", hv_basis_word(solution->basis));
    put_top_key(text, "polynomials");
    for (size_t i = 0; i < solution->n_pieces && !text->failed; i++) {
        const hv_solution_piece *piece = &solution->pieces[i];
        put(text, i ? "},\n    {\"segment\": " : "[\n    {\"segment\": ");
        put_value(text, (double)piece->segment);
        put(text, ", \"from\": ");
        put_value(text, piece->from);
        put(text, ", \"to\": ");
        put_value(text, piece->to);
        put(text, ", \"left\": ");
        put_per_state(text, solution, piece, true);
        put(text, ", \"coefficients\": ");
        put_per_state(text, solution, piece, false);
    }
    put(text, "}\n  ]");
}

static void write_json(hv_buffer *text, const hybvp_solution *solution, const hv_samples *samples)
{
    put_outcome(text, solution);
    put_samples(text, solution, samples);
    put_quantities(text, solution);
    put_far_field(text, solution);
    put_polynomials(text, solution);
    put(text, "\n}\n");
}

hybvp_status hybvp_solution_to_json(const hybvp_solution *solution, size_t n_samples,
                                    const double *x, char **text, hybvp_error *error)
{
    return hv_write_sampled(write_json, solution, n_samples, x, text, error);
}
