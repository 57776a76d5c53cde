/* What a plugin is given, and what is made of its answers. */
#include "tests/unit/spring_plugin.h"

#include <stdlib.h>

static const double X[] = {0.25, 0.5, 0.75};
static const double Y[] = {1, 2, -3, 4, 9, 1, 0, 0, 0};
static const double TYPICAL[] = {1, 1, 1, 1, 1};
static spring_fault sound = SOUND;

static hybvp_status evaluate(hybvp_problem *problem, size_t segment, const double *y,
                             double residual[3], double partials[15], hybvp_error *error)
{
    const hv_model *model = model_of(problem);
    double *scratch = calloc(hv_model_scratch_size(model, 3) + 1, sizeof *scratch);
    REQUIRE(scratch);
    hv_points points = {segment, 3, X, y, model->parameter_starts};
    hybvp_status status = hv_model_residual(model, &points, residual, error);
    if (status == HYBVP_OK)
        status = hv_model_partials(model, &points, TYPICAL, scratch, partials, error);
    free(scratch);
    return status;
}

static void constants_and_parameters_are_matched_by_name(void)
{
    hybvp_problem *problem = spring_problem();
    add_spring(problem, &spring, &sound);
    hybvp_segment *second = add_spring(problem, &spring, &sound);
    CHECK(hybvp_problem_add_constant(problem, second, "half", "5", NULL) == HYBVP_OK);
    CHECK(hybvp_problem_add_constant(problem, second, "c", "2*half", NULL) == HYBVP_OK);
    CHECK(hybvp_problem_add_constant(problem, second, "stiffness", "7", NULL) == HYBVP_OK);
    double residual[3] = {0};
    double partials[15] = {0};
    CHECK(evaluate(problem, 1, Y, residual, partials, NULL) == HYBVP_OK &&
          residual[1] == 14 + 20 + 30);
    CHECK(evaluate(problem, 0, Y, residual, partials, NULL) == HYBVP_OK && residual[1] == 6 + 20);
    const double expected[] = {13, 23, -27, 0, 0, 0, 1, 1, 1, 0, 0, 0, 1, 4, 9};
    for (size_t i = 0; i < 15; i++)
        CHECK_NEAR(partials[i], expected[i], 0);
    hybvp_problem_free(problem);
}

static void a_parameter_may_be_a_constant(void)
{
    hybvp_problem *problem = new_problem();
    hybvp_segment *segment = add_spring(problem, &spring, &sound);
    CHECK(hybvp_problem_add_state(problem, "y", 2, NULL) == HYBVP_OK);
    CHECK(hybvp_problem_add_condition(problem, "y(0) = 0", NULL) == HYBVP_OK);
    CHECK(hybvp_problem_add_condition(problem, "y(1) = 0", NULL) == HYBVP_OK);
    hybvp_error error;
    CHECK(hybvp_problem_prepare(problem, &error) == HYBVP_BAD_INPUT);
    CHECK_CONTAINS(error.message, "plugin 'spring' needs 'stiffness'");
    CHECK(hybvp_problem_add_constant_value(problem, segment, "stiffness", 1, NULL) == HYBVP_OK);
    CHECK(hybvp_problem_prepare(problem, &error) == HYBVP_BAD_INPUT);
    CHECK_CONTAINS(error.message, "needs 'load'");
    CHECK(hybvp_problem_add_constant_value(problem, NULL, "load", 10, NULL) == HYBVP_OK);
    double residual[3] = {0};
    double partials[15] = {0};
    CHECK(evaluate(problem, 0, Y, residual, partials, NULL) == HYBVP_OK && residual[1] == 42);
    CHECK(partials[8] == 1 && partials[9] == 0);

    CHECK(hybvp_problem_add_constant_value(problem, segment, "C", 1, NULL) == HYBVP_OK);
    CHECK(hybvp_problem_prepare(problem, &error) == HYBVP_BAD_INPUT);
    CHECK_CONTAINS(error.message, "segment 1: unknown constant 'C' (did you mean 'c'?)");
    CHECK(hybvp_problem_add_parameter(problem, "c", "1", NULL) == HYBVP_OK);
    CHECK(hybvp_problem_prepare(problem, &error) == HYBVP_BAD_INPUT);
    CHECK_CONTAINS(error.message, "takes 'c' as a constant, but the problem makes it a parameter");
    hybvp_problem_free(problem);
}

