#include "tests/unit/manufactured.h"

#include <math.h>
#include <string.h>

enum {
    SAMPLES = 200
};

/* Small enough that moving a free breakpoint changes the first state less than its slope does. */
static const double LARGEST_JUMP = 0.05;

/* SplitMix64 (Steele, Lea and Flood). */
double made_uniform(uint64_t *random, double low, double high)
{
    uint64_t z = *random += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
    return low + (high - low) * ldexp((double)((z ^ (z >> 31U)) >> 11U), -53);
}

size_t made_below(uint64_t *random, size_t count)
{
    return (size_t)made_uniform(random, 0, (double)count);
}

double made_unit(made_problem *problem)
{
    return problem->units ? pow(10, made_uniform(&problem->random, -9, 9)) : 1;
}

double made_t(const made_problem *problem, double x)
{
    return (x - problem->origin) / problem->length;
}

double made_falling(size_t power, size_t d)
{
    double product = 1;
    for (size_t i = 0; i < d; i++)
        product *= (double)(power - i);
    return product;
}

double made_exact(const made_state *state, size_t segment, size_t d, double t)
{
    double sum = 0;
    for (size_t power = MADE_MAX_ORDER + 1; power-- > d;)
        sum = sum * t + made_falling(power, d) * state->polynomial[segment][power];
    double angle = state->frequency * t + state->phase;
    double wave = (d % 2 ? cos(angle) : sin(angle)) * (d % 4 < 2 ? 1 : -1);
    return sum + state->amplitude * pow(state->frequency, (double)d) * wave;
}

double made_slot_unit(const made_problem *problem, size_t state, size_t d)
{
    return problem->states[state].unit / pow(problem->length, (double)d);
}

static void place_breakpoints(made_problem *problem, const made_recipe *recipe)
{
    size_t n = problem->n_segments;
    size_t thin = recipe->thin_segment && n > 1 ? made_below(&problem->random, n) : SIZE_MAX;
    double ends[MADE_MAX_SEGMENTS + 1] = {0};
    for (size_t i = 0; i < n; i++)
        ends[i + 1] = ends[i] + made_uniform(&problem->random, 0.5, 1.5) * (i == thin ? 1e-6 : 1);
    problem->length = made_unit(problem);
    problem->origin =
        recipe->far_origin ? made_uniform(&problem->random, -1e6, 1e6) * problem->length : 0;
    for (size_t i = 0; i <= n; i++) {
        problem->breakpoints[i] = problem->origin + problem->length * ends[i] / ends[n];
        problem->is_free[i] = recipe->free_breakpoints && i > 0 && i != thin && i - 1 != thin &&
                              made_below(&problem->random, 2);
    }
}

/* Add size * (t - at)^d / d! */
static void add_jump(double *polynomial, size_t d, double at, double size)
{
    for (size_t power = 0; power <= d; power++)
        polynomial[power] += size * pow(-at, (double)(d - power)) /
                             (made_falling(power, power) * made_falling(d - power, d - power));
}

/* The highest derivative jumps at every junction: that needs no condition. */
static void make_state(made_problem *problem, const made_recipe *recipe, size_t index)
{
    uint64_t *random = &problem->random;
    made_state *state = &problem->states[index];
    state->order = recipe->orders[index];
    state->unit = made_unit(problem);
    state->frequency = made_uniform(random, 1, recipe->frequency);
    state->amplitude = made_uniform(random, 0.5, 1) / (index == 0 ? state->frequency : 1);
    state->phase = made_uniform(random, 0, 2 * M_PI);
    state->polynomial[0][0] = made_uniform(random, -1, 1);
    state->polynomial[0][1] = index == 0 ? 4 : made_uniform(random, -1, 1);
    if (index < recipe->n_sources && state->order > 0 && !problem->is_free[problem->n_segments]) {
        state->source = made_uniform(random, 0.5, 1.5);
        state->source_unit = made_unit(problem);
    }
    for (size_t segment = 1; segment < problem->n_segments; segment++) {
        double *polynomial = state->polynomial[segment];
        memcpy(polynomial, state->polynomial[segment - 1], sizeof state->polynomial[0]);
        for (size_t d = 0; d <= state->order; d++) {
            if (d < state->order && !(recipe->jumps && made_below(random, 4) == 0))
                continue;
            state->jumps[segment][d] = made_uniform(random, -LARGEST_JUMP, LARGEST_JUMP);
            add_jump(polynomial, d, made_t(problem, problem->breakpoints[segment]),
                     state->jumps[segment][d]);
        }
    }
}

void made_generate(made_problem *problem, const made_recipe *recipe, uint64_t seed)
{
    memset(problem, 0, sizeof *problem);
    problem->random = seed;
    problem->n_states = recipe->n_states;
    problem->n_segments = recipe->n_segments;
    problem->units = recipe->units;
    place_breakpoints(problem, recipe);
    for (size_t i = 0; i < problem->n_states; i++)
        make_state(problem, recipe, i);
}

/* The larger, where NaN is larger than anything. */
static double worse(double first, double second)
{
    return isnan(second) ? HUGE_VAL : fmax(first, second);
}

/* Sampled over the solution's own segments, whose free ends have errors too. */
static double state_error(const made_problem *problem, const hybvp_solution *solution)
{
    enum {
        MAX_SLOTS = MADE_MAX_STATES * (MADE_MAX_ORDER + 1)
    };
    double errors[MAX_SLOTS] = {0};
    double sizes[MAX_SLOTS] = {0};
    const double *ends = hybvp_solution_breakpoints(solution);
    size_t steps = 4 + SAMPLES / problem->n_segments;
    for (size_t sample = 0; sample < problem->n_segments * (steps + 1); sample++) {
        size_t segment = sample / (steps + 1);
        size_t step = sample % (steps + 1);
        double width = ends[segment + 1] - ends[segment];
        double x = fmin(ends[segment] + width * (double)step / (double)steps, ends[segment + 1]);
        double values[MAX_SLOTS];
        if (hybvp_solution_evaluate(solution, x, step ? HYBVP_LEFT : HYBVP_RIGHT, values, NULL) !=
            HYBVP_OK)
            return HUGE_VAL;
        for (size_t i = 0, slot = 0; i < problem->n_states; slot += problem->states[i++].order + 1)
            for (size_t d = 0; d == 0 || d < problem->states[i].order; d++) {
                double exact = made_exact(&problem->states[i], segment, d, made_t(problem, x));
                double got = values[slot + d] / made_slot_unit(problem, i, d);
                errors[slot + d] = worse(errors[slot + d], fabs(got - exact));
                sizes[slot + d] = fmax(sizes[slot + d], fabs(exact));
            }
    }
    double largest = 0;
    for (size_t slot = 0; slot < MAX_SLOTS; slot++)
        if (sizes[slot] > 0)
            largest = fmax(largest, errors[slot] / sizes[slot]);
    return largest;
}

double made_error(const made_problem *problem, const hybvp_solution *solution)
{
    double largest = state_error(problem, solution);
    const double *parameter = hybvp_solution_parameters(solution);
    for (const made_state *state = problem->states; state < problem->states + problem->n_states;
         state++)
        if (state->source > 0)
            largest = worse(largest, fabs(*parameter++ / (state->source * state->source_unit) - 1));
    for (size_t i = 0; i <= problem->n_segments; i++)
        if (problem->is_free[i])
            largest = worse(largest, fabs(*parameter++ / problem->breakpoints[i] - 1));
    return largest;
}
