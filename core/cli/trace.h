/* A solution sampled for drawing. The points follow its mesh, so thin layers show. */
#ifndef HV_CLI_TRACE_H
#define HV_CLI_TRACE_H

#include "core/cli/picture.h"

enum {
    HV_MOST_JUNCTIONS_MARKED = 40
};

/* Segments are sampled to both their ends, with a row of NaN between them. */
typedef struct hv_trace {
    const hybvp_solution *solution;
    size_t count, n_slots;
    double *x;
    double *values; /* [point * n_slots + slot] */
} hv_trace;

void hv_trace_take(hv_trace *trace, const hybvp_solution *solution);
void hv_trace_release(hv_trace *trace);

/* A panel along the trace, with the junctions marked unless they are too many. */
hv_panel hv_trace_panel(const hv_trace *trace, const char *y_label);

/* A panel on a log axis: the errors against `exact` or, without it, the residuals. `prefix` starts
 * its label. */
void hv_trace_add_errors(const hv_trace *trace, hybvp_problem *problem, const char *prefix,
                         hv_picture *picture);

#endif
