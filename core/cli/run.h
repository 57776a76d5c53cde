/* What solve, compare, eval and sweep have in common: inputs, sample points and outputs. */
#ifndef HV_CLI_RUN_H
#define HV_CLI_RUN_H

#include "core/cli/output.h"
#include "core/cli/sampling.h"

typedef struct hv_run {
    const hv_arguments *arguments;
    hv_output json, csv, plot;
    bool plot_missing; /* asked for, but gnuplot is not there */
    hv_sampling points;
    size_t repeats;
    hybvp_problem *problem;
    hybvp_solution *guess;
} hv_run;

/* Check the options and plan the outputs; `csv_path` stands for --csv. Close the run whatever the
 * outcome. */
bool hv_run_open(hv_run *run, const hv_arguments *arguments, const char *csv_path);
/* Load the problem and the guess. */
bool hv_run_load(hv_run *run);
/* Returns the exit status: `outcome`, unless the plot was left out. */
hv_exit hv_run_close(hv_run *run, hv_exit outcome);

/* Whether standard output is free for a summary. */
bool hv_run_may_print(const hv_run *run);

/* Solve as often as --repeat says, and measure the true error. *solution is NULL, and the reason
 * has been given, if there is not even a last iterate. */
hybvp_status hv_run_solve(const hv_run *run, hybvp_solution **solution);

#endif
