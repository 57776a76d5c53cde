/* The grammar, the derivatives and the programs of formulas. */
#include "core/formula/parser.h"
#include "core/formula/program.h"
#include "tests/support/harness.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* u and v are slots, x is the variable and k a constant. */
static bool find_value(hv_parser *parser, const hv_token *name, hv_node *node)
{
    static const char *const names[] = {"u", "v", "x", "k"};
    static const hv_bank banks[] = {HV_BANK_SLOT, HV_BANK_SLOT, HV_BANK_VARIABLE, HV_BANK_CONSTANT};
    for (size_t i = 0; i < 4; i++) {
        if (hv_same_name(name->text, names[i])) {
            *node = hv_graph_input(parser->graph, banks[i], i == 1);
            return true;
        }
    }
    return false;
}

static void offer_nothing(hv_parser *parser, hv_suggestion *suggestion)
{
    (void)parser;
    (void)suggestion;
}

static hv_node parse(hv_graph *graph, const char *text)
{
    static const hv_vocabulary vocabulary = {.value = find_value, .offer = offer_nothing};
    hv_fault fault = {0};
    hv_parser parser = {.graph = graph, .vocabulary = &vocabulary, .fault = &fault};
    hv_node node = hv_parse_formula(&parser, text);
    CHECK_THAT(!fault.found, "%s: %s", text, fault.cause);
    return node;
}

static const double K = 3;
static const hv_input_run BOTH_SLOTS = {HV_BANK_SLOT, 2};

/* The value, then the partials by u and v. */
static void evaluate(const char *text, double u, double v, double results[3])
{
    hv_graph graph = {0};
    REQUIRE(hv_graph_reset(&graph));
    hv_node node = parse(&graph, text);
    double slots[] = {u, v};
    double x = 0.25;
    hv_inputs inputs = {.count = 1, .x = &x, .slots = slots, .constants = &K};
    hv_run(hv_compile(&graph, 1, &node), &inputs, results);
    hv_run(hv_compile_jacobian(&graph, 1, &node, 1, &BOTH_SLOTS), &inputs, results + 1);
    hv_graph_release(&graph);
}

static void numbers_and_precedence(void)
{
    const struct {
        const char *text;
        double value;
    } cases[] = {{"1 + 2*3 - 4/8", 6.5},
                 {"-2^2", -4},
                 {"2^-1", 0.5},
                 {"2^3^2", 512},
                 {"2**3 * 2", 16},
                 {"8/4/2", 1},
                 {"1 - 2 - 3", -4},
                 {"1 - -+2", 3},
                 {".5 + 5. + 1E1", 15.5},
                 {"5.0D-1 + 1d+1", 10.5},
                 {"0.1", 0.1},
                 {"1.602176634e-19", 1.602176634e-19},
                 {"4.9e-324", 4.9e-324},
                 {"0.30000000000000004", 0.1 + 0.2},
                 {"e + pi", M_E + M_PI},
                 {"max(0,5) + min(2, 1) + sign(-3) + abs(-4)", 9},
                 {"atan2(1, -1)", 3 * M_PI / 4},
                 {"2\u00A0\u00D7\u2009\u03C0 \u2212 1", 2 * M_PI - 1},
                 {"1e\u22123 \u00B7 6 \u00F7 3", 1e-3 * 6 / 3},
                 {"3\u00B2 \u2013 2\u207B\u00B9", 8.5},
                 {"\n1\t+\r\n1 ", 2}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        double value = NAN;
        hybvp_error error;
        CHECK_STATUS(hybvp_formula_value(NULL, cases[i].text, &value, &error), HYBVP_OK, &error);
        CHECK_THAT(value == cases[i].value, "%s is %.17g", cases[i].text, value);
    }
}

static void check_refused(const char *text, const char *part)
{
    double value = 0;
    hybvp_error error = {0};
    CHECK_STATUS(hybvp_formula_value(NULL, text, &value, &error), HYBVP_BAD_INPUT, &error);
    CHECK_CONTAINS(error.message, part);
}

