/* Repeatable numbers in (-1, 1). */
#ifndef HV_TEST_NOISE_H
#define HV_TEST_NOISE_H

#include <stddef.h>
#include <stdint.h>

static inline double noise(uint64_t *seed)
{
    *seed = *seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (double)(*seed >> 11) * 0x1p-52 - 1;
}

static inline void fill_with_noise(uint64_t *seed, size_t count, double *values)
{
    for (size_t i = 0; i < count; i++)
        values[i] = noise(seed);
}

#endif
