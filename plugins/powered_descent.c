/* One arc of a fuel-optimal landing: a point mass at constant thrust in uniform gravity, with the
 * costates of its velocity (p, against which the thrust points) and of its mass (pm). */
#include <hybvp/plugin.h>

#include <math.h>
#include <string.h>

static const hybvp_plugin_state states[] = {{"x", 2},  {"y", 2},  {"z", 2},  {"m", 1},
                                            {"px", 2}, {"py", 2}, {"pz", 2}, {"pm", 1}};
static const hybvp_plugin_constant constants[] = {
    {"thrust", NAN, "of this arc"},
    {"g", 3.7114, "gravity, along -z"},
    {"alpha", NAN, "fuel used per unit of impulse"},
};

/* The constants; the first slot of each group of states; its first equation. */
enum {
    THRUST,
    GRAVITY,
    ALPHA
};
enum {
    R = 0,
    M = 9,
    P = 11,
    PM = 20
};
enum {
    MOTION = 0,
    BURN = 3,
    STEERING = 4,
    MASS_COSTATE = 7,
    N_EQUATIONS = 8
};

typedef struct point {
    double mass, norm;   /* m and |p| */
    double direction[3]; /* p / |p| */
} point;

/* Returns 0 where the equations have no meaning. */
static int read_point(const hybvp_batch *batch, size_t i, point *at)
{
    double p[3];
    for (size_t axis = 0; axis < 3; axis++)
        p[axis] = hybvp_slot(batch, P + 3 * axis)[i];
    at->mass = hybvp_slot(batch, M)[i];
    at->norm = sqrt(p[0] * p[0] + p[1] * p[1] + p[2] * p[2]);
    for (size_t axis = 0; axis < 3; axis++)
        at->direction[axis] = p[axis] / at->norm;
    return at->mass > 0 && at->norm > 0;
}

static int32_t residual(const hybvp_batch *batch, double *out)
{
    size_t n = batch->n_points;
    double thrust = batch->constants[THRUST];
    for (size_t i = 0; i < n; i++) {
        point at;
        if (!read_point(batch, i, &at))
            return HYBVP_OUTSIDE_DOMAIN;
        double push = thrust / at.mass;
        for (size_t axis = 0; axis < 3; axis++) {
            double acceleration = hybvp_slot(batch, R + 3 * axis + 2)[i];
            out[(MOTION + axis) * n + i] = acceleration + push * at.direction[axis];
            out[(STEERING + axis) * n + i] = hybvp_slot(batch, P + 3 * axis + 2)[i];
        }
        out[(MOTION + 2) * n + i] += batch->constants[GRAVITY];
        out[BURN * n + i] = hybvp_slot(batch, M + 1)[i] + batch->constants[ALPHA] * thrust;
        out[MASS_COSTATE * n + i] = hybvp_slot(batch, PM + 1)[i] + push * at.norm / at.mass;
    }
    return HYBVP_DONE;
}

static int32_t partials(const hybvp_batch *batch, double *out)
{
    memset(out, 0, N_EQUATIONS * batch->n_slots * batch->n_points * sizeof *out);
    for (size_t i = 0; i < batch->n_points; i++) {
        point at;
        if (!read_point(batch, i, &at))
            return HYBVP_OUTSIDE_DOMAIN;
        const double *u = at.direction;
        double push = batch->constants[THRUST] / at.mass;
        for (size_t axis = 0; axis < 3; axis++) {
            hybvp_partial(batch, out, MOTION + axis, R + 3 * axis + 2)[i] = 1;
            hybvp_partial(batch, out, MOTION + axis, M)[i] = -push * u[axis] / at.mass;
            /* du/dp = (I - u u^T) / |p| */
            for (size_t other = 0; other < 3; other++)
                hybvp_partial(batch, out, MOTION + axis, P + 3 * other)[i] =
                    push * ((axis == other) - u[axis] * u[other]) / at.norm;
            hybvp_partial(batch, out, STEERING + axis, P + 3 * axis + 2)[i] = 1;
            hybvp_partial(batch, out, MASS_COSTATE, P + 3 * axis)[i] = push * u[axis] / at.mass;
        }
        hybvp_partial(batch, out, BURN, M + 1)[i] = 1;
        hybvp_partial(batch, out, MASS_COSTATE, M)[i] = -2 * push * at.norm / (at.mass * at.mass);
        hybvp_partial(batch, out, MASS_COSTATE, PM + 1)[i] = 1;
    }
    return HYBVP_DONE;
}

const hybvp_plugin hybvp_plugin_descriptor = {
    HYBVP_PLUGIN_HEADER,
    .name = "powered_descent",
    .equations = "(x, y, z)'' = -thrust p / (m |p|) - (0, 0, g); m' = -alpha thrust; p'' = 0; "
                 "pm' = -thrust |p| / m^2",
    .n_states = N_EQUATIONS,
    .states = states,
    .n_constants = sizeof constants / sizeof *constants,
    .constants = constants,
    .residual = residual,
    .partials = partials,
};
