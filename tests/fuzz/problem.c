/* Any bytes as a problem file, with plugins forbidden. */
#include "tests/fuzz/exercise.h"
#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    hybvp_problem *problem = NULL;
    hybvp_error error = {0};
    fuzz_require(hybvp_problem_create(&problem, NULL) == HYBVP_OK, "a problem is created");
    hybvp_problem_forbid_plugins(problem);
    hybvp_status status =
        hybvp_problem_read_text(problem, "fuzz.yaml", (const char *)data, size, &error);
    if (fuzz_accepted(status, &error))
        fuzz_exercise(problem);
    else
        fuzz_require(error.line > 0 && error.column > 0, error.message);
    hybvp_problem_free(problem);
    return 0;
}
