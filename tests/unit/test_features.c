/* Where formulas and plugins say that their kinks and narrow features are. */
#include "core/formula/bounds.h"
#include "tests/unit/spring_plugin.h"

#include <float.h>

#define C 0.3137
#define W 1e-6

enum {
    ROOM = 400
};

typedef struct expectation {
    const char *source;
    double from, to;
    size_t count;
    double x[4];
} expectation;

static const hv_model *model_with(const char *source)
{
    char text[600];
    (void)snprintf(text, sizeof text,
                   "states: {y: 2}\n"
                   "constants: {c: 0.3137, w: 1e-6, n: 3}\n"
                   "parameters: {p: 0.25}\n"
                   "define: {s: (x - c)/w, bell: exp(-s^2), unused: abs(x - 0.9)}\n"
                   "segments: [{from: 0, to: 1, equations: [\"y'' = %s\"]}]\n"
                   "conditions: [y(0) = 0, y(1) = 0, y'(0) = p]\n",
                   source);
    return model_from(text);
}

static size_t features_of(const char *source, double from, double to, size_t room, double *x)
{
    const hv_model *model = model_with(source);
    size_t count = hv_model_features(model, 0, from, to, model->parameter_starts, room, x);
    hybvp_problem_free(model->problem);
    return count;
}

static void check_all(size_t n_cases, const expectation *cases)
{
    for (const expectation *want = cases; want < cases + n_cases; want++) {
        double x[ROOM] = {0};
        size_t count = features_of(want->source, want->from, want->to, ROOM, x);
        if (!CHECK_THAT(count == want->count, "%s: %zu points, from %.17g, %.17g", want->source,
                        count, x[0], x[1]))
            continue;
        for (size_t i = 0; i < count; i++)
            CHECK_THAT(fabs(x[i] - want->x[i]) <= 8 * DBL_EPSILON * fabs(want->x[i]),
                       "%s: %.17g for %.17g", want->source, x[i], want->x[i]);
    }
}

static void narrow_sources_are_found(void)
{
    const expectation cases[] = {
        {"exp(-((x-c)/w)^2)/w", 0, 1, 1, {C}},
        {"bell*y", 0, 1, 1, {C}},
        {"bell", -1e9, 1e12, 1, {C}},
        {"exp(y - s^2)", 0, 1, 1, {C}},
        {"exp(-1e12*(x*x - 2*c*x + c*c + 1e-12))", 0, 1, 1, {C}},
        {"exp(-((x-c)*(x-c-0.001)/w^2)^2)", 0, 1, 2, {C, C + 0.001}},
        {"exp(-1e12*log(x/1e-5)^2)", 0, 1, 1, {1e-5}},
        {"2^(-s^2)", 0, 1, 1, {C}},
        {"1 - tanh(s)^2", 0, 1, 1, {C}},
        {"1/cosh(s)^2", 0, 1, 1, {C}},
        {"1/(1 + exp(s))", 0, 1, 1, {C}},
        {"erf(s) - erf(s - 2)", 0, 1, 2, {C, C + 2 * W}},
        {"atan(1000 + s^2)", 0, 1, 1, {C}},
        {"atan2(w, x - c)", 0, 1, 1, {C}},
        {"w/(w^2 + (x-c)^2)", 0, 1, 1, {C}},
        {"w/(w^2 + x^2)", -1, 1, 1, {0}},
        {"w/(w^2 + (x-0.5)^2)", 0, 1, 1, {0.5}},
        {"(1 + s^2)^-1.5", 0, 1, 1, {C}},
        {"log(w^2 + (x-c)^2)", 0, 1, 1, {C}},
        {"1/(1 + w - cos(x-c))", 0, 1, 1, {C}},
        {"cos(x-c)^1e8", 0, 4, 2, {C, C + M_PI}},
        {"cos(x-c)^(100/w)", 0, 1, 1, {C}},
        {"exp(-1e8*sin(5*x)^2)", 0, 2, 3, {M_PI / 5, 2 * M_PI / 5, 3 * M_PI / 5}},
        {"exp(1e8*(cos(x-c) - 1))", 0, 1, 1, {C}},
    };
    check_all(sizeof cases / sizeof *cases, cases);
}

