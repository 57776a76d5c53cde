/* The first iterate: a mesh that resolves the guess, and the guess on it. */
#include "core/basis/series.h"
#include "core/solver/ladder.h"

#include <float.h>
#include <string.h>

/* A guess is resolved when its tail is this small beside its magnitude. */
static const double RESOLVED = 2e-3;
/* Differentiation would turn terms this small, beside the first, into noise. */
static const double NEGLIGIBLE = 1e-10;

enum {
    MOST_HALVINGS = 7,
    MOST_FITTED_TERMS = 32,
    /* Towards an infinite end the first mesh has pieces of 1, 2 and 4 sevenths. */
    FAR_PIECES = 3
};

typedef struct start {
    hv_solver *solver;
    const hybvp_solution *guess;
    const double *polynomials;
    double span[2];
    double nudge;
    double *slots; /* of the guess solution */
} start;

static size_t first_terms(const hv_solver *solver, size_t segment)
{
    const hv_model *model = solver->model;
    if (!model->options.terms)
        return model->n_segments > 64 || solver->n_states > 16 ? HV_LEAST_TERMS
                                                               : (solver->n_states == 1 ? 12 : 10);
    /* The free function's terms come on top of the switching functions. In the relative method
     * those span the constraints at both ends; in the cascade only as many as the order. */
    size_t left = segment > 0 ? solver->depth : (solver->depth + 1) / 2;
    size_t right = segment + 1 < model->n_segments ? solver->depth : solver->depth / 2;
    return model->options.terms +
           (model->options.method == HV_RELATIVE ? left + right - solver->depth : 0);
}

static const hv_state *state_named(const hybvp_solution *solution, const char *name)
{
    for (size_t i = 0; solution && i < solution->n_states; i++)
        if (strcmp(solution->states[i].name, name) == 0)
            return &solution->states[i];
    return NULL;
}

/* An earlier solution is stretched onto each segment, if it has as many. */
static double earlier_value(const start *s, size_t segment, const hv_state *state, double x)
{
    const hv_model *model = s->solver->model;
    const hybvp_solution *guess = s->guess;
    if (guess->n_segments != model->n_segments) {
        double inside =
            hv_max(guess->breakpoints[0], hv_min(guess->breakpoints[guess->n_segments], x));
        (void)hybvp_solution_evaluate(guess, inside, HYBVP_LEFT, s->slots, NULL);
    } else {
        const double *old = guess->breakpoints + segment;
        double from = hv_breakpoint(s->solver, segment);
        double ratio = (old[1] - old[0]) / (hv_breakpoint(s->solver, segment + 1) - from);
        hv_solution_evaluate_segment(guess, segment,
                                     ratio > 0 && isfinite(ratio) ? old[0] + (x - from) * ratio : x,
                                     s->slots);
    }
    return isfinite(s->slots[state->first_slot]) ? s->slots[state->first_slot] : 0;
}

static hybvp_status sample_guess(const start *s, size_t segment, size_t state, size_t count,
                                 const double *x, double *values)
{
    hv_solver *solver = s->solver;
    const hv_model *model = solver->model;
    const hv_state *earlier = state_named(s->guess, model->states[state].name);
    double stretch = 1 / (s->span[1] - s->span[0]);
    if (earlier) {
        for (size_t q = 0; q < count; q++)
            values[q] = earlier_value(s, segment, earlier, x[q]);
    } else if (hv_model_has_guess(model, segment, state)) {
        HV_TRY(hv_model_guess(model, segment, state, count, x, values, &solver->fault));
    } else {
        const double *polynomial = s->polynomials + state;
        size_t terms = HV_GUESS_TERMS;
        while (terms > 0 && polynomial[(terms - 1) * model->n_states] == 0)
            terms--;
        for (size_t q = 0; q < count; q++) {
            double t = ((x[q] - s->span[0]) - (s->span[1] - x[q])) * stretch;
            double sum = 0;
            for (size_t j = terms; j-- > 0;)
                sum = polynomial[j * model->n_states] + t * sum;
            values[q] = sum;
        }
    }
    /* A nudge has no symmetry, and is nowhere zero or flat. */
    double size = solver->earlier[model->states[state].first_slot];
    for (size_t q = 0; q < count && s->nudge != 0; q++) {
        double t = (x[q] - s->span[0]) * stretch;
        values[q] += s->nudge * (size > 0 ? size : 1) *
                     (0.3 + sin((2 + 0.7 / (double)(state + 1)) * t + 0.1));
    }
    return HYBVP_OK;
}

/* From the series of a state to its left values and the series of its highest derivative. */
static void differentiate(hv_basis basis, size_t order, size_t count, double width, double *series,
                          double *state)
{
    double other[MOST_FITTED_TERMS + HV_MAX_ORDER + HV_LANES];
    for (size_t d = 0; d < order && count > 0; d++, count--) {
        for (size_t j = 0; j < count; j++)
            state[d] += j % 2 ? -series[j] : series[j];
        hv_series_differentiate(basis, count, series, other);
        for (size_t j = 0; j + 1 < count; j++)
            series[j] = other[j] * 2 / width;
    }
    memcpy(state + order, series, count * sizeof *state);
}

