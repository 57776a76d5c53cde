/* The sample points that --at and --samples ask for. */
#ifndef HV_CLI_SAMPLING_H
#define HV_CLI_SAMPLING_H

#include "core/cli/arguments.h"
#include "core/cli/text.h"

typedef struct hv_sampling {
    size_t count; /* 0 if neither option is given */
    char **at;    /* the text of each point; NULL for evenly spaced ones */
    hv_text words;
} hv_sampling;

/* Release the points whatever the outcome. */
bool hv_sampling_parse(hv_sampling *points, const hv_arguments *arguments);
void hv_sampling_release(hv_sampling *points);

/* Find mistakes before the solve. */
bool hv_sampling_check(const hv_sampling *points, hybvp_problem *problem);

/* A point is a number, an infinity, a parameter's name or a formula of the constants of `problem`,
 * which may be NULL. */
hybvp_status hv_sampling_point(const hv_sampling *points, size_t index, hybvp_problem *problem,
                               const hybvp_solution *solution, double *x, hybvp_error *error);

#endif
