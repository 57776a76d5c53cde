/* hybvp_problem_check: every segment's partials and every callback's gradient, near the guess. */
#include "core/check/comparison.h"
#include "core/problem/binding.h"
#include "core/problem/outputs.h"
#include "core/solution/probe.h"
#include "core/solver/solve.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    N_POINTS = 7 /* in each segment */
};

typedef struct checker {
    const hv_model *model;
    const hybvp_solution *guess;
    size_t index; /* of the segment or condition in hand */
    double x[N_POINTS];
    double *centre, *typical, *parameters, *scratch;
    size_t n_compared;
} checker;

static double usable_magnitude(double magnitude)
{
    return magnitude > 0 && isfinite(magnitude) ? magnitude : 1;
}

static hv_points points_from(const checker *state, const double *variables)
{
    const hv_model *model = state->model;
    for (size_t i = 0; i < model->n_parameters; i++)
        state->parameters[i] = variables[(model->n_slots + i) * N_POINTS];
    return (hv_points){state->index, N_POINTS, state->x, variables, state->parameters};
}

static hybvp_status segment_values(void *context, const double *variables, double *outputs,
                                   hybvp_error *error)
{
    const checker *state = context;
    hv_points points = points_from(state, variables);
    return hv_model_residual(state->model, &points, outputs, error);
}

static hybvp_status segment_partials(void *context, const double *variables, double *partials,
                                     hybvp_error *error)
{
    const checker *state = context;
    hv_points points = points_from(state, variables);
    return hv_model_partials(state->model, &points, state->typical, state->scratch, partials,
                             error);
}

/* Points spread over the segment's pieces, off their ends and off round fractions of them. */
static void sample_guess(checker *state)
{
    const hybvp_solution *guess = state->guess;
    size_t first = hv_solution_first_piece(guess, state->index);
    size_t n_pieces = hv_solution_first_piece(guess, state->index + 1) - first;
    for (size_t point = 0; point < N_POINTS; point++) {
        double along = (double)n_pieces * ((double)point + M_SQRT2 - 1) / N_POINTS;
        size_t index = first + (size_t)along;
        const hv_solution_piece *piece = &guess->pieces[index];
        state->x[point] = piece->from + fmod(along, 1) * (piece->to - piece->from);
        hv_solution_evaluate_piece(guess, index, state->x[point], state->scratch);
        for (size_t i = 0; i < guess->n_slots + guess->n_parameters; i++) {
            state->typical[i] = usable_magnitude(guess->scales[i]);
            state->centre[i * N_POINTS + point] =
                i < guess->n_slots ? state->scratch[i] : guess->parameters[i - guess->n_slots];
        }
    }
}

static const char *others_wrong(const hv_mismatch *mismatch, char *text, size_t size)
{
    if (mismatch->n_wrong < 2)
        return "";
    (void)snprintf(text, size, " (the first of %zu wrong derivatives)", mismatch->n_wrong);
    return text;
}

static hybvp_status check_segment(checker *state, hybvp_error *error)
{
    const hv_model *model = state->model;
    const hybvp_segment *segment = hv_segment_at(model->problem, state->index);
    const hv_library *library = segment->binding->library;
    sample_guess(state);
    hv_subject subject = {.n_outputs = model->n_states,
                          .n_variables = model->n_slots + model->n_parameters,
                          .n_varying = model->n_slots,
                          .count = N_POINTS,
                          .centre = state->centre,
                          .typical = state->typical,
                          .values = segment_values,
                          .partials = library->plugin.partials ? segment_partials : NULL,
                          .context = state};
    hv_mismatch mismatch;
    hybvp_status status = hv_compare_partials(&subject, &mismatch, error);
    if (status != HYBVP_OK)
        return status;
    state->n_compared += subject.partials ? subject.n_outputs * subject.n_variables : 0;
    if (!mismatch.n_wrong)
        return HYBVP_OK;
    char name[HV_MAX_NAME + HV_MAX_ORDER + 1];
    char others[64];
    return hv_fail_at(
        error, HYBVP_BAD_PLUGIN, model->file, segment->plugin.place,
        "segment %zu: %s: the partial of equation %zu by %s is wrong: at %s = %.6g it is %.8g, "
        "but differences give %.8g%s",
        state->index + 1, library->label, mismatch.output + 1,
        hv_variable_name(model, model->parameter_names, mismatch.variable, name, sizeof name),
        model->variable, state->x[mismatch.point], mismatch.claimed, mismatch.differenced,
        others_wrong(&mismatch, others, sizeof others));
}

