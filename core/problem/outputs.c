#include "core/problem/outputs.h"

#include "core/problem/problem.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const uint64_t PRESET = 0x7FF8BADC0FFEE0DDU; /* a quiet NaN with a payload */
static const uint64_t SIGN = UINT64_C(1) << 63U;

/* Two doubles' bits at any address. */
typedef uint64_t bits_pair __attribute__((vector_size(16), aligned(8), may_alias));
typedef double pair __attribute__((vector_size(16), aligned(8), may_alias));

void hv_preset(double *values, size_t count)
{
    size_t i = 0;
#pragma GCC unroll 4
    for (; i + 2 <= count; i += 2)
        *(bits_pair *)(values + i) = (bits_pair){PRESET, PRESET};
    if (i < count)
        memcpy(values + i, &PRESET, sizeof PRESET);
}

bool hv_is_preset(double value)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return (bits & ~SIGN) == PRESET;
}

bool hv_all_finite(const double *values, size_t count)
{
    /* v - v is +0, with no bit set, exactly when v is finite. */
    bits_pair seen = {0, 0};
    size_t i = 0;
#pragma GCC unroll 4
    for (; i + 2 <= count; i += 2) {
        pair first = *(const pair *)(values + i);
        pair second = first;
        seen |= (bits_pair)(first - second);
    }
    return !((seen[0] | seen[1]) & ~SIGN) && (i == count || isfinite(values[i]));
}

size_t hv_first_unusable(const double *values, size_t count)
{
    size_t first = count;
    for (size_t i = 0; i < count; i++) {
        if (hv_is_preset(values[i]))
            return i;
        if (first == count && !isfinite(values[i]))
            first = i;
    }
    return first;
}

const char *hv_variable_name(const hv_model *model, const char *const *parameters, size_t variable,
                             char *text, size_t size)
{
    if (variable >= model->n_slots) {
        (void)snprintf(text, size, "%s", parameters[variable - model->n_slots]);
        return text;
    }
    const hv_state *state = model->states;
    while (variable > state->first_slot + state->order)
        state++;
    (void)snprintf(text, size, "%s%.*s", state->name, (int)(variable - state->first_slot),
                   HV_PRIMES);
    return text;
}
