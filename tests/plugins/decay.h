/* The equation y' + y = 0, for plugins whose fault lies elsewhere. */
#ifndef HV_TEST_DECAY_H
#define HV_TEST_DECAY_H

#include <hybvp/plugin.h>

static const hybvp_plugin_state decay_states[] = {{"y", 1}};

static inline int32_t decay_residual(const hybvp_batch *batch, double *residual)
{
    for (size_t i = 0; i < batch->n_points; i++)
        residual[i] = hybvp_slot(batch, 1)[i] + hybvp_slot(batch, 0)[i];
    return HYBVP_DONE;
}

#define DECAY_FIELDS .n_states = 1, .states = decay_states, .residual = decay_residual

#endif
