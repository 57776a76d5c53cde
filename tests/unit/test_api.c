/* The library as a C program sees it: the public header and the shared object, nothing else. */
#include "tests/support/harness.h"

#include <gsl/gsl_errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define OK(call) REQUIRE_OK(call, &error)

/* A segment of y'' = a y'^2, and a record of how the library used it. */
typedef struct drag {
    double a;
    int created, destroyed, partial_calls;
    bool broken;
} drag;

static hybvp_error error;
static hybvp_problem *problem;
static hybvp_solution *solution;
static drag drags[2];

static int32_t drag_residual(const hybvp_batch *batch, double *out)
{
    const drag *self = batch->instance;
    if (self->broken) {
        snprintf(batch->message, batch->message_size, "the table has run out");
        return HYBVP_FATAL;
    }
    const double *dy = hybvp_slot(batch, 1), *ddy = hybvp_slot(batch, 2);
    for (size_t i = 0; i < batch->n_points; i++)
        out[i] = ddy[i] - self->a * dy[i] * dy[i];
    return HYBVP_DONE;
}

static int32_t drag_partials(const hybvp_batch *batch, double *out)
{
    drag *self = batch->instance;
    self->partial_calls++;
    for (size_t i = 0; i < batch->n_points; i++) {
        hybvp_partial(batch, out, 0, 0)[i] = 0;
        hybvp_partial(batch, out, 0, 1)[i] = -2 * self->a * hybvp_slot(batch, 1)[i];
        hybvp_partial(batch, out, 0, 2)[i] = 1;
    }
    return HYBVP_DONE;
}

static int32_t drag_create(const hybvp_plugin_setup *setup, void **instance)
{
    drag *self = setup->user_data;
    self->a = setup->constants[0].value;
    self->created++;
    *instance = self;
    return HYBVP_DONE;
}

static void drag_destroy(void *instance)
{
    ((drag *)instance)->destroyed++;
}

static const hybvp_plugin_state states[] = {{"y", 2}};
static const hybvp_plugin_constant constants[] = {{"a", 1, NULL}};
#define DRAG                                                                                       \
    HYBVP_PLUGIN_HEADER, .name = "drag", .n_states = 1, .states = states, .residual = drag_residual
static const hybvp_plugin differenced = {DRAG};
static const hybvp_plugin analytic = {DRAG, .partials = drag_partials};
static const hybvp_plugin stateful = {DRAG, .n_constants = 1, .constants = constants,
                                      .create = drag_create, .destroy = drag_destroy};

static void release(void)
{
    hybvp_solution_free(solution);
    hybvp_problem_free(problem);
    solution = NULL;
    problem = NULL;
}

static void begin(void)
{
    release();
    OK(hybvp_problem_create(&problem, &error));
    OK(hybvp_problem_add_state(problem, "y", 2, &error));
}

static hybvp_status solve(void)
{
    hybvp_solution_free(solution);
    return hybvp_solve(problem, &solution, &error);
}

static double slot_at(size_t slot, double x, hybvp_side side)
{
    double slots[3];
    OK(hybvp_solution_evaluate(solution, x, side, slots, &error));
    return slots[slot];
}

/* a = 1 on [0, 1] and 10 on [1, 3], with the conditions left to the caller. */
static void begin_drag(const hybvp_plugin *descriptor, hybvp_segment *segments[2])
{
    begin();
    drags[0] = (drag){.a = 1};
    drags[1] = (drag){.a = 10};
    OK(hybvp_problem_add_segment_between(problem, 0, 1, &segments[0], &error));
    OK(hybvp_problem_add_segment(problem, NULL, "3", &segments[1], &error));
    for (size_t i = 0; i < 2; i++)
        OK(hybvp_segment_set_callbacks(segments[i], descriptor, &drags[i], &error));
    OK(hybvp_problem_add_condition(problem, "y(0) = 2", &error));
}

static void pose_drag(const hybvp_plugin *descriptor)
{
    hybvp_segment *segments[2];
    begin_drag(descriptor, segments);
    OK(hybvp_problem_add_condition(problem, "y(3) = 2 - log(11264)/10", &error));
}

