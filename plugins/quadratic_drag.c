/* Motion under a force proportional to the square of the speed. */
#include <hybvp/plugin.h>

static const hybvp_plugin_state states[] = {{"y", 2}};
static const hybvp_plugin_constant constants[] = {{"a", 1, "force per squared speed"}};

static int32_t residual(const hybvp_batch *batch, double *out)
{
    const double *dy = hybvp_slot(batch, 1), *ddy = hybvp_slot(batch, 2);
    double a = batch->constants[0];
    for (size_t i = 0; i < batch->n_points; i++)
        out[i] = ddy[i] - a * dy[i] * dy[i];
    return HYBVP_DONE;
}

static int32_t partials(const hybvp_batch *batch, double *out)
{
    for (size_t i = 0; i < batch->n_points; i++) {
        hybvp_partial(batch, out, 0, 0)[i] = 0;
        hybvp_partial(batch, out, 0, 1)[i] = -2 * batch->constants[0] * hybvp_slot(batch, 1)[i];
        hybvp_partial(batch, out, 0, 2)[i] = 1;
    }
    return HYBVP_DONE;
}

const hybvp_plugin hybvp_plugin_descriptor = {
    HYBVP_PLUGIN_HEADER,    .name = "quadratic_drag", .equations = "y'' = a y'^2",
    .n_states = 1,          .states = states,         .n_constants = 1,
    .constants = constants, .residual = residual,     .partials = partials,
};
