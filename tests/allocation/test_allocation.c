/* Each of the project's allocations fails in turn. Each time the call must say so and leak
 * nothing. */
#include "tests/allocation/counting.h"
#include "tests/support/harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct scenario {
    const char *file; /* from the top of the source tree, or NULL for `text` */
    const char *text;
    const char *method, *terms;
    hybvp_status outcome; /* of the solve, with memory enough */
} scenario;

typedef hybvp_status (*job)(const scenario *plan, hybvp_error *error);

/* Nearly every key, and each of the reader's special forms. */
static const char BALL[] = "title: A ball\n"
                           "variable: t\n"
                           "constants: {g: max(9.81, 1), r: 0.8}\n"
                           "define: {drag: 0.01*h'^2*exp(-t^2)}\n"
                           "parameters: {hit: 0.5, area: 0.4}\n"
                           "states: {h: 2}\n"
                           "segments:\n"
                           "  - &fall {from: 0, to: hit, constants: {s: 1},\n"
                           "           equations: [h'' = s*drag - g], guess: {h: 1 - 2*t}}\n"
                           "  - {<<: *fall, to: 1, constants: {s: -1}, guess: {h: t - hit}}\n"
                           "conditions: |\n"
                           "  h(0) = 1\n"
                           "  h(1) = 0.5\n"
                           "  h(hit) = 0\n"
                           "  h'(hit+) = -r*h'(hit-)\n"
                           "  integral(h) = area\n"
                           "require: [h >= -1e-6, hit < 1]\n"
                           "scale: {h: 1}\n"
                           "solver: {tolerance: 1e-7}\n";

static const char HALF_LINE[] = "states: {y: 2}\n"
                                "segments: {from: 0, to: .inf, equations: y'' = y}\n"
                                "conditions: [y(0) = 1, y(inf) = 0]\n"
                                "exact: {y: exp(-x)}\n"
                                "solver: {tolerance: 1e-5}\n";

static const char NO_SOLUTION[] = "states: {y: 2}\n"
                                  "segments: {from: 0, to: 1, equations: y'' = 1}\n"
                                  "conditions: [y'(0) = 0, y'(1) = 0]\n";

static hybvp_status load(const scenario *plan, hybvp_problem *problem, hybvp_error *error)
{
    hybvp_status status = HYBVP_OK;
    if (plan->file)
        status = hybvp_problem_read_file(problem, hv_source_path(plan->file), error);
    else
        status = hybvp_problem_read_text(problem, "p.yaml", plan->text, strlen(plan->text), error);
    if (status == HYBVP_OK)
        status = hybvp_problem_set_option(problem, "method", plan->method, error);
    if (status == HYBVP_OK)
        status = hybvp_problem_set_option(problem, "terms", plan->terms, error);
    return status;
}

static hybvp_status write_and_reopen(const hybvp_solution *solution, hybvp_solution **copy,
                                     hybvp_error *error)
{
    const double x[] = {0, 0.5};
    char *csv = NULL;
    char *json = NULL;
    double difference = 0;
    hybvp_status status = hybvp_solution_to_csv(solution, 2, x, &csv, error);
    if (status == HYBVP_OK)
        status = hybvp_solution_to_json(solution, 2, x, &json, error);
    if (status == HYBVP_OK)
        status = hybvp_solution_read_text("r.json", json, strlen(json), copy, error);
    if (status == HYBVP_OK)
        status = hybvp_solution_difference(solution, *copy, &difference, error);
    hybvp_text_free(csv);
    hybvp_text_free(json);
    return status;
}

/* The planned outcome counts as success, and no other does. */
static hybvp_status solve(const scenario *plan, hybvp_problem *problem, const hybvp_solution *guess,
                          hybvp_solution **out, hybvp_error *error)
{
    hybvp_status status = hybvp_solve_from(problem, guess, out, error);
    CHECK(status != HYBVP_NO_MEMORY || !*out);
    CHECK(status != HYBVP_OK || plan->outcome == HYBVP_OK);
    return status == plan->outcome ? HYBVP_OK : status;
}

