/* hybvp check */
#include "core/cli/commands.h"
#include "core/cli/load.h"

static void print_findings(const hybvp_problem *problem, const char *path, size_t n_compared)
{
    size_t n_segments = hybvp_problem_n_segments(problem);
    size_t n_states = 0;
    while (hybvp_problem_state_name(problem, n_states))
        n_states++;
    size_t n_parameters = 0;
    while (hybvp_problem_parameter_name(problem, n_parameters))
        n_parameters++;
    hv_print_line(stdout, "%s: ok", path);
    printf("  %zu segment%s, %zu state%s, %zu parameter%s\n", n_segments, hv_plural(n_segments),
           n_states, hv_plural(n_states), n_parameters, hv_plural(n_parameters));
    const char *file = NULL;
    for (size_t i = 0; (file = hybvp_problem_plugin_file(problem, i)); i++)
        hv_print_line(stdout, "  plugin %s", file);
    if (n_compared)
        printf("  partial derivatives agree with differences (%zu compared)\n", n_compared);
    else
        printf("  no partial derivatives to compare: the solver will take differences\n");
}

static hv_exit check(const hv_arguments *arguments)
{
    hybvp_problem *problem = hv_load_problem(arguments);
    if (!problem)
        return HV_EXIT_BAD_INPUT;
    size_t n_compared = 0;
    hybvp_error error;
    hybvp_status status = hybvp_problem_check(problem, &n_compared, &error);
    if (hv_succeeded(status, &error))
        print_findings(problem, arguments->operand, n_compared);
    hv_unload_problem(problem);
    return hv_exit_for(status);
}

const hv_command hv_check_command = {
    .name = "check",
    .operand = "FILE",
    .bit = HV_FOR_CHECK,
    .summary = "validate a problem and its plugins' derivatives",
    .description = "Validate FILE, load its plugins and compare their partial derivatives with\n"
                   "differences. A wrong one is named by segment, equation and derivative.",
    .example = "hybvp check spring/spring.yaml",
    .run = check,
};
