/* A manufactured problem as a problem file. */
#include "tests/unit/manufactured.h"

#include <math.h>
#include <stdio.h>

enum {
    SMALL_TERMS = 3
};

typedef enum condition_kind {
    POINT,
    NONLINEAR,
    COUPLED,
    INTEGRAL,
    PERIODIC,
    N_KINDS
} condition_kind;

/* A derivative of a state. */
typedef struct quantity {
    size_t state, d;
} quantity;

/* Inside a segment, or a breakpoint seen from that segment. */
typedef struct point {
    size_t segment, breakpoint;
    double x;
} point;

typedef struct writer {
    made_problem *problem;
    FILE *out;
} writer;

static double uniform(const writer *w, double low, double high)
{
    return made_uniform(&w->problem->random, low, high);
}

static size_t below(const writer *w, size_t count)
{
    return made_below(&w->problem->random, count);
}

static void write_name(const writer *w, quantity q)
{
    fprintf(w->out, "u%zu%.*s", q.state, (int)q.d, "'''''");
}

static void write_unit(const writer *w, quantity q)
{
    fprintf(w->out, "/%.17g", made_slot_unit(w->problem, q.state, q.d));
}

static void write_exact(const writer *w, quantity q, size_t segment)
{
    const made_state *state = &w->problem->states[q.state];
    fprintf(w->out, "(%.17g*%s(%.17g*t + %.17g)",
            state->amplitude * pow(state->frequency, (double)q.d) * (q.d % 4 < 2 ? 1 : -1),
            q.d % 2 ? "cos" : "sin", state->frequency, state->phase);
    for (size_t power = q.d; power <= MADE_MAX_ORDER; power++)
        if (state->polynomial[segment][power] != 0)
            fprintf(w->out, " %+.17g*t^%zu",
                    made_falling(power, q.d) * state->polynomial[segment][power], power - q.d);
    fputs(")", w->out);
}

/* weight * (f(q) - f(exact q)), for an f with slope at most 1. A nonlinear f is stretched to the
 * size of q, so that a large derivative does not make it oscillate. */
static void write_term(const writer *w, double weight, const char *function, quantity q,
                       size_t segment)
{
    double size = *function ? pow(w->problem->states[q.state].frequency, (double)q.d) : 1;
    fprintf(w->out, " %+.3g*(%s(", weight * size, function);
    write_name(w, q);
    write_unit(w, q);
    fprintf(w->out, "/%.3g) - %s(", size, function);
    write_exact(w, q, segment);
    fprintf(w->out, "/%.3g))", size);
}

/* The first small term reads the next state, so that all are coupled. */
static void write_equation(const writer *w, size_t index, size_t segment)
{
    static const char *const functions[] = {"", "", "sin", "atan", "tanh"};
    const made_problem *problem = w->problem;
    const made_state *state = &problem->states[index];
    fprintf(w->out, "      - %.3g*(0", made_unit(w->problem));
    write_term(w, 1, "", (quantity){index, state->order}, segment);
    for (size_t term = 0; term < SMALL_TERMS; term++) {
        size_t other = term ? below(w, problem->n_states) : (index + 1) % problem->n_states;
        quantity q = {other, below(w, problem->states[other].order + 1)};
        const char *function = functions[below(w, sizeof functions / sizeof *functions)];
        write_term(w, uniform(w, -0.1, 0.1), function, q, segment);
    }
    if (state->source > 0)
        fprintf(w->out, " + p%zu/%.17g - %.17g", index, state->source_unit, state->source);
    fputs(") = 0\n", w->out);
}

static point breakpoint(const writer *w, size_t index, size_t segment)
{
    return (point){segment, index, w->problem->breakpoints[index]};
}

static void write_place(const writer *w, point at)
{
    if (at.breakpoint != SIZE_MAX && w->problem->is_free[at.breakpoint])
        fprintf(w->out, "b%zu", at.breakpoint);
    else
        fprintf(w->out, "%.17g", at.x);
}

/* Write a dimensionless point value, and return what it should be. */
static double write_value(const writer *w, quantity q, point at, const char *side)
{
    write_name(w, q);
    fputs("(", w->out);
    write_place(w, at);
    fprintf(w->out, "%s)", side);
    write_unit(w, q);
    return made_exact(&w->problem->states[q.state], at.segment, q.d, made_t(w->problem, at.x));
}

/* An end, or a point that no free breakpoint comes near. */
static point random_point(const writer *w)
{
    size_t n = w->problem->n_segments;
    size_t choice = below(w, 3);
    if (choice < 2)
        return breakpoint(w, choice * n, choice * (n - 1));
    size_t segment = below(w, n);
    const double *ends = &w->problem->breakpoints[segment];
    return (point){segment, SIZE_MAX, ends[0] + uniform(w, 0.4, 0.6) * (ends[1] - ends[0])};
}

static double write_periodic(const writer *w, quantity q)
{
    size_t n = w->problem->n_segments;
    double right = write_value(w, q, breakpoint(w, n, n - 1), "");
    fputs(" - ", w->out);
    return right - write_value(w, q, breakpoint(w, 0, 0), "");
}

static double antiderivative(const made_state *state, size_t segment, size_t d, double t)
{
    if (d > 0)
        return made_exact(state, segment, d - 1, t);
    double sum = 0;
    for (size_t power = MADE_MAX_ORDER + 1; power-- > 0;)
        sum = (sum + state->polynomial[segment][power] / (double)(power + 1)) * t;
    return sum - state->amplitude / state->frequency * cos(state->frequency * t + state->phase);
}

