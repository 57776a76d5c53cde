/* No one step suits every function and unit, so each derivative is differenced with steps from
 * tiny to huge. It is right if any step reproduces it. It is wrong only if the best step, the one
 * past which truncation grows faster than rounding shrinks, contradicts it by far. */
#include "core/check/comparison.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double SMALLEST_STEP = 1e-10; /* relative; each next one is ten times as long */
static const double AGREEMENT = 1e-6;      /* relative */
static const double SAFETY = 30;           /* over a difference's estimated error */

/* Relative moves away from the centre, where a wrong term may vanish, as at y = 0. A positive one
 * moves upwards only, for functions such as sqrt. The first two that can be evaluated are used. */
static const double MOVES[] = {-0.2, 0.2, -1e-3, 1e-3, -1e-7, 1e-7, 0};

enum {
    N_STEPS = 17,
    N_TRIALS = 2
};

/* What is known of one derivative at one point. */
typedef struct estimate {
    double previous, previous_rounding; /* at the last step */
    double best, best_error;
    bool agrees, settled;
} estimate;

typedef struct comparison {
    const hv_subject *subject;
    double *variables, *moved, *partials;
    double *sizes, *above, *below; /* [output * count + point] */
    estimate *estimates;
    hv_mismatch *mismatch;
} comparison;

static double magnitude(const comparison *state, const double *variables, size_t variable,
                        size_t point)
{
    const hv_subject *subject = state->subject;
    return fmax(fabs(variables[variable * subject->count + point]), subject->typical[variable]);
}

/* Multiples of the golden ratio give sizes and signs with no pattern that a formula shares. */
static void move_away(comparison *state, double move)
{
    const hv_subject *subject = state->subject;
    for (size_t variable = 0; variable < subject->n_variables; variable++) {
        for (size_t point = 0; point < subject->count; point++) {
            size_t at = variable * subject->count + point;
            size_t draw = variable < subject->n_varying ? at : at - point;
            double share = fmod(0.6180339887498949 * (double)(draw + 1), 1);
            double sign = move < 0 && fmod(0.4142135623730951 * (double)draw, 1) > 0.5 ? -1 : 1;
            state->variables[at] =
                subject->centre[at] + sign * fabs(move) * (0.5 + share / 2) *
                                          magnitude(state, subject->centre, variable, point);
        }
    }
}

/* Rounding in an output goes with the size of its terms, which may cancel in its value. */
static void add_term_sizes(comparison *state)
{
    const hv_subject *subject = state->subject;
    size_t per_output = subject->n_variables * subject->count;
    for (size_t i = 0; i < subject->n_outputs * subject->count; i++)
        state->sizes[i] = fabs(state->sizes[i]);
    for (size_t output = 0; output < subject->n_outputs; output++)
        for (size_t i = 0; i < per_output; i++)
            state->sizes[output * subject->count + i % subject->count] +=
                fabs(state->partials[output * per_output + i] * state->variables[i]);
}

static double claimed_at(const comparison *state, size_t variable, size_t index)
{
    size_t count = state->subject->count;
    size_t row = index / count * state->subject->n_variables + variable;
    return state->partials[row * count + index % count];
}

static double shifted(const comparison *state, size_t variable, size_t point, double step)
{
    return state->variables[variable * state->subject->count + point] +
           step * magnitude(state, state->variables, variable, point);
}

static hybvp_status values_at(comparison *state, size_t variable, double step, double *outputs,
                              hybvp_error *error)
{
    const hv_subject *subject = state->subject;
    size_t first = variable * subject->count;
    for (size_t point = 0; point < subject->count; point++)
        state->moved[first + point] = shifted(state, variable, point, step);
    hybvp_status status = subject->values(subject->context, state->moved, outputs, error);
    memcpy(state->moved + first, state->variables + first, subject->count * sizeof(double));
    return status;
}

static void improve(estimate *known, double claimed, double difference, double rounding, bool first)
{
    known->agrees |= claimed != 0 && fabs(difference - claimed) <= AGREEMENT * fabs(claimed);
    if (!first && !known->settled) {
        double error = fabs(difference - known->previous) + known->previous_rounding;
        if (error < known->best_error) {
            known->best = known->previous;
            known->best_error = error;
        } else {
            known->settled = true;
        }
    }
    known->previous = difference;
    known->previous_rounding = rounding;
}

