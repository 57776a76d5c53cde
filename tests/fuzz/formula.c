/* Any text as a formula. The first byte picks where in a small problem it stands. */
#include "tests/fuzz/exercise.h"
#include "tests/fuzz/target.h"

#include <string.h>

typedef enum role {
    EQUATION,
    CONDITION,
    CONSTANT,
    DEFINITION,
    BREAKPOINT,
    GUESS,
    REQUIREMENT,
    EXACT,
    N_ROLES
} role;

static bool describe(hybvp_problem *problem, const char *const text[N_ROLES])
{
    hybvp_segment *first = NULL;
    hybvp_segment *second = NULL;
    return !(hybvp_problem_add_state(problem, "y", 2, NULL) ||
             hybvp_problem_add_parameter(problem, "p", "0.5", NULL) ||
             hybvp_problem_add_constant(problem, NULL, "k", "2", NULL) ||
             hybvp_problem_add_constant(problem, NULL, "c", text[CONSTANT], NULL) ||
             hybvp_problem_add_definition(problem, NULL, "d", text[DEFINITION], NULL) ||
             hybvp_problem_add_segment(problem, "0", text[BREAKPOINT], &first, NULL) ||
             hybvp_problem_add_segment(problem, NULL, "1", &second, NULL) ||
             hybvp_segment_add_equation(first, text[EQUATION], NULL) ||
             hybvp_segment_add_equation(second, "y'' = c*d", NULL) ||
             hybvp_problem_add_condition(problem, "y(0) = 0", NULL) ||
             hybvp_problem_add_condition(problem, "y(1) = p", NULL) ||
             hybvp_problem_add_condition(problem, text[CONDITION], NULL) ||
             hybvp_problem_set_guess(problem, NULL, "y", text[GUESS], NULL) ||
             hybvp_problem_add_requirement(problem, NULL, text[REQUIREMENT], NULL) ||
             hybvp_problem_set_exact(problem, NULL, "y", text[EXACT], NULL));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    char *formula = strndup((const char *)data + 1, size - 1);
    hybvp_problem *problem = NULL;
    fuzz_require(formula && hybvp_problem_create(&problem, NULL) == HYBVP_OK, "memory");
    const char *text[N_ROLES] = {"y'' = 0", "y'(0) = 1", "1", "y", "p", "x", "y > 0", "x"};
    text[data[0] % N_ROLES] = formula;
    if (describe(problem, text))
        fuzz_exercise(problem);

    double value = 0;
    hybvp_error error = {0};
    (void)fuzz_accepted(hybvp_formula_value(NULL, formula, &value, &error), &error);
    hybvp_problem_free(problem);
    free(formula);
    return 0;
}
