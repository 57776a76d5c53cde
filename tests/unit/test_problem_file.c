/* Problem files as people type them, and the places of their mistakes. */
#include "core/io/buffer.h"
#include "core/problem/model.h"
#include "tests/unit/saved_result.h"

#include <math.h>
#include <stdlib.h>

static const char CLEAN[] = "title: Two springs\n"
                            "constants:\n"
                            "  k: 2\n"
                            "states: {y: 2}\n"
                            "segments:\n"
                            "  - from: 0\n"
                            "    to: 1\n"
                            "    equations:\n"
                            "      - y'' = -k*y\n"
                            "  - {to: 3, constants: {k: 5}, equations: [y'' = -k*y]}\n"
                            "conditions:\n"
                            "  - y(0) = 1\n"
                            "  - y(3) = 2\n"
                            "solver: {tolerance: 1e-8}\n";

static hybvp_status load(const char *text, hybvp_problem **problem, const hv_model **model,
                         hybvp_error *error)
{
    REQUIRE_OK(hybvp_problem_create(problem, error), error);
    hybvp_status status = hybvp_problem_read_text(*problem, "p.yaml", text, strlen(text), error);
    return status == HYBVP_OK ? hv_problem_model(*problem, model, error) : status;
}

/* At y = 1, y' = 0 and y'' = 7. */
static double residual_in(const hv_model *model, size_t segment)
{
    hv_points point = {segment, 1, (double[]){1}, (double[]){1, 0, 7}, NULL};
    double residual = NAN;
    CHECK_STATUS(hv_model_residual(model, &point, &residual, NULL), HYBVP_OK, NULL);
    return residual;
}

static double condition_at_zero(const hv_model *model, size_t condition)
{
    double residual = NAN;
    CHECK(hv_model_condition(model, condition, (double[]){0}, NULL, &residual, NULL, NULL) ==
          HYBVP_OK);
    return residual;
}

static void expect_two_springs(const char *text)
{
    hybvp_problem *problem = NULL;
    const hv_model *model = NULL;
    hybvp_error error = {0};
    if (load(text, &problem, &model, &error) != HYBVP_OK) {
        CHECK_THAT(false, "%s in\n%s", error.message, text);
    } else {
        CHECK_THAT(strcmp(model->title, "Two springs") == 0 && model->n_segments == 2 &&
                       model->n_conditions == 2 && model->breakpoints[2].value == 3 &&
                       model->options.tolerance == 1e-8 && residual_in(model, 0) == 9 &&
                       residual_in(model, 1) == 12 && condition_at_zero(model, 0) == -1 &&
                       condition_at_zero(model, 1) == -2,
                   "misread\n%s", text);
    }
    hybvp_problem_free(problem);
}

static void expect_refusal(const char *text, const char *message)
{
    hybvp_problem *problem = NULL;
    const hv_model *model = NULL;
    hybvp_error error = {0};
    CHECK_STATUS(load(text, &problem, &model, &error), HYBVP_BAD_INPUT, &error);
    CHECK_CONTAINS(error.message, message);
    hybvp_problem_free(problem);
}

#define FIRST_SEGMENT "  - from: 0\n    to: 1\n    equations:\n      - y'' = -k*y\n"
#define SECOND_SEGMENT "  - {to: 3, constants: {k: 5}, equations: [y'' = -k*y]}\n"
#define CONDITIONS "\n  - y(0) = 1\n  - y(3) = 2"

