/* A plugin as written for release 1.0, using every part of the ABI: y'' + omega^2 stiffness y = 0.
 * It is built against the frozen header beside it. Never change either. */
#include "hybvp/plugin.h"

#include <stdio.h>
#include <stdlib.h>

static const hybvp_plugin_state states[] = {{"y", 2}};
static const hybvp_plugin_constant constants[] = {{"stiffness", 1, "per unit mass"}};
static const char *const parameters[] = {"omega"};

static int32_t create(const hybvp_plugin_setup *setup, void **instance)
{
    if (!(setup->constants[0].value > 0)) {
        snprintf(setup->message, setup->message_size, "the spring is slack");
        return HYBVP_FATAL;
    }
    double *stiffness = malloc(sizeof *stiffness);
    if (!stiffness)
        return HYBVP_FATAL;
    *stiffness = setup->constants[0].value;
    *instance = stiffness;
    return HYBVP_DONE;
}

static int32_t residual(const hybvp_batch *batch, double *out)
{
    double stiffness = *(const double *)batch->instance, omega = batch->parameters[0];
    for (size_t i = 0; i < batch->n_points; i++)
        out[i] = hybvp_slot(batch, 2)[i] + omega * omega * stiffness * hybvp_slot(batch, 0)[i];
    return HYBVP_DONE;
}

static int32_t partials(const hybvp_batch *batch, double *out)
{
    double stiffness = batch->constants[0], omega = batch->parameters[0];
    for (size_t i = 0; i < batch->n_points; i++) {
        hybvp_partial(batch, out, 0, 0)[i] = omega * omega * stiffness;
        hybvp_partial(batch, out, 0, 1)[i] = 0;
        hybvp_partial(batch, out, 0, 2)[i] = 1;
        hybvp_partial(batch, out, 0, 3)[i] = 2 * omega * stiffness * hybvp_slot(batch, 0)[i];
    }
    return HYBVP_DONE;
}

const hybvp_plugin hybvp_plugin_descriptor = {
    HYBVP_PLUGIN_HEADER,  .name = "spring",       .n_states = 1,     .states = states,
    .n_constants = 1,     .constants = constants, .n_parameters = 1, .parameters = parameters,
    .residual = residual, .partials = partials,   .create = create,  .destroy = free,
};
