/* Problems from the text of a file, for tests of what a problem makes of it. */
#ifndef HV_TEST_PROBLEM_TEXT_H
#define HV_TEST_PROBLEM_TEXT_H

#include "core/problem/model.h"
#include "tests/support/harness.h"

#include <string.h>

static inline hybvp_problem *new_problem(void)
{
    hybvp_problem *problem = NULL;
    hybvp_error error;
    REQUIRE_OK(hybvp_problem_create(&problem, &error), &error);
    return problem;
}

static inline hybvp_status read_and_prepare(hybvp_problem *problem, const char *name,
                                            const char *text, hybvp_error *error)
{
    hybvp_status status = hybvp_problem_read_text(problem, name, text, strlen(text), error);
    return status == HYBVP_OK ? hybvp_problem_prepare(problem, error) : status;
}

static inline const hv_model *model_of(hybvp_problem *problem)
{
    const hv_model *model = NULL;
    hybvp_error error;
    REQUIRE_OK(hv_problem_model(problem, &model, &error), &error);
    return model;
}

/* The caller frees model->problem. */
static inline const hv_model *model_from(const char *text)
{
    hybvp_problem *problem = new_problem();
    hybvp_error error;
    REQUIRE_OK(read_and_prepare(problem, "p.yaml", text, &error), &error);
    return model_of(problem);
}

/* Check that a text is refused, with a message that holds `part`. */
static inline hybvp_error refusal_of(const char *text, hybvp_status status, const char *part)
{
    hybvp_problem *problem = new_problem();
    hybvp_error error = {0};
    CHECK_THAT(read_and_prepare(problem, "p.yaml", text, &error) == status,
               "status %d (%s) where '%s' was expected", error.status, error.message, part);
    CHECK_CONTAINS(error.message, part);
    hybvp_problem_free(problem);
    return error;
}

#endif
