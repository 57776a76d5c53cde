/* One solution, reported and written out. */
#ifndef HV_CLI_RESULT_H
#define HV_CLI_RESULT_H

#include "core/cli/run.h"

typedef struct hv_result {
    hybvp_solution *solution;
    size_t n_samples;
    double *x;
} hv_result;

/* Place the run's sample points. A converged solution must reach them all. */
bool hv_result_sample(hv_result *result, const hv_run *run);
void hv_result_release(hv_result *result);

/* Write each output that the run has, even after one has failed. */
bool hv_result_write(const hv_result *result, const hv_run *run);

/* Give the solution's failure or warning on standard error. `subject` says whose it is. */
void hv_result_explain(const hv_result *result, const char *subject);
/* After a failure, point to `hybvp check` if a plugin's partials may be the cause. */
void hv_result_advise(const hv_result *result, const hv_run *run);

/* The title, or else the name of the file. */
const char *hv_result_title(const hv_result *result, const hv_run *run);

/* A figure as people read it; "-" if it is not known. */
enum {
    HV_FIGURE_SIZE = 32
};
const char *hv_figure_text(const hybvp_solution *solution, hybvp_figure figure,
                           char text[HV_FIGURE_SIZE]);

#endif
