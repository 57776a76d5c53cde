/* The constrained expression of the Theory of Functional Connections on one piece,
 *     y = g + sum_c s_c(x) (value_c - g_c),
 * where g is free and the switching function s_c is 1 on constraint c and 0 on the others. */
#ifndef HV_SWITCHING_H
#define HV_SWITCHING_H

#include "core/basis/kinds.h"

#include <stddef.h>

/* y and its first derivatives are given at the ends: n_left values at the left, numbered first,
 * and n_right at the right. The paper's alpha is (1, 1), its beta (1, 2) and (2, 1), and its gamma
 * (2, 2); continuity of an equation of order k is (k, k). */
typedef struct hv_constraints {
    size_t n_left, n_right; /* each at most the order */
    const double *values;
} hv_constraints;

/* Turn the free function in `state`, laid out as for hv_series_evaluate, into the constrained
 * expression. Needs order + n_terms >= n_left + n_right. */
void hv_constrain(hv_basis basis, size_t order, size_t n_terms, double width,
                  const hv_constraints *constraints, double *state);

#endif