/* Returns whether every derivative by this variable has now been reproduced. */
static bool take_step(comparison *state, size_t variable, double step, bool first)
{
    const hv_subject *subject = state->subject;
    bool all_agree = true;
    for (size_t i = 0; i < subject->n_outputs * subject->count; i++) {
        size_t point = i % subject->count;
        double width =
            shifted(state, variable, point, step) - shifted(state, variable, point, -step);
        double size = state->sizes[i] + fabs(state->above[i]) + fabs(state->below[i]);
        if (first)
            state->estimates[i] = (estimate){.best_error = (double)INFINITY};
        improve(&state->estimates[i], claimed_at(state, variable, i),
                (state->above[i] - state->below[i]) / width, DBL_EPSILON * size / width, first);
        all_agree &= state->estimates[i].agrees;
    }
    return all_agree;
}

static void record_mismatches(comparison *state, size_t variable)
{
    const hv_subject *subject = state->subject;
    for (size_t output = 0; output < subject->n_outputs; output++) {
        for (size_t point = 0; point < subject->count; point++) {
            size_t index = output * subject->count + point;
            const estimate *known = &state->estimates[index];
            double claimed = claimed_at(state, variable, index);
            double allowed = SAFETY * known->best_error + AGREEMENT * fabs(claimed);
            if (known->agrees || !(fabs(claimed - known->best) > allowed))
                continue;
            if (!state->mismatch->n_wrong++)
                *state->mismatch = (hv_mismatch){1, output, variable, point, claimed, known->best};
            break;
        }
    }
}

static hybvp_status compare_variable(comparison *state, size_t variable, hybvp_error *error)
{
    double step = SMALLEST_STEP;
    int taken = 0;
    for (bool all_agree = false; taken < N_STEPS && !all_agree; taken++) {
        hybvp_status status = values_at(state, variable, step, state->above, error);
        if (status == HYBVP_OK)
            status = values_at(state, variable, -step, state->below, error);
        /* Far from the centre even a fatal answer only marks the edge of the function's range. */
        if (status == HYBVP_NOT_FINITE || (status != HYBVP_OK && taken))
            break;
        if (status != HYBVP_OK)
            return status;
        all_agree = take_step(state, variable, step, taken == 0);
        step *= 10;
    }
    if (taken)
        record_mismatches(state, variable);
    return HYBVP_OK;
}

static hybvp_status compare_after_move(comparison *state, double move, hybvp_error *error)
{
    const hv_subject *subject = state->subject;
    move_away(state, move);
    hybvp_status status = subject->values(subject->context, state->variables, state->sizes, error);
    if (status != HYBVP_OK || !subject->partials)
        return status;
    status = subject->partials(subject->context, state->variables, state->partials, error);
    if (status != HYBVP_OK)
        return status;
    add_term_sizes(state);
    memcpy(state->moved, state->variables, subject->n_variables * subject->count * sizeof(double));
    for (size_t i = 0; i < subject->n_variables && status == HYBVP_OK; i++)
        status = compare_variable(state, i, error);
    return status;
}

static hybvp_status run_trials(comparison *state, hybvp_error *error)
{
    hybvp_status status = HYBVP_OK;
    int n_trials = 0;
    for (size_t i = 0; i < sizeof MOVES / sizeof *MOVES; i++) {
        status = compare_after_move(state, MOVES[i], error);
        n_trials += status == HYBVP_OK;
        if (n_trials == N_TRIALS || state->mismatch->n_wrong)
            break;
    }
    return n_trials ? HYBVP_OK : status;
}

hybvp_status hv_compare_partials(const hv_subject *subject, hv_mismatch *mismatch,
                                 hybvp_error *error)
{
    size_t inputs = subject->n_variables * subject->count;
    size_t outputs = subject->n_outputs * subject->count;
    double *memory = calloc((2 + subject->n_outputs) * inputs + 3 * outputs, sizeof *memory);
    estimate *estimates = calloc(outputs, sizeof *estimates);
    *mismatch = (hv_mismatch){0};
    hybvp_status status = HYBVP_OK;
    if (memory && estimates) {
        double *results = memory + 2 * inputs;
        comparison state = {.subject = subject,
                            .variables = memory,
                            .moved = memory + inputs,
                            .sizes = results,
                            .above = results + outputs,
                            .below = results + 2 * outputs,
                            .partials = results + 3 * outputs,
                            .estimates = estimates,
                            .mismatch = mismatch};
        status = run_trials(&state, error);
    } else {
        status = hv_no_memory(error);
    }
    free(memory);
    free(estimates);
    return status;
}