static void every_form_gives_the_same_problem(void)
{
    static const char *const edits[][2] = {
        {"title", "\xEF\xBB\xBF---\nTITLE"},
        {"1e-8}\n", "1e-8}\r\n...\r\n---\r\n"},
        {"solver: {tolerance", "Solver: {Method: Relative, TOLERANCE"},
        {"    to: 1", "\u00A0\u00A0 \u202FTo:\u00A01\u200B"},
        {"  - y(0)", "\t\n\t# a note\n  –\ty(0)"},
        {"y'' = -k*y", "y\x92\x92 = \x96k\xD7y"},
        {"y'' = -k*y", "“y” = −k·y”"},
        {"[y'' = -k*y]", "[‘y’’ = -k*y’]"},
        {"Two springs", "“Two\u00A0springs”"},
        {"title", "```yaml\ntitle"},
        {"\n      - y'' = -k*y", " y'' = -k*y"},
        {"- y'' = -k*y", "- >\n        y'' =\n        -k*y"},
        {"- y'' = -k*y", "- |\n        y'' =\n        -k*y"},
        {CONDITIONS, " |\n  y(0) = 1 # left\n\n  y(3) = 2"},
        {CONDITIONS, " [y(0)=1,1*y(3)=2]"},
        {CONDITIONS, " [y(0) = min(1, max(3,4)), y(3) = max(min(1,\n  0), 2)]"},
        {"{k: 5}", "{j: max(min(1, 9), 4), k: max(1,j + 1)}"},
        {"  k: 2", "  - j: 1\n  - k: !!float 2.0D0"},
        {"{y: 2}", "{y: \"2.0\"}\nrelease:\nguess: ~\nparameters: {}\nrequire: []"},
        {"equations:\n      - y'' = -k*y\n" SECOND_SEGMENT,
         "equations: &spring\n      - y'' = -k*y\n"
         "  - {to: 3, constants: {k: 5}, equations: *spring}\n"},
        {FIRST_SEGMENT SECOND_SEGMENT,
         "  - &first {from: 0, to: 1, constants: &c {j: 1, k: 1 + j}, equations: [y'' = -k*y]}\n"
         "  - {to: 3, <<: [*first, {to: 9}], constants: {<<: *c, j: 4}}\n"},
    };
    expect_two_springs(CLEAN);
    for (size_t i = 0; i < sizeof edits / sizeof *edits; i++) {
        char text[EDITED_SIZE];
        expect_two_springs(edit_text(text, CLEAN, edits[i][0], edits[i][1]));
    }
    expect_two_springs(
        "{\n\t\"title\":\"Two springs\",\"states\":{\"y\":2},\"segments\":[\n"
        "\t\t{\"from\":0,\"to\":1,\"equations\":[\"y''=-2*y\"]},\n"
        "\t\t{\"to\":3,\"equations\":[\"y''=-5*y\"]}],\n"
        "\t\"conditions\":[\"y(0)=1\",\"y(3)=2\"],\"solver\":{\"tolerance\":1e-08}\n}");
}

static void yaml_spells_infinity_with_a_point(void)
{
    hybvp_problem *problem = NULL;
    const hv_model *model = NULL;
    hybvp_error error;
    REQUIRE_OK(load("states: {y: 2}\nsegments: {from: -.inf, to: .INF, equations: y'' = y}\n"
                    "conditions: [y(-inf) = 0, y(inf) = 0]",
                    &problem, &model, &error),
               &error);
    REQUIRE(model);
    CHECK(model->breakpoints[0].value == -INFINITY && model->breakpoints[1].value == INFINITY);
    hybvp_problem_free(problem);
}

static void json_escapes_are_decoded(void)
{
    static const char text[] = "{\"title\": \"\\u03bb \\ud83d\\ude80 \\\\ud83d\\\\ude80\"}";
    hybvp_problem *problem = NULL;
    hybvp_error error;
    REQUIRE_OK(hybvp_problem_create(&problem, &error), &error);
    REQUIRE_OK(hybvp_problem_read_text(problem, "p.json", text, strlen(text), &error), &error);
    CU_ASSERT_STRING_EQUAL(hybvp_problem_title(problem), "λ 🚀 \\ud83d\\ude80");
    hybvp_problem_free(problem);
}