/* Interpolate one state. *tail takes its last terms over its magnitude so far. */
static hybvp_status fit_state(const start *s, size_t state, double *data, double *tail)
{
    hv_solver *solver = s->solver;
    const hv_iterate *now = &solver->now;
    const hv_state *shape = &solver->model->states[state];
    const hv_piece *piece = &now->pieces[now->n_pieces - 1];
    size_t count =
        (piece->terms < MOST_FITTED_TERMS ? piece->terms : MOST_FITTED_TERMS) + shape->order;
    const hv_table *table = hv_gauss_table(solver, count);
    if (!table)
        return hv_no_memory(&solver->fault);
    double width = hv_piece_width(now, now->n_pieces - 1);
    double series[MOST_FITTED_TERMS + HV_MAX_ORDER + HV_LANES];
    double values[MOST_FITTED_TERMS + HV_MAX_ORDER + HV_LANES] = {0};
    for (size_t q = 0; q < count; q++)
        series[q] = now->knots[now->n_pieces - 1] + width / 2 * table->rise[q];
    HV_TRY(sample_guess(s, piece->segment, state, count, series, values));
    solver->kernels->multiply(hv_padded(count), count, table->fit, values, series);

    double size = solver->kernels->largest(count, values);
    double *magnitude = &solver->magnitude[shape->first_slot];
    *magnitude = hv_max(*magnitude, size);
    if (count > 1 && size > 0)
        *tail = hv_max(*tail, (fabs(series[count - 1]) + fabs(series[count - 2])) / *magnitude);
    /* Far from the origin the nodes are rounded too, which shows in proportion to the slope. */
    double jitter =
        count > 1 ? 8 * DBL_EPSILON * fabs(now->knots[now->n_pieces] / width * series[1]) : 0;
    while (count > 0 && fabs(series[count - 1]) <= NEGLIGIBLE * size + jitter)
        count--;
    differentiate(table->key.basis, shape->order, count, width, series,
                  data + hv_state_offset(solver->model, state, piece->terms));
    return HYBVP_OK;
}

/* Continue the mesh up to `to`, halving where the guess needs it. */
static hybvp_status fit_up_to(const start *s, size_t segment, double to, int halvings)
{
    hv_solver *solver = s->solver;
    hv_iterate *now = &solver->now;
    double middle = (now->knots[now->n_pieces] + to) / 2;
    bool divisible = middle > now->knots[now->n_pieces] && middle < to;
    hv_piece piece = {.segment = (uint32_t)segment,
                      .terms = (uint16_t)first_terms(solver, segment)};
    double *data = hv_iterate_append(now, solver->model, piece, to);
    double tail = 0;
    if (!data)
        return hv_no_memory(&solver->fault);
    for (size_t i = 0; i < solver->n_states; i++)
        HV_TRY(fit_state(s, i, data, &tail));
    if (tail <= RESOLVED || halvings == 0 || !divisible || solver->model->options.terms ||
        now->n_pieces > segment + solver->model->options.max_pieces / 2)
        return HYBVP_OK;
    now->n_data = now->pieces[--now->n_pieces].data;
    HV_TRY(fit_up_to(s, segment, middle, halvings - 1));
    return fit_up_to(s, segment, to, halvings - 1);
}

static hybvp_status fit_segment(const start *s, size_t segment)
{
    const hv_position *ends = &s->solver->model->breakpoints[segment];
    double from = s->solver->now.knots[s->solver->now.n_pieces];
    double to = isinf(ends[1].value) ? s->span[1] : hv_breakpoint(s->solver, segment + 1);
    double anchor = isinf(ends[0].value) ? (isinf(ends[1].value) ? (from + to) / 2 : to) : from;
    int halvings = s->guess ? 3 * MOST_HALVINGS : MOST_HALVINGS;
    for (int k = FAR_PIECES - 1; k >= 0 && isinf(ends[0].value); k--)
        HV_TRY(fit_up_to(s, segment, anchor - (anchor - from) * ((1 << k) - 1) / 7, halvings));
    for (int k = 1; k < FAR_PIECES && isinf(ends[1].value); k++)
        HV_TRY(fit_up_to(s, segment, anchor + (to - anchor) * ((1 << k) - 1) / 7, halvings));
    return s->solver->now.knots[s->solver->now.n_pieces] < to ? fit_up_to(s, segment, to, halvings)
                                                              : HYBVP_OK;
}

