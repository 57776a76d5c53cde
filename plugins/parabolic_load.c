/* A taut string under a load that grows as x^2. */
#include <hybvp/plugin.h>

static const hybvp_plugin_state states[] = {{"y", 2}};
static const hybvp_plugin_constant constants[] = {{"a", 0, "uniform part of the load"}};

static int32_t residual(const hybvp_batch *batch, double *out)
{
    const double *ddy = hybvp_slot(batch, 2);
    double a = batch->constants[0];
    for (size_t i = 0; i < batch->n_points; i++)
        out[i] = ddy[i] - (batch->x[i] * batch->x[i] + a);
    return HYBVP_DONE;
}

static int32_t partials(const hybvp_batch *batch, double *out)
{
    for (size_t i = 0; i < batch->n_points; i++) {
        hybvp_partial(batch, out, 0, 0)[i] = 0;
        hybvp_partial(batch, out, 0, 1)[i] = 0;
        hybvp_partial(batch, out, 0, 2)[i] = 1;
    }
    return HYBVP_DONE;
}

const hybvp_plugin hybvp_plugin_descriptor = {
    HYBVP_PLUGIN_HEADER,    .name = "parabolic_load", .equations = "y'' = x^2 + a",
    .n_states = 1,          .states = states,         .n_constants = 1,
    .constants = constants, .residual = residual,     .partials = partials,
};
