/* A mass on a stiffening spring, with damping:
 *
 *     mass y'' + damping y' + stiffness y + hardening y^3 = 0
 *
 * To make it yours, change `states`, `constants`, `residual` and `partials`. Then run `make check`:
 * it finds a partial derivative that does not match the residual. hybvp/plugin.h has the rest. */
#include <hybvp/plugin.h>

#include <math.h>

/* Each unknown function, with the order of its highest derivative. Each has an equation. */
static const hybvp_plugin_state states[] = {{"y", 2}};

/* The slots: each state's value, then its derivatives. */
enum {
    Y,
    DY,
    DDY
};

/* Names, defaults and meanings. A problem file sets them under `constants`. */
static const hybvp_plugin_constant constants[] = {
    {"mass", 1, "kg"},
    {"damping", 0.1, "N s/m"},
    {"stiffness", 1, "N/m"},
    {"hardening", 0, "N/m^3"},
};

enum {
    MASS,
    DAMPING,
    STIFFNESS,
    HARDENING
};

/* The equation's left side, which is to be zero, at each point batch->x[i]. With more states,
 * equation e goes to out[e * batch->n_points + i]. Return HYBVP_OUTSIDE_DOMAIN for values that
 * the equation cannot take, and the solver will try a shorter step. */
static int32_t residual(const hybvp_batch *batch, double *out)
{
    const double *c = batch->constants;
    const double *y = hybvp_slot(batch, Y);
    const double *dy = hybvp_slot(batch, DY);
    const double *ddy = hybvp_slot(batch, DDY);
    for (size_t i = 0; i < batch->n_points; i++) {
        double spring = c[STIFFNESS] * y[i] + c[HARDENING] * pow(y[i], 3);
        out[i] = c[MASS] * ddy[i] + c[DAMPING] * dy[i] + spring;
    }
    return HYBVP_DONE;
}

/* The derivative of each equation by each slot. Write them all, zeros too. This is optional:
 * delete it and its line below, and hybvp takes differences. */
static int32_t partials(const hybvp_batch *batch, double *out)
{
    const double *c = batch->constants;
    const double *y = hybvp_slot(batch, Y);
    for (size_t i = 0; i < batch->n_points; i++) {
        hybvp_partial(batch, out, 0, Y)[i] = c[STIFFNESS] + 3 * c[HARDENING] * y[i] * y[i];
        hybvp_partial(batch, out, 0, DY)[i] = c[DAMPING];
        hybvp_partial(batch, out, 0, DDY)[i] = c[MASS];
    }
    return HYBVP_DONE;
}

/* The one symbol that hybvp looks for. */
const hybvp_plugin hybvp_plugin_descriptor = {
    HYBVP_PLUGIN_HEADER,
    .name = "@NAME@",
    .equations = "mass y'' + damping y' + stiffness y + hardening y^3 = 0",
    .n_states = sizeof states / sizeof *states,
    .states = states,
    .n_constants = sizeof constants / sizeof *constants,
    .constants = constants,
    .residual = residual,
    .partials = partials,
};
