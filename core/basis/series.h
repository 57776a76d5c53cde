/* A polynomial on one piece, held as its left values and the series of its highest derivative.
 * Nothing is divided by the width, so a thin piece loses no digits. */
#ifndef HV_SERIES_H
#define HV_SERIES_H

#include "core/basis/kinds.h"

#include <stddef.h>

/* The sum of coefficients[j] * phi_j(z), for z in [-1, 1]. */
double hv_series_sum(hv_basis basis, size_t n_terms, const double *coefficients, double z);

/* The same at `count` points, which must be a multiple of 4. */
void hv_series_sums(hv_basis basis, size_t n_terms, const double *coefficients, size_t count,
                    const double *z, double *sums);

/* The n_terms + 1 coefficients of the integral from -1. The arrays must not overlap. */
void hv_series_integrate(hv_basis basis, size_t n_terms, const double *coefficients,
                         double *integral);

/* The n_terms - 1 coefficients of the derivative. The arrays must not overlap. */
void hv_series_differentiate(hv_basis basis, size_t n_terms, const double *coefficients,
                             double *derivative);

/* y, y', ..., y^(order) at `offset` from the left end of a piece of the given width. `state` holds
 * y ... y^(order - 1) at that end, then the n_terms coefficients of y^(order). */
void hv_series_evaluate(hv_basis basis, size_t order, size_t n_terms, const double *state,
                        double width, double offset, double *values);

#endif
