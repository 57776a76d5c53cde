/* The numbers that follow from the constants alone: other constants, starts and scales. */
#include "core/problem/scope.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static hybvp_status evaluate(hv_scope *scope, const hv_formula_source *source, double *value,
                             hybvp_error *error)
{
    hybvp_status status = hv_scope_open(scope, error);
    if (status != HYBVP_OK)
        return status;
    hv_node node = hv_scope_formula(scope, source);
    status = hv_scope_status(scope, error);
    if (status == HYBVP_OK)
        *value = scope->problem->graph.nodes[node].value;
    return status;
}

static hybvp_status evaluate_entry(hybvp_problem *problem, hv_entry *entry, const char *role,
                                   hybvp_error *error)
{
    if (entry->fixed)
        return HYBVP_OK;
    hv_scope scope = {.problem = problem, .segment = entry->segment, .entry = entry, .role = role};
    hybvp_status status = evaluate(&scope, &entry->source, &entry->source.value, error);
    entry->fixed = status == HYBVP_OK && !scope.has_names && entry->kind == HV_ENTRY_CONSTANT;
    return status;
}

static hybvp_status update_top_constants(hybvp_problem *problem, size_t count, hybvp_error *error)
{
    for (; problem->n_current_constants < count; problem->n_current_constants++) {
        hv_entry *entry = hv_top_entry(problem, HV_ENTRY_CONSTANT, problem->n_current_constants);
        hybvp_status status = evaluate_entry(problem, entry, "a constant", error);
        if (status != HYBVP_OK)
            return status;
    }
    return HYBVP_OK;
}

static hybvp_status update_constants(hybvp_problem *problem, hybvp_error *error)
{
    double *values = problem->compiled.values;
    size_t n_top = problem->entries[HV_ENTRY_CONSTANT].count;
    hybvp_status status = update_top_constants(problem, n_top, error);
    for (size_t i = 0; i < n_top; i++)
        values[i] = hv_top_entry(problem, HV_ENTRY_CONSTANT, i)->source.value;
    for (size_t i = 0; i < problem->segments.count; i++) {
        const hybvp_segment *segment = hv_segment_at(problem, i);
        for (hv_entry *entry = segment->first; entry && status == HYBVP_OK; entry = entry->next) {
            if (entry->kind != HV_ENTRY_CONSTANT)
                continue;
            status = evaluate_entry(problem, entry, "a constant", error);
            values[segment->first_value + entry->index] = entry->source.value;
        }
    }
    return status;
}

/* The slot or parameter, counted as in hv_model.scales, that a scale is for. */
static hybvp_status find_scaled(const hybvp_problem *problem, const hv_entry *scale,
                                size_t *variable, hybvp_error *error)
{
    hv_token name;
    hv_read_name(scale->name, &name);
    const hv_entry *entry = hv_find_entry(problem, NULL, HV_ENTRY_STATE, name.text);
    if (entry && entry->kind == HV_ENTRY_PARAMETER && !name.primes) {
        *variable = problem->model.n_slots + entry->index;
        return HYBVP_OK;
    }
    if (entry && entry->kind == HV_ENTRY_STATE && (double)name.primes <= entry->source.value) {
        *variable = problem->model.states[entry->index].first_slot + name.primes;
        return HYBVP_OK;
    }
    hv_suggestion suggestion = {.wanted = name.text};
    hv_offer_entries(problem, HV_ENTRY_STATE, &suggestion);
    hv_offer_entries(problem, HV_ENTRY_PARAMETER, &suggestion);
    return hv_refuse(error, problem, scale->name_place,
                     "scale: '%.200s' is no state, derivative up to its order, or parameter%s",
                     scale->name, entry ? "" : hv_suggestion_hint(&suggestion));
}

static hybvp_status update_scale(hybvp_problem *problem, hv_entry *scale, hybvp_error *error)
{
    size_t variable = 0;
    hybvp_status status = find_scaled(problem, scale, &variable, error);
    if (status == HYBVP_OK)
        status = evaluate_entry(problem, scale, "a scale", error);
    if (status != HYBVP_OK)
        return status;
    if (!(scale->source.value > 0))
        return hv_refuse(error, problem, scale->source.place,
                         "the scale for '%.200s' is %g, but must be positive", scale->name,
                         scale->source.value);
    problem->compiled.scales[variable] = scale->source.value;
    return HYBVP_OK;
}

