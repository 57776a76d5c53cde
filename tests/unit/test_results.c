/* Results as JSON and CSV, and reading them back. */
#include "core/io/number.h"
#include "core/solution/solution.h"
#include "tests/unit/saved_result.h"

#include <math.h>
#include <stdlib.h>

static char *json_of(const hybvp_solution *solution, size_t count, const double *x)
{
    char *text = NULL;
    hybvp_error error;
    REQUIRE_OK(hybvp_solution_to_json(solution, count, x, &text, &error), &error);
    return text;
}

static void numbers_are_short_and_read_back(void)
{
    static const struct {
        double value;
        const char *text;
    } cases[] = {{0.1, "0.1"},        {0.1 + 0.2, "0.30000000000000004"},
                 {100, "100"},        {1.0 / 3, "0.3333333333333333"},
                 {-0.0, "-0.0"},      {5e-324, "5e-324"},
                 {1e23, "1e+23"},     {1.7976931348623157e308, "1.7976931348623157e+308"},
                 {-INFINITY, "-inf"}, {-NAN, "nan"}};
    hv_buffer text = {0};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++, text.size = 0) {
        hv_append_number(&text, cases[i].value);
        CHECK_THAT(strcmp(text.bytes, cases[i].text) == 0, "%s, not %s", text.bytes, cases[i].text);
    }
    for (int i = 1; i < 1400; i++, text.size = 0) {
        double value = sin(i) * exp(i - 700);
        hv_append_number(&text, value);
        CHECK(strtod(text.bytes, NULL) == value);
    }
    free(text.bytes);
}

static void csv_has_a_column_per_slot(void)
{
    hybvp_solution *solution = open_result(SAVED_RESULT);
    char *text = NULL;
    REQUIRE_OK(hybvp_solution_to_csv(solution, 3, (double[]){0, 4.5, INFINITY}, &text, NULL), NULL);
    CU_ASSERT_STRING_EQUAL(text, "x,y,y',y'',z\n0,0,0,2,1\n4.5,26.5,15,0,1\ninf,inf,15,0,1\n");
    hybvp_text_free(text);
    hybvp_error error;
    CHECK(hybvp_solution_to_csv(solution, 1, (double[]){-1}, &text, &error) == HYBVP_BAD_INPUT);
    CHECK_CONTAINS(error.message, "outside the domain");
    CHECK(hybvp_solution_to_csv(solution, SIZE_MAX, NULL, &text, &error) == HYBVP_BAD_INPUT);
    CHECK_CONTAINS(error.message, "limit");
    hybvp_solution_free(solution);
}

static void json_restores_the_solution_whole(void)
{
    hybvp_solution *first = open_edited_result("legendre", "chebyshev");
    for (size_t i = 0; i < first->n_data; i++)
        first->data[i] = sin((double)i + 1) * pow(10, -17 * (double)i);
    strcpy(first->message, "a warning");
    const double x[] = {0.5, INFINITY};
    char *text = json_of(first, 2, x);
    CHECK_CONTAINS(text, "\"parameters\": {\"p\": 0.1},\n  \"breakpoints\": [0, 1, \"inf\"],");
    CHECK_CONTAINS(text, "\"x\": [0.5, \"inf\"],");
    CHECK_CONTAINS(text, "\"residual\": null,");
    hybvp_solution *second = open_result(text);
    REQUIRE(second->n_data == first->n_data);
    for (size_t i = 0; i < first->n_data; i++)
        CHECK(first->data[i] == second->data[i]);
    CHECK(second->basis == HV_CHEBYSHEV && second->method == HV_CASCADE);
    CHECK(hybvp_solution_figure(second, HYBVP_ITERATIONS) == 5 && second->scales[4] == 0.5);
    CU_ASSERT_STRING_EQUAL(hybvp_solution_message(second), "a warning");
    char *again = json_of(second, 2, x);
    CU_ASSERT_STRING_EQUAL(again, text);
    hybvp_text_free(text);
    hybvp_text_free(again);
    hybvp_solution_free(first);
    hybvp_solution_free(second);
}

static void a_failed_iterate_is_still_written(void)
{
    hybvp_solution *first = open_edited_result("converged", "stalled");
    first->data[0] = INFINITY;
    first->parameters[0] = NAN;
    strcpy(first->message, "\"a\\b\"\n\xFF \xCE\xBB \xF0\x9F\x9A\x80");
    char *text = json_of(first, 2, (double[]){-1, 1.5});
    CHECK_CONTAINS(text, "\"y\": [null, 3.5]");
    hybvp_solution *second = open_result(text);
    CHECK(hybvp_solution_status(second) == HYBVP_STALLED);
    CHECK(isnan(second->data[0]) && isnan(second->parameters[0]));
    CU_ASSERT_STRING_EQUAL(second->message, "\"a\\b\"\n\xEF\xBF\xBD \xCE\xBB \xF0\x9F\x9A\x80");
    hybvp_text_free(text);
    hybvp_solution_free(first);
    hybvp_solution_free(second);
}

