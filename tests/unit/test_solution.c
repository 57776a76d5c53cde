/* Creating, evaluating and comparing solutions. */
#include "core/solution/solution.h"
#include "core/support/nearest.h"
#include "core/support/status.h"
#include "tests/unit/saved_result.h"

#include <float.h>
#include <math.h>

static double slot_at(const hybvp_solution *solution, double x, hybvp_side side, size_t slot)
{
    double values[4] = {NAN, NAN, NAN, NAN};
    hybvp_error error;
    CHECK_STATUS(hybvp_solution_evaluate(solution, x, side, values, &error), HYBVP_OK, &error);
    return values[slot];
}

/* z = the index of the piece, on pieces that are each a segment. */
static hybvp_solution *staircase(size_t n_pieces, const double *breakpoints)
{
    hv_solution_shape shape = {.variable = "x",
                               .n_states = 1,
                               .states = &(hv_state){.name = "z"},
                               .n_segments = n_pieces,
                               .n_pieces = n_pieces,
                               .n_data = n_pieces};
    hybvp_solution *solution = NULL;
    REQUIRE_OK(hv_solution_create(&shape, &solution, NULL), NULL);
    memcpy(solution->breakpoints, breakpoints, (n_pieces + 1) * sizeof *breakpoints);
    solution->scales[0] = 1;
    for (size_t i = 0; i < n_pieces; i++) {
        solution->pieces[i] = (hv_solution_piece){breakpoints[i], breakpoints[i + 1], i, 1, i};
        solution->data[i] = (double)i;
    }
    return solution;
}

static void creation_copies_names_and_refuses_overflow(void)
{
    char name[] = "w";
    hv_state states[] = {{name, 2, 0}, {"m", 1, 3}};
    hv_solution_shape shape = {NULL, "t", 2, states, 1, (const char *[]){"T"}, 1, 1, 9, 2};
    hybvp_solution *solution = NULL;
    REQUIRE_OK(hv_solution_create(&shape, &solution, NULL), NULL);
    name[0] = '?';
    const char *slots[] = {"w", "w'", "w''", "m", "m'"};
    CHECK(hybvp_solution_n_slots(solution) == 5);
    for (size_t slot = 0; slot < 5; slot++)
        CU_ASSERT_STRING_EQUAL(hybvp_solution_slot_name(solution, slot), slots[slot]);
    CU_ASSERT_STRING_EQUAL(hybvp_solution_title(solution), "");
    CU_ASSERT_STRING_EQUAL(hybvp_solution_parameter_name(solution, 0), "T");
    CHECK(!hybvp_solution_slot_name(solution, 5) && !hybvp_solution_state_name(solution, 2));
    CHECK(isnan(hybvp_solution_figure(solution, HYBVP_SECONDS)));
    CHECK(isnan(hybvp_solution_figure(solution, (hybvp_figure)99)));
    size_t block[4];
    solution->blocks[1][3] = 7;
    CHECK(hybvp_solution_matrix_block(solution, 1, block) && block[3] == 7);
    CHECK(!hybvp_solution_matrix_block(solution, 2, block));
    hybvp_solution_free(solution);

    shape.n_data = SIZE_MAX / 4;
    CHECK_STATUS(hv_solution_create(&shape, &solution, NULL), HYBVP_NO_MEMORY, NULL);
}

static void values_match_the_closed_form(void)
{
    static const double cases[][5] = {{0, 0, 0, 2, 1},          {0.5, 0.25, 1, 2, 1},
                                      {1.25, 2.75, 3, 0, -0.5}, {3, 9, 6, 6, 1},
                                      {4, 19, 15, 12, 1},       {6, 49, 15, 0, 1}};
    hybvp_solution *solution = open_result(SAVED_RESULT);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        for (size_t slot = 0; slot < 4; slot++)
            CHECK_NEAR(slot_at(solution, cases[i][0], HYBVP_LEFT, slot), cases[i][slot + 1], 1e-14);
    CHECK(slot_at(solution, INFINITY, HYBVP_LEFT, 0) == INFINITY);
    CHECK(slot_at(solution, INFINITY, HYBVP_LEFT, 1) == 15);
    CHECK(slot_at(solution, INFINITY, HYBVP_RIGHT, 2) == 0);
    hybvp_solution_free(solution);
}

