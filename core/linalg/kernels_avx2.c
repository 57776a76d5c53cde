#include "core/linalg/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define NAME "avx2"
#define WIDTH 4
#define TARGET __attribute__((target("avx2,fma")))

typedef __m256d vector;

TARGET static inline vector multiply_add(vector a, vector b, vector c)
{
    return _mm256_fmadd_pd(a, b, c);
}

TARGET static inline vector larger(vector a, vector b)
{
    return _mm256_max_pd(a, b);
}

TARGET static inline double largest_lane(vector a)
{
    __m128d pair = _mm_max_pd(_mm256_castpd256_pd128(a), _mm256_extractf128_pd(a, 1));
    return _mm_cvtsd_f64(_mm_max_sd(pair, _mm_unpackhi_pd(pair, pair)));
}

TARGET static inline double sum_of_lanes(vector a)
{
    return (a[0] + a[2]) + (a[1] + a[3]);
}

#include "core/linalg/kernels_body.h"
#endif

const hv_kernel_set *hv_kernels_avx2(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return &kernels;
#endif
    return NULL;
}
