/* `require` and `exact`, mostly against a solution written down directly. */
#include "core/solution/solution.h"
#include "tests/unit/problem_text.h"

#include <math.h>
#include <stdio.h>

static const double TOUCH = 0.3137;

/* Two segments, [0, 1] and [1, 2]. `top` and `second` are further keys. */
static const hv_model *model_with(const char *top, const char *second)
{
    char text[1024];
    (void)snprintf(text, sizeof text,
                   "constants: {limit: 1}\nparameters: {p: 1}\nstates: {y: 2}\nsegments:\n"
                   "- {from: 0, to: 1, equations: [y'' = 2]}\n"
                   "- {to: 2, equations: [y'' = 2], constants: {limit: 3}%s}\n"
                   "conditions: [y(0) = 0, y(2) = 0, p = 1]\n%s",
                   second, top);
    return model_from(text);
}

/* y = (x - TOUCH)^2 + shift, and p = 1.5. */
static hybvp_solution *parabola(const hv_model *model, double shift)
{
    hv_solution_shape shape = {NULL, "x", 1, model->states, 1, model->parameter_names, 2, 2, 6, 0};
    hybvp_solution *solution = NULL;
    REQUIRE(hv_solution_create(&shape, &solution, NULL) == HYBVP_OK);
    for (size_t i = 0; i < 2; i++) {
        double from = (double)i;
        solution->pieces[i] = (hv_solution_piece){from, from + 1, i, 1, 3 * i};
        solution->breakpoints[i + 1] = from + 1;
        solution->data[3 * i] = (from - TOUCH) * (from - TOUCH) + shift;
        solution->data[3 * i + 1] = 2 * (from - TOUCH);
        solution->data[3 * i + 2] = 2;
    }
    solution->parameters[0] = 1.5;
    for (size_t i = 0; i < 4; i++)
        solution->scales[i] = 2;
    return solution;
}

/* `part` is NULL if the requirements hold. */
static void check_verdict(const char *top, const char *second, double shift, const char *part)
{
    const hv_model *model = model_with(top, second);
    hybvp_solution *solution = parabola(model, shift);
    hybvp_error error = {0};
    hybvp_status status = hv_solution_check_requirements(solution, model, &error);
    CHECK_THAT(status == (part ? HYBVP_REQUIREMENT_VIOLATED : HYBVP_OK), "%s%s: %s", top, second,
               error.message);
    CHECK_CONTAINS(error.message, part ? part : "");
    hybvp_solution_free(solution);
    hybvp_problem_free(model->problem);
}

static void touching_is_allowed_and_a_narrow_dip_is_found(void)
{
    check_verdict("", "", -1, NULL);
    check_verdict("require: [y >= 0]", "", -1e-11, NULL);
    check_verdict("require: [1e20*y >= 0]", "", -1e-11, NULL);
    check_verdict("require: [y > 0]", "", 0, NULL);
    check_verdict("require: [y >= 0]", "", -1e-8,
                  "p.yaml:8:11: the requirement y >= 0 is violated in segment 1 at x = 0.313");
    check_verdict("require: [0 <= 1e-20*y]", "", -1e-8, "violated");
    check_verdict("require: [0*y > 0, y - y > 0]", "", 0, "sides are equal");
    check_verdict("require: [y*sin(x)/x >= 0]", "", 0, NULL);
    check_verdict("require: [sqrt(y) < 5]", "", -0.01, "has no value in segment 1");
}

static void requirements_know_their_segment(void)
{
    check_verdict("require: [0 \u2264 y \u2264 limit]", "", 0, NULL);
    check_verdict("require: [0 <= y <= limit]", "", 0.2, "in segment 2 at x = 2: 3 is below 3.04");
    check_verdict("", ", require: [y' > 1]", 0, NULL);
    check_verdict("require: [y' > 1]", "", 0, "in segment 1 at x = 0:");
    check_verdict("", ", require: [y' < 3]", 0, "in segment 2 at x = 2");
    check_verdict("require: [p < limit]", "", 0, "violated: 1 is below 1.5");
}