static hybvp_status whole_session(const scenario *plan, hybvp_error *error)
{
    hybvp_problem *problem = NULL;
    hybvp_solution *solutions[3] = {NULL, NULL, NULL};
    hybvp_status status = hybvp_problem_create(&problem, error);
    if (status == HYBVP_OK)
        status = load(plan, problem, error);
    if (status == HYBVP_OK)
        status = hybvp_problem_check(problem, NULL, error);
    if (status == HYBVP_OK)
        status = solve(plan, problem, NULL, &solutions[0], error);
    if (status == HYBVP_OK && hybvp_problem_has_exact(problem))
        status = hybvp_solution_measure_error(solutions[0], problem, error);
    if (status == HYBVP_OK)
        status = write_and_reopen(solutions[0], &solutions[1], error);
    if (status == HYBVP_OK && plan->text == BALL)
        status = hybvp_problem_set_constant(problem, "r", "0.81", error);
    if (status == HYBVP_OK)
        status = solve(plan, problem, solutions[1], &solutions[2], error);
    for (size_t i = 0; i < 3; i++)
        hybvp_solution_free(solutions[i]);
    hybvp_problem_free(problem);
    return status;
}

static hybvp_status read_table(const scenario *plan, hybvp_error *error)
{
    hybvp_table *table = NULL;
    hybvp_status status = hybvp_table_read_file(hv_source_path(plan->file), &table, error);
    hybvp_table_free(table);
    return status;
}

static void fail_each_allocation(job run, scenario plan)
{
    for (size_t failing = 0;; failing++) {
        hybvp_error error = {0};
        counting_start(failing);
        hybvp_status status = run(&plan, &error);
        bool failed = counting_failed();
        size_t leaked = counting_live_blocks();
        hybvp_status expected = failed ? HYBVP_NO_MEMORY : HYBVP_OK;
        bool sound =
            CHECK_THAT(status == expected && leaked == 0 && (!failed || error.status == status),
                       "allocation %zu: %s (%s), %zu blocks leaked", failing,
                       hybvp_status_name(status), error.message, leaked);
        if (!failed || !sound) {
            CHECK(failing > 0);
            printf("%zu allocations; ", failing);
            return;
        }
    }
}

static void relative_method(void)
{
    fail_each_allocation(whole_session, (scenario){NULL, BALL, "relative", "auto", HYBVP_OK});
    fail_each_allocation(whole_session, (scenario){NULL, BALL, "relative", "12", HYBVP_OK});
}

static void cascade_method(void)
{
    fail_each_allocation(whole_session, (scenario){NULL, BALL, "cascade", "auto", HYBVP_OK});
    fail_each_allocation(whole_session, (scenario){NULL, BALL, "cascade", "12", HYBVP_OK});
}

static void compiled_plugins(void)
{
    const char *file = "docs/examples/paper/linear-nonlinear.yaml";
    setenv("HYBVP_PLUGIN_PATH", hv_build_path("plugins/.libs"), 1);
    fail_each_allocation(whole_session, (scenario){file, NULL, "relative", "16", HYBVP_OK});
}

static void refinement_on_an_infinite_domain(void)
{
    fail_each_allocation(whole_session, (scenario){NULL, HALF_LINE, "relative", "auto", HYBVP_OK});
}

static void a_solve_that_fails(void)
{
    fail_each_allocation(whole_session,
                         (scenario){NULL, NO_SOLUTION, "relative", "auto", HYBVP_SINGULAR});
}

static void a_table(void)
{
    fail_each_allocation(read_table, (scenario){.file = "tests/fuzz/seeds/table/semicolons.csv"});
}

HV_TESTS(HV_TEST(relative_method), HV_TEST(cascade_method), HV_TEST(compiled_plugins),
         HV_TEST(refinement_on_an_infinite_domain), HV_TEST(a_solve_that_fails), HV_TEST(a_table));
