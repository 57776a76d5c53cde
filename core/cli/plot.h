/* The pictures of solve, eval and compare. */
#ifndef HV_CLI_PLOT_H
#define HV_CLI_PLOT_H

#include "core/cli/output.h"

/* States and derivatives, and the error if `problem`, which may be NULL, has `exact` formulas. */
bool hv_plot_solution(const hv_output *output, const char *title, const hybvp_solution *solution,
                      hybvp_problem *problem);

/* Each method's errors or residuals, above the pattern of its matrix. */
bool hv_plot_comparison(const hv_output *output, const char *title,
                        const hybvp_solution *const solutions[2], hybvp_problem *problem);

#endif
