/* Comparing the derivatives that a function claims with differences of its values. */
#ifndef HV_COMPARISON_H
#define HV_COMPARISON_H

#include "core/support/error.h"

#include <stdbool.h>

/* A function of variables[variable * count + point]. Variables from n_varying on have one value at
 * all points. Both callbacks return statuses as the evaluations of a model do. */
typedef struct hv_subject {
    size_t n_outputs, n_variables, n_varying, count;
    const double *centre;  /* the variables near which to compare */
    const double *typical; /* [variable]: a positive magnitude */
    /* outputs[output * count + point] */
    hybvp_status (*values)(void *context, const double *variables, double *outputs,
                           hybvp_error *error);
    /* partials[(output * n_variables + variable) * count + point]. NULL if it claims none. */
    hybvp_status (*partials)(void *context, const double *variables, double *partials,
                             hybvp_error *error);
    void *context;
} hv_subject;

typedef struct hv_mismatch {
    size_t n_wrong; /* derivatives; the rest describes the first */
    size_t output, variable, point;
    double claimed, differenced;
} hv_mismatch;

/* Fails only if the subject does, or has no finite value near the centre. */
hybvp_status hv_compare_partials(const hv_subject *subject, hv_mismatch *mismatch,
                                 hybvp_error *error);

#endif
