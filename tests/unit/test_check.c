/* hybvp_problem_check finds wrong partials, and raises no false alarm. */
#include "tests/unit/spring_plugin.h"

#include <glob.h>

static hybvp_status check_spring(const hybvp_plugin *plugin, spring_fault fault, double damping,
                                 size_t *n_compared, hybvp_error *error)
{
    static spring_fault sound = SOUND;
    hybvp_problem *problem = spring_problem();
    CHECK(hybvp_problem_add_constant_value(problem, NULL, "c", damping, NULL) == HYBVP_OK);
    add_spring(problem, &spring, &sound);
    add_spring(problem, plugin, &fault);
    hybvp_status status = hybvp_problem_check(problem, n_compared, error);
    hybvp_problem_free(problem);
    return status;
}

static void sound_plugins_pass(void)
{
    size_t n_compared = 0;
    hybvp_error error;
    CHECK_STATUS(check_spring(&spring, SOUND, 0, &n_compared, &error), HYBVP_OK, &error);
    CHECK(n_compared == 10);
    /* The guess is zero, at the edge of the square root's domain. */
    CHECK_STATUS(check_spring(&spring, SOUND, 2, NULL, &error), HYBVP_OK, &error);
    hybvp_plugin bare = spring;
    bare.partials = NULL;
    CHECK_STATUS(check_spring(&bare, SOUND, 0, &n_compared, &error), HYBVP_OK, &error);
    CHECK(n_compared == 5);
}

static void faults_that_vanish_at_the_guess_are_named(void)
{
    static const struct {
        spring_fault fault;
        const char *part;
    } cases[] = {{WRONG_FACTOR, "the partial of equation 1 by y is wrong"},
                 {WRONG_BY_LOAD, "the partial of equation 1 by load is wrong"},
                 {UNWRITTEN, "by y' unwritten"},
                 {FATAL, "the spring broke"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        hybvp_error error = {0};
        CHECK_STATUS(check_spring(&spring, cases[i].fault, 0, NULL, &error), HYBVP_BAD_PLUGIN,
                     &error);
        CHECK_CONTAINS(error.message, "segment 2: plugin 'spring'");
        CHECK_CONTAINS(error.message, cases[i].part);
    }
}

/* The spring's partials, with the one by y off by a part in a thousand. */
static int32_t slightly_wrong(const hybvp_batch *batch, double *partials)
{
    int32_t outcome = spring_partials(batch, partials);
    for (size_t i = 0; i < batch->n_points; i++)
        partials[i] *= 1.001;
    return outcome;
}

static void small_faults_are_found_in_any_units(void)
{
    hybvp_plugin faulty = spring;
    faulty.partials = slightly_wrong;
    spring_fault sound = SOUND;
    static const char *const guesses[] = {"0", "1e-12*sin(3*x)", "1e12*sin(3*x)", "1e6 + x"};
    for (size_t i = 0; i < 8; i++) {
        hybvp_problem *problem = spring_problem();
        add_spring(problem, i % 2 ? &faulty : &spring, &sound);
        CHECK(hybvp_problem_set_guess(problem, NULL, "y", guesses[i / 2], NULL) == HYBVP_OK);
        hybvp_error error = {0};
        CHECK_STATUS(hybvp_problem_check(problem, NULL, &error),
                     i % 2 ? HYBVP_BAD_PLUGIN : HYBVP_OK, &error);
        hybvp_problem_free(problem);
    }
}

static void awkward_formulas_raise_no_alarm(void)
{
    static const char *const sides[] = {"(1e10 + y) - 1e10",
                                        "1e30 + y + 1e-30*y'",
                                        "sin(1e4*y)",
                                        "tanh(1e6*y) + abs(y')",
                                        "max(0, y - 100) + sign(y')",
                                        "exp(500*y)",
                                        "1e-300*y",
                                        "sqrt(1 - y) + log(y)",
                                        "1 - cos(1e-6*y)",
                                        "y^2/(1e-20 + y^2)"};
    for (size_t i = 0; i < sizeof sides / sizeof *sides; i++) {
        char text[256];
        (void)snprintf(text, sizeof text,
                       "states: {y: 2}\nconditions: [y(0) = 0, y(1) = 1]\n"
                       "segments: [{from: 0, to: 1, equations: [\"y'' = %s\"]}]",
                       sides[i]);
        hybvp_problem *problem = model_from(text)->problem;
        hybvp_error error = {0};
        CHECK_THAT(hybvp_problem_check(problem, NULL, &error) == HYBVP_OK, "%s: %s", sides[i],
                   error.message);
        hybvp_problem_free(problem);
    }
}

static void every_reference_case_passes(void)
{
    glob_t files;
    REQUIRE(glob(hv_source_path("tests/cases/*/*.yaml"), 0, NULL, &files) == 0);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        hybvp_problem *problem = new_problem();
        hybvp_error error;
        size_t n_compared = 0;
        CHECK_STATUS(hybvp_problem_read_file(problem, files.gl_pathv[i], &error), HYBVP_OK, &error);
        CHECK_STATUS(hybvp_problem_check(problem, &n_compared, &error), HYBVP_OK, &error);
        CHECK(n_compared > 0);
        hybvp_problem_free(problem);
    }
    globfree(&files);
}

/* terms[0] * terms[1] = 1, where the user data is a factor on the second derivative. */
static int32_t hyperbola(const double *terms, double *residual, double *gradient, void *user_data)
{
    *residual = terms[0] * terms[1] - 1;
    if (gradient) {
        gradient[0] = terms[1];
        gradient[1] = *(const double *)user_data * terms[0];
    }
    return HYBVP_DONE;
}

static void gradients_of_conditions_are_checked(void)
{
    hybvp_problem *problem = model_from("states: {y: 1}\nconditions: [y(0) = 0]\n"
                                        "segments: [{from: 0, to: 1, equations: [y' = 1]}]")
                                 ->problem;
    double factor = 1;
    static const char *const terms[] = {"integral(y)", "p"};
    CHECK(hybvp_problem_add_parameter(problem, "p", "0", NULL) == HYBVP_OK);
    CHECK(!hybvp_problem_add_condition_callback(problem, 2, terms, hyperbola, &factor, NULL));
    hybvp_error error = {0};
    CHECK_STATUS(hybvp_problem_check(problem, NULL, &error), HYBVP_OK, &error);
    factor = -1;
    CHECK_STATUS(hybvp_problem_check(problem, NULL, &error), HYBVP_BAD_PLUGIN, &error);
    CHECK_CONTAINS(error.message, "condition 2: its callback's derivative by p is wrong");
    hybvp_problem_free(problem);
}

HV_TESTS(HV_TEST(sound_plugins_pass), HV_TEST(faults_that_vanish_at_the_guess_are_named),
         HV_TEST(small_faults_are_found_in_any_units), HV_TEST(awkward_formulas_raise_no_alarm),
         HV_TEST(every_reference_case_passes), HV_TEST(gradients_of_conditions_are_checked));
