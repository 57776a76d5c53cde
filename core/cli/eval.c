/* hybvp eval */
#include "core/cli/commands.h"
#include "core/cli/load.h"
#include "core/cli/result.h"

static hv_exit sample_saved_result(const hv_run *run)
{
    hv_result result = {0};
    hybvp_error error;
    hybvp_status status =
        hybvp_solution_read_file(hv_input_path(run->arguments), &result.solution, &error);
    if (!hv_succeeded(status, &error))
        return hv_exit_for(status);
    hv_exit outcome = HV_EXIT_BAD_INPUT;
    if (hv_result_sample(&result, run) && hv_result_write(&result, run)) {
        hv_result_explain(&result, run->arguments->operand);
        outcome = hybvp_solution_status(result.solution) ? HV_EXIT_NOT_SOLVED : HV_EXIT_OK;
    }
    hv_result_release(&result);
    return outcome;
}

static hv_exit eval(const hv_arguments *arguments)
{
    const char *const *value = arguments->value;
    bool points = value[HV_OPT_AT] || value[HV_OPT_SAMPLES];
    bool print = !value[HV_OPT_CSV] && !value[HV_OPT_JSON] && (points || !value[HV_OPT_PLOT]);
    hv_run run;
    bool ready = hv_run_open(&run, arguments, print ? "-" : value[HV_OPT_CSV]);
    return hv_run_close(&run, ready ? sample_saved_result(&run) : HV_EXIT_BAD_INPUT);
}

const hv_command hv_eval_command = {
    .name = "eval",
    .operand = "RESULT.json",
    .bit = HV_FOR_EVAL,
    .summary = "sample a saved solution",
    .description = "Sample a solution saved by `hybvp solve --json`, to its full accuracy. Needs\n"
                   "no problem file and no plugin. Prints CSV unless an output is named.",
    .example = "hybvp eval moon.json --at 0,0.25,impact",
    .run = eval,
};
