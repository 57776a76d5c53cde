#include "core/linalg/dense.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_linalg.h>
#include <math.h>

/* From here on the recursive QR, which runs on matrix products, is the faster. */
enum {
    RECURSIVE_COLUMNS = 96
};

size_t hv_dense_scratch(size_t n_columns)
{
    return n_columns >= RECURSIVE_COLUMNS ? n_columns * n_columns : 0;
}

static bool scale_columns(const hv_dense *dense)
{
    size_t n = dense->n_columns;
    for (size_t j = 0; j < n; j++)
        dense->scale[j] = 0;
    for (size_t i = 0; i < dense->n_rows; i++) {
        for (size_t j = 0; j < n; j++) {
            double size = fabs(dense->matrix[i * n + j]);
            dense->scale[j] = size > dense->scale[j] ? size : dense->scale[j];
        }
    }
    for (size_t j = 0; j < n; j++) {
        if (!isnormal(dense->scale[j]))
            return false;
        dense->scale[j] = ldexp(1, -ilogb(dense->scale[j]));
    }
    for (size_t i = 0; i < dense->n_rows; i++)
        for (size_t j = 0; j < n; j++)
            dense->matrix[i * n + j] *= dense->scale[j];
    return true;
}

bool hv_dense_factor(const hv_dense *dense, double *scratch)
{
    size_t n = dense->n_columns;
    if (!scale_columns(dense))
        return false;
    gsl_matrix_view matrix = gsl_matrix_view_array(dense->matrix, dense->n_rows, n);
    if (n >= RECURSIVE_COLUMNS) {
        gsl_matrix_view reflectors = gsl_matrix_view_array(scratch, n, n);
        if (gsl_linalg_QR_decomp_r(&matrix.matrix, &reflectors.matrix))
            return false;
        for (size_t j = 0; j < n; j++)
            dense->tau[j] = scratch[j * n + j];
    } else {
        gsl_vector_view tau = gsl_vector_view_array(dense->tau, n);
        if (gsl_linalg_QR_decomp(&matrix.matrix, &tau.vector))
            return false;
    }
    for (size_t j = 0; j < n; j++)
        if (!isnormal(dense->matrix[j * n + j]))
            return false;
    return true;
}

void hv_dense_solve(const hv_dense *dense, double *b)
{
    size_t n = dense->n_columns;
    gsl_matrix_view factors = gsl_matrix_view_array(dense->matrix, dense->n_rows, n);
    gsl_matrix_view r = gsl_matrix_view_array(dense->matrix, n, n);
    gsl_vector_view tau = gsl_vector_view_array(dense->tau, n);
    gsl_vector_view whole = gsl_vector_view_array(b, dense->n_rows);
    gsl_vector_view head = gsl_vector_view_array(b, n);
    /* These two fail only on sizes that do not match. */
    (void)gsl_linalg_QR_QTvec(&factors.matrix, &tau.vector, &whole.vector);
    (void)gsl_blas_dtrsv(CblasUpper, CblasNoTrans, CblasNonUnit, &r.matrix, &head.vector);
    for (size_t j = 0; j < n; j++)
        b[j] *= dense->scale[j];
}