static void kinks_and_jumps_are_found(void)
{
    const expectation cases[] = {
        {"max(0, 1 - abs(x-c)/w)", 0, 1, 3, {C - W, C, C + W}},
        {"max(0, 1 - s^2)", 0, 1, 2, {C - W, C + W}},
        {"sign(x-c) - sign(x-c-w)", 0, 1, 2, {C, C + W}},
        {"sign((x-c)*(x-c-w)*(x-c+w))", 0, 1, 3, {C - W, C, C + W}},
        {"abs(abs(x-c) - w)", 0, 1, 3, {C - W, C, C + W}},
        {"min(x^2, 0.5)", -1, 1, 2, {-M_SQRT1_2, M_SQRT1_2}},
        {"abs(x^2 - 0.25)", 0, 1, 1, {0.5}},
        {"abs(y*(x-c))", 0, 1, 1, {C}},
        {"sqrt((x-c)^2)", 0, 1, 1, {C}},
        {"abs(sin(pi*x))", 0, 3, 2, {1, 2}},
        {"asin(sin(x))", 0, 5, 2, {M_PI / 2, 3 * M_PI / 2}},
        {"tan(x)", 0, 2, 1, {M_PI / 2}},
        {"(x-c)^-n", 0, 1, 1, {C}},
    };
    check_all(sizeof cases / sizeof *cases, cases);
}

static void ordinary_formulas_have_none(void)
{
    static const char *const sources[] = {"sin(2*pi*x) + x^2 - 3*x^7 + x^40",
                                          "exp(pi/2 - x) - exp(pi - 2*x)",
                                          "exp(-10*(x-c)^2)",
                                          "tanh(5*(x-c))",
                                          "1/(1 + 25*(x-c)^2)",
                                          "1/(2 + sin(20*x))",
                                          "1/(x*x - x + 0.3)",
                                          "y'/x + y/x^2",
                                          "sqrt(x) + x^1.5 + log(x) + x^x",
                                          "(x-c)^n",
                                          "sqrt(1 + (x-c)^2)",
                                          "abs(y) + exp(x*y) + max(y, x)",
                                          "abs(x) + abs(x - 2)",
                                          "exp(-((x-3)/w)^2)",
                                          "atan2(x - c, 1)"};
    for (size_t i = 0; i < sizeof sources / sizeof *sources; i++)
        check_all(1, &(expectation){sources[i], 0, 2, 0, {0}});
}

static void centres_follow_parameters_and_constants(void)
{
    const hv_model *model = model_with("exp(-((x - p^2)/w)^2) + abs(x - c)");
    hybvp_problem *problem = model->problem;
    double x[ROOM] = {0};
    CHECK(hv_model_features(model, 0, 0, 1, (double[]){0.5}, ROOM, x) == 2);
    CHECK(x[0] == 0.25 && x[1] == C);
    CHECK(hv_model_features(model, 0, 0, 1, (double[]){NAN}, ROOM, x) == 1 && x[0] == C);
    CHECK(hybvp_problem_set_constant_value(problem, "c", 0.125, NULL) == HYBVP_OK);
    CHECK(hv_model_features(model_of(problem), 0, 0, 1, (double[]){0.75}, ROOM, x) == 2);
    CHECK(x[0] == 0.125 && x[1] == 0.5625);
    hybvp_problem_free(problem);
}

static void a_comb_is_found_whole_or_fills_the_room(void)
{
    static const char *const combs[] = {"exp(-1e8*sin(1000*x)^2)", "w/(1 + w - cos(2000*x))"};
    for (size_t comb = 0; comb < 2; comb++) {
        double x[ROOM] = {0};
        REQUIRE(features_of(combs[comb], 0, 1, ROOM, x) == 318);
        for (size_t i = 0; i < 318; i++)
            CHECK_NEAR(x[i], (double)(i + 1) * M_PI / 1000, 1e-15);
        x[5] = -1;
        CHECK(features_of(combs[comb], 0, 1, 5, x) == 5 && x[5] == -1);
        CHECK(features_of(combs[comb], 0, 1, 0, NULL) == 0);
    }
}

static void odd_intervals_end_the_search(void)
{
    const char *source = "abs(sin(1/(x-c))) + bell";
    double x[ROOM];
    CHECK(features_of(source, 0, 1, ROOM, x) > 100);
    CHECK(features_of(source, 1, 0, ROOM, x) == 0);
    CHECK(features_of(source, 0, INFINITY, ROOM, x) == 0);
    CHECK(features_of(source, NAN, 1, ROOM, x) == 0);
    CHECK(features_of(source, C, nextafter(C, 1), ROOM, x) == 0);
    CHECK(features_of("abs(sin(x))", -1e-320, 1e-320, ROOM, x) == 1 && x[0] == 0);
}