static void the_left_far_field_runs_backwards(void)
{
    char first[EDITED_SIZE];
    char second[EDITED_SIZE];
    edit_text(first, SAVED_RESULT, "[0, 1, ", "[\"-inf\", 1, ");
    edit_text(second, first, "{\"right\"",
              "{\"left\": {\"y\": 1, \"y'\": 2, \"y''\": 4, \"z\": 7}, \"right\"");
    hybvp_solution *solution = open_result(second);
    CHECK(slot_at(solution, -3, HYBVP_LEFT, 0) == 1 - 6 + 18);
    CHECK(slot_at(solution, -INFINITY, HYBVP_LEFT, 1) == -INFINITY);
    CHECK(slot_at(solution, -INFINITY, HYBVP_LEFT, 3) == 7);
    hybvp_solution_free(solution);
}

static void rounding_does_not_move_a_sample_across_a_junction(void)
{
    hybvp_solution *solution = staircase(4, (double[]){-1, 0, 0.3, 0.3 + 1e-12, 1});
    CHECK(slot_at(solution, 0.3, HYBVP_LEFT, 0) == 1);
    CHECK(slot_at(solution, 0.3, HYBVP_RIGHT, 0) == 2);
    CHECK(slot_at(solution, 0.1 + 0.2, HYBVP_LEFT, 0) == 1);
    CHECK(slot_at(solution, nextafter(0.3, 0), HYBVP_RIGHT, 0) == 2);
    CHECK(slot_at(solution, DBL_EPSILON, HYBVP_LEFT, 0) == 0);
    CHECK(slot_at(solution, 1e-14, HYBVP_LEFT, 0) == 1);
    CHECK(slot_at(solution, 0.3 + 5e-13, HYBVP_LEFT, 0) == 2);
    CHECK(slot_at(solution, -1, HYBVP_LEFT, 0) == 0);
    CHECK(slot_at(solution, 1, HYBVP_RIGHT, 0) == 3);
    hybvp_solution_free(solution);
}

static void the_search_finds_every_piece(void)
{
    double breakpoints[38];
    for (size_t i = 0; i < 38; i++)
        breakpoints[i] = (double)(i * i);
    hybvp_solution *solution = staircase(37, breakpoints);
    for (size_t i = 0; i < 37; i++) {
        CHECK(hv_solution_find_piece(solution, breakpoints[i] + 0.5, HYBVP_LEFT) == i);
        CHECK(hv_solution_find_piece(solution, breakpoints[i], HYBVP_RIGHT) == i);
        CHECK(hv_solution_find_piece(solution, breakpoints[i + 1], HYBVP_LEFT) == i);
    }
    hybvp_solution_free(solution);
}

static void an_end_gives_way_by_its_error_only(void)
{
    hybvp_solution *solution = staircase(2, (double[]){1e9, 1e9 + 1, 1e9 + 2});
    double value = 0;
    hybvp_error error;
    CHECK(slot_at(solution, nextafter(1e9 + 2, 2e9), HYBVP_LEFT, 0) == 1);
    solution->figures[HYBVP_TOLERANCE] = 1e-10;
    CHECK_STATUS(hybvp_solution_evaluate(solution, 1e9 + 2.0001, HYBVP_LEFT, &value, &error),
                 HYBVP_BAD_INPUT, &error);
    CHECK_CONTAINS(error.message, "x = 1000000002.0001 is outside the domain [1000000000, ");
    solution->figures[HYBVP_ERROR_ESTIMATE] = 1e-5;
    CHECK(slot_at(solution, 1e9 + 2.0001, HYBVP_LEFT, 0) == 1);
    solution->figures[HYBVP_ERROR_ESTIMATE] = INFINITY;
    const double outside[] = {1e9 - 0.1, NAN, INFINITY, -INFINITY};
    for (size_t i = 0; i < 4; i++)
        CHECK(hybvp_solution_evaluate(solution, outside[i], HYBVP_LEFT, &value, NULL) ==
              HYBVP_BAD_INPUT);
    hybvp_solution_free(solution);
}