static void requirements_read_points_and_integrals(void)
{
    check_verdict("require: [p < 2, y(p) > y(1+), y <= y(2)]", "", 0, NULL);
    check_verdict("require: [p < 1.5]", "", 0, "sides are equal");
    check_verdict("require: [y(0.3137) > 0]", "", 1e-13, "sides are equal");
    check_verdict("require: [y(2*p) > 0]", "", 0, "has no value");
    check_verdict("require: [\"4.5 <= integral(y''*x*p, 1, 2) <= 4.5\"]", "", 0, NULL);
    check_verdict("require: [\"integral(y'', 0.25, p) >= 2.50001\"]", "", 0,
                  "2.5 is below 2.50001 by 1e-05");
    check_verdict("require: [integral(y'') > 4.1]", "", 0, "4 is below 4.1");
}

/* y = x + exp(-x) stays below 1e9 on every piece, but not beyond them. */
static void requirements_reach_an_infinite_end(void)
{
    hybvp_problem *problem =
        model_from("states: {y: 2}\nconditions: [y(0) = 1, y'(inf) = 1]\n"
                   "segments: [{from: 0, to: inf, equations: [y'' = exp(-x)]}]\n"
                   "require: [0 <= y' <= 1, y < x + 2]")
            ->problem;
    hybvp_solution *solution = NULL;
    hybvp_error error;
    CHECK_STATUS(hybvp_solve(problem, &solution, &error), HYBVP_OK, &error);
    hybvp_solution_free(solution);
    CHECK(hybvp_problem_add_requirement(problem, NULL, "y < 1e9", NULL) == HYBVP_OK);
    CHECK_STATUS(hybvp_solve(problem, &solution, &error), HYBVP_REQUIREMENT_VIOLATED, &error);
    CHECK_CONTAINS(error.message, "at x = inf");
    hybvp_solution_free(solution);
    hybvp_problem_free(problem);
}

static void exact_formulas_give_the_true_error(void)
{
    const hv_model *model =
        model_with("exact: {y: (x - 0.3137)^2}", ", exact: {y: (x - 0.3137)^2 + 1e-6*p*x^limit}");
    hybvp_problem *problem = model->problem;
    hybvp_solution *solution = parabola(model, 0);
    CHECK(hybvp_problem_has_exact(problem));
    double values[3] = {0};
    CHECK(!hybvp_problem_evaluate_exact(problem, solution, 1, HYBVP_LEFT, values, NULL));
    CHECK_NEAR(values[1], 2 * (1 - TOUCH), 1e-15);
    CHECK_NEAR(values[2], 2, 0);
    CHECK(!hybvp_problem_evaluate_exact(problem, solution, 1, HYBVP_RIGHT, values, NULL));
    CHECK_NEAR(values[2], 2 + 9e-6, 1e-15);
    CHECK(hybvp_problem_evaluate_exact(problem, solution, 3, HYBVP_LEFT, values, NULL) ==
          HYBVP_BAD_INPUT);
    /* The largest is in y' at x = 2: 1e-6 * 1.5 * 3 * 2^2, over the scale of 2. */
    CHECK(hybvp_solution_measure_error(solution, problem, NULL) == HYBVP_OK);
    CHECK_NEAR(hybvp_solution_figure(solution, HYBVP_TRUE_ERROR), 9e-6, 1e-15);
    hybvp_problem_free(problem);

    problem = model_with("", "")->problem;
    CHECK(!hybvp_problem_has_exact(problem) &&
          !hybvp_solution_measure_error(solution, problem, NULL));
    CHECK(isnan(hybvp_solution_figure(solution, HYBVP_TRUE_ERROR)));
    hybvp_problem_free(problem);

    problem =
        model_from("states: {y: 0}\nsegments: [{from: 0, to: 2, equations: [y = 1]}]")->problem;
    CHECK(hybvp_solution_measure_error(solution, problem, NULL) == HYBVP_BAD_INPUT);
    hybvp_problem_free(problem);
    hybvp_solution_free(solution);
}

HV_TESTS(HV_TEST(touching_is_allowed_and_a_narrow_dip_is_found),
         HV_TEST(requirements_know_their_segment), HV_TEST(requirements_read_points_and_integrals),
         HV_TEST(requirements_reach_an_infinite_end), HV_TEST(exact_formulas_give_the_true_error));