static void too_many_kinks_are_refused(void)
{
    static char text[200000];
    int length = sprintf(text, "states: {y: 1}\nconditions: [y(0) = 0]\n"
                               "segments: [{from: 0, to: 1, equations: [y' = 0");
    for (int i = 0; i <= 10000; i++)
        length += sprintf(text + length, "+abs(x-%d)", i);
    (void)sprintf(text + length, "]}]\n");
    refusal_of(text, HYBVP_BAD_INPUT, "narrow feature: the limit is 10000");
}

static void check_enclosure(const hv_program *program, hv_range interval, hv_operation operation)
{
    hv_range bounds;
    hv_bound(program, &(hv_inputs){0}, interval, &bounds);
    for (int i = 0; i <= 64; i++) {
        double x = interval.low + (interval.high - interval.low) * i / 64;
        double value = 0;
        hv_run(program, &(hv_inputs){.count = 1, .x = &x}, &value);
        if (value < bounds.low || value > bounds.high)
            CHECK_THAT(false, "operation %d at %g: %g is outside [%g, %g]", operation, x, value,
                       bounds.low, bounds.high);
    }
}

static void bounds_enclose_every_operation(void)
{
    static const double ends[] = {-7, -2, -0.75, 0, 0.25, 0.875, 1.5, 2, 5};
    const size_t n_ends = sizeof ends / sizeof *ends;
    hv_graph graph = {0};
    REQUIRE(hv_graph_reset(&graph));
    hv_node x = hv_graph_input(&graph, HV_BANK_VARIABLE, 0);
    hv_node others[] = {x, hv_graph_binary(&graph, HV_SUBTRACT, HV_ONE, x),
                        hv_graph_number(&graph, 40), hv_graph_number(&graph, -33)};
    for (hv_operation operation = HV_ADD; operation < HV_N_OPERATIONS; operation++) {
        for (size_t other = 0; other < (hv_is_binary(operation) ? 4 : 1); other++) {
            hv_node root = hv_graph_binary(&graph, operation, x, others[other]);
            const hv_program *program = hv_compile(&graph, 1, &root);
            REQUIRE(program);
            for (size_t i = 0; i < n_ends; i++)
                for (size_t j = i + 1; j < n_ends; j++)
                    check_enclosure(program, (hv_range){ends[i], ends[j]}, operation);
        }
    }
    hv_graph_release(&graph);
}

/* Out of order, repeated and outside, and it claims more than it wrote. */
static size_t careless_locate(const hybvp_batch *batch, double from, double to, size_t room,
                              double *x)
{
    const double points[] = {batch->parameters[0], batch->constants[0], from, NAN, 3, to, -1, 0.5};
    for (size_t i = 0; i < room && i < sizeof points / sizeof *points; i++)
        x[i] = points[i];
    return batch->n_points == 0 && *(const spring_fault *)batch->instance == SOUND ? SIZE_MAX : 0;
}

static const void *offer_features(const char *name)
{
    static const hybvp_features features = {careless_locate};
    return strcmp(name, "hybvp.features/1") == 0 ? &features : NULL;
}

static const void *offer_nothing(const char *name)
{
    (void)name;
    return NULL;
}

static void a_plugin_is_asked_and_its_answer_tidied(void)
{
    spring_fault sound = SOUND;
    hybvp_plugin offering = spring;
    hybvp_plugin declining = spring;
    offering.extension = offer_features;
    declining.extension = offer_nothing;
    hybvp_problem *problem = spring_problem();
    add_spring(problem, &offering, &sound);
    add_spring(problem, &declining, &sound);
    add_spring(problem, &spring, &sound);
    const hv_model *model = model_of(problem);
    const double parameters[] = {1, 7};
    double x[10] = {[8] = 4, [9] = 5};
    CHECK(hv_model_features(model, 0, 0, 10, parameters, 10, x) == 3);
    CHECK(x[0] == 0.5 && x[1] == 3 && x[2] == 7);
    CHECK(hv_model_features(model, 0, 0, 10, parameters, 1, x) == 1 && x[0] == 7);
    CHECK(hv_model_features(model, 1, 0, 10, parameters, 10, x) == 0);
    CHECK(hv_model_features(model, 2, 0, 10, parameters, 10, x) == 0);
    hybvp_problem_free(problem);
}

HV_TESTS(HV_TEST(narrow_sources_are_found), HV_TEST(kinks_and_jumps_are_found),
         HV_TEST(ordinary_formulas_have_none), HV_TEST(centres_follow_parameters_and_constants),
         HV_TEST(a_comb_is_found_whole_or_fills_the_room), HV_TEST(odd_intervals_end_the_search),
         HV_TEST(too_many_kinks_are_refused), HV_TEST(bounds_enclose_every_operation),
         HV_TEST(a_plugin_is_asked_and_its_answer_tidied));