static void check_drag(void)
{
    CHECK_NEAR(slot_at(0, 0.3, HYBVP_LEFT), 2 - log(1.3), 2e-10);
    CHECK_NEAR(slot_at(1, 2, HYBVP_LEFT), -1 / 12.0, 1e-10);
    CHECK_NEAR(slot_at(2, 1, HYBVP_LEFT), 0.25, 1e-7);
    CHECK_NEAR(slot_at(2, 1, HYBVP_RIGHT), 2.5, 1e-7);
}

static void pose_formula(const char *equation, const char *to, const char *left, const char *right)
{
    hybvp_segment *segment;
    begin();
    OK(hybvp_problem_add_segment(problem, "0", to, &segment, &error));
    OK(hybvp_segment_add_equation(segment, equation, &error));
    OK(hybvp_problem_add_condition(problem, left, &error));
    OK(hybvp_problem_add_condition(problem, right, &error));
}

static void callbacks_with_and_without_partials(void)
{
    const char *methods[] = {"relative", "cascade"};
    for (size_t i = 0; i < 4; i++) {
        bool has_partials = i >= 2;
        pose_drag(has_partials ? &analytic : &differenced);
        OK(hybvp_problem_set_option(problem, "method", methods[i % 2], &error));
        OK(solve());
        check_drag();
        CHECK((drags[1].partial_calls > 0) == has_partials);
        CHECK_CONTAINS(hybvp_solution_method(solution), methods[i % 2]);
    }
    release();
}

static void each_segment_has_an_instance_that_follows_its_constants(void)
{
    hybvp_segment *segments[2];
    begin_drag(&stateful, segments);
    OK(hybvp_problem_add_condition(problem, "y'(0) = -1", &error));
    OK(hybvp_problem_add_constant_value(problem, NULL, "late", 3, &error));
    OK(hybvp_problem_add_constant(problem, segments[1], "a", "2*late", &error));
    OK(solve());
    /* -1 / y' grows at the rate a. */
    CHECK_NEAR(slot_at(1, 3, HYBVP_LEFT), -1 / 14.0, 1e-10);
    CHECK(drags[0].created == 1 && drags[1].created == 1);

    OK(hybvp_problem_set_constant_value(problem, "late", 5, &error));
    OK(solve());
    check_drag();
    CHECK(drags[1].created == 2 && drags[1].destroyed == 1);
    release();
    CHECK(drags[0].destroyed == drags[0].created && drags[1].destroyed == 2);
}

/* y'(0) y'(3) = the number that user_data points to */
static int32_t product_of_slopes(const double *terms, double *residual, double *gradient,
                                 void *user_data)
{
    *residual = terms[0] * terms[1] - *(const double *)user_data;
    if (gradient) {
        gradient[0] = terms[1];
        gradient[1] = terms[0];
    }
    return HYBVP_DONE;
}

static double falling(double x, void *user_data)
{
    return 2 - *(const double *)user_data * log1p(x);
}

static void condition_as_a_callback(void)
{
    hybvp_segment *segments[2];
    const char *terms[] = {"y'(0)", "y'(3)"};
    double product = 1 / 22.0, steepness = 0.7;
    begin_drag(&analytic, segments);
    OK(hybvp_problem_add_condition_callback(problem, 2, terms, product_of_slopes, &product,
                                            &error));
    OK(hybvp_problem_set_guess_callback(problem, NULL, "y", falling, &steepness, &error));
    OK(solve());
    check_drag();
    release();
}

static double arch(double x, void *user_data)
{
    return *(const double *)user_data * sin(M_PI * x);
}