static void missing_partials_are_differenced(void)
{
    hybvp_plugin bare = spring;
    bare.partials = NULL;
    hybvp_problem *problem = spring_problem();
    CHECK(hybvp_problem_add_constant_value(problem, NULL, "c", 2, NULL) == HYBVP_OK);
    add_spring(problem, &spring, &sound);
    add_spring(problem, &bare, &sound);
    double residual[3];
    double exact[15] = {0};
    double differenced[15] = {0};
    CHECK(evaluate(problem, 0, Y, residual, exact, NULL) == HYBVP_OK);
    CHECK(evaluate(problem, 1, Y, residual, differenced, NULL) == HYBVP_OK);
    for (size_t i = 0; i < 15; i++)
        CHECK_NEAR(differenced[i], exact[i], 1e-8);
    /* At the edge of the square root's domain, only one side has values. */
    const double at_edge[] = {1, 2, -3, 0, 9, 1, 0, 0, 0};
    CHECK(evaluate(problem, 1, at_edge, residual, differenced, NULL) == HYBVP_OK);
    CHECK_NEAR(differenced[4], exact[4], 1e-5);
    hybvp_problem_free(problem);
}

static void faulty_answers_are_reported(void)
{
    static struct {
        spring_fault fault;
        hybvp_status status;
        const char *part;
    } cases[] = {{UNWRITTEN, HYBVP_PLUGIN_FAILED,
                  "left the partial of equation 1 by y' unwritten at x = 0.25"},
                 {ACCUMULATES, HYBVP_PLUGIN_FAILED, "left the residual of equation 1 unwritten"},
                 {GIVES_NAN, HYBVP_NOT_FINITE, "the residual of equation 1 is NaN at x = 0.75"},
                 {OUTSIDE, HYBVP_NOT_FINITE, "outside its domain"},
                 {FATAL, HYBVP_PLUGIN_FAILED, "the spring broke"},
                 {UNKNOWN_CODE, HYBVP_PLUGIN_FAILED, "unknown code -1"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        hybvp_problem *problem = spring_problem();
        add_spring(problem, &spring, &sound);
        add_spring(problem, &spring, &cases[i].fault);
        double residual[3];
        double partials[15];
        hybvp_error error = {0};
        CHECK_STATUS(evaluate(problem, 1, Y, residual, partials, &error), cases[i].status, &error);
        CHECK_CONTAINS(error.message, "segment 2: plugin 'spring'");
        CHECK_CONTAINS(error.message, cases[i].part);
        hybvp_problem_free(problem);
    }
}

static void a_formula_without_a_value_is_placed(void)
{
    const hv_model *model =
        model_from("states: {y: 0}\nsegments: [{from: 0, to: 1, equations: [log(y) = 0]}]");
    double residual[3];
    hybvp_error error;
    CHECK(hv_model_residual(model, &(hv_points){0, 3, X, Y, NULL}, residual, &error) ==
          HYBVP_NOT_FINITE);
    CHECK_CONTAINS(error.message,
                   "p.yaml:2:41: segment 1: the residual of equation 1 is NaN at x = 0.75");
    hybvp_problem_free(model->problem);
}

static void check_descriptor_refused(const hybvp_plugin *plugin, const char *part)
{
    hybvp_problem *problem = spring_problem();
    add_spring(problem, plugin, &sound);
    hybvp_error error = {0};
    CHECK_STATUS(hybvp_problem_prepare(problem, &error), HYBVP_BAD_PLUGIN, &error);
    CHECK_CONTAINS(error.message, part);
    hybvp_problem_free(problem);
}

static void unsound_descriptors_are_refused(void)
{
    hybvp_plugin faulty[7] = {spring, spring, spring, spring, spring, spring, spring};
    faulty[0].struct_size = 16;
    faulty[1].residual = NULL;
    faulty[2].constants = NULL;
    faulty[3].n_constants = 0;
    faulty[4].destroy = free;
    faulty[5].parameters = (const char *const[]){"c"};
    faulty[6].states = (const hybvp_plugin_state[]){{"u", 1}};
    static const char *const parts[] = {"too short",
                                        "no `residual`",
                                        "does not list",
                                        "counts none",
                                        "or neither",
                                        "repeats the name 'c'",
                                        "'u' has order 1, but the problem's 'y' has order 2"};
    for (size_t i = 0; i < 7; i++)
        check_descriptor_refused(&faulty[i], parts[i]);
}

typedef struct ledger {
    int created, alive;
} ledger;

static int32_t create_counted(const hybvp_plugin_setup *setup, void **instance)
{
    ledger *counts = setup->user_data;
    if (setup->constants[0].value < 0) {
        (void)snprintf(setup->message, setup->message_size, "%s < 0", setup->constants[0].name);
        return HYBVP_FATAL;
    }
    counts->created++;
    counts->alive++;
    *instance = counts;
    return HYBVP_DONE;
}

static void destroy_counted(void *instance)
{
    ((ledger *)instance)->alive--;
}

static void check_instances(uint64_t flags, int at_first, int after_a_change)
{
    hybvp_plugin counted = spring;
    counted.create = create_counted;
    counted.destroy = destroy_counted;
    counted.flags = flags;
    ledger counts = {0, 0};
    hybvp_problem *problem = spring_problem();
    add_spring(problem, &counted, &counts);
    add_spring(problem, &counted, &counts);
    hybvp_segment *own = add_spring(problem, &counted, &counts);
    CHECK(hybvp_problem_add_constant_value(problem, own, "stiffness", 1, NULL) == HYBVP_OK);
    CHECK(hybvp_problem_prepare(problem, NULL) == HYBVP_OK && counts.created == at_first);
    CHECK(hybvp_problem_set_constant_value(problem, "stiffness", 4, NULL) == HYBVP_OK);
    CHECK(hybvp_problem_prepare(problem, NULL) == HYBVP_OK && counts.created == after_a_change);
    CHECK(counts.alive == at_first);
    if (!flags) {
        hybvp_error error;
        CHECK(hybvp_problem_set_constant_value(problem, "stiffness", -1, NULL) == HYBVP_OK);
        CHECK(hybvp_problem_prepare(problem, &error) == HYBVP_BAD_PLUGIN);
        CHECK_CONTAINS(error.message, "plugin 'spring' failed in `create`: stiffness < 0");
    }
    hybvp_problem_free(problem);
    CHECK(counts.alive == 0);
}

static void instances_follow_their_constants(void)
{
    check_instances(0, 3, 5);
    check_instances(HYBVP_SHARED_INSTANCE, 2, 2);
}

static int32_t product_of_terms(const double *terms, double *residual, double *gradient,
                                void *user_data)
{
    *residual = terms[0] * terms[1];
    if (gradient) {
        gradient[0] = terms[1];
        if (!user_data)
            gradient[1] = terms[0];
    }
    return HYBVP_DONE;
}

static void conditions_as_code_use_the_chain_rule(void)
{
    hybvp_problem *problem = spring_problem();
    add_spring(problem, &spring, &sound);
    static const char *const terms[] = {"y(0.5) - y'(1)", "load*y(0.5)"};
    CHECK(!hybvp_problem_add_parameter(problem, "p", "0", NULL));
    CHECK(!hybvp_problem_add_parameter(problem, "q", "0", NULL));
    CHECK(!hybvp_problem_add_condition_callback(problem, 2, terms, product_of_terms, NULL, NULL));
    CHECK(!hybvp_problem_add_condition_callback(problem, 2, terms, product_of_terms, &sound, NULL));
    const hv_model *model = model_of(problem);
    const double probes[] = {3, 1};
    double residual = 0;
    double gradient[6] = {0};
    CHECK(
        !hv_model_condition(model, 4, probes, model->parameter_starts, &residual, gradient, NULL));
    CHECK(residual == 30 && gradient[0] == 25 && gradient[1] == -15 && gradient[2] == 0 &&
          gradient[3] == 6);
    hybvp_error error;
    CHECK(hv_model_condition(model, 5, probes, model->parameter_starts, &residual, gradient,
                             &error) == HYBVP_PLUGIN_FAILED);
    CHECK_CONTAINS(error.message, "condition 6: its callback left part of the gradient unwritten");
    hybvp_problem_free(problem);
}

HV_TESTS(HV_TEST(constants_and_parameters_are_matched_by_name),
         HV_TEST(a_parameter_may_be_a_constant), HV_TEST(missing_partials_are_differenced),
         HV_TEST(faulty_answers_are_reported), HV_TEST(a_formula_without_a_value_is_placed),
         HV_TEST(unsound_descriptors_are_refused), HV_TEST(instances_follow_their_constants),
         HV_TEST(conditions_as_code_use_the_chain_rule));
