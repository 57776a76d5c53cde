/* Mistakes in a problem: each is refused with its place and its cause. */
#include "tests/unit/problem_text.h"

#include <math.h>
#include <stdio.h>

/* A sound problem, line by line. A case replaces one line, or adds the sixth. */
static const char *const SOUND[] = {
    "constants: {stiffness: 2}",
    "states: {y: 2}",
    "segments:\n- {from: 0, to: 1, equations: [y'' = -stiffness*y]}",
    "- {to: 2, equations: [y'' = 0]}",
    "conditions: [y(0) = 0, y(2) = 1]",
    ""};

enum {
    CONSTANTS,
    STATES,
    FIRST,
    SECOND,
    CONDITIONS,
    EXTRA
};

/* In `text`, '@' marks where the error must point. */
static void check_refusal(size_t replaced, const char *text, const char *part)
{
    char file[1024] = "";
    for (size_t i = 0; i <= EXTRA; i++)
        (void)snprintf(file + strlen(file), sizeof file - strlen(file), "%s\n",
                       i == replaced ? text : SOUND[i]);
    char *mark = strchr(file, '@');
    uint32_t line = 1;
    uint32_t column = 1;
    for (const char *at = file; mark && at < mark; at++) {
        line += *at == '\n';
        column = *at == '\n' ? 1 : column + (((unsigned char)*at & 0xC0U) != 0x80);
    }
    if (mark)
        memmove(mark, mark + 1, strlen(mark));
    hybvp_error error = refusal_of(file, HYBVP_BAD_INPUT, part);
    CHECK_THAT(mark ? error.line == line && error.column == column : error.line > 0,
               "expected at %u:%u: %s", line, column, error.message);
}

static void the_base_problem_is_sound(void)
{
    char file[1024];
    (void)snprintf(file, sizeof file, "%s\n%s\n%s\n%s\n%s\n", SOUND[0], SOUND[1], SOUND[2],
                   SOUND[3], SOUND[4]);
    const hv_model *model = model_from(file);
    CHECK(model->n_segments == 2);
    hybvp_problem_free(model->problem);
}

static void names_and_constants(void)
{
    check_refusal(CONSTANTS, "constants: {stiffness: 2*@a, a: 1}", "only earlier ones");
    check_refusal(CONSTANTS, "constants: {stiffness: @stiffness}", "in terms of itself");
    check_refusal(CONSTANTS, "constants: {a: 0, stiffness: 1@/a}", "not finite");
    check_refusal(CONSTANTS, "constants: {stiffness: @.inf}", "not finite");
    check_refusal(CONSTANTS, "constants: {stiffness: @y}", "cannot use the state 'y'");
    check_refusal(CONSTANTS, "constants: {stiffness: @x}", "cannot use the variable");
    check_refusal(CONSTANTS, "constants: {stiffness: 1, @x: 2}", "independent variable");
    check_refusal(CONSTANTS, "constants: {@2k: 1}", "is not a name");
    check_refusal(CONSTANTS, "constants: {\u00B5: 1, @\u03BC: 2}", "repeated");
    check_refusal(EXTRA, "parameters: {y: 1}", "the name 'y' is repeated");
    check_refusal(STATES, "states: {y: @13}", "limit of 12");
    check_refusal(EXTRA, "define: {a: b + 1, b: 2*@a}", "in terms of itself");
    check_refusal(EXTRA, "define: {unused: 1 + @z}", "unknown name 'z'");
    check_refusal(SECOND, "- {to: 2, constants: {@y: 1}, equations: [y'' = 0]}", "already a state");
}

static void equations(void)
{
    check_refusal(SECOND, "- {to: 2, equations: [y'' = @stifness]}",
                  "segment 2: equation 1: unknown name 'stifness' (did you mean 'stiffness'?)");
    check_refusal(SECOND, "- {to: 2, equations: [y\u2033 \u2212 2@x = 0]}", "operator is missing");
    check_refusal(SECOND, "- {to: 2, equations: [\"y'' = @t\"]}", "independent variable is 'x'");
    check_refusal(SECOND, "- {to: 2, equations: [@y''' = 0]}", "its order in `states` is 2");
    check_refusal(SECOND, "- {to: 2, equations: [y'' = @y(x)]}", "not a function here");
    check_refusal(SECOND, "- {to: 2, equations: [y'' = @stiffness']}", "takes no prime");
    check_refusal(SECOND, "- {to: 2, equations: [y'' = @integral(y)]}",
                  "only stand in a condition");
    check_refusal(SECOND, "- {to: 2, equations: [y'' + y@]}", "expected '='");
    check_refusal(SECOND, "- {to: 2, equations: [y' = y]}", "no equation holds y''");
    check_refusal(SECOND, "- {to: 2, equations: [y'' = 0, y = 1]}",
                  "has 2 equations, but the problem has 1 state");
    check_refusal(SECOND, "- {to: 2}", "needs `equations`");
    check_refusal(SECOND, "- {to: 2, equations: [y'' = 0], plugin: a}", "not both");
    check_refusal(SECOND, "- {to: 2, define: {f: 1 + @g}, equations: [y'' = f]}",
                  "unknown name 'g'");
}

static void segments(void)
{
    check_refusal(SECOND, "- {to: @0.5, equations: [y'' = 0]}", "reversed: it runs from 1 to 0.5");
    check_refusal(SECOND, "- {to: @1, equations: [y'' = 0]}", "segment 2 is empty");
    check_refusal(SECOND, "- {from: @1.5, to: 2, equations: [y'' = 0]}", "previous segment's `to`");
    check_refusal(SECOND, "- {to: @y, equations: [y'' = 0]}", "cannot use the state");
    check_refusal(FIRST, "segments:\n- {from: 0, to: @inf, equations: [y'' = 0]}", "only the ends");
    check_refusal(FIRST, "segments:\n- {to: 1, equations: [y'' = 0]}", "`from`");
}