static double write_integral(const writer *w, quantity q)
{
    const made_problem *problem = w->problem;
    const made_state *state = &problem->states[q.state];
    fputs("integral(", w->out);
    write_name(w, q);
    write_unit(w, q);
    fprintf(w->out, ")/%.17g", problem->length);
    double sum = 0;
    for (size_t i = 0; i < problem->n_segments; i++)
        sum += antiderivative(state, i, q.d, made_t(problem, problem->breakpoints[i + 1])) -
               antiderivative(state, i, q.d, made_t(problem, problem->breakpoints[i]));
    return sum;
}

/* The left side of a condition that fixes q's constant of integration. Returns the right side. */
static double write_anchor(const writer *w, quantity q, condition_kind kind)
{
    if (kind == PERIODIC && q.d > 0)
        return write_periodic(w, (quantity){q.state, q.d - 1});
    if (kind == INTEGRAL)
        return write_integral(w, q);
    point at = random_point(w);
    double value = write_value(w, q, at, "");
    if (kind == COUPLED) {
        fputs(" + ", w->out);
        return value + write_value(w, q, random_point(w), "");
    }
    if (kind == NONLINEAR) {
        double weight = 1 / (1 + value * value);
        fprintf(w->out, " + %.17g*(", weight);
        write_value(w, q, at, "");
        fputs(")^3", w->out);
        return value + weight * value * value * value;
    }
    return value;
}

static void write_jumps(const writer *w, quantity q)
{
    for (size_t i = 1; i < w->problem->n_segments; i++) {
        double jump = w->problem->states[q.state].jumps[i][q.d];
        if (jump == 0)
            continue;
        fputs("  - ", w->out);
        write_value(w, q, breakpoint(w, i, i), "+");
        fputs(" = ", w->out);
        write_value(w, q, breakpoint(w, i, i - 1), "-");
        fprintf(w->out, " %+.17g\n", jump);
    }
}

/* With a free end the states are anchored at the start, so that only the level fixes that end. */
static void write_state_conditions(const writer *w, size_t index)
{
    const made_state *state = &w->problem->states[index];
    bool at_start = w->problem->is_free[w->problem->n_segments];
    for (size_t d = 0; d < state->order; d++) {
        quantity q = {index, d};
        fputs("  - ", w->out);
        fprintf(w->out, " = %.17g\n",
                at_start ? write_value(w, q, breakpoint(w, 0, 0), "")
                         : write_anchor(w, q, (condition_kind)below(w, N_KINDS)));
        write_jumps(w, q);
    }
    if (state->source > 0) {
        fputs("  - ", w->out);
        fprintf(w->out, " = %.17g\n", write_periodic(w, (quantity){index, state->order - 1}));
    }
}

static void write_conditions(const writer *w)
{
    const made_problem *problem = w->problem;
    fputs("conditions:\n", w->out);
    for (size_t i = 0; i < problem->n_states; i++)
        write_state_conditions(w, i);
    for (size_t i = 1; i <= problem->n_segments; i++) {
        if (!problem->is_free[i])
            continue;
        fputs("  - ", w->out);
        fprintf(w->out, " = %.17g\n",
                write_value(w, (quantity){0, 0}, breakpoint(w, i, i - 1),
                            i < problem->n_segments ? "-" : ""));
    }
}

/* Sources start up to half off, and free breakpoints by up to a tenth of a segment. */
static void write_parameters(const writer *w)
{
    const made_problem *problem = w->problem;
    const char *separator = "";
    fputs("parameters: {", w->out);
    for (size_t i = 0; i < problem->n_states; i++) {
        const made_state *state = &problem->states[i];
        if (state->source > 0) {
            fprintf(w->out, "%sp%zu: %.3g", separator, i,
                    state->source * state->source_unit * uniform(w, 0.5, 1.5));
            separator = ", ";
        }
    }
    for (size_t i = 1; i <= problem->n_segments; i++) {
        if (problem->is_free[i]) {
            double shift = uniform(w, -0.1, 0.1) * problem->length / (double)problem->n_segments;
            fprintf(w->out, "%sb%zu: %.17g", separator, i, problem->breakpoints[i] + shift);
            separator = ", ";
        }
    }
    fputs("}\n", w->out);
}

static void write_segments(const writer *w)
{
    const made_problem *problem = w->problem;
    fputs("segments:\n", w->out);
    for (size_t i = 0; i < problem->n_segments; i++) {
        fputs("  - ", w->out);
        if (i == 0)
            fprintf(w->out, "from: %.17g\n    ", problem->origin);
        fputs("to: ", w->out);
        write_place(w, breakpoint(w, i + 1, i));
        fputs("\n    equations:\n", w->out);
        for (size_t state = 0; state < problem->n_states; state++)
            write_equation(w, state, i);
    }
}

/* Only a free breakpoint needs a guess: the first state has to cross its level. */
static void write_guess(const writer *w)
{
    const made_problem *problem = w->problem;
    const made_state *first = problem->states;
    for (size_t i = 1; i <= problem->n_segments; i++) {
        if (problem->is_free[i]) {
            fprintf(w->out, "guess:\n  u0: %.3g*(%.3g %+.3g*(x %+.17g)/%.17g)\n", first->unit,
                    first->polynomial[0][0], first->polynomial[0][1], -problem->origin,
                    problem->length);
            return;
        }
    }
}

char *made_text(made_problem *problem)
{
    char *text = NULL;
    size_t size = 0;
    writer w = {problem, open_memstream(&text, &size)};
    if (!w.out)
        return NULL;
    fputs("states:\n", w.out);
    for (size_t i = 0; i < problem->n_states; i++)
        fprintf(w.out, "  u%zu: %zu\n", i, problem->states[i].order);
    write_parameters(&w);
    fprintf(w.out, "define:\n  t: (x %+.17g)/%.17g\n", -problem->origin, problem->length);
    write_segments(&w);
    write_conditions(&w);
    write_guess(&w);
    fclose(w.out);
    return text;
}
