/* Pairs of doubles, which the compiler maps to whatever the target has. */
#define NAME "portable"
#define WIDTH 2
#define TARGET

typedef double vector __attribute__((vector_size(WIDTH * sizeof(double))));

static inline vector multiply_add(vector a, vector b, vector c)
{
    return a * b + c;
}

static inline vector larger(vector a, vector b)
{
    return (vector){a[0] > b[0] ? a[0] : b[0], a[1] > b[1] ? a[1] : b[1]};
}

static inline double largest_lane(vector a)
{
    return a[0] > a[1] ? a[0] : a[1];
}

static inline double sum_of_lanes(vector a)
{
    return a[0] + a[1];
}

#include "core/linalg/kernels_body.h"

const hv_kernel_set *hv_kernels_portable(void)
{
    return &kernels;
}
