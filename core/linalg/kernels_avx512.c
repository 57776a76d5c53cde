#include "core/linalg/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define NAME "avx512"
#define WIDTH 8
#define TARGET __attribute__((target("avx512f,avx512dq,fma")))

typedef __m512d vector;

TARGET static inline vector multiply_add(vector a, vector b, vector c)
{
    return _mm512_fmadd_pd(a, b, c);
}

TARGET static inline vector larger(vector a, vector b)
{
    return _mm512_max_pd(a, b);
}

TARGET static inline double largest_lane(vector a)
{
    return _mm512_reduce_max_pd(a);
}

TARGET static inline double sum_of_lanes(vector a)
{
    return _mm512_reduce_add_pd(a);
}

#include "core/linalg/kernels_body.h"
#endif

const hv_kernel_set *hv_kernels_avx512(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
        return &kernels;
#endif
    return NULL;
}
