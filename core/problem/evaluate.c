/* Evaluating what a model holds besides its equations: positions, conditions and guesses. */
#include "core/problem/outputs.h"
#include "core/problem/scope.h"

#include <math.h>
#include <string.h>

double hv_model_position(const hv_model *model, const hv_position *position,
                         const double *parameters, double *gradient)
{
    double value = position->value;
    if (!position->formula) {
        for (size_t i = 0; gradient && i < model->n_parameters; i++)
            gradient[i] = 0;
        return value;
    }
    hv_inputs inputs = {
        .count = 1, .parameters = parameters, .constants = model->problem->compiled.values};
    hv_run(position->formula, &inputs, &value);
    if (gradient)
        hv_run(hv_jacobian_of(position->formula), &inputs, gradient);
    return value;
}

hybvp_status hv_call_condition(const hv_model *model, size_t index, const double *terms,
                               double *residual, double *gradient, hybvp_error *error)
{
    const hv_callback *callback = model->problem->compiled.condition_programs[index].callback;
    size_t n_terms = gradient ? callback->n_terms : 0;
    hv_preset(residual, 1);
    hv_preset(gradient, n_terms);
    int32_t outcome = callback->condition(terms, residual, gradient, callback->user_data);
    if (outcome == HYBVP_OUTSIDE_DOMAIN)
        return hv_fail(error, HYBVP_NOT_FINITE,
                       "condition %zu: its callback reports values outside its domain", index + 1);
    if (outcome != HYBVP_DONE)
        return hv_fail(error, HYBVP_PLUGIN_FAILED,
                       "condition %zu: its callback failed with code %d", index + 1, (int)outcome);
    size_t unusable = hv_first_unusable(gradient, n_terms);
    if (hv_is_preset(*residual) || (unusable < n_terms && hv_is_preset(gradient[unusable])))
        return hv_fail(error, HYBVP_PLUGIN_FAILED, "condition %zu: its callback left %s unwritten",
                       index + 1,
                       hv_is_preset(*residual) ? "the residual" : "part of the gradient");
    if (!isfinite(*residual) || unusable < n_terms)
        return hv_fail(error, HYBVP_NOT_FINITE,
                       "condition %zu: its callback gave a value that is not finite", index + 1);
    return HYBVP_OK;
}

/* The callback's residual and, by the chain rule through its terms, its gradient. */
static hybvp_status chain_condition(const hv_model *model, size_t index, const hv_inputs *inputs,
                                    double *residual, double *gradient, hybvp_error *error)
{
    const hv_compiled_condition *code = &model->problem->compiled.condition_programs[index];
    size_t n_terms = code->callback->n_terms;
    double *terms = code->scratch;
    double *weights = terms + n_terms;
    double *derivatives = weights + n_terms;
    hv_run(code->program, inputs, terms);
    hybvp_status status =
        hv_call_condition(model, index, terms, residual, gradient ? weights : NULL, error);
    if (status != HYBVP_OK || !gradient)
        return status;
    hv_run(hv_jacobian_of(code->program), inputs, derivatives);
    size_t n_variables = model->conditions[index].n_probes + model->n_parameters;
    memset(gradient, 0, n_variables * sizeof *gradient);
    for (size_t term = 0; term < n_terms; term++)
        for (size_t i = 0; i < n_variables; i++)
            gradient[i] += weights[term] * derivatives[term * n_variables + i];
    return HYBVP_OK;
}

hybvp_status hv_model_condition(const hv_model *model, size_t condition, const double *probe_values,
                                const double *parameters, double *residual, double *gradient,
                                hybvp_error *error)
{
    const hv_compiled *compiled = &model->problem->compiled;
    const hv_compiled_condition *code = &compiled->condition_programs[condition];
    const hv_condition *facts = &model->conditions[condition];
    hv_inputs inputs = {.count = 1,
                        .probes = probe_values,
                        .parameters = parameters,
                        .constants = compiled->values};
    if (code->callback) {
        hybvp_status status = chain_condition(model, condition, &inputs, residual, gradient, error);
        if (status != HYBVP_OK)
            return status;
    } else {
        hv_run(code->program, &inputs, residual);
        if (gradient)
            hv_run(hv_jacobian_of(code->program), &inputs, gradient);
    }
    if (isfinite(*residual) &&
        (!gradient || hv_all_finite(gradient, facts->n_probes + model->n_parameters)))
        return HYBVP_OK;
    return hv_fail_at(error, HYBVP_NOT_FINITE, model->file, facts->place,
                      "condition %zu (%.200s): %s is not finite", condition + 1, facts->text,
                      isfinite(*residual) ? "a derivative" : "its value");
}

static hybvp_status report_integrand(const hv_model *model, const hv_probe *probe, const char *what,
                                     const hv_points *points, size_t index, hybvp_error *error)
{
    const hv_probe_source *sources = model->problem->compiled.probe_sources.items;
    const hv_probe_source *source = sources;
    for (const hv_probe *own = model->probes; own->integrand != probe->integrand; own++)
        source++;
    hv_span written = {source->text + source->offset, source->length};
    return hv_fail_at(error, HYBVP_NOT_FINITE, model->file, source->entry->source.place,
                      "%s %u: %s of %.*s is not finite at %s = %.9g, in segment %zu",
                      hv_kind_name((hv_entry_kind)source->entry->kind), source->entry->index + 1,
                      what, HV_SPAN_ARGUMENTS(written), model->variable,
                      points->x[index % points->count], points->segment + 1);
}

hybvp_status hv_model_integrand(const hv_model *model, const hv_probe *probe,
                                const hv_points *points, double *values, double *partials,
                                hybvp_error *error)
{
    hv_inputs inputs = {.count = points->count,
                        .x = points->x,
                        .slots = points->y,
                        .parameters = points->parameters,
                        .constants = model->problem->compiled.values};
    hv_run(probe->integrand, &inputs, values);
    if (!hv_all_finite(values, points->count))
        return report_integrand(model, probe, "the integrand", points,
                                hv_first_unusable(values, points->count), error);
    if (!partials)
        return HYBVP_OK;
    const hv_program *jacobian = hv_jacobian_of(probe->integrand);
    size_t size = jacobian->n_outputs * points->count;
    hv_run(jacobian, &inputs, partials);
    if (hv_all_finite(partials, size))
        return HYBVP_OK;
    return report_integrand(model, probe, "a partial", points, hv_first_unusable(partials, size),
                            error);
}

bool hv_model_has_guess(const hv_model *model, size_t segment, size_t state)
{
    return hv_segment_at(model->problem, segment)->profiles[state].guess_entry != NULL;
}

hybvp_status hv_model_guess(const hv_model *model, size_t segment, size_t state, size_t count,
                            const double *x, double *values, hybvp_error *error)
{
    const hv_profile *profile = &hv_segment_at(model->problem, segment)->profiles[state];
    const hv_callback *callback = profile->guess_entry->callback;
    hv_inputs inputs = {.count = count,
                        .x = x,
                        .parameters = model->parameter_starts,
                        .constants = model->problem->compiled.values};
    if (!callback)
        hv_run(profile->guess, &inputs, values);
    for (size_t i = 0; callback && i < count; i++)
        values[i] = callback->guess(x[i], callback->user_data);
    if (hv_all_finite(values, count))
        return HYBVP_OK;
    return hv_fail_at(error, HYBVP_NOT_FINITE, model->file, profile->guess_entry->source.place,
                      "segment %zu: the guess for '%s' is not finite at %s = %.9g", segment + 1,
                      model->states[state].name, model->variable,
                      x[hv_first_unusable(values, count)]);
}
