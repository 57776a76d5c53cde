/* It calls a function that no library defines. */
#include <hybvp/plugin.h>

HYBVP_PLUGIN_VISIBLE int32_t never_defined(double *residual);

static int32_t residual(const hybvp_batch *batch, double *outputs)
{
    return batch->n_points ? never_defined(outputs) : HYBVP_DONE;
}

const hybvp_plugin hybvp_plugin_descriptor = {HYBVP_PLUGIN_HEADER, .name = "missing_function",
                                              .residual = residual};
