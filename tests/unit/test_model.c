/* What the solver is told about a problem, and how that follows a change. */
#include "core/problem/problem.h"
#include "tests/unit/problem_text.h"

#include <math.h>
#include <stdio.h>

static void check_all_near(const double *got, const double *want, size_t count)
{
    for (size_t i = 0; i < count; i++)
        CHECK_THAT(fabs(got[i] - want[i]) <= 1e-14 * fabs(want[i]), "entry %zu is %.17g, not %.17g",
                   i, got[i], want[i]);
}

static double residual_at(const hv_model *model, size_t segment, double x, const double *y)
{
    double residual = NAN;
    hybvp_error error;
    hv_points point = {segment, 1, &x, y, model->parameter_starts};
    CHECK_STATUS(hv_model_residual(model, &point, &residual, &error), HYBVP_OK, &error);
    return residual;
}

static void equations_of_mixed_order(void)
{
    const hv_model *model = model_from("variable: t\nconstants: {\u03BC: 3}\nparameters: {p: 5}\n"
                                       "states: {\u03B8: 1, max: 0}\n"
                                       "segments:\n- from: 0\n  to: 1\n  equations:\n"
                                       "  - \u03B8\u2032 = \u00B5*\u03B8*max + p*t\n"
                                       "  - max^2 = max(\u03B8, p)\n"
                                       "conditions: [\u03B8(0) = 1, max(1) = 2]");
    CHECK(model->n_slots == 3 && model->states[1].first_slot == 2);
    const double x[] = {1, 2};
    const double y[] = {2, 7, 3, 4, 10, 20};
    hv_points points = {0, 2, x, y, model->parameter_starts};
    double results[16];
    CHECK(hv_model_residual(model, &points, results, NULL) == HYBVP_OK);
    check_all_near(results, (double[]){-62, -426, 95, 393}, 4);
    CHECK(hv_model_partials(model, &points, NULL, NULL, results, NULL) == HYBVP_OK);
    check_all_near(results, (double[]){-30, -60, 1, 1, -6, -21, -1, -2, 0, -1, 0, 0, 20, 40, -1, 0},
                   16);
    CHECK(model->probes[1].slot == 2);
    hybvp_problem_free(model->problem);
}

static void segments_shadow_the_top_level(void)
{
    const hv_model *model =
        model_from("constants: {k: 2, twice: 2*k}\nstates: {y: 0}\n"
                   "define: {flux: k*gain*y, gain: 1 + x}\n"
                   "guess: {y: k*x}\nsegments:\n"
                   "- {from: 0, to: 1, equations: [flux = twice]}\n"
                   "- {to: 2, constants: {k: 10*k}, equations: [flux = twice]}\n"
                   "- {to: 3, constants: {k: 7}, equations: [flux = twice]}\n"
                   "- {to: 4, define: {gain: 5*gain}, equations: [flux = 0],\n"
                   "   guess: {y: gain}}");
    const double residuals[] = {2 * 2 - 4, 20 * 2 - 4, 7 * 2 - 4, 2 * 10};
    const double guesses[] = {2, 20, 7, 10};
    const double one = 1;
    for (size_t i = 0; i < 4; i++) {
        double guess = 0;
        CHECK_NEAR(residual_at(model, i, 1, &one), residuals[i], 0);
        CHECK(hv_model_guess(model, i, 0, 1, &one, &guess, NULL) == HYBVP_OK &&
              guess == guesses[i]);
    }
    const hybvp_problem *problem = model->problem;
    CHECK(hv_segment_at(problem, 1)->instance == hv_segment_at(problem, 2)->instance);
    CHECK(hv_segment_at(problem, 2)->instance != hv_segment_at(problem, 3)->instance);
    hybvp_problem_free(model->problem);
}

