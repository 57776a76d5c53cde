/* hybvp solve */
#include "core/cli/commands.h"
#include "core/cli/result.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_BREAKPOINTS_SHOWN = 8
};

static void print_figures(const hybvp_solution *solution)
{
    char a[HV_FIGURE_SIZE];
    char b[HV_FIGURE_SIZE];
    printf("  method          %s\n", hybvp_solution_method(solution));
    printf("  iterations      %s\n", hv_figure_text(solution, HYBVP_ITERATIONS, a));
    printf("  pieces          %s\n", hv_figure_text(solution, HYBVP_PIECES, a));
    printf("  unknowns        %s\n", hv_figure_text(solution, HYBVP_UNKNOWNS, a));
    printf("  residual        %s\n", hv_figure_text(solution, HYBVP_RESIDUAL, a));
    printf("  error estimate  %s (tolerance %s)\n",
           hv_figure_text(solution, HYBVP_ERROR_ESTIMATE, a),
           hv_figure_text(solution, HYBVP_TOLERANCE, b));
    if (!isnan(hybvp_solution_figure(solution, HYBVP_TRUE_ERROR)))
        printf("  true error      %s\n", hv_figure_text(solution, HYBVP_TRUE_ERROR, a));
    printf("  time            %s\n", hv_figure_text(solution, HYBVP_SECONDS, a));
}

static void print_unknowns(const hybvp_solution *solution)
{
    size_t count = hybvp_solution_n_segments(solution) + 1;
    const double *breakpoints = hybvp_solution_breakpoints(solution);
    printf("  breakpoints     %.10g", breakpoints[0]);
    for (size_t i = 1; i < count; i++) {
        if (i + 1 < MOST_BREAKPOINTS_SHOWN || i + 1 == count)
            printf(", %.10g", breakpoints[i]);
        else if (i + 1 == MOST_BREAKPOINTS_SHOWN)
            printf(", ...");
    }
    printf("\n");
    for (size_t i = 0; i < hybvp_solution_n_parameters(solution); i++)
        hv_print_line(stdout, "  %-15s %s = %.15g", i ? "" : "parameters",
                      hybvp_solution_parameter_name(solution, i),
                      hybvp_solution_parameters(solution)[i]);
}

static void print_samples(const hv_result *result)
{
    const hybvp_solution *solution = result->solution;
    size_t n_slots = hybvp_solution_n_slots(solution);
    printf("\n%14s", hybvp_solution_variable(solution));
    for (size_t slot = 0; slot < n_slots; slot++)
        printf(" %22s", hybvp_solution_slot_name(solution, slot));
    printf("\n");
    double *values = hv_allocate(n_slots, sizeof *values);
    for (size_t i = 0; i < result->n_samples && !ferror(stdout); i++) {
        hybvp_status status =
            hybvp_solution_evaluate(solution, result->x[i], HYBVP_LEFT, values, NULL);
        printf("%14.10g", result->x[i]);
        for (size_t slot = 0; slot < n_slots; slot++)
            printf(" %22.15g", status == HYBVP_OK ? values[slot] : NAN);
        printf("\n");
    }
    free(values);
}

static void print_summary(const hv_result *result, const hv_run *run)
{
    hybvp_status status = hybvp_solution_status(result->solution);
    hv_print_line(stdout, status == HYBVP_OK ? "%.300s: %s" : "%.300s: not solved (%s)",
                  hv_result_title(result, run), hybvp_status_name(status));
    print_figures(result->solution);
    print_unknowns(result->solution);
    if (run->points.count && !run->json.kind && !run->csv.kind)
        print_samples(result);
}

static hv_exit solve_and_report(const hv_run *run)
{
    hv_result result = {0};
    hv_exit outcome = hv_exit_for(hv_run_solve(run, &result.solution));
    if (!result.solution)
        return outcome;
    bool ok = hv_result_sample(&result, run);
    if (ok) {
        /* Files first: a reader that leaves early must not cost the result. */
        ok = hv_result_write(&result, run);
        if (hv_run_may_print(run))
            print_summary(&result, run);
        hv_result_explain(&result, run->arguments->operand);
        hv_result_advise(&result, run);
    }
    hv_result_release(&result);
    return ok ? outcome : HV_EXIT_BAD_INPUT;
}

static hv_exit solve(const hv_arguments *arguments)
{
    hv_run run;
    bool ready = hv_run_open(&run, arguments, arguments->value[HV_OPT_CSV]) && hv_run_load(&run);
    return hv_run_close(&run, ready ? solve_and_report(&run) : HV_EXIT_BAD_INPUT);
}

const hv_command hv_solve_command = {
    .name = "solve",
    .operand = "FILE",
    .bit = HV_FOR_SOLVE,
    .summary = "solve a problem",
    .description = "Solve the problem in FILE and print a summary. A result that has not\n"
                   "converged is still written, and marked as such.",
    .example = "hybvp solve ball.yaml --set g=1.62 --json moon.json --plot moon.png",
    .run = solve,
};
