/* One piece's equations, [W X] (coefficients, outer unknowns) = b, with the coefficients
 * eliminated. What is left over relates the outer unknowns alone.
 *
 * After the elimination, and with b reduced in the same way,
 *     coefficient j = scale[j] * (b - X outer)[order[j]]   for j < n_coefficients,
 *                 0 = (b - X outer)[order[i]]              for the remaining i < n_rows. */
#ifndef HV_BLOCK_H
#define HV_BLOCK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct hv_block {
    size_t n_rows, n_coefficients, n_outer;
    size_t stride; /* of W, X and b: whole vectors, zero past n_rows */
    double *w;     /* by columns; then the factors, with two more columns of room */
    double *x;     /* by columns */
    double *scale;
    uint32_t *order;
} hv_block;

/* Column-scaled Householder QR through GSL, for square and least-squares blocks of any size.
 * On entry `order` lists the rows in the sequence that QR should see them: a row much heavier than
 * the rest belongs on the diagonal. `scratch` is as large as W. Returns false when W has not full
 * rank. */
bool hv_block_qr(const hv_block *block, double *scratch);
void hv_block_qr_reduce(const hv_block *block, double *b, double *scratch);

#endif
