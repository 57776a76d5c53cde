/* A plugin in the test program, y'' + k y + load y^2 + c sqrt(y') = 0, with faults to order. */
#ifndef HV_TEST_SPRING_PLUGIN_H
#define HV_TEST_SPRING_PLUGIN_H

#include "tests/unit/problem_text.h"

#include <math.h>
#include <stdio.h>

typedef enum spring_fault {
    SOUND,
    UNWRITTEN,
    ACCUMULATES,
    GIVES_NAN,
    OUTSIDE,
    FATAL,
    UNKNOWN_CODE,
    WRONG_FACTOR, /* in a term that vanishes at y = 0 */
    WRONG_BY_LOAD
} spring_fault;

static inline int32_t spring_residual(const hybvp_batch *batch, double *residual)
{
    spring_fault fault = *(const spring_fault *)batch->instance;
    const double *y = hybvp_slot(batch, 0);
    double k = batch->constants[0];
    double c = batch->constants[1];
    for (size_t i = 0; i < batch->n_points; i++) {
        double value = hybvp_slot(batch, 2)[i] + k * y[i] + batch->parameters[0] * y[i] * y[i] +
                       (c != 0 ? c * sqrt(hybvp_slot(batch, 1)[i]) : 0);
        residual[i] = fault == ACCUMULATES ? residual[i] - value : value;
    }
    if (fault == GIVES_NAN)
        residual[batch->n_points - 1] = NAN;
    if (fault == FATAL)
        (void)snprintf(batch->message, batch->message_size, "the spring broke");
    if (fault == OUTSIDE || fault == FATAL)
        return fault == FATAL ? HYBVP_FATAL : HYBVP_OUTSIDE_DOMAIN;
    return fault == UNKNOWN_CODE ? -1 : HYBVP_DONE;
}

static inline int32_t spring_partials(const hybvp_batch *batch, double *partials)
{
    spring_fault fault = *(const spring_fault *)batch->instance;
    const double *y = hybvp_slot(batch, 0);
    double c = batch->constants[1];
    for (size_t i = 0; i < batch->n_points; i++) {
        hybvp_partial(batch, partials, 0, 0)[i] =
            batch->constants[0] + (fault == WRONG_FACTOR ? 1 : 2) * batch->parameters[0] * y[i];
        if (fault != UNWRITTEN)
            hybvp_partial(batch, partials, 0, 1)[i] =
                c != 0 ? c / (2 * sqrt(hybvp_slot(batch, 1)[i])) : 0;
        hybvp_partial(batch, partials, 0, 2)[i] = 1;
        hybvp_partial(batch, partials, 0, 3)[i] = fault == WRONG_BY_LOAD ? 0 : y[i] * y[i];
    }
    return HYBVP_DONE;
}

static const hybvp_plugin_state spring_states[] = {{"u", 2}};
static const hybvp_plugin_constant spring_constants[] = {{"stiffness", NAN, NULL}, {"c", 0, NULL}};
static const char *const spring_parameters[] = {"load"};
static const hybvp_plugin spring = {HYBVP_PLUGIN_HEADER,
                                    .name = "spring",
                                    .n_states = 1,
                                    .states = spring_states,
                                    .n_constants = 2,
                                    .constants = spring_constants,
                                    .n_parameters = 1,
                                    .parameters = spring_parameters,
                                    .residual = spring_residual,
                                    .partials = spring_partials};

/* Add the segment [index, index + 1]. */
static inline hybvp_segment *add_spring(hybvp_problem *problem, const hybvp_plugin *plugin,
                                        void *user_data)
{
    hybvp_segment *segment = NULL;
    double from = (double)hybvp_problem_n_segments(problem);
    REQUIRE(hybvp_problem_add_segment_between(problem, from, from + 1, &segment, NULL) == HYBVP_OK);
    CHECK(hybvp_segment_set_callbacks(segment, plugin, user_data, NULL) == HYBVP_OK);
    return segment;
}

/* With no segment yet. The plugin's parameter is the second of two. */
static inline hybvp_problem *spring_problem(void)
{
    hybvp_problem *problem = new_problem();
    unsigned failures = hybvp_problem_add_state(problem, "y", 2, NULL);
    failures |= hybvp_problem_add_constant_value(problem, NULL, "stiffness", 3, NULL);
    failures |= hybvp_problem_add_parameter(problem, "other", "1", NULL);
    failures |= hybvp_problem_add_parameter(problem, "load", "5", NULL);
    static const char *const conditions[] = {"y(0) = 0", "y(1) = 0", "other = 1", "load = 5"};
    for (size_t i = 0; i < 4; i++)
        failures |= hybvp_problem_add_condition(problem, conditions[i], NULL);
    CHECK(!failures);
    return problem;
}

#endif