static void points_find_their_breakpoints(void)
{
    const hv_model *model =
        model_from("parameters: {a: 2, b: 1}\nstates: {y: 2, u: 0}\nsegments:\n"
                   "- {from: -inf, to: 0.3, equations: &e [y'' = u, u = 1]}\n"
                   "- {to: pi/2, equations: *e}\n- {to: a + b^2, equations: *e}\n"
                   "- {to: inf, equations: *e}\nrelease: [y(0.3)]\nconditions:\n"
                   "- y(-inf) = y(inf)\n- y(0.1 + 0.2-) = y'(pi/2+)\n- y(b^2 + a) = y(3)\n"
                   "- y''(0.3+) = u(0.3+)\n- y(a) = y'(pi/2 -)\n- a*b = 1");
    const size_t breakpoints[] = {0, 4, 1, 2, 3, HV_NO_BREAKPOINT, 1, 1, HV_NO_BREAKPOINT, 2};
    const char sides[] = "RLLRLLRRLL";
    REQUIRE(model->n_probes == 10);
    for (size_t i = 0; i < 10; i++)
        CHECK_THAT(model->probes[i].at.breakpoint == breakpoints[i] &&
                       (model->probes[i].side == HYBVP_RIGHT) == (sides[i] == 'R'),
                   "probe %zu", i);
    for (size_t i = 0; i < 5 * model->n_slots; i++)
        CHECK(model->released[i] == (i == model->n_slots || i == 2 * model->n_slots + 1));
    double gradient[2];
    CHECK(hv_model_position(model, &model->breakpoints[3], (double[]){1, 5}, gradient) == 26);
    CHECK(gradient[0] == 1 && gradient[1] == 10);
    CHECK(hv_model_position(model, &model->probes[5].at, (double[]){1, 5}, gradient) == 3);
    CHECK(gradient[0] == 0 && gradient[1] == 0 && model->probes[8].at.formula);
    hybvp_problem_free(model->problem);
}

static void equal_linear_formulas_are_one_point(void)
{
    const hv_model *model = model_from(
        "parameters: {T: 2}\nstates: {y: 1}\nsegments:\n"
        "- {from: 0, to: T/2, equations: [y' = 1]}\n- {from: T - T/2, to: T, equations: [y' = 1]}\n"
        "conditions: [y(0.5*T+) = 0, y(T - 1) = 1, y(T^2/4) = 0]");
    CHECK(model->probes[0].at.breakpoint == 1);
    CHECK(model->probes[1].at.breakpoint == HV_NO_BREAKPOINT);
    CHECK(model->probes[2].at.breakpoint == HV_NO_BREAKPOINT);
    hybvp_problem_free(model->problem);
}

static void conditions_and_integrals(void)
{
    const hv_model *model =
        model_from("parameters: {p: 2}\nstates: {y: 2}\ndefine: {energy: p*y'^2*x}\n"
                   "segments: [{from: 0, to: 4, equations: [y'' = 0]}]\nconditions:\n"
                   "- p^2*y(0) + y(1)/p = y(0)\n- sqrt(integral(energy)) = p*integral(y, 1, p)\n"
                   "- abs(y(0)) = 1");
    CHECK(model->conditions[0].linear && model->conditions[0].n_probes == 2);
    CHECK(!model->conditions[1].linear && !model->conditions[2].linear);
    const double *p = model->parameter_starts;
    double residual = 0;
    double gradient[5];
    CHECK(hv_model_condition(model, 1, (double[]){16, 3}, p, &residual, gradient, NULL) ==
          HYBVP_OK);
    CHECK(residual == -2);
    check_all_near(gradient, (double[]){0.125, -2, -3}, 3);
    hybvp_error error;
    CHECK(hv_model_condition(model, 1, (double[]){-1, 3}, p, &residual, NULL, &error) ==
          HYBVP_NOT_FINITE);
    CHECK_CONTAINS(error.message, "p.yaml:7:3: condition 2");

    const hv_probe *integrals = &model->probes[2];
    CHECK(integrals[0].at.breakpoint == 0 && integrals[0].to.breakpoint == 1);
    CHECK(integrals[1].at.value == 1 && integrals[1].to.formula);
    hv_points point = {0, 1, (double[]){5}, (double[]){7, 3, 0}, p};
    CHECK(hv_model_integrand(model, integrals, &point, &residual, gradient, NULL) == HYBVP_OK);
    CHECK(residual == 90);
    check_all_near(gradient, (double[]){0, 60, 0, 45, 18}, 5);
    point.y = (double[]){7, 1e200, 0};
    CHECK(hv_model_integrand(model, integrals, &point, &residual, NULL, &error) ==
          HYBVP_NOT_FINITE);
    CHECK_CONTAINS(error.message, "integral(energy) is not finite at x = 5");
    hybvp_problem_free(model->problem);
}

