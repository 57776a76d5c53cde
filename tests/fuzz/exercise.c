#include "tests/fuzz/exercise.h"

#include "core/problem/model.h"
#include "tests/fuzz/target.h"

enum {
    N_POINTS = 3,
    MOST_SEGMENTS = 4,
    MOST_FEATURES = 5
};

/* Each array has its exact size, so that AddressSanitizer sees an overrun. */
static double *numbers(size_t count)
{
    double *values = malloc(count ? count * sizeof *values : 1);
    fuzz_require(values, "memory for the values");
    for (size_t i = 0; i < count; i++)
        values[i] = 0.25 + (double)(i % 5);
    return values;
}

static void evaluated(hybvp_status status)
{
    fuzz_require(status == HYBVP_OK || status == HYBVP_NOT_FINITE, "formulas evaluate");
}

static void exercise_segment(const hv_model *model, const hv_points *points)
{
    size_t n_variables = model->n_slots + model->n_parameters;
    double *typical = numbers(n_variables);
    double *scratch = numbers(hv_model_scratch_size(model, N_POINTS));
    double *residual = numbers(model->n_states * N_POINTS);
    double *partials = numbers(model->n_states * n_variables * N_POINTS);
    evaluated(hv_model_residual(model, points, residual, NULL));
    evaluated(hv_model_partials(model, points, typical, scratch, partials, NULL));
    for (size_t state = 0; state < model->n_states; state++)
        if (hv_model_has_guess(model, points->segment, state))
            (void)hv_model_guess(model, points->segment, state, N_POINTS, points->x, residual,
                                 NULL);
    free(typical);
    free(scratch);
    free(residual);
    free(partials);
}

static void exercise_features(const hv_model *model, const hv_points *points)
{
    double *x = numbers(MOST_FEATURES);
    size_t count =
        hv_model_features(model, points->segment, -1, 2, points->parameters, MOST_FEATURES, x);
    fuzz_require(count <= MOST_FEATURES, "features fit their room");
    for (size_t i = 0; i < count; i++)
        fuzz_require(x[i] > (i ? x[i - 1] : -1) && x[i] < 2, "features ascend inside the interval");
    free(x);
}

static void exercise_condition(const hv_model *model, size_t index, const hv_points *points)
{
    const hv_condition *condition = &model->conditions[index];
    double *values = numbers(condition->n_probes);
    double *gradient = numbers(condition->n_probes + model->n_parameters);
    double *partials = numbers((model->n_slots + model->n_parameters + 1) * N_POINTS);
    double results[N_POINTS];
    evaluated(
        hv_model_condition(model, index, values, points->parameters, results, gradient, NULL));
    for (size_t i = 0; i < condition->n_probes; i++) {
        const hv_probe *probe = &model->probes[condition->first_probe + i];
        (void)hv_model_position(model, &probe->at, points->parameters, gradient);
        if (probe->integrand)
            evaluated(hv_model_integrand(model, probe, points, results, partials, NULL));
    }
    free(values);
    free(gradient);
    free(partials);
}

void fuzz_exercise(hybvp_problem *problem)
{
    const hv_model *model = NULL;
    hybvp_error error = {0};
    if (!fuzz_accepted(hv_problem_model(problem, &model, &error), &error))
        return;
    double *y = numbers(model->n_slots * N_POINTS);
    hv_points points = {0, N_POINTS, (double[]){0, 0.5, 1}, y, model->parameter_starts};
    for (size_t i = 0; i < model->n_conditions; i++)
        exercise_condition(model, i, &points);
    for (; points.segment < model->n_segments && points.segment < MOST_SEGMENTS; points.segment++) {
        exercise_segment(model, &points);
        exercise_features(model, &points);
    }
    free(y);
}
