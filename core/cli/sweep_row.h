/* The CSV of a sweep: the constants, `status`, the parameters and the samples. Names are
 * identifiers and cells are numbers, so nothing needs quotes or can start a spreadsheet formula. */
#ifndef HV_CLI_SWEEP_ROW_H
#define HV_CLI_SWEEP_ROW_H

#include "core/cli/sweep.h"

/* Set the sweep's header and n_results. Refuses a second column named `status`. */
bool hv_row_name_columns(hv_sweep *sweep);

/* Append a case's row. `solution` is NULL unless it converged. A failure means that a sample point
 * is out of reach; the row is complete all the same. */
hybvp_status hv_row_add(hv_text *rows, const hv_sweep *sweep, hybvp_problem *problem,
                        const double *values, hybvp_status status, const hybvp_solution *solution,
                        hybvp_error *error);

/* Read the results of the row that starts at *text, and move to the next row. False if it is not
 * a whole row of this sweep's width. */
bool hv_row_read(const char **text, const hv_sweep *sweep, bool *converged, double *results);

#endif
