/* hybvp compare */
#include "core/cli/commands.h"
#include "core/cli/plot.h"
#include "core/cli/result.h"

#include <math.h>
#include <string.h>

enum {
    N_METHODS = 2
};
static const char *const methods[N_METHODS] = {"relative", "cascade"};

static const struct {
    const char *label;
    hybvp_figure figure;
} rows[] = {
    {"pieces", HYBVP_PIECES},
    {"unknowns", HYBVP_UNKNOWNS},
    {"matrix rows", HYBVP_MATRIX_ROWS},
    {"matrix fill", HYBVP_MATRIX_FILL},
    {"condition estimate", HYBVP_CONDITION},
    {"iterations", HYBVP_ITERATIONS},
    {"time", HYBVP_SECONDS},
    {"residual", HYBVP_RESIDUAL},
    {"error estimate", HYBVP_ERROR_ESTIMATE},
    {"true error", HYBVP_TRUE_ERROR},
};

static void print_table(const hv_result *results, double difference, const hv_run *run)
{
    const hybvp_solution *first = results[0].solution;
    const hybvp_solution *second = results[1].solution;
    hv_print_line(stdout, "%.300s", hv_result_title(results, run));
    printf("  %-18s %15s %15s\n", "", methods[0], methods[1]);
    printf("  %-18s %15s %15s\n", "status", hybvp_status_name(hybvp_solution_status(first)),
           hybvp_status_name(hybvp_solution_status(second)));
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        char a[HV_FIGURE_SIZE];
        char b[HV_FIGURE_SIZE];
        if (rows[i].figure != HYBVP_TRUE_ERROR || hybvp_problem_has_exact(run->problem))
            printf("  %-18s %15s %15s\n", rows[i].label, hv_figure_text(first, rows[i].figure, a),
                   hv_figure_text(second, rows[i].figure, b));
    }
    for (size_t i = 0; i < hybvp_solution_n_parameters(first); i++)
        hv_print_line(stdout, "  %-18s %15.10g %15.10g", hybvp_solution_parameter_name(first, i),
                      hybvp_solution_parameters(first)[i], hybvp_solution_parameters(second)[i]);
    if (!isnan(difference))
        printf("  largest difference between the solutions: %.1e\n", difference);
}

static bool add_json(hv_text *json, const hv_result *result)
{
    char *text = NULL;
    hybvp_error error;
    if (!hv_succeeded(
            hybvp_solution_to_json(result->solution, result->n_samples, result->x, &text, &error),
            &error))
        return false;
    hv_text_add_bytes(json, text, (size_t)(strrchr(text, '}') + 1 - text));
    hybvp_text_free(text);
    return true;
}

static bool write_json(const hv_result *results, double difference, const hv_output *output)
{
    hv_text json = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < N_METHODS; i++) {
        hv_text_add(&json, "%s\"%s\": ", i ? ",\n" : "{", methods[i]);
        ok = add_json(&json, &results[i]);
    }
    hv_text_add(&json, ",\n\"difference\": ");
    if (isfinite(difference))
        hv_text_add_number(&json, difference);
    else
        hv_text_add(&json, "null");
    hv_text_add(&json, "}\n");
    ok = ok && hv_output_write(output, json.bytes, json.size);
    hv_text_release(&json);
    return ok;
}

static bool report(const hv_result *results, bool converged, const hv_run *run)
{
    const hybvp_solution *solutions[N_METHODS] = {results[0].solution, results[1].solution};
    double difference = NAN;
    hybvp_error error;
    bool measured = !converged || hv_succeeded(hybvp_solution_difference(solutions[0], solutions[1],
                                                                         &difference, &error),
                                               &error);
    bool json = !run->json.kind || write_json(results, difference, &run->json);
    bool plot = !run->plot.kind || hv_plot_comparison(&run->plot, hv_result_title(results, run),
                                                      solutions, run->problem);
    if (hv_run_may_print(run))
        print_table(results, difference, run);
    for (size_t i = 0; i < N_METHODS; i++)
        hv_result_explain(&results[i], methods[i]);
    hv_result_advise(results, run);
    return measured && json && plot;
}

static hv_exit solve_both(const hv_run *run, hv_result *results)
{
    bool converged = true;
    for (size_t i = 0; i < N_METHODS; i++) {
        hybvp_error error;
        if (!hv_succeeded(hybvp_problem_set_option(run->problem, "method", methods[i], &error),
                          &error))
            return HV_EXIT_BAD_INPUT;
        if (run->arguments->value[HV_OPT_VERBOSE])
            hv_print_line(stderr, "method %s", methods[i]);
        hybvp_status status = hv_run_solve(run, &results[i].solution);
        if (!results[i].solution)
            return hv_exit_for(status);
        if (!hv_result_sample(&results[i], run))
            return HV_EXIT_BAD_INPUT;
        converged = converged && status == HYBVP_OK;
    }
    if (!report(results, converged, run))
        return HV_EXIT_BAD_INPUT;
    return converged ? HV_EXIT_OK : HV_EXIT_NOT_SOLVED;
}

static hv_exit compare(const hv_arguments *arguments)
{
    hv_run run;
    hv_result results[N_METHODS] = {0};
    bool ready = hv_run_open(&run, arguments, NULL) && hv_run_load(&run);
    hv_exit outcome = ready ? solve_both(&run, results) : HV_EXIT_BAD_INPUT;
    for (size_t i = 0; i < N_METHODS; i++)
        hv_result_release(&results[i]);
    return hv_run_close(&run, outcome);
}

const hv_command hv_compare_command = {
    .name = "compare",
    .operand = "FILE",
    .bit = HV_FOR_COMPARE,
    .summary = "solve with both methods, side by side",
    .description = "Solve the problem in FILE with relative parameters and with cascade, and\n"
                   "print their figures and the largest difference between the solutions.",
    .example = "hybvp compare ball.yaml --repeat 101 --plot methods.svg",
    .run = compare,
};