static void damage_is_named(void)
{
    static const char *const cases[][3] = {
        {"\"format\": 1", "\"format\": 2", "has format 2, and hybvp"},
        {"\"format\": 1", "\"format\": 1.5", "not a hybvp result"},
        {"\"format\": 1", "\"relative\": {}, \"cascade\": {}", "a comparison"},
        {"\"iterations\": 5", "\"iterations\": 5, \"format\": 1", "r.json:2:"},
        {"\"iterations\": 5", "\"iterations\": -5", "'iterations' is negative"},
        {"converged", "fine", "unknown status 'fine'"},
        {"cascade", "other", "unknown method"},
        {"legendre", "fourier", "unknown basis"},
        {"\"variable\": \"x\"", "\"variable\": \"=cmd()\"", "no valid name"},
        {"\"name\": \"z\"", "\"name\": \"p\"", "'p' is repeated"},
        {"\"order\": 2", "\"order\": 13", "states[0] has no order"},
        {"\"order\": 2", "\"order\": 1", "polynomials[0] do not fit"},
        {"\"states\"", "\"other\"", "'states' is missing"},
        {"\"parameters\"", "\"other\"", "'parameters' is missing"},
        {"\"polynomials\"", "\"other\"", "'polynomials' is missing"},
        {"[0, 1, \"inf\"]", "[0]", "fewer than two"},
        {"[0, 1, \"inf\"]", "[0, \"inf\", \"inf\"]", "not increasing"},
        {"[0, 1, \"inf\"]", "[null, 1, \"inf\"]", "not increasing"},
        {"[0, 1, \"inf\"]", "[0, 1.5, \"inf\"]", "polynomials[1] does not fit"},
        {"[0, 1, \"inf\"]", "[0, 1, 5]", "polynomials[2] does not fit"},
        {"\"segment\": 1", "\"segment\": 2", "polynomials[1] does not fit"},
        {"\"from\": 2", "\"from\": 3", "polynomials[2] does not fit"},
        {"\"to\": 4", "\"to\": \"inf\"", "polynomials[2] does not fit"},
        {"[[2], [1]]", "[[], []]", "polynomials[0] do not fit"},
        {"[[2], [1]]", "[[2], [1, 1]]", "polynomials[0] do not fit"},
        {"[[2], [1]]", "[[null], [1]]", "no number"},
        {"\"y\": 20", "\"y\": -20", "'scales' has no positive number for y"},
        {"\"p\": 0.1", "\"p\": \"0.1\"", "'parameters' has no number for p"},
        {"\"right\"", "\"left\"", "'far_field' has no number for y"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char text[EDITED_SIZE];
        edit_text(text, SAVED_RESULT, cases[i][0], cases[i][1]);
        hybvp_solution *solution = NULL;
        hybvp_error error = {0};
        CHECK_STATUS(hybvp_solution_read_text("r.json", text, strlen(text), &solution, &error),
                     HYBVP_BAD_INPUT, &error);
        CHECK_CONTAINS(error.message, cases[i][2]);
        CHECK(!solution);
    }
}

static void a_cut_or_missing_file_is_refused(void)
{
    hybvp_solution *solution = NULL;
    hybvp_error error;
    for (size_t size = 0; size + 2 < sizeof SAVED_RESULT; size++)
        CHECK_STATUS(hybvp_solution_read_text("r.json", SAVED_RESULT, size, &solution, &error),
                     HYBVP_BAD_INPUT, &error);
    CHECK(hybvp_solution_read_file("absent.json", &solution, &error) == HYBVP_IO_ERROR);
    CHECK_CONTAINS(error.message, "absent.json: cannot read the file: No such file");
    CHECK(hybvp_solution_read_file(".", &solution, &error) == HYBVP_IO_ERROR);
}

static void later_keys_and_a_byte_order_mark_are_accepted(void)
{
    hybvp_solution *solution = open_edited_result("{", "\xEF\xBB\xBF{\"later\": [{}], ");
    CU_ASSERT_STRING_EQUAL(hybvp_solution_title(solution), "By hand");
    hybvp_solution_free(solution);
}

HV_TESTS(HV_TEST(numbers_are_short_and_read_back), HV_TEST(csv_has_a_column_per_slot),
         HV_TEST(json_restores_the_solution_whole), HV_TEST(a_failed_iterate_is_still_written),
         HV_TEST(damage_is_named), HV_TEST(a_cut_or_missing_file_is_refused),
         HV_TEST(later_keys_and_a_byte_order_mark_are_accepted));
