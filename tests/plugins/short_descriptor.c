/* Its descriptor ends after the required fields: the host must not read the rest. */
#include "tests/plugins/decay.h"

static int32_t past_the_end(const hybvp_batch *batch, double *partials)
{
    (void)batch;
    partials[0] = 0;
    return HYBVP_FATAL;
}

const hybvp_plugin hybvp_plugin_descriptor = {.abi_major = HYBVP_PLUGIN_ABI_MAJOR,
                                              .struct_size = offsetof(hybvp_plugin, partials),
                                              .name = "short_descriptor",
                                              DECAY_FIELDS,
                                              .partials = past_the_end};
