/* The problem that a command line describes. */
#ifndef HV_CLI_LOAD_H
#define HV_CLI_LOAD_H

#include "core/cli/arguments.h"

/* Read the file, apply the options and prepare. The calling thread then watches it for crashes,
 * and an interrupt cancels its solves. NULL after a refusal. */
hybvp_problem *hv_load_problem(const hv_arguments *arguments);
void hv_unload_problem(hybvp_problem *problem);

/* The result that --guess names; NULL without one. */
bool hv_load_guess(const hv_arguments *arguments, hybvp_solution **guess);

/* The path to read for a command's operand: "-" is standard input. */
const char *hv_input_path(const hv_arguments *arguments);

/* After a failed solve: point to `hybvp check`, unless all equations are formulas. */
void hv_suggest_check(const hv_arguments *arguments, const hybvp_problem *problem);

#endif
