/* Steady nonlinear advection and diffusion under a forcing that dies away. */
#include <hybvp/plugin.h>

#include <math.h>

static const hybvp_plugin_state states[] = {{"y", 2}};
static const hybvp_plugin_constant constants[] = {{"x0", 0, "where the forcing changes sign"}};

static int32_t residual(const hybvp_batch *batch, double *out)
{
    const double *y = hybvp_slot(batch, 0), *dy = hybvp_slot(batch, 1), *ddy = hybvp_slot(batch, 2);
    for (size_t i = 0; i < batch->n_points; i++) {
        double decay = exp(batch->constants[0] - batch->x[i]);
        out[i] = ddy[i] + y[i] * dy[i] - decay * (1 - decay);
    }
    return HYBVP_DONE;
}

static int32_t partials(const hybvp_batch *batch, double *out)
{
    for (size_t i = 0; i < batch->n_points; i++) {
        hybvp_partial(batch, out, 0, 0)[i] = hybvp_slot(batch, 1)[i];
        hybvp_partial(batch, out, 0, 1)[i] = hybvp_slot(batch, 0)[i];
        hybvp_partial(batch, out, 0, 2)[i] = 1;
    }
    return HYBVP_DONE;
}

const hybvp_plugin hybvp_plugin_descriptor = {
    HYBVP_PLUGIN_HEADER,
    .name = "forced_advection",
    .equations = "y'' + y y' = exp(x0 - x) - exp(2 (x0 - x))",
    .n_states = 1,
    .states = states,
    .n_constants = 1,
    .constants = constants,
    .residual = residual,
    .partials = partials,
};
