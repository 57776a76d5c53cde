#include "core/linalg/block.h"

#include "core/linalg/dense.h"

#include <string.h>

static hv_dense factors_of(const hv_block *block)
{
    double *tau = block->w + block->stride * block->n_coefficients;
    return (hv_dense){block->n_rows, block->n_coefficients, block->w, tau, tau + block->stride};
}

void hv_block_qr_reduce(const hv_block *block, double *b, double *scratch)
{
    hv_dense factors = factors_of(block);
    for (size_t i = 0; i < block->n_rows; i++)
        scratch[i] = b[block->order[i]];
    hv_dense_solve(&factors, scratch);
    for (size_t i = 0; i < block->n_rows; i++)
        b[block->order[i]] = scratch[i];
}

bool hv_block_qr(const hv_block *block, double *scratch)
{
    size_t n = block->n_coefficients;
    for (size_t j = 0; j < n; j++) {
        block->scale[j] = 1;
        for (size_t i = 0; i < block->n_rows; i++)
            scratch[i * n + j] = block->w[j * block->stride + block->order[i]];
    }
    memcpy(block->w, scratch, block->n_rows * n * sizeof *scratch);
    hv_dense factors = factors_of(block);
    if (!hv_dense_factor(&factors, scratch))
        return false;
    for (size_t j = 0; j < block->n_outer; j++)
        hv_block_qr_reduce(block, block->x + j * block->stride, scratch);
    return true;
}
