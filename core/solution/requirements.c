/* Whether a solution meets the problem's `require` entries.
 *
 * The margin, greater side minus lesser, may fall below zero by what the solution's error can
 * explain. A strict inequality must also rise clearly above zero somewhere, so y > 0 allows
 * y(0) = 0 but not the zero solution. */
#include "core/problem/scope.h"
#include "core/solution/probe.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

static const double ROUNDING = 8 * DBL_EPSILON;
/* The tolerance does not cover a highest derivative, which is typically this much less exact. */
static const double HIGHEST_DERIVATIVE_LOSS = 100;

enum {
    SAMPLES_PER_TERM = 4,
    REFINEMENTS = 30 /* of a golden-section search: 6 digits of the place, 12 of the minimum */
};

typedef struct inspection {
    const hybvp_solution *solution;
    const hv_model *model;
    const hv_inequality *inequality;
    double *slots, *scratch, *probes;
    double *magnitudes, *gradient; /* over the slots, parameters and probes */

    bool clearly_met, violated;
    double worst_margin, worst_x, worst_sides[2];
    size_t worst_segment;
} inspection;

/* How much the margin changes when everything is wrong by its whole scale. */
static double sensitivity(const inspection *state, const hv_inputs *inputs)
{
    const hv_program *jacobian = hv_jacobian_of(state->inequality->sides);
    hv_run(jacobian, inputs, state->gradient);
    double sum = 0;
    for (size_t i = 0; i < jacobian->n_outputs; i++) {
        double change = fabs(state->gradient[i]) * state->magnitudes[i];
        sum += isfinite(change) ? change : 0;
    }
    return sum;
}

/* Judge the inequality with the slots in hand, and return its margin. At an end a formula such as
 * y/x may have no value, which is no violation. */
static double judge(inspection *state, size_t segment, double x, bool at_end)
{
    const hybvp_solution *solution = state->solution;
    hv_inputs inputs = {1,
                        &x,
                        state->slots,
                        state->probes,
                        solution->parameters,
                        state->model->problem->compiled.values};
    double sides[2];
    hv_run(state->inequality->sides, &inputs, sides);
    double margin = sides[0] - sides[1];
    if (isnan(margin) ? at_end : margin >= 0 && state->clearly_met)
        return margin;
    double change = sensitivity(state, &inputs);
    double rounding = isfinite(margin) ? ROUNDING * (fabs(sides[0]) + fabs(sides[1])) : 0;
    double tolerance = state->model->options.tolerance;
    double error = fmin(fmax(tolerance, solution->figures[HYBVP_ERROR_ESTIMATE]), 1);
    state->clearly_met |= margin > tolerance * change + rounding;
    if (!(margin >= -(error * change + rounding)) &&
        (!state->violated || margin < state->worst_margin)) {
        state->violated = true;
        state->worst_margin = margin;
        state->worst_x = x;
        state->worst_segment = segment;
        state->worst_sides[0] = sides[0];
        state->worst_sides[1] = sides[1];
    }
    return margin;
}

static double judge_on_piece(inspection *state, size_t index, double x)
{
    const hv_solution_piece *piece = &state->solution->pieces[index];
    hv_solution_evaluate_piece(state->solution, index, x, state->slots);
    return judge(state, piece->segment, x, x == piece->from || x == piece->to);
}

/* Golden-section search for a minimum between two samples. */
static void refine(inspection *state, size_t piece, double a, double b)
{
    const double ratio = (sqrt(5.0) - 1) / 2;
    double inner = a + ratio * (b - a);
    double least = judge_on_piece(state, piece, inner);
    for (int i = 0; i < REFINEMENTS; i++) {
        double x = a + ratio * (inner - a);
        double margin = judge_on_piece(state, piece, x);
        if (margin < least) {
            b = inner;
            inner = x;
            least = margin;
        } else {
            a = b;
            b = x;
        }
    }
}

/* Whether a sample is a local minimum that could hide a negative margin beside it. A parabola
 * through three samples dips below the middle one by less than the rise to the others. */
static bool may_hide_violation(double before, double middle, double after)
{
    return middle <= before && middle <= after && middle < (before - middle) + (after - middle) &&
           (middle < before || middle < after);
}

static void inspect_piece(inspection *state, size_t index)
{
    const hv_solution_piece *piece = &state->solution->pieces[index];
    size_t n_gaps = SAMPLES_PER_TERM * (piece->n_terms + 2);
    double middle = judge_on_piece(state, index, piece->from);
    double before = middle;
    for (size_t i = 0; i <= n_gaps; i++) {
        double left = hv_piece_sample(piece, i ? i - 1 : 0, n_gaps);
        double right = hv_piece_sample(piece, i < n_gaps ? i + 1 : i, n_gaps);
        double after = i < n_gaps ? judge_on_piece(state, index, right) : middle;
        if (may_hide_violation(before, middle, after))
            refine(state, index, left, right);
        before = middle;
        middle = after;
    }
}