static double difference_from_saved(const char *old, const char *new_part)
{
    hybvp_solution *first = open_result(SAVED_RESULT);
    hybvp_solution *second = open_edited_result(old, new_part);
    double difference = -1;
    CHECK_STATUS(hybvp_solution_difference(first, second, &difference, NULL), HYBVP_OK, NULL);
    hybvp_solution_free(first);
    hybvp_solution_free(second);
    return difference;
}

static void differences_are_scaled(void)
{
    CHECK(difference_from_saved("By hand", "Again") == 0);
    CHECK_NEAR(difference_from_saved("[[2, 3]", "[[2.5, 3]"), 0.5 / 20, 1e-16);
    CHECK_NEAR(difference_from_saved("[[2], [1]]", "[[6], [1]]"), 4.0 / 16, 1e-16);
    CHECK_NEAR(difference_from_saved("0.1}", "0.2}"), 0.1 / 0.5, 1e-16);
}

static void a_moved_jump_is_no_difference_but_nan_is(void)
{
    hybvp_solution *first = staircase(2, (double[]){0, 1, 2});
    hybvp_solution *second = staircase(2, (double[]){0, 1 + 1e-9, 2});
    hybvp_solution *other = open_result(SAVED_RESULT);
    double difference = -1;
    CHECK(hybvp_solution_difference(first, second, &difference, NULL) == HYBVP_OK);
    CHECK(difference == 0);
    second->data[0] = NAN;
    CHECK(hybvp_solution_difference(first, second, &difference, NULL) == HYBVP_OK);
    CHECK(isnan(difference));
    CHECK(hybvp_solution_difference(first, other, &difference, NULL) == HYBVP_BAD_INPUT);
    hybvp_solution_free(first);
    hybvp_solution_free(second);
    hybvp_solution_free(other);
}

static void every_status_has_its_own_name(void)
{
    for (int code = HYBVP_OK; code <= HYBVP_TIME_LIMIT; code++) {
        hybvp_status status = HYBVP_OK;
        bool known = hv_status_from_name(hybvp_status_name((hybvp_status)code), &status);
        CHECK(known == (code <= HYBVP_NO_MEMORY || code >= HYBVP_STALLED));
        CHECK(!known || (int)status == code);
    }
    CU_ASSERT_STRING_EQUAL(hybvp_status_name(HYBVP_OK), "converged");
    CU_ASSERT_STRING_EQUAL(hybvp_status_name((hybvp_status)1000), "unknown");
}

static const char *nearest_to(const char *word)
{
    static const char *const names[] = {"constants", "conditions", "to", "k"};
    hv_nearest nearest = {.word = word};
    for (size_t i = 0; i < 4; i++)
        hv_nearest_offer(&nearest, names[i]);
    return nearest.best ? nearest.best : "";
}

static void only_close_names_are_suggested(void)
{
    CU_ASSERT_STRING_EQUAL(nearest_to("CONDITON"), "conditions");
    CU_ASSERT_STRING_EQUAL(nearest_to("ot"), "to");
    CU_ASSERT_STRING_EQUAL(nearest_to("kk"), "k");
    CU_ASSERT_STRING_EQUAL(nearest_to("q"), "");
    CU_ASSERT_STRING_EQUAL(nearest_to("boundary"), "");
}

HV_TESTS(HV_TEST(creation_copies_names_and_refuses_overflow), HV_TEST(values_match_the_closed_form),
         HV_TEST(the_left_far_field_runs_backwards),
         HV_TEST(rounding_does_not_move_a_sample_across_a_junction),
         HV_TEST(the_search_finds_every_piece), HV_TEST(an_end_gives_way_by_its_error_only),
         HV_TEST(differences_are_scaled), HV_TEST(a_moved_jump_is_no_difference_but_nan_is),
         HV_TEST(every_status_has_its_own_name), HV_TEST(only_close_names_are_suggested));