static void conditions(void)
{
    check_refusal(CONDITIONS, "conditions: [y(0) = 0]", "1 condition given, but 2 needed");
    check_refusal(CONDITIONS, "conditions: [y(0) = 0, y'(1+) = 1]",
                  "2 conditions given, but 3 needed");
    check_refusal(CONDITIONS, "conditions: [y(0) = 0, 1 = @y(3)]", "y(3) is outside the domain");
    check_refusal(CONDITIONS, "conditions: [y(0) = 0, @y(inf) = 1]", "outside the domain");
    check_refusal(CONDITIONS, "conditions: [@y(0-) = 0, y(2) = 1]", "side that is outside");
    check_refusal(CONDITIONS, "conditions: [y(0) = 0, @y(0.5+) = 1]", "not a junction");
    check_refusal(CONDITIONS, "conditions: [y(0) = 0, y(1+) = 1, @y(1) = 0]", "give a side");
    check_refusal(CONDITIONS, "conditions: [y(0) = 0, @y' = 1]", "needs a point here, as in y'(0)");
    check_refusal(CONDITIONS, "conditions: [y(0) = 0, y(@x) = 1]", "cannot use the variable");
    check_refusal(CONDITIONS, "conditions: [y(0) = 0, y(0@,5) = 1]", "comma between digits");
    check_refusal(CONDITIONS, "conditions: [y(0) = 0, @stiffness = 1]", "fixes nothing");
    check_refusal(CONDITIONS, "conditions: [y(0) = 0, y(2) = @inf]", "not finite");
    check_refusal(CONDITIONS, "conditions: [y(0) = 0, \"@integral(y, 2, 1) = 1\"]", "reversed");
    check_refusal(CONDITIONS, "conditions: [y(0) = 0, \"integral(y, 2) = 1\"]", "both limits");
    check_refusal(CONDITIONS, "conditions: [y(0) = 0, integral(@integral(y)) = 1]",
                  "inside another");
    check_refusal(EXTRA, "release: [@y''(1)]", "cannot be released");
    check_refusal(EXTRA, "release: [@y(2)]", "cannot be released");
    check_refusal(EXTRA, "release: [@2*y(1)]", "one quantity");
}

static void other_sections(void)
{
    check_refusal(EXTRA, "guess: {@Y: x}", "unknown state 'Y' (did you mean 'y'?)");
    check_refusal(EXTRA, "guess: {y: 2*@y}", "a guess cannot use the state");
    check_refusal(EXTRA, "guess: {@y': 1}", "its derivatives follow");
    check_refusal(EXTRA, "define: {f: y}\nexact: {y: @f}", "depends on a state");
    check_refusal(EXTRA, "scale: {y': @0}", "must be positive");
    check_refusal(EXTRA, "scale: {@stiffness: 1}", "is no state");
    check_refusal(EXTRA, "require: [y @= 0]", "one of <, <=, > and >=");
    check_refusal(EXTRA, "require: [0<1<2<3<4<5<6<7<8@<9]", "limit of 8");
    check_refusal(EXTRA, "solver: {@tolerence: 1e-8}", "did you mean 'tolerance'");
    check_refusal(EXTRA, "solver: {method: @cascad}", "did you mean 'cascade'");
    check_refusal(EXTRA, "solver: {tolerance: @0}", "`tolerance` is 0");
    check_refusal(EXTRA, "solver: {terms: @2.5}", "whole number");
    check_refusal(EXTRA, "solver: {terms: @401}", "limit of 400");
    check_refusal(EXTRA, "solver: {points: @9, terms: 10}", "at least `terms`");
}

static void calls_that_fail_change_nothing(void)
{
    const hv_model *model = model_from("constants: {a: 1, b: 2*a}\nstates: {y: 0}\n"
                                       "segments: [{from: 0, to: b, equations: [y = a]}]");
    hybvp_problem *problem = model->problem;
    hybvp_error error;
    CHECK(hybvp_problem_set_constant(problem, "a", "b", &error) == HYBVP_BAD_INPUT);
    CHECK(hybvp_problem_set_constant_value(problem, "a", NAN, &error) == HYBVP_BAD_INPUT);
    CHECK(hybvp_problem_set_constant(problem, "a", "1 + 2z", &error) == HYBVP_BAD_INPUT);
    CHECK_CONTAINS(error.message, "at character 6 of \"1 + 2z\"");
    CHECK(hybvp_problem_set_constant_value(problem, "c", 1, &error) == HYBVP_BAD_INPUT);
    CHECK_CONTAINS(error.message, "unknown constant 'c' (expected a, b)");
    CHECK(hybvp_problem_add_state(problem, "b", 1, &error) == HYBVP_BAD_INPUT);
    CHECK(model_of(problem)->breakpoints[1].value == 2 && model->n_states == 1);

    CHECK(hybvp_problem_set_constant_value(problem, "a", -1, &error) == HYBVP_OK);
    CHECK(hybvp_problem_prepare(problem, &error) == HYBVP_BAD_INPUT);
    CHECK_CONTAINS(error.message, "reversed");
    CHECK(hybvp_problem_set_constant_value(problem, "a", 4, &error) == HYBVP_OK);
    CHECK(model_of(problem)->breakpoints[1].value == 8);
    hybvp_problem_free(problem);
}

HV_TESTS(HV_TEST(the_base_problem_is_sound), HV_TEST(names_and_constants), HV_TEST(equations),
         HV_TEST(segments), HV_TEST(conditions), HV_TEST(other_sections),
         HV_TEST(calls_that_fail_change_nothing));