static void a_changed_constant_reaches_everything(void)
{
    const hv_model *model =
        model_from("constants: {a: 1, b: 3*a}\nparameters: {p: b + 1}\nscale: {y': b, p: "
                   "2*a}\nstates: {y: 1}\n"
                   "segments:\n- {from: 0, to: a, constants: {c: b^2}, equations: [y' = c]}\n"
                   "- {to: 10, equations: [y' = b]}\nconditions: [y(2) = b, y(b) = p]");
    hybvp_problem *problem = model->problem;
    const void *instance = hv_segment_at(problem, 0)->instance;
    CHECK(model->probes[0].at.breakpoint == HV_NO_BREAKPOINT);
    CHECK(hybvp_problem_set_constant(problem, "a", "4/2", NULL) == HYBVP_OK);
    CHECK(hybvp_problem_set_option(problem, "Method", " CASCADE ", NULL) == HYBVP_OK);
    model = model_of(problem);
    CHECK(model->breakpoints[1].value == 2 && model->probes[0].at.breakpoint == 1);
    CHECK(model->probes[1].at.value == 6 && model->parameter_starts[0] == 7);
    check_all_near(model->scales, (double[]){0, 6, 4}, 3);
    CHECK_NEAR(residual_at(model, 0, 0, (double[]){0, 0}), -36, 0);
    CHECK(model->options.method == HV_CASCADE && instance == hv_segment_at(problem, 0)->instance);

    double value = 0;
    CHECK(hybvp_problem_set_constant_value(problem, "b", 5, NULL) == HYBVP_OK);
    CHECK(hybvp_problem_set_constant_value(problem, "a", 3, NULL) == HYBVP_OK);
    CHECK(hybvp_problem_constant_value(problem, "b", &value, NULL) == HYBVP_OK && value == 5);
    CHECK(hybvp_formula_value(problem, "a*b", &value, NULL) == HYBVP_OK && value == 15);
    hybvp_problem_free(problem);
}

static void options_have_defaults_and_words(void)
{
    const hv_model *model =
        model_from("states: {y: 0}\nsegments: [{from: 0, to: 1, equations: [y=1]}]");
    const hv_options *options = &model->options;
    CHECK(options->method == HV_RELATIVE && options->basis == HV_LEGENDRE &&
          options->nodes == HV_GAUSS && options->tolerance == 1e-10 && !options->terms &&
          options->max_iterations == 50 && options->max_meshes == 60 &&
          options->max_pieces == 20000);
    static const char *const settings[][2] = {
        {"basis", "Chebyshev"}, {"NODES", "Legendre\u2013Lobatto"},
        {"kernels", "avx512"},  {"tolerance", "1D-8"},
        {"terms", "16"},        {"points", "1e2"},
        {"max_seconds", "1.5"}, {"threads", "3"},
        {"threads", "AUTO"}};
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++)
        CHECK(hybvp_problem_set_option(model->problem, settings[i][0], settings[i][1], NULL) ==
              HYBVP_OK);
    CHECK(options->basis == HV_CHEBYSHEV && options->nodes == HV_LEGENDRE_LOBATTO &&
          options->kernels == HV_KERNELS_AVX512 && options->tolerance == 1e-8 &&
          options->terms == 16 && options->points == 100 && options->max_seconds == 1.5 &&
          !options->threads);
    hybvp_problem_free(model->problem);
}

static void declarations_come_in_any_order(void)
{
    hybvp_problem *problem = new_problem();
    hybvp_segment *segment = NULL;
    CHECK(hybvp_problem_add_condition(problem, "y(0) = e", NULL) == HYBVP_OK);
    REQUIRE(hybvp_problem_add_segment_between(problem, 0, INFINITY, &segment, NULL) == HYBVP_OK);
    CHECK(hybvp_segment_add_equation(segment, "y' = e", NULL) == HYBVP_OK);
    CHECK(hybvp_problem_prepare(problem, NULL) == HYBVP_BAD_INPUT);
    CHECK(hybvp_problem_add_state(problem, "y", 1, NULL) == HYBVP_OK);
    CHECK_NEAR(residual_at(model_of(problem), 0, 0, (double[]){0, 0}), -M_E, 0);
    CHECK(hybvp_problem_add_constant_value(problem, NULL, "e", 4, NULL) == HYBVP_OK);
    CHECK_NEAR(residual_at(model_of(problem), 0, 0, (double[]){0, 0}), -4, 0);
    CHECK(!hv_model_has_guess(model_of(problem), 0, 0));
    CHECK(!hybvp_problem_state_name(problem, 1) && !hybvp_problem_parameter_name(problem, 0));
    hybvp_problem_free(problem);
}

