#include "core/cli/run.h"

#include "core/cli/gnuplot.h"
#include "core/cli/load.h"
#include "core/cli/signals.h"

#include <stdlib.h>

enum {
    MOST_REPEATS = 10000000
};

static bool spare(const hv_run *run, const char *input)
{
    return hv_output_spares(&run->json, input) && hv_output_spares(&run->csv, input) &&
           hv_output_spares(&run->plot, input);
}

bool hv_run_open(hv_run *run, const hv_arguments *arguments, const char *csv_path)
{
    *run = (hv_run){.arguments = arguments, .repeats = 1};
    const char *const *value = arguments->value;
    if (!hv_sampling_parse(&run->points, arguments) ||
        !hv_arguments_count(arguments, HV_OPT_REPEAT, MOST_REPEATS, &run->repeats) ||
        (value[HV_OPT_PLOT] && !hv_gnuplot_check_format(value[HV_OPT_PLOT])) ||
        !hv_output_plan(&run->json, "json", value[HV_OPT_JSON]) ||
        !hv_output_plan(&run->csv, "csv", csv_path) ||
        !hv_output_plan(&run->plot, "plot", value[HV_OPT_PLOT]) ||
        !hv_output_differs(&run->json, &run->csv) || !hv_output_differs(&run->json, &run->plot) ||
        !hv_output_differs(&run->csv, &run->plot) || !spare(run, hv_input_path(arguments)) ||
        !spare(run, value[HV_OPT_GUESS]) || !spare(run, value[HV_OPT_TABLE]))
        return false;
    run->plot_missing = run->plot.kind && !hv_gnuplot_check_installed();
    if (run->plot_missing)
        hv_output_release(&run->plot);
    return true;
}

bool hv_run_load(hv_run *run)
{
    run->problem = hv_load_problem(run->arguments);
    if (!run->problem)
        return false;
    const char *plugin = NULL;
    for (size_t i = 0; (plugin = hybvp_problem_plugin_file(run->problem, i)); i++)
        if (!spare(run, plugin))
            return false;
    return hv_sampling_check(&run->points, run->problem) &&
           hv_load_guess(run->arguments, &run->guess);
}

hv_exit hv_run_close(hv_run *run, hv_exit outcome)
{
    hybvp_solution_free(run->guess);
    hv_unload_problem(run->problem);
    hv_sampling_release(&run->points);
    hv_output_release(&run->json);
    hv_output_release(&run->csv);
    hv_output_release(&run->plot);
    return run->plot_missing ? HV_EXIT_BAD_INPUT : outcome;
}

bool hv_run_may_print(const hv_run *run)
{
    return run->json.kind != HV_OUTPUT_STANDARD && run->csv.kind != HV_OUTPUT_STANDARD &&
           run->plot.kind != HV_OUTPUT_STANDARD;
}

/* `silenced` points to a bool. */
static int show_progress(const hybvp_progress *progress, void *silenced)
{
    if (*(const bool *)silenced)
        return hv_interrupted();
    if (progress->event == HYBVP_EVENT_ITERATION)
        hv_print_line(stderr, "  iteration %zu: step %.2e, damping %.3g", progress->iterations,
                      progress->step, progress->damping);
    else if (progress->event == HYBVP_EVENT_MESH)
        hv_print_line(stderr, "mesh of %zu piece%s, %zu unknowns: error estimate %.2e",
                      progress->pieces, hv_plural(progress->pieces), progress->unknowns,
                      progress->error_estimate);
    else if (progress->event == HYBVP_EVENT_STRATEGY)
        hv_print_line(stderr, "%s", progress->note);
    return hv_interrupted();
}

static int ascending(const void *first, const void *second)
{
    double a = *(const double *)first;
    double b = *(const double *)second;
    return (a > b) - (a < b);
}

/* The median time of `first` and of further solves from scratch. */
static double median_seconds(const hv_run *run, const hybvp_solution *first)
{
    double *seconds = hv_allocate(run->repeats, sizeof *seconds);
    size_t count = 0;
    seconds[count++] = hybvp_solution_figure(first, HYBVP_SECONDS);
    for (size_t i = 1; i < run->repeats && !hv_interrupted(); i++) {
        hybvp_solution *again = NULL;
        if (hybvp_solve_from(run->problem, run->guess, &again, NULL) ==
            hybvp_solution_status(first))
            seconds[count++] = hybvp_solution_figure(again, HYBVP_SECONDS);
        hybvp_solution_free(again);
    }
    qsort(seconds, count, sizeof *seconds, ascending);
    double median = (seconds[(count - 1) / 2] + seconds[count / 2]) / 2;
    free(seconds);
    return median;
}

hybvp_status hv_run_solve(const hv_run *run, hybvp_solution **solution)
{
    static bool silenced;
    silenced = !run->arguments->value[HV_OPT_VERBOSE];
    hybvp_problem_set_progress(run->problem, show_progress, &silenced);
    hv_signals_defer_interrupts();
    hybvp_error error;
    *solution = NULL;
    hybvp_status status = hybvp_solve_from(run->problem, run->guess, solution, &error);
    if (!*solution) {
        hv_succeeded(status, &error);
        return status;
    }
    silenced = true;
    hybvp_solution_set_seconds(*solution, median_seconds(run, *solution));
    if (hybvp_problem_has_exact(run->problem) &&
        hybvp_solution_measure_error(*solution, run->problem, &error) != HYBVP_OK &&
        status == HYBVP_OK)
        hv_say("warning: the true error is not known: %s", error.message);
    return status;
}