/* Bratu has y(1/2) = 2 log cosh(theta/4) for both roots of theta = sqrt(2) cosh(theta/4). */
static void a_guess_picks_the_branch(void)
{
    double height = 4;
    pose_formula("y'' + exp(y) = 0", "1", "y(0) = 0", "y(1) = 0");
    OK(solve());
    CHECK_NEAR(slot_at(0, 0.5, HYBVP_LEFT), 2 * log(cosh(1.517164599050754 / 4)), 1e-10);
    OK(hybvp_problem_set_guess_callback(problem, NULL, "y", arch, &height, &error));
    OK(solve());
    double upper = 2 * log(cosh(10.938702772122107 / 4));
    CHECK_NEAR(slot_at(0, 0.5, HYBVP_LEFT), upper, 1e-9);

    hybvp_solution *earlier = solution;
    solution = NULL;
    pose_formula("y'' + exp(y) = 0", "1", "y(0) = 0", "y(1) = 0");
    hybvp_status status = hybvp_solve_from(problem, earlier, &solution, &error);
    hybvp_solution_free(earlier);
    OK(status);
    CHECK_NEAR(slot_at(0, 0.5, HYBVP_LEFT), upper, 1e-9);
    release();
}

static void formulas_and_plugins_mix_across_a_free_junction(void)
{
    hybvp_segment *first, *second;
    begin();
    OK(hybvp_problem_add_parameter(problem, "turn", "1.2", &error));
    OK(hybvp_problem_add_segment(problem, "0", "turn", &first, &error));
    OK(hybvp_problem_add_segment(problem, NULL, "3", &second, &error));
    OK(hybvp_problem_add_definition(problem, first, "force", "y'^2", &error));
    OK(hybvp_segment_add_equation(first, "y'' = force", &error));
    OK(hybvp_segment_set_plugin(second, "quadratic_drag", &error));
    OK(hybvp_problem_add_constant_value(problem, second, "a", 10, &error));
    const char *conditions[] = {"y(0) = 2", "y'(0) = -1", "y'(turn) = -1/2"};
    for (size_t i = 0; i < 3; i++)
        OK(hybvp_problem_add_condition(problem, conditions[i], &error));
    OK(solve());

    hybvp_problem_free(problem);
    problem = NULL;
    CHECK_CONTAINS(hybvp_solution_parameter_name(solution, 0), "turn");
    CHECK_NEAR(hybvp_solution_parameters(solution)[0], 1, 1e-10);
    CHECK_NEAR(hybvp_solution_breakpoints(solution)[1], 1, 1e-10);
    CHECK_NEAR(slot_at(0, 3, HYBVP_LEFT), 2 - log(11264) / 10, 2e-10);
    release();
}

static void a_saved_solution_evaluates_to_the_same_bits(void)
{
    pose_drag(&analytic);
    OK(solve());
    double before = slot_at(1, 1.7, HYBVP_LEFT);
    char *text;
    OK(hybvp_solution_to_json(solution, 0, NULL, &text, &error));
    release();
    hybvp_status status = hybvp_solution_read_text("saved", text, strlen(text), &solution, &error);
    hybvp_text_free(text);
    OK(status);
    CHECK(slot_at(1, 1.7, HYBVP_LEFT) == before);
    release();
}

typedef struct watcher {
    size_t calls, cancel_at, steps, meshes;
} watcher;

static int watch(const hybvp_progress *progress, void *user_data)
{
    watcher *self = user_data;
    CHECK(progress->struct_size == sizeof *progress && progress->note);
    self->steps += progress->event == HYBVP_EVENT_ITERATION;
    self->meshes += progress->event == HYBVP_EVENT_MESH;
    return ++self->calls == self->cancel_at;
}

static void progress_is_reported_and_can_cancel(void)
{
    watcher whole = {0};
    pose_drag(&analytic);
    hybvp_problem_set_progress(problem, watch, &whole);
    OK(solve());
    CHECK(whole.steps > 1 && whole.meshes > 0);

    for (size_t call = 1; call < whole.calls; call++) {
        watcher impatient = {.cancel_at = call};
        hybvp_problem_set_progress(problem, watch, &impatient);
        CHECK_STATUS(solve(), HYBVP_CANCELLED, &error);
        CHECK_THAT(impatient.calls == call, "%zu calls after a cancel at %zu", impatient.calls,
                   call);
        REQUIRE(solution != NULL);
        CHECK(hybvp_solution_status(solution) == HYBVP_CANCELLED);
        CHECK(isfinite(slot_at(0, 2, HYBVP_LEFT)));
    }

    hybvp_problem_set_progress(problem, NULL, NULL);
    OK(solve());
    check_drag();
    release();
}