static void many_segments_share_one_instance(void)
{
    const size_t count = 20000;
    hybvp_problem *problem = new_problem();
    unsigned failures = hybvp_problem_add_state(problem, "y", 1, NULL);
    for (size_t i = 0; i < count; i++) {
        hybvp_segment *segment = NULL;
        char condition[64];
        (void)snprintf(condition, sizeof condition, "y(%zu+) = 1", i);
        if (hybvp_problem_add_segment_between(problem, (double)i, (double)i + 1, &segment, NULL))
            break;
        failures |= hybvp_problem_add_constant_value(problem, segment, "k", (double)i, NULL);
        failures |= hybvp_segment_add_equation(segment, "y' = k", NULL);
        failures |= hybvp_problem_add_condition(problem, condition, NULL);
    }
    const hv_model *model = model_of(problem);
    REQUIRE(model->n_segments == count);
    for (size_t i = 0; i < count; i++)
        failures |= model->probes[i].at.breakpoint != i || model->released[2 * i] != (i > 0) ||
                    hv_segment_at(problem, i)->instance != hv_segment_at(problem, 0)->instance;
    CHECK(!failures);
    CHECK_NEAR(residual_at(model, 12345, 0, (double[]){0, 0}), -12345, 0);
    CHECK(hybvp_problem_plugin_file(problem, 0) && !hybvp_problem_plugin_file(problem, 1));
    hybvp_problem_free(problem);
}

/* y_i' = exp(sum of j y_j) y_i: every equation depends on every state. */
static void a_dense_system_of_many_equations(void)
{
    enum {
        N = 80
    };
    hybvp_problem *problem = new_problem();
    hybvp_segment *segment = NULL;
    REQUIRE(hybvp_problem_add_segment(problem, "0", "1", &segment, NULL) == HYBVP_OK);
    char sum[16 * N] = "0";
    char text[64];
    unsigned failures = 0;
    for (int i = 0; i < N; i++) {
        (void)snprintf(text, sizeof text, "y%d", i);
        failures |= hybvp_problem_add_state(problem, text, 1, NULL);
        (void)snprintf(text, sizeof text, "y%d' = exp(sum)*y%d", i, i);
        failures |= hybvp_segment_add_equation(segment, text, NULL);
        (void)snprintf(text, sizeof text, "y%d(0) = 1", i);
        failures |= hybvp_problem_add_condition(problem, text, NULL);
        (void)snprintf(sum + strlen(sum), sizeof sum - strlen(sum), "+%d*y%d", i, i);
    }
    failures |= hybvp_problem_add_definition(problem, NULL, "sum", sum, NULL);
    static double y[2 * N];
    static double partials[2 * N * N];
    double exponent = 0;
    for (size_t i = 0; i < N; i++) {
        y[2 * i] = 1e-3 * cos((double)i);
        exponent += (double)i * y[2 * i];
    }
    hv_points point = {0, 1, y, y, NULL};
    failures |= hv_model_partials(model_of(problem), &point, NULL, NULL, partials, NULL);
    for (size_t i = 0; i < N; i++) {
        for (size_t j = 0; j < N; j++) {
            const double *pair = &partials[2 * (i * N + j)];
            double by_value = -exp(exponent) * ((double)j * y[2 * i] + (i == j));
            failures |= !(fabs(pair[0] - by_value) < 1e-14) || pair[1] != (i == j);
        }
    }
    CHECK(!failures);
    hybvp_problem_free(problem);
}

HV_TESTS(HV_TEST(equations_of_mixed_order), HV_TEST(segments_shadow_the_top_level),
         HV_TEST(points_find_their_breakpoints), HV_TEST(equal_linear_formulas_are_one_point),
         HV_TEST(conditions_and_integrals), HV_TEST(a_changed_constant_reaches_everything),
         HV_TEST(options_have_defaults_and_words), HV_TEST(declarations_come_in_any_order),
         HV_TEST(many_segments_share_one_instance), HV_TEST(a_dense_system_of_many_equations));