static void mistakes_get_their_place_and_cause(void)
{
    static const char *const edits[][3] = {
        {"conditions", "condtions",
         "p.yaml:11:1: unknown key 'condtions' (did you mean 'conditions'"},
        {"    to: 1", "    too: 1", "p.yaml:7:5: unknown key 'too' (did you mean 'to'"},
        {"solver", "xyzzy", "the top level takes title, variable, "},
        {"solver", "plugin", "p.yaml:14:1: the key 'plugin' belongs in a segment"},
        {"solver", "States", "p.yaml:14:1: 'States' is repeated; it is already given on line 4"},
        {"1e-8", "1e-8, Tolerance: 1", "p.yaml:14:27: 'Tolerance' is repeated"},
        {"  k: 2", "  k: 2\n  k: 3", "p.yaml:4:3: 'k' is repeated"},
        {"  k: 2", "  k:", "p.yaml:3:3: a value is missing"},
        {"  k: 2", "  k: [2]", "p.yaml:3:6: 'constants' takes"},
        {"  k: 2", "  k = 2", "p.yaml:3:3: 'constants' takes"},
        {"  k: 2", "  k: .inf", "p.yaml:3:"},
        {"  k: 2", "\tk: 2", "p.yaml:3:1: a tab indents this line"},
        {"    to: 1", "\tto: 1", "p.yaml:7:1: a tab indents this line"},
        {"    to: 1\n", "", "p.yaml:6:5: segment 1 has no 'to'"},
        {"{y: 2}", "{y:2}", "p.yaml:4:10: 'y:2' has no value"},
        {"{y: 2}", "{y: 2.5}", "p.yaml:4:13: the order of 'y' must be a whole number"},
        {"{y: 2}", "{y: 13}", "the limit of 12"},
        {"{y: 2}", "[y]", "p.yaml:4:10: 'states' takes names with orders"},
        {"{y: 2}", "{y: 2", "for the bracket opened on line 4"},
        {"{k: 5}", "{k: 0,5}", "p.yaml:10:2"},
        {"[y'' = -k*y]", "[y'' = -0,5*y]", "decimal"},
        {"[y'' = -k*y]", "[0,5*y'' = y]", "decimal"},
        {"1e-8", "1,5e-8", "1,5e-8"},
        {"[y'' = -k*y]", "[y'' = max(1, 2) + q]", "p.yaml:10:62: "},
        {"- y'' = -k*y", "- \"y’’ = q\"", "p.yaml:9:16: "},
        {"- y'' = -k*y", "- &e y'' = q", "p.yaml:9:18: "},
        {CONDITIONS, " |\n  y(0) = 1\n  y(3) = q", "p.yaml:13:10: "},
        {CONDITIONS, " |\n  - y(0) = 1\n  - y(3) = 2", "p.yaml:12:3: under '|' a dash"},
        {"y(0) = 1", "y(0): 1", "p.yaml:12:5: 'conditions' takes"},
        {"  - y(3) = 2\n", "", "p.yaml:11:1: "},
        {"Two springs", "Springs: two", "p.yaml:1:15: mapping values are not allowed"},
        {"Two springs", "\"Two", "p.yaml:1:8: found unexpected end of stream"},
        {"Two springs", "\"a\\0b\"", "NUL"},
        {"Two springs", "a\x7F", "p.yaml:1:9: control characters"},
        {"Two springs", "!include other", "p.yaml:1:8: the tag '!include' is not supported"},
        {"Two springs", "*other", "p.yaml:1:8: no anchor '&other'"},
        {"Two springs", "&a [*a]", "p.yaml:1:12: the alias '*a' is inside its own anchor"},
        {"solver", "---\nsolver", "p.yaml:15:1: a second document"},
    };
    for (size_t i = 0; i < sizeof edits / sizeof *edits; i++) {
        char text[EDITED_SIZE];
        expect_refusal(edit_text(text, CLEAN, edits[i][0], edits[i][1]), edits[i][2]);
    }
    expect_refusal("# nothing\n", "p.yaml:1:1: the file is empty");
    expect_refusal("y'' = -y\n", "p.yaml:1:1: a problem file holds keys");
}

static void nesting_and_aliases_are_bounded(void)
{
    hv_buffer text = {0};
    for (int i = 0; i < 100000; i++)
        hv_buffer_append_text(&text, "[");
    expect_refusal(text.bytes, "p.yaml:1:33: nested deeper than the limit of 32");

    char line[100];
    text.size = 0;
    hv_buffer_append_text(&text, "a0: &a0 {k: 1}\n");
    for (int i = 1; i < 40; i++) {
        snprintf(line, sizeof line, "a%d: &a%d {<<: [*a%d, *a%d]}\n", i, i, i - 1, i - 1);
        hv_buffer_append_text(&text, line);
    }
    expect_refusal(text.bytes, "with its aliases written out");

    text.size = 0;
    hv_buffer_append_text(&text, "constants:\n- &a0 {}\n");
    for (int i = 1; i < 40; i++) {
        snprintf(line, sizeof line, "- &a%d {<<: *a%d}\n", i, i - 1);
        hv_buffer_append_text(&text, line);
    }
    expect_refusal(text.bytes, "merges are nested deeper");
    free(text.bytes);
}

static void long_files_are_bounded(void)
{
    static const struct {
        const char *part, *message;
    } cases[] = {{"- to: 1\n", "p.yaml:1000001:5: more than the limit of 1000000 segments"},
                 {",,,,,,,,,\n", "limit of 10000000 lines, commas and colons"},
                 {"- a\n", "p.yaml:1000001:3: more than the limit of 1000000 entries"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        hv_buffer text = {0};
        for (int j = 0; j <= 1000000; j++)
            hv_buffer_append_text(&text, cases[i].part);
        expect_refusal(text.bytes, cases[i].message);
        free(text.bytes);
    }
}

HV_TESTS(HV_TEST(json_escapes_are_decoded), HV_TEST(long_files_are_bounded),
         HV_TEST(every_form_gives_the_same_problem), HV_TEST(yaml_spells_infinity_with_a_point),
         HV_TEST(mistakes_get_their_place_and_cause), HV_TEST(nesting_and_aliases_are_bounded));
