#include "core/cli/load.h"

#include "core/cli/signals.h"
#include "core/cli/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool set_constant(hybvp_problem *problem, const char *assignment)
{
    char *copy = hv_format("%s", assignment);
    char *formula = copy;
    const char *name = hv_next_field(&formula, '=');
    hybvp_error error;
    bool ok = formula && name[0] && formula[0]
                  ? hv_option_succeeded("set", assignment,
                                        hybvp_problem_set_constant(problem, name, formula, &error),
                                        &error)
                  : HV_REFUSE("--set %s: expected NAME=VALUE", assignment);
    free(copy);
    return ok;
}

static bool apply(hybvp_problem *problem, const hv_given_option *argument)
{
    const hv_option *option = &hv_option_table[argument->id];
    if (argument->id == HV_OPT_SET)
        return set_constant(problem, argument->value);
    if (!option->solver_key)
        return true;
    hybvp_error error;
    hybvp_status status =
        hybvp_problem_set_option(problem, option->solver_key, argument->value, &error);
    return hv_option_succeeded(option->name, argument->value, status, &error);
}

static int cancel_on_interrupt(const hybvp_progress *progress, void *unused)
{
    (void)progress;
    (void)unused;
    return hv_interrupted();
}

const char *hv_input_path(const hv_arguments *arguments)
{
    return strcmp(arguments->operand, "-") == 0 ? "/dev/stdin" : arguments->operand;
}

hybvp_problem *hv_load_problem(const hv_arguments *arguments)
{
    hybvp_problem *problem = NULL;
    hybvp_error error;
    if (!hv_succeeded(hybvp_problem_create(&problem, &error), &error))
        return NULL;
    hv_signals_watch(problem);
    hybvp_problem_set_progress(problem, cancel_on_interrupt, NULL);
    if (arguments->value[HV_OPT_NO_PLUGINS])
        hybvp_problem_forbid_plugins(problem);

    bool ok =
        hv_succeeded(hybvp_problem_read_file(problem, hv_input_path(arguments), &error), &error);
    /* The file's points go with its terms. */
    const char *terms = arguments->value[HV_OPT_TERMS];
    if (ok && terms && strcasecmp(terms, "auto") == 0)
        ok = hv_succeeded(hybvp_problem_set_option(problem, "points", "auto", &error), &error);
    for (size_t i = 0; ok && i < arguments->n_given; i++)
        ok = apply(problem, &arguments->given[i]);
    if (ok && hv_succeeded(hybvp_problem_prepare(problem, &error), &error))
        return problem;
    hv_unload_problem(problem);
    return NULL;
}

void hv_unload_problem(hybvp_problem *problem)
{
    /* Freeing runs the plugins' `destroy`, so the problem is watched until it is gone. */
    if (problem)
        hv_signals_watch(problem);
    hybvp_problem_free(problem);
    hv_signals_watch(NULL);
}

bool hv_load_guess(const hv_arguments *arguments, hybvp_solution **guess)
{
    const char *path = arguments->value[HV_OPT_GUESS];
    hybvp_error error;
    *guess = NULL;
    return !path || hv_succeeded(hybvp_solution_read_file(path, guess, &error), &error);
}

void hv_suggest_check(const hv_arguments *arguments, const hybvp_problem *problem)
{
    const char *file = NULL;
    for (size_t i = 0; (file = hybvp_problem_plugin_file(problem, i)); i++) {
        if (strcmp(basename(file), "formula.so") != 0) {
            hv_say("a wrong partial derivative in a plugin can cause this; try `hybvp check %s`",
                   arguments->operand);
            return;
        }
    }
}