static bool has_same_form(const hv_model *model, const hybvp_solution *guess)
{
    if (guess->n_segments != model->n_segments || guess->n_states != model->n_states ||
        guess->basis != model->options.basis || model->options.terms ||
        hv_has_infinite_end(model) ||
        !isfinite(guess->breakpoints[guess->n_segments] - guess->breakpoints[0]))
        return false;
    for (size_t i = 0; i < model->n_states; i++)
        if (state_named(guess, model->states[i].name) != &guess->states[i] ||
            guess->states[i].order != model->states[i].order)
            return false;
    for (size_t p = 0; p < guess->n_pieces; p++)
        if (guess->pieces[p].n_terms < HV_LEAST_TERMS ||
            guess->pieces[p].n_terms > 2 * MOST_FITTED_TERMS)
            return false;
    for (size_t i = 0; i < guess->n_data; i++)
        if (!isfinite(guess->data[i]))
            return false;
    return true;
}

/* Take over an earlier solution's mesh and coefficients, stretched onto each segment. */
static hybvp_status copy_pieces(hv_solver *solver, const hybvp_solution *guess)
{
    const hv_model *model = solver->model;
    for (size_t p = 0; p < guess->n_pieces; p++) {
        const hv_solution_piece *old = &guess->pieces[p];
        const double *ends = guess->breakpoints + old->segment;
        double from = hv_breakpoint(solver, old->segment);
        double end = hv_breakpoint(solver, old->segment + 1);
        double ratio = (end - from) / (ends[1] - ends[0]);
        bool last = p + 1 == guess->n_pieces || old[1].segment != old->segment;
        double to = last                            ? end
                    : ratio == 1 && from == ends[0] ? old->to
                                                    : from + (old->to - ends[0]) * ratio;
        if (!last && !(to > solver->now.knots[solver->now.n_pieces] && to < end))
            continue;
        hv_piece piece = {.segment = (uint32_t)old->segment, .terms = (uint16_t)old->n_terms};
        double *data = hv_iterate_append(&solver->now, model, piece, to);
        const double *source = guess->data + old->offset;
        if (!data)
            return hv_no_memory(&solver->fault);
        for (size_t i = 0; i < model->n_states; i++) {
            double factor = 1;
            for (size_t j = 0; j < model->states[i].order + old->n_terms; j++) {
                *data++ = *source++ * factor;
                factor /= j < model->states[i].order ? ratio : 1;
            }
        }
    }
    return HYBVP_OK;
}

/* An earlier solution's parameters are taken unless they put the breakpoints out of order. */
static void choose_parameters(hv_solver *solver, const hybvp_solution *guess)
{
    const hv_model *model = solver->model;
    double *parameters = solver->now.parameters;
    for (size_t j = 0; guess && j < model->n_parameters; j++)
        for (size_t k = 0; k < guess->n_parameters; k++)
            if (strcmp(guess->parameter_names[k], model->parameter_names[j]) == 0 &&
                isfinite(guess->parameters[k]))
                parameters[j] = guess->parameters[k];
    for (size_t b = 0; guess && solver->moving && b < model->n_segments; b++)
        if (!(hv_breakpoint(solver, b) < hv_breakpoint(solver, b + 1)))
            memcpy(parameters, model->parameter_starts, model->n_parameters * sizeof *parameters);
}

hybvp_status hv_start(hv_solver *solver, const hybvp_solution *guess, double nudge)
{
    const hv_model *model = solver->model;
    start s = {.solver = solver, .guess = guess, .nudge = nudge};
    if (!hv_iterate_begin(&solver->now, model, 0, model->parameter_starts))
        return hv_no_memory(&solver->fault);
    choose_parameters(solver, guess);
    hv_first_span(solver, s.span);
    solver->now.knots[0] = s.span[0];
    solver->length = s.span[1] - s.span[0];
    solver->core_from = isinf(model->breakpoints[0].value) ? s.span[0] : -INFINITY;
    solver->core_to = isinf(model->breakpoints[model->n_segments].value) ? s.span[1] : INFINITY;
    solver->curvature = INFINITY;
    for (size_t v = 0; v < solver->n_variables; v++) {
        solver->earlier[v] = solver->magnitude[v];
        solver->magnitude[v] = solver->floor[v] = 0;
    }
    if (guess && nudge == 0 && has_same_form(model, guess)) {
        HV_TRY(copy_pieces(solver, guess));
        HV_TRY(hv_lay_out(solver));
        return hv_coarsen(solver, model->options.tolerance);
    }

    void *slots = NULL;
    if (guess)
        HV_TRY(hv_reserve(solver, &solver->staging, guess->n_slots * sizeof(double), &slots));
    s.slots = slots;
    HV_TRY(hv_default_polynomials(solver, s.span[0], s.span[1], &s.polynomials));
    for (size_t segment = 0; segment < model->n_segments; segment++)
        HV_TRY(fit_segment(&s, segment));
    HV_TRY(hv_lay_out(solver));
    return model->n_parameters && !guess && hv_model_has_guess(model, 0, 0)
               ? hv_fit_amplitude(solver)
               : HYBVP_OK;
}