static hybvp_status condition_value(void *context, const double *terms, double *residual,
                                    hybvp_error *error)
{
    const checker *state = context;
    return hv_call_condition(state->model, state->index, terms, residual, NULL, error);
}

static hybvp_status condition_gradient(void *context, const double *terms, double *gradient,
                                       hybvp_error *error)
{
    const checker *state = context;
    double residual = 0;
    return hv_call_condition(state->model, state->index, terms, &residual, gradient, error);
}

/* The terms at the guess, and as their magnitudes the terms with every probe at its own. */
static void read_terms(checker *state, const hv_compiled_condition *code)
{
    const hv_model *model = state->model;
    const hv_condition *condition = &model->conditions[state->index];
    double *values = state->scratch;
    double *magnitudes = values + HV_MAX_PROBES;
    for (size_t i = 0; i < condition->n_probes; i++)
        values[i] =
            hv_solution_read_probe(state->guess, model, &model->probes[condition->first_probe + i],
                                   magnitudes + HV_MAX_PROBES, &magnitudes[i]);
    hv_inputs inputs = {.count = 1,
                        .probes = values,
                        .parameters = state->guess->parameters,
                        .constants = model->problem->compiled.values};
    hv_run(code->program, &inputs, state->centre);
    inputs.probes = magnitudes;
    hv_run(code->program, &inputs, state->typical);
    for (size_t i = 0; i < code->callback->n_terms; i++)
        state->typical[i] = usable_magnitude(fabs(state->typical[i]));
}

static hybvp_status check_condition(checker *state, hybvp_error *error)
{
    const hv_compiled_condition *code =
        &state->model->problem->compiled.condition_programs[state->index];
    if (!code->callback)
        return HYBVP_OK;
    read_terms(state, code);
    size_t n_terms = code->callback->n_terms;
    hv_subject subject = {1,
                          n_terms,
                          n_terms,
                          1,
                          state->centre,
                          state->typical,
                          condition_value,
                          condition_gradient,
                          state};
    hv_mismatch mismatch;
    hybvp_status status = hv_compare_partials(&subject, &mismatch, error);
    state->n_compared += n_terms;
    if (status != HYBVP_OK || !mismatch.n_wrong)
        return status;
    char others[64];
    return hv_fail(error, HYBVP_BAD_PLUGIN,
                   "condition %zu: its callback's derivative by %.200s is wrong: it is %.8g, but "
                   "differences give %.8g%s",
                   state->index + 1, code->callback->terms[mismatch.variable], mismatch.claimed,
                   mismatch.differenced, others_wrong(&mismatch, others, sizeof others));
}

static hybvp_status check_all(checker *state, hybvp_error *error)
{
    const hv_model *model = state->model;
    size_t n_variables = model->n_slots + model->n_parameters + HV_MAX_PROBES;
    size_t n_scratch =
        hv_model_scratch_size(model, N_POINTS) + hv_probe_scratch_size(model) + 2 * HV_MAX_PROBES;
    double *memory = calloc((N_POINTS + 2) * n_variables + n_scratch, sizeof *memory);
    if (!memory)
        return hv_no_memory(error);
    state->centre = memory;
    state->typical = state->centre + N_POINTS * n_variables;
    state->parameters = state->typical + n_variables;
    state->scratch = state->parameters + n_variables;
    hybvp_status status = HYBVP_OK;
    for (state->index = 0; state->index < model->n_segments && status == HYBVP_OK; state->index++)
        status = check_segment(state, error);
    for (state->index = 0; state->index < model->n_conditions && status == HYBVP_OK; state->index++)
        status = check_condition(state, error);
    free(memory);
    return status;
}

hybvp_status hybvp_problem_check(hybvp_problem *problem, size_t *n_compared, hybvp_error *error)
{
    checker state = {0};
    hybvp_solution *guess = NULL;
    hybvp_error cause = {0};
    hybvp_status status = hv_problem_model(problem, &state.model, &cause);
    if (status == HYBVP_OK)
        status = hv_starting_guess(problem, &guess, &cause);
    state.guess = guess;
    if (status == HYBVP_OK)
        status = check_all(&state, &cause);
    hybvp_solution_free(guess);
    if (n_compared)
        *n_compared = state.n_compared;
    /* No solve has run: a plugin that fails here is a bad plugin. */
    cause.status = status == HYBVP_PLUGIN_FAILED ? HYBVP_BAD_PLUGIN : status;
    if (error && status != HYBVP_OK)
        *error = cause;
    return cause.status;
}
