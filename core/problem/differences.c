/* Partials of a plugin that gives none, by differences of its residual. */
#include "core/problem/binding.h"

#include <math.h>
#include <string.h>

/* The cube root of the rounding unit balances rounding against a central difference's error. */
static const double RELATIVE_STEP = 6e-6;
/* Where neither side can be evaluated, the step shrinks by this factor. */
static const double SHRINKAGE = 1e-3;

enum {
    MAX_ATTEMPTS = 3
};

typedef struct differencing {
    const hv_model *model;
    const hv_points *points;
    hv_points moved;   /* the same points, in copies that may be changed */
    double *residuals; /* above, then below */
    /* The variable in hand: `count` values for a slot, one for a parameter. */
    const double *values;
    double *moved_values;
    size_t n_values;
    double typical;
} differencing;

static double moved_value(const differencing *state, size_t index, double step)
{
    double value = state->values[index];
    return value + step * fmax(fabs(value), state->typical);
}

static hybvp_status residual_at(differencing *state, double step, double *residual,
                                hybvp_error *error)
{
    for (size_t i = 0; i < state->n_values; i++)
        state->moved_values[i] = moved_value(state, i, step);
    hybvp_status status = hv_model_residual(state->model, &state->moved, residual, error);
    memcpy(state->moved_values, state->values, state->n_values * sizeof(double));
    return status;
}

/* Evaluate on both sides, or at the point itself in place of a side that fails. */
static hybvp_status straddle(differencing *state, double step, double steps[2], hybvp_error *error)
{
    size_t size = state->model->n_states * state->points->count;
    for (size_t side = 0; side < 2; side++) {
        double *residual = state->residuals + side * size;
        steps[side] = side ? -step : step;
        hybvp_status status = residual_at(state, steps[side], residual, error);
        if (status == HYBVP_NOT_FINITE && (!side || steps[0] != 0)) {
            steps[side] = 0;
            status = residual_at(state, 0, residual, error);
        }
        if (status != HYBVP_OK)
            return status;
    }
    return HYBVP_OK;
}

/* `column` is the variable's row of the first equation. */
static hybvp_status difference(differencing *state, double *column, hybvp_error *error)
{
    const hv_model *model = state->model;
    double steps[2] = {0, 0};
    double step = RELATIVE_STEP;
    hybvp_status status = HYBVP_NOT_FINITE;
    for (int attempt = 0; attempt < MAX_ATTEMPTS && status == HYBVP_NOT_FINITE; attempt++) {
        status = straddle(state, step, steps, error);
        step *= SHRINKAGE;
    }
    if (status != HYBVP_OK)
        return status;
    size_t count = state->points->count;
    size_t stride = (model->n_slots + model->n_parameters) * count;
    const double *above = state->residuals;
    const double *below = above + model->n_states * count;
    for (size_t point = 0; point < count; point++) {
        size_t index = state->n_values == 1 ? 0 : point;
        double width = moved_value(state, index, steps[0]) - moved_value(state, index, steps[1]);
        for (size_t equation = 0; equation < model->n_states; equation++)
            column[equation * stride + point] =
                (above[equation * count + point] - below[equation * count + point]) / width;
    }
    return HYBVP_OK;
}

hybvp_status hv_difference_partials(const hv_model *model, const hv_points *points,
                                    const double *typical, double *scratch, double *partials,
                                    hybvp_error *error)
{
    size_t count = points->count;
    double *y = memcpy(scratch, points->y, model->n_slots * count * sizeof *y);
    double *parameters = y + model->n_slots * count;
    for (size_t i = 0; i < model->n_parameters; i++)
        parameters[i] = points->parameters[i];
    differencing state = {.model = model,
                          .points = points,
                          .moved = {points->segment, count, points->x, y, parameters},
                          .residuals = parameters + model->n_parameters};
    hybvp_status status = HYBVP_OK;
    for (size_t i = 0; i < model->n_slots + model->n_parameters && status == HYBVP_OK; i++) {
        bool is_slot = i < model->n_slots;
        state.values = is_slot ? points->y + i * count : points->parameters + (i - model->n_slots);
        state.moved_values = is_slot ? y + i * count : parameters + (i - model->n_slots);
        state.n_values = is_slot ? count : 1;
        state.typical = typical[i];
        status = difference(&state, partials + i * count, error);
    }
    return status;
}
