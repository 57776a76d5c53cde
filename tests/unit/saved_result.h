/* A result written by hand, with the closed form that it stands for.
 *
 *   segment 0, [0, 1]:    y = x^2                     z = 1
 *   segment 1, [1, 2]:    y = 2 + 3 (x - 1)           z = 2x - 3
 *              [2, 4]:    y = 5 + 3 u + u^3, u = x-2  z = 1
 *              [4, inf):  y = 19 + 15 (x - 4)         z = 1 */
#ifndef HV_SAVED_RESULT_H
#define HV_SAVED_RESULT_H

#include "tests/support/harness.h"

#include <stdio.h>
#include <string.h>

static const char SAVED_RESULT[] =
    "{\"format\": 1, \"status\": \"converged\", \"title\": \"By hand\", \"method\": \"cascade\",\n"
    " \"iterations\": 5, \"error_estimate\": 1e-12, \"tolerance\": 1e-10, \"variable\": \"x\",\n"
    " \"parameters\": {\"p\": 0.1}, \"breakpoints\": [0, 1, \"inf\"],\n"
    " \"states\": [{\"name\": \"y\", \"order\": 2}, {\"name\": \"z\", \"order\": 0}],\n"
    " \"scales\": {\"y\": 20, \"y'\": 16, \"y''\": 12, \"z\": 1, \"p\": 0.5},\n"
    " \"far_field\": {\"right\": {\"y\": 19, \"y'\": 15, \"y''\": 0, \"z\": 1}},\n"
    " \"basis\": \"legendre\", \"polynomials\": [\n"
    "  {\"segment\": 0, \"from\": 0, \"to\": 1, \"left\": [[0, 0], []],"
    " \"coefficients\": [[2], [1]]},\n"
    "  {\"segment\": 1, \"from\": 1, \"to\": 2, \"left\": [[2, 3], []],"
    " \"coefficients\": [[0, 0], [0, 1]]},\n"
    "  {\"segment\": 1, \"from\": 2, \"to\": 4, \"left\": [[5, 3], []],"
    " \"coefficients\": [[6, 6], [1, 0]]}]}\n";

enum {
    EDITED_SIZE = 4096
};

/* The text with the first `old` replaced by `new_part`. */
static inline const char *edit_text(char edited[EDITED_SIZE], const char *text, const char *old,
                                    const char *new_part)
{
    const char *found = strstr(text, old);
    REQUIRE(found);
    snprintf(edited, EDITED_SIZE, "%.*s%s%s", (int)(found - text), text, new_part,
             found + strlen(old));
    return edited;
}

static inline hybvp_solution *open_result(const char *text)
{
    hybvp_solution *solution = NULL;
    hybvp_error error;
    REQUIRE_OK(hybvp_solution_read_text("r.json", text, strlen(text), &solution, &error), &error);
    return solution;
}

static inline hybvp_solution *open_edited_result(const char *old, const char *new_part)
{
    char edited[EDITED_SIZE];
    return open_result(edit_text(edited, SAVED_RESULT, old, new_part));
}

#endif
