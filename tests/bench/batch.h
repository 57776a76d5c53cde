/* Plugin callbacks from a pointwise equation. Inlined with constant states, they compile to the
 * loops that a plugin's author would write. */
#ifndef BENCH_BATCH_H
#define BENCH_BATCH_H

#include "tests/bench/equations.h"

#define BENCH_INLINE static inline __attribute__((always_inline))

BENCH_INLINE void batch_gather(const hybvp_batch *batch, const hybvp_plugin_state *states,
                               size_t n_states, size_t point, double *z, double *highest)
{
    size_t slot = 0;
    for (size_t state = 0; state < n_states; state++) {
        for (size_t d = 0; d < states[state].order; d++, slot++)
            z[slot - state] = hybvp_slot(batch, slot)[point];
        highest[state] = hybvp_slot(batch, slot++)[point];
    }
}

BENCH_INLINE int32_t batch_residual(const hybvp_batch *batch, const hybvp_plugin_state *states,
                                    size_t n_states, bench_function *function, double *residual)
{
    for (size_t point = 0; point < batch->n_points; point++) {
        double z[BENCH_MAX_VALUES] = {0};
        double highest[BENCH_MAX_STATES];
        double wanted[BENCH_MAX_STATES] = {0};
        batch_gather(batch, states, n_states, point, z, highest);
        function(batch->x[point], z, batch->instance, wanted);
        for (size_t state = 0; state < n_states; state++)
            residual[state * batch->n_points + point] = highest[state] - wanted[state];
    }
    return HYBVP_DONE;
}

BENCH_INLINE int32_t batch_partials(const hybvp_batch *batch, const hybvp_plugin_state *states,
                                    size_t n_states, bench_function *function, double *partials)
{
    for (size_t point = 0; point < batch->n_points; point++) {
        double z[BENCH_MAX_VALUES] = {0};
        double highest[BENCH_MAX_STATES];
        double jacobian[BENCH_MAX_VALUES * BENCH_MAX_STATES] = {0};
        batch_gather(batch, states, n_states, point, z, highest);
        function(batch->x[point], z, batch->instance, jacobian);
        for (size_t row = 0; row < n_states; row++) {
            size_t slot = 0;
            for (size_t state = 0; state < n_states; state++) {
                for (size_t d = 0; d < states[state].order; d++, slot++)
                    hybvp_partial(batch, partials, row, slot)[point] =
                        -jacobian[(slot - state) * n_states + row];
                hybvp_partial(batch, partials, row, slot++)[point] = row == state ? 1 : 0;
            }
        }
    }
    return HYBVP_DONE;
}

#define BENCH_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Defines ID_equation from the functions ID and ID_jacobian. */
#define BENCH_EQUATION(id, its_states, is_linear)                                                  \
    static int32_t id##_residual(const hybvp_batch *batch, double *out)                            \
    {                                                                                              \
        return batch_residual(batch, its_states, BENCH_COUNT(its_states), id, out);                \
    }                                                                                              \
    static int32_t id##_partials(const hybvp_batch *batch, double *out)                            \
    {                                                                                              \
        return batch_partials(batch, its_states, BENCH_COUNT(its_states), id##_jacobian, out);     \
    }                                                                                              \
    static const bench_equation id##_equation = {                                                  \
        is_linear,                                                                                 \
        id,                                                                                        \
        id##_jacobian,                                                                             \
        {HYBVP_PLUGIN_HEADER, .name = #id, .n_states = BENCH_COUNT(its_states),                    \
         .states = (its_states), .residual = id##_residual, .partials = id##_partials}}

#endif
