/* hybvp through its C API. Settings are solver options, or file=PATH to use a problem file. */
#include "tests/bench/runner.h"

#include <hybvp/hybvp.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    TEXT_SIZE = 128
};

typedef struct hybvp_runner {
    const bench_course *course;
    hybvp_problem *problem;
    hybvp_solution *solution;
    hybvp_error error;
} hybvp_runner;

static void require(const hybvp_runner *runner, hybvp_status status)
{
    if (status != HYBVP_OK)
        bench_fail("hybvp", runner->error.message);
}

static void add_segment(hybvp_runner *runner, bench_course *course, size_t index)
{
    bench_segment *source = &course->segments[index];
    const double *ends = &course->breakpoints[index];
    hybvp_segment *segment = NULL;
    hybvp_error *error = &runner->error;
    require(runner,
            hybvp_problem_add_segment_between(runner->problem, ends[0], ends[1], &segment, error));
    require(runner, hybvp_segment_set_callbacks(segment, &source->equation->plugin,
                                                source->constants, error));
    for (size_t state = 0; course->has_guess && state < course->n_states; state++) {
        char text[TEXT_SIZE];
        (void)snprintf(text, sizeof text, "%.17g", source->guess[state][0]);
        require(runner, hybvp_problem_set_guess(runner->problem, segment,
                                                course->states[state].name, text, error));
    }
}

static void add_condition(hybvp_runner *runner, const bench_condition *condition)
{
    const hybvp_plugin_state *state = runner->course->states;
    size_t primes = condition->index;
    for (; primes >= state->order; state++)
        primes -= state->order;
    char text[TEXT_SIZE];
    (void)snprintf(text, sizeof text, "%s%.*s(%.17g) = %.17g", state->name, (int)primes, "'''''",
                   condition->x, condition->value);
    require(runner, hybvp_problem_add_condition(runner->problem, text, &runner->error));
}

static void *create(bench_course *course)
{
    hybvp_runner *runner = bench_allocate(1, sizeof *runner);
    runner->course = course;
    require(runner, hybvp_problem_create(&runner->problem, &runner->error));
    for (size_t i = 0; i < course->n_states; i++)
        require(runner, hybvp_problem_add_state(runner->problem, course->states[i].name,
                                                course->states[i].order, &runner->error));
    for (size_t i = 0; i < course->n_segments; i++)
        add_segment(runner, course, i);
    for (size_t i = 0; i < course->n_values; i++)
        add_condition(runner, &course->conditions[i]);
    return runner;
}

static void set(void *data, const char *key, const char *value)
{
    hybvp_runner *runner = data;
    if (strcmp(key, "file") == 0) {
        hybvp_problem_free(runner->problem);
        require(runner, hybvp_problem_create(&runner->problem, &runner->error));
        require(runner, hybvp_problem_read_file(runner->problem, value, &runner->error));
    } else {
        require(runner, hybvp_problem_set_option(runner->problem, key, value, &runner->error));
    }
}

static void evaluate(void *data, double x, double *z)
{
    hybvp_runner *runner = data;
    double slots[BENCH_MAX_VALUES + BENCH_MAX_STATES];
    require(runner,
            hybvp_solution_evaluate(runner->solution, x, HYBVP_LEFT, slots, &runner->error));
    size_t index = 0;
    for (size_t state = 0; state < runner->course->n_states; state++)
        for (size_t d = 0; d < runner->course->states[state].order; d++, index++)
            z[index] = slots[index + state];
}

static void solve(void *data, bench_outcome *outcome)
{
    hybvp_runner *runner = data;
    hybvp_status status = hybvp_solve(runner->problem, &runner->solution, &runner->error);
    if (!runner->solution)
        require(runner, status);
    if (outcome) {
        outcome->status = hybvp_status_name(status);
        if (status == HYBVP_OK)
            outcome->error = bench_course_error(runner->course, evaluate, runner);
        outcome->meshes = hybvp_solution_figure(runner->solution, HYBVP_MESHES);
        outcome->iterations = hybvp_solution_figure(runner->solution, HYBVP_ITERATIONS);
        outcome->pieces = hybvp_solution_figure(runner->solution, HYBVP_PIECES);
        outcome->unknowns = hybvp_solution_figure(runner->solution, HYBVP_UNKNOWNS);
    }
    hybvp_solution_free(runner->solution);
}

static void destroy(void *data)
{
    hybvp_runner *runner = data;
    hybvp_problem_free(runner->problem);
    free(runner);
}

const bench_solver bench_hybvp = {"hybvp", create, set, solve, destroy};
