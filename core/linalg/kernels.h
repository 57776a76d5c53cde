/* The loops that a solve spends its time in, compiled once for each width of vector. */
#ifndef HV_KERNELS_H
#define HV_KERNELS_H

#include "core/basis/table.h"
#include "core/linalg/block.h"

/* The most rows that `eliminate` takes. */
enum {
    HV_KERNEL_ROWS = 320
};

/* What `values` also finds for each derivative, over the table's points and the right end. */
typedef struct hv_extent {
    double end;     /* the value at the right end */
    double largest; /* magnitude */
    double squares; /* their sum, when the values themselves are not asked for */
} hv_extent;

typedef struct hv_kernel_set {
    const char *name;

    /* y, y', ... (n_derivatives of them) of one state at the table's points. Unless NULL, `values`
     * takes them as [derivative * points + point], and up to HV_LANES doubles more are
     * overwritten. `extents` may be NULL. `state` is laid out as for hv_series_evaluate. */
    void (*values)(const hv_table *table, size_t order, size_t n_derivatives, const double *state,
                   double half_width, double *values, hv_extent *extents);

    /* The table's points on a piece, up to a whole vector. */
    void (*place)(const hv_table *table, double from, double half_width, double *x);

    /* The largest of `count` magnitudes. Reads up to a whole vector. */
    double (*largest)(size_t count, const double *values);

    /* sum[i] += sum_v |weights[v] * columns[v * count + i]|, for i < count; `sum` is padded. */
    void (*magnitudes)(size_t count, size_t n_columns, const double *columns, const double *weights,
                       double *sum);

    /* The derivatives of one equation by one state's coefficients and left values: columns of
     * `stride`, whose rows are written up to a whole vector. partials[derivative * points + point]
     * are the equation's; each row is multiplied by `row_scale`, which is zero in its padding. */
    void (*columns)(const hv_table *table, size_t order, const double *partials,
                    const double *row_scale, double half_width, size_t stride,
                    double *by_coefficient, double *by_left_value);

    /* These four work on out[0 .. stride), in whole vectors. Matrices are by columns. */
    void (*multiply)(size_t stride, size_t n_columns, const double *matrix, const double *factors,
                     double *out); /* out = matrix * factors */
    void (*subtract)(size_t stride, size_t n_columns, const double *matrix, const double *factors,
                     double *out);              /* out -= matrix * factors */
    void (*invert)(size_t stride, double *out); /* out = 1 / out, where that is positive */
    void (*negate_scaled)(size_t stride, const double *scale, const double *values, double *out);

    /* Gauss-Jordan elimination with row pivoting. Returns false when W has not full rank. */
    bool (*eliminate)(const hv_block *block);
    void (*reduce)(const hv_block *block, double *b);
} hv_kernel_set;

const hv_kernel_set *hv_kernels_portable(void);
/* NULL where the processor lacks the instructions. */
const hv_kernel_set *hv_kernels_avx2(void);
const hv_kernel_set *hv_kernels_avx512(void);

#endif
