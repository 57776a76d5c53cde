/* Eigenvalues of a small real matrix, to the few digits that choosing a mesh needs. GSL's routine
 * is not used because it reports a failure to converge through its aborting handler. */
#ifndef HV_SPECTRUM_H
#define HV_SPECTRUM_H

#include <complex.h>
#include <stddef.h>

/* Balance the matrix, stored by rows, in place, and return a bound on its eigenvalues' size. */
double hv_spectrum_bound(size_t n, double *matrix);

/* The n eigenvalues of a balanced matrix. `work` holds n * n numbers. */
void hv_spectrum(size_t n, const double *matrix, double complex *work, double complex *eigenvalues);

#endif
