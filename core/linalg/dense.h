/* Dense least squares by column-scaled QR, through GSL. */
#ifndef HV_DENSE_H
#define HV_DENSE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct hv_dense {
    size_t n_rows, n_columns; /* n_rows >= n_columns >= 1 */
    double *matrix;           /* by rows; then the factors */
    double *tau, *scale;      /* [n_columns] each */
} hv_dense;

/* Doubles of scratch that hv_dense_factor needs. */
size_t hv_dense_scratch(size_t n_columns);

/* Returns false when a column depends exactly on the others, or is not finite. */
bool hv_dense_factor(const hv_dense *dense, double *scratch);

/* Replace b[n_rows] by the solution, followed by the part of Q^T b that no column reaches. */
void hv_dense_solve(const hv_dense *dense, double *b);

#endif