static void inspect_infinite_end(inspection *state, size_t segment, size_t breakpoint)
{
    double x = state->solution->breakpoints[breakpoint];
    if (isinf(x)) {
        hv_solution_evaluate_segment(state->solution, segment, x, state->slots);
        judge(state, segment, x, true);
    }
}

static void inspect(inspection *state)
{
    const hybvp_solution *solution = state->solution;
    const hv_inequality *inequality = state->inequality;
    double *probe_magnitudes = state->magnitudes + solution->n_slots + solution->n_parameters;
    for (size_t i = 0; i < inequality->n_probes; i++)
        state->probes[i] = hv_solution_read_probe(
            solution, state->model, &state->model->probes[inequality->first_probe + i],
            state->scratch, &probe_magnitudes[i]);
    state->violated = false;
    state->clearly_met = !inequality->strict;
    if (!inequality->n_segments) {
        judge(state, 0, 0, false);
        return;
    }
    size_t first = inequality->first_segment;
    size_t end = first + inequality->n_segments;
    size_t end_piece = hv_solution_first_piece(solution, end);
    for (size_t piece = hv_solution_first_piece(solution, first); piece < end_piece; piece++)
        inspect_piece(state, piece);
    inspect_infinite_end(state, first, first);
    inspect_infinite_end(state, end - 1, end);
}

static hybvp_status report(const inspection *state, hybvp_error *error)
{
    const hv_model *model = state->model;
    const hv_formula_source *source = &state->inequality->entry->source;
    static const char *const advice = "another guess may find another solution";
    if (!state->violated)
        return hv_fail_at(error, HYBVP_REQUIREMENT_VIOLATED, model->file, source->place,
                          "the requirement %.300s is violated: its sides are equal, to within the "
                          "tolerance; %s",
                          source->text, advice);
    hybvp_error where = {0}; /* for its number, which does not depend on the locale */
    if (state->inequality->n_segments)
        hv_error_set(&where, HYBVP_OK, NULL, (hv_place){0, 0}, " in segment %zu at %s = %.9g",
                     state->worst_segment + 1, model->variable, state->worst_x);
    if (isnan(state->worst_margin))
        return hv_fail_at(error, HYBVP_REQUIREMENT_VIOLATED, model->file, source->place,
                          "the requirement %.300s has no value%.300s; %s", source->text,
                          where.message, advice);
    return hv_fail_at(error, HYBVP_REQUIREMENT_VIOLATED, model->file, source->place,
                      "the requirement %.300s is violated%.300s: %.9g is below %.9g by %.3g; %s",
                      source->text, where.message, state->worst_sides[0], state->worst_sides[1],
                      -state->worst_margin, advice);
}

static void set_magnitudes(const hybvp_solution *solution, double *magnitudes)
{
    for (size_t i = 0; i < solution->n_slots + solution->n_parameters; i++)
        magnitudes[i] = solution->scales[i];
    for (size_t i = 0; i < solution->n_states; i++) {
        const hv_state *state = &solution->states[i];
        if (state->order)
            magnitudes[state->first_slot + state->order] *= HIGHEST_DERIVATIVE_LOSS;
    }
}

hybvp_status hv_solution_check_requirements(const hybvp_solution *solution, const hv_model *model,
                                            hybvp_error *error)
{
    const hv_array *list = &model->problem->compiled.inequalities;
    const hv_inequality *inequalities = list->items;
    if (!list->count)
        return HYBVP_OK;
    size_t most_probes = 0;
    for (size_t i = 0; i < list->count; i++)
        most_probes =
            inequalities[i].n_probes > most_probes ? inequalities[i].n_probes : most_probes;
    size_t n_inputs = model->n_slots + model->n_parameters + most_probes;
    double *memory = calloc(3 * n_inputs + hv_probe_scratch_size(model), sizeof *memory);
    if (!memory)
        return hv_no_memory(error);
    inspection state = {.solution = solution,
                        .model = model,
                        .slots = memory,
                        .probes = memory + model->n_slots,
                        .magnitudes = memory + n_inputs,
                        .gradient = memory + 2 * n_inputs,
                        .scratch = memory + 3 * n_inputs};
    set_magnitudes(solution, state.magnitudes);
    hybvp_status status = HYBVP_OK;
    for (size_t i = 0; i < list->count && status == HYBVP_OK; i++) {
        state.inequality = &inequalities[i];
        inspect(&state);
        if (state.violated || !state.clearly_met)
            status = report(&state, error);
    }
    free(memory);
    return status;
}