static void a_failing_callback_is_named(void)
{
    pose_drag(&analytic);
    drags[1].broken = true;
    CHECK_STATUS(solve(), HYBVP_PLUGIN_FAILED, &error);
    CHECK_CONTAINS(error.message, "drag");
    CHECK_CONTAINS(error.message, "segment 2");
    CHECK_CONTAINS(error.message, "the table has run out");
    release();
}

static void refuse_bad_input(const char *kernels)
{
    pose_formula("y'' = 0", "1", "y'(0) = 0", "y'(1) = 0");
    OK(hybvp_problem_set_option(problem, "kernels", kernels, &error));
    CHECK_STATUS(solve(), HYBVP_SINGULAR, &error);
    OK(hybvp_problem_set_option(problem, "method", "cascade", &error));
    CHECK_STATUS(solve(), HYBVP_SINGULAR, &error);

    pose_formula("y'' = sqrt(-1 - y^2)", "1", "y(0) = 0", "y(1) = 0");
    OK(hybvp_problem_set_option(problem, "kernels", kernels, &error));
    CHECK_STATUS(solve(), HYBVP_NOT_FINITE, &error);

    pose_formula("y'' = y", "1", "y(0) = 0", "y(1) = 1");
    OK(hybvp_problem_set_option(problem, "kernels", kernels, &error));
    OK(hybvp_problem_set_option_value(problem, "terms", 12, &error));
    OK(hybvp_problem_set_option_value(problem, "points", 3, &error));
    CHECK_STATUS(solve(), HYBVP_BAD_INPUT, &error);
    CHECK(solution == NULL);
}

/* GSL's default handler aborts, so any call that the library gets wrong ends this program. */
static void bad_input_never_reaches_gsl(void)
{
    gsl_set_error_handler(NULL);
    refuse_bad_input("auto");
    refuse_bad_input("gsl");

    begin();
    CHECK_STATUS(hybvp_solve(problem, &solution, NULL), HYBVP_BAD_INPUT, NULL);
    CHECK_STATUS(hybvp_problem_set_option(problem, "method", "shoot", &error), HYBVP_BAD_INPUT,
                 &error);
    CHECK_STATUS(hybvp_problem_set_option_value(problem, "tolerance", NAN, &error), HYBVP_BAD_INPUT,
                 &error);

    pose_formula("y'' = y", "0", "y(0) = 0", "y'(0) = 1");
    CHECK_STATUS(solve(), HYBVP_BAD_INPUT, &error);

    pose_formula("y'' = y", "1", "y(0) = 0", "y(1) = 1");
    OK(solve());
    double slots[3];
    CHECK_STATUS(hybvp_solution_evaluate(solution, 2, HYBVP_LEFT, slots, &error), HYBVP_BAD_INPUT,
                 &error);
    CHECK_STATUS(hybvp_solution_evaluate(solution, NAN, HYBVP_LEFT, slots, &error), HYBVP_BAD_INPUT,
                 &error);
    OK(hybvp_problem_add_condition(problem, "y'(1) = 1", &error));
    CHECK_STATUS(solve(), HYBVP_BAD_INPUT, &error);
    release();
    CHECK(gsl_set_error_handler_off() == NULL);
}

HV_TESTS(HV_TEST(callbacks_with_and_without_partials),
         HV_TEST(each_segment_has_an_instance_that_follows_its_constants),
         HV_TEST(condition_as_a_callback), HV_TEST(a_guess_picks_the_branch),
         HV_TEST(formulas_and_plugins_mix_across_a_free_junction),
         HV_TEST(a_saved_solution_evaluates_to_the_same_bits),
         HV_TEST(progress_is_reported_and_can_cancel), HV_TEST(a_failing_callback_is_named),
         HV_TEST(bad_input_never_reaches_gsl));