hybvp_status hv_update_values(hybvp_problem *problem, hybvp_error *error)
{
    hybvp_status status = update_constants(problem, error);
    for (size_t i = 0; i < problem->model.n_parameters && status == HYBVP_OK; i++) {
        hv_entry *parameter = hv_top_entry(problem, HV_ENTRY_PARAMETER, i);
        status = evaluate_entry(problem, parameter, "a starting value", error);
        problem->compiled.parameter_starts[i] = parameter->source.value;
    }
    for (size_t i = 0; i < problem->entries[HV_ENTRY_SCALE].count && status == HYBVP_OK; i++)
        status = update_scale(problem, hv_top_entry(problem, HV_ENTRY_SCALE, i), error);
    return status;
}

static hybvp_status find_constant(const hybvp_problem *problem, const char *name, hv_entry **out,
                                  hybvp_error *error)
{
    hv_token token;
    name = name ? name : "";
    hv_span span = hv_read_name(name, &token) && !token.primes ? token.text : hv_span_of(name);
    return hv_require_entry(problem, HV_ENTRY_CONSTANT, span, (hv_place){0, 0}, out, error);
}

/* Takes ownership of `text`, which may be NULL. */
static void replace_constant(hybvp_problem *problem, hv_entry *constant, const char *text,
                             double value)
{
    if (constant->owns_text)
        free((void *)constant->source.text);
    constant->source = (hv_formula_source){.text = text, .value = value};
    constant->owns_text = text != NULL;
    constant->fixed = text == NULL;
    if (problem->n_current_constants > constant->index)
        problem->n_current_constants = constant->index;
    problem->has_numbers = false;
}

hybvp_status hybvp_problem_set_constant(hybvp_problem *problem, const char *name,
                                        const char *formula, hybvp_error *error)
{
    hv_entry *constant = NULL;
    hybvp_status status = find_constant(problem, name, &constant, error);
    if (status == HYBVP_OK)
        status = update_top_constants(problem, constant->index, error);
    if (status != HYBVP_OK)
        return status;
    hv_formula_source source = {.text = formula ? formula : ""};
    hv_scope scope = {.problem = problem, .entry = constant, .role = "a constant"};
    status = evaluate(&scope, &source, &source.value, error);
    if (status != HYBVP_OK)
        return status;
    char *copy = strdup(source.text);
    if (!copy)
        return hv_no_memory(error);
    replace_constant(problem, constant, copy, source.value);
    return HYBVP_OK;
}

hybvp_status hybvp_problem_set_constant_value(hybvp_problem *problem, const char *name,
                                              double value, hybvp_error *error)
{
    hv_entry *constant = NULL;
    hybvp_status status = find_constant(problem, name, &constant, error);
    if (status != HYBVP_OK)
        return status;
    if (!isfinite(value))
        return hv_fail(error, HYBVP_BAD_INPUT, "constant '%s' is not finite", constant->name);
    replace_constant(problem, constant, NULL, value);
    return HYBVP_OK;
}

hybvp_status hybvp_problem_constant_value(hybvp_problem *problem, const char *name, double *value,
                                          hybvp_error *error)
{
    hv_entry *constant = NULL;
    hybvp_status status = find_constant(problem, name, &constant, error);
    if (status == HYBVP_OK)
        status = update_top_constants(problem, constant->index + 1U, error);
    if (status == HYBVP_OK)
        *value = constant->source.value;
    return status;
}

hybvp_status hybvp_formula_value(hybvp_problem *problem, const char *formula, double *value,
                                 hybvp_error *error)
{
    hybvp_problem empty = {.model.variable = ""};
    hv_scope scope = {.problem = problem ? problem : &empty, .role = "this value"};
    hybvp_status status =
        update_top_constants(scope.problem, scope.problem->entries[HV_ENTRY_CONSTANT].count, error);
    if (status == HYBVP_OK)
        status =
            evaluate(&scope, &(hv_formula_source){.text = formula ? formula : ""}, value, error);
    hv_graph_release(&empty.graph);
    return status;
}
