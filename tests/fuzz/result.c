/* Any bytes as a saved result. One that opens can be sampled, saved again and started from. */
#include "tests/fuzz/target.h"

#include <string.h>

static char *sampled_json(const hybvp_solution *solution)
{
    const double *breakpoints = hybvp_solution_breakpoints(solution);
    size_t count = hybvp_solution_n_segments(solution) + 1;
    char *text = NULL;
    hybvp_error error = {0};
    fuzz_require(!hybvp_solution_to_csv(solution, count, breakpoints, &text, &error),
                 error.message);
    hybvp_text_free(text);
    fuzz_require(!hybvp_solution_to_json(solution, count, breakpoints, &text, &error),
                 error.message);
    return text;
}

static void save_and_reopen(const hybvp_solution *solution)
{
    char *text = sampled_json(solution);
    hybvp_solution *copy = NULL;
    hybvp_error error = {0};
    fuzz_require(!hybvp_solution_read_text("copy", text, strlen(text), &copy, &error),
                 error.message);
    char *again = sampled_json(copy);
    fuzz_require(strcmp(strstr(text, "\n  \"title\""), strstr(again, "\n  \"title\"")) == 0,
                 "a result reads back whole");
    double difference = 0;
    fuzz_require(!hybvp_solution_difference(solution, copy, &difference, &error), error.message);
    hybvp_text_free(text);
    hybvp_text_free(again);
    hybvp_solution_free(copy);
}

static void start_from(const hybvp_solution *guess)
{
    static const char text[] = "states: {y: 2}\nparameters: {p: 0.5}\n"
                               "segments: [{from: 0, to: p, equations: y'' = y^2},"
                               " {to: 1, equations: y'' = 0}]\n"
                               "conditions: [y(0) = 0, y(p) = 0.5, y(1) = 1]\n"
                               "solver: {max_iterations: 3, max_meshes: 2, max_pieces: 20}\n";
    hybvp_problem *problem = NULL;
    hybvp_solution *solution = NULL;
    hybvp_error error = {0};
    fuzz_require(!hybvp_problem_create(&problem, &error) &&
                     !hybvp_problem_read_text(problem, "p", text, sizeof text - 1, &error) &&
                     !hybvp_problem_prepare(problem, &error),
                 error.message);
    hybvp_status status = hybvp_solve_from(problem, guess, &solution, &error);
    fuzz_require(solution || status == HYBVP_BAD_INPUT, error.message);
    hybvp_solution_free(solution);
    hybvp_problem_free(problem);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    hybvp_solution *solution = NULL;
    hybvp_error error = {0};
    hybvp_status status =
        hybvp_solution_read_text("fuzz.json", (const char *)data, size, &solution, &error);
    if (fuzz_accepted(status, &error)) {
        save_and_reopen(solution);
        start_from(solution);
    }
    hybvp_solution_free(solution);
    return 0;
}