static void mistakes_are_named(void)
{
    static const char *const cases[][2] = {
        {"0,5",
         "decimals with a point, as in 0.5, and thousands with no separator (at character 2"},
        {"sin(0,5)", "comma between digits"},
        {"max(1, 0,5)", "comma between digits"},
        {"2pi", "operator is missing before 'pi'"},
        {"2e", "operator is missing before 'e'"},
        {"2(3)", "operator is missing"},
        {"(2)(3)", "operator is missing"},
        {"1 000", "operator is missing"},
        {"1.2.3", "operator is missing"},
        {"0x10", "operator is missing"},
        {"pi(2)", "'pi' is not a function"},
        {"sin 2", "'sin' is a function"},
        {"sin(1, 2)", "one argument"},
        {"atan2(1)", "second argument"},
        {"sqr(2)", "did you mean 'sqrt'"},
        {"ln(2)", "did you mean 'log'"},
        {"Sin(2)", "did you mean 'sin'"},
        {"nan", "unknown name 'nan'"},
        {"", "empty"},
        {"1 +", "formula ends"},
        {"(1 +)", "value after '+'"},
        {"(1", "expected ')'"},
        {"1)", "not ')'"},
        {"(1)'", "prime"},
        {"[1]", "round brackets"},
        {"\u03C0 + \u221A2", "U+221A) (at character 5"},
        {"1 + \xE9", "UTF-8"},
        {"1e999", "too large"},
        {"1/0", "division by zero"},
        {"log(-1)", "not finite"},
        {"exp(1000)", "not finite"},
        {".inf", "not finite"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        check_refused(cases[i][0], cases[i][1]);
}

static void depth_and_length_are_limited(void)
{
    size_t size = HV_MAX_FORMULA_BYTES + 2;
    char *text = calloc(size, 1);
    REQUIRE(text);
    size_t depth = HV_MAX_FORMULA_DEPTH - 1;
    memset(text, '(', depth);
    text[depth] = '7';
    memset(text + depth + 1, ')', depth);
    double value = 0;
    CHECK(hybvp_formula_value(NULL, text, &value, NULL) == HYBVP_OK && value == 7);
    memset(text, '0', HV_MAX_DIGITS + 1);
    text[HV_MAX_DIGITS + 1] = '\0';
    check_refused(text, "limit of 800");
    CHECK(hybvp_formula_value(NULL, text + 1, &value, NULL) == HYBVP_OK && value == 0);
    for (const char *filler = "(-"; *filler; filler++) {
        memset(text, *filler, 100000);
        check_refused(text, "limit of 500 levels");
    }
    for (size_t i = 0; i < 200001; i++)
        text[i] = i % 2 ? '+' : '1';
    CHECK(hybvp_formula_value(NULL, text, &value, NULL) == HYBVP_OK && value == 100001);
    memset(text, '1', size - 1);
    check_refused(text, "longer than the limit");
    free(text);
}

static void check_against_differences(const char *text)
{
    const double point[] = {0.3, 0.8};
    const double step = 1e-5;
    double at[3];
    evaluate(text, point[0], point[1], at);
    for (int i = 0; i < 2; i++) {
        double above[3];
        double below[3];
        evaluate(text, point[0] + step * (i == 0), point[1] + step * (i == 1), above);
        evaluate(text, point[0] - step * (i == 0), point[1] - step * (i == 1), below);
        double difference = (above[0] - below[0]) / (2 * step);
        CHECK_THAT(fabs(at[1 + i] - difference) <= 1e-7 * (1 + fabs(difference)),
                   "%s: partial %d is %.12g, not %.12g", text, i, at[1 + i], difference);
    }
}

static void derivatives_match_differences(void)
{
    for (int i = 0; i < HV_N_OPERATIONS; i++) {
        const hv_function *function = hv_function_of((hv_operation)i);
        if (!function->name)
            continue;
        char text[80];
        (void)snprintf(text, sizeof text, "v * %s(%s)", function->name,
                       function->binary ? "u^2, u - v"
                       : i == HV_ACOSH  ? "1 + u*v"
                                        : "u*v");
        check_against_differences(text);
    }
    static const char *const others[] = {"u/v - v/u",
                                         "u^v",
                                         "k^u + v^k",
                                         "u^-3 + v^7",
                                         "u^1.5 - v^0.5",
                                         "-(-u * -v)",
                                         "-u - v",
                                         "(-u)/(-1) + 0*v",
                                         "min(v, u*k)",
                                         "max(v, u)",
                                         "(u - v)^2/(x+k)",
                                         "abs(u - v)^1.5",
                                         "u^40 + v^0",
                                         "1/(1/u)",
                                         "exp(-u)*sin(u*v)/cosh(u*v)"};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        check_against_differences(others[i]);
}

static void simplifying_keeps_values(void)
{
    const double u = 0.3;
    const double v = 0.8;
    const struct {
        const char *text;
        double value;
    } cases[] = {{"-u - v", -u - v},
                 {"-u + v", v - u},
                 {"u - -v", u + v},
                 {"-u - -v", v - u},
                 {"0 - u*-1", u},
                 {"-1/-u", 1 / u},
                 {"u/-1 * 1", -u},
                 {"u^5", pow(u, 5)},
                 {"(-v)^-3", -pow(v, -3)},
                 {"u^0 + v^1", 1 + v},
                 {"k^2*u - x", 9 * u - 0.25},
                 {"erfc(u)", erfc(u)},
                 {"log10(v)", log10(v)}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        double results[3];
        evaluate(cases[i].text, u, v, results);
        CHECK_THAT(fabs(results[0] - cases[i].value) <= 1e-15 * fabs(cases[i].value), "%s is %.17g",
                   cases[i].text, results[0]);
    }
}

static void derivatives_are_finite_where_they_exist(void)
{
    const struct {
        const char *text;
        double u, slope;
    } cases[] = {{"u^2", 0, 0},
                 {"u^2", -3, -6},
                 {"u^k", -2, 12},
                 {"u^(k - 3)", 0, 0},
                 {"u^1.5", 0, 0},
                 {"u*abs(u)", 0, 0},
                 {"u*sqrt(u)", 0, 0},
                 {"u*sqrt(abs(u))", 0, 0},
                 {"u*sqrt(u^2 + v^2)", 0, 0},
                 {"sqrt(max(u, 0))", -1, 0},
                 {"u + sqrt(x - 0.25)*u", 1, 1},
                 {"u^(v + 2)", 0, 0},
                 {"tanh(1e4*u)", 1, 0}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        double results[3];
        evaluate(cases[i].text, cases[i].u, 0, results);
        CHECK_THAT(results[1] == cases[i].slope && results[2] == 0, "%s has partials %g, %g",
                   cases[i].text, results[1], results[2]);
    }
}

static void equal_subexpressions_are_computed_once(void)
{
    hv_graph graph = {0};
    REQUIRE(hv_graph_reset(&graph));
    CHECK(parse(&graph, "sin(u*v) + k") == parse(&graph, "k + sin(v*u)"));
    CHECK(parse(&graph, "u - v") != parse(&graph, "v - u"));
    hv_node node = parse(&graph, "exp(u*v)*exp(v*u) + sqrt(2*k) * (2^3 - 7)");
    const hv_program *program = hv_compile(&graph, 1, &node);
    CHECK(program->n_instructions == 6);
    CHECK(program->n_registers == 1 && program->n_uniform_registers == 1);
    hv_graph_release(&graph);
}

/* Outputs of every kind, with `n_terms` values alive at once, over batches of awkward lengths. */
static void check_batches(size_t n_terms)
{
    enum {
        N_ROOTS = 7,
        MOST = 2501
    };
    static double slots[2 * MOST];
    static double outputs[N_ROOTS * MOST];
    hv_graph graph = {0};
    REQUIRE(hv_graph_reset(&graph));
    hv_node terms[400];
    for (size_t i = 0; i < n_terms; i++)
        terms[i] = hv_graph_binary(&graph, HV_ADD, parse(&graph, "u/k"),
                                   hv_graph_number(&graph, (double)i));
    hv_node roots[N_ROOTS] = {HV_ZERO, parse(&graph, "2*k"), parse(&graph, "v"), HV_ONE,
                              parse(&graph, "2*k - v")};
    for (size_t i = n_terms; i-- > 0;)
        roots[5] = roots[6] = hv_graph_binary(&graph, HV_ADD, roots[5], terms[i]);
    const hv_program *program = hv_compile(&graph, N_ROOTS, roots);
    for (size_t count = 1; count <= MOST; count = count < 4 ? count + 1 : 5 * count - 1) {
        for (size_t i = 0; i < 2 * count; i++)
            slots[i] = 3 * (double)i;
        memset(outputs, 0xFF, sizeof outputs);
        hv_run(program, &(hv_inputs){.count = count, .slots = slots, .constants = &K}, outputs);
        size_t n_wrong = 0;
        for (size_t i = 0; i < count; i++) {
            double v = slots[count + i];
            double sum = (double)n_terms * ((double)i + ((double)n_terms - 1) / 2);
            const double expected[N_ROOTS] = {0, 6, v, 1, 6 - v, sum, sum};
            for (size_t root = 0; root < N_ROOTS; root++)
                n_wrong += outputs[root * count + i] != expected[root];
        }
        CHECK_THAT(!n_wrong, "%zu wrong with %zu terms at %zu points", n_wrong, n_terms, count);
    }
    hv_graph_release(&graph);
}

static void batches_of_any_length_agree(void)
{
    check_batches(1);
    check_batches(100);
    check_batches(400);
}

HV_TESTS(HV_TEST(numbers_and_precedence), HV_TEST(mistakes_are_named),
         HV_TEST(depth_and_length_are_limited), HV_TEST(derivatives_match_differences),
         HV_TEST(simplifying_keeps_values), HV_TEST(derivatives_are_finite_where_they_exist),
         HV_TEST(equal_subexpressions_are_computed_once), HV_TEST(batches_of_any_length_agree));
