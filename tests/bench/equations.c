#include "tests/bench/batch.h"

#include <math.h>
#include <string.h>

/* Every equation has one signature, and few need all of it. */
#define UNUSED __attribute__((unused))
#define POINTWISE(id)                                                                              \
    BENCH_INLINE void id(UNUSED double x, UNUSED const double *z, UNUSED const double *c,          \
                         double *out)

static const hybvp_plugin_state second[] = {{"y", 2}};
static const hybvp_plugin_state third[] = {{"y", 3}};
static const hybvp_plugin_state fourth[] = {{"y", 4}};
static const hybvp_plugin_state beam_states[] = {{"y", 1}, {"theta", 1}, {"M", 1}, {"Q", 1}};
static const hybvp_plugin_state disk_states[] = {{"y", 2}, {"z", 4}};
static const hybvp_plugin_state flow_states[] = {{"v", 1}, {"C", 1}};

POINTWISE(parabola)
{
    out[0] = x * x + c[0];
}

POINTWISE(parabola_jacobian)
{
    out[0] = 0;
}

BENCH_EQUATION(parabola, second, true);

POINTWISE(forced)
{
    double decay = exp(M_PI_2 - x);
    out[0] = decay - decay * decay - z[0];
}

POINTWISE(forced_jacobian)
{
    out[0] = -1;
}

BENCH_EQUATION(forced, second, true);

POINTWISE(advected)
{
    double decay = exp(M_PI_2 - x);
    out[0] = decay - decay * decay - z[0] * z[1];
}

POINTWISE(advected_jacobian)
{
    out[0] = -z[1];
    out[1] = -z[0];
}

BENCH_EQUATION(advected, second, false);

POINTWISE(square_slope)
{
    out[0] = c[0] * z[1] * z[1];
}

POINTWISE(square_slope_jacobian)
{
    out[1] = 2 * c[0] * z[1];
}

BENCH_EQUATION(square_slope, second, false);

POINTWISE(constant_coefficients)
{
    out[0] = c[0] * z[0] + c[1] * z[1];
}

POINTWISE(constant_coefficients_jacobian)
{
    out[0] = c[0];
    out[1] = c[1];
}

BENCH_EQUATION(constant_coefficients, second, true);

POINTWISE(cash07)
{
    double forcing = (1 + c[0] * M_PI * M_PI) * cos(M_PI * x) + M_PI * x * sin(M_PI * x);
    out[0] = (z[0] - x * z[1] - forcing) / c[0];
}

POINTWISE(cash07_jacobian)
{
    out[0] = 1 / c[0];
    out[1] = -x / c[0];
}

BENCH_EQUATION(cash07, second, true);

POINTWISE(cash09)
{
    out[0] = -(4 * x * z[1] + 2 * z[0]) / (c[0] + x * x);
}

POINTWISE(cash09_jacobian)
{
    out[0] = -2 / (c[0] + x * x);
    out[1] = 2 * x * out[0];
}

BENCH_EQUATION(cash09, second, true);

POINTWISE(airy)
{
    out[0] = x * z[0] / c[0];
}

POINTWISE(airy_jacobian)
{
    out[0] = x / c[0];
}

BENCH_EQUATION(airy, second, true);

POINTWISE(cash19)
{
    double growth = exp(z[0]);
    out[0] = growth * (M_PI_2 * sin(M_PI_2 * x) * growth - z[1]) / c[0];
}

POINTWISE(cash19_jacobian)
{
    double growth = exp(z[0]);
    out[0] = growth * (M_PI * sin(M_PI_2 * x) * growth - z[1]) / c[0];
    out[1] = -growth / c[0];
}

BENCH_EQUATION(cash19, second, false);

POINTWISE(hyperbolic)
{
    out[0] = c[0] * sinh(c[1] * z[0]) + c[2];
}

POINTWISE(hyperbolic_jacobian)
{
    out[0] = c[0] * c[1] * cosh(c[1] * z[0]);
}

BENCH_EQUATION(hyperbolic, second, false);

POINTWISE(nozzle)
{
    double area = 1 + x * x;
    double inverse = 1 / z[0];
    double speed = (1 + c[1]) / 2 - 2 * c[0] * x - inverse * inverse;
    out[0] = (speed * z[1] - 2 * x / area * (inverse - (c[1] - 1) / 2 * z[0])) / (c[0] * area);
}

POINTWISE(nozzle_jacobian)
{
    double area = 1 + x * x;
    double square = 1 / (z[0] * z[0]);
    out[0] = 2 * (z[1] * square / z[0] + x / area * (square + (c[1] - 1) / 2)) / (c[0] * area);
    out[1] = ((1 + c[1]) / 2 - 2 * c[0] * x - square) / (c[0] * area);
}

BENCH_EQUATION(nozzle, second, false);

POINTWISE(lagerstrom)
{
    out[0] = z[0] * (1 - z[1]) / c[0];
}

POINTWISE(lagerstrom_jacobian)
{
    out[0] = (1 - z[1]) / c[0];
    out[1] = -z[0] / c[0];
}

BENCH_EQUATION(lagerstrom, second, false);

POINTWISE(beam)
{
    double sine = sin(z[1]);
    double cosine = cos(z[1]);
    out[0] = sine;
    out[1] = z[2];
    out[2] = -z[3] / c[0];
    out[3] = ((z[0] - 1) * cosine - z[2] * (1 + c[0] * z[3] * sine) / cosine) / c[0];
}

POINTWISE(beam_jacobian)
{
    double sine = sin(z[1]);
    double cosine = cos(z[1]);
    out[3] = cosine / c[0];
    out[4] = cosine;
    out[7] = ((1 - z[0]) * sine - z[2] * (sine + c[0] * z[3]) / (cosine * cosine)) / c[0];
    out[9] = 1;
    out[11] = -(1 + c[0] * z[3] * sine) / (cosine * c[0]);
    out[14] = -1 / c[0];
    out[15] = -z[2] * sine / cosine;
}

BENCH_EQUATION(beam, beam_states, false);

POINTWISE(injection)
{
    out[0] = c[0] * (z[1] * z[2] - z[0] * z[3]);
}

POINTWISE(injection_jacobian)
{
    out[0] = -c[0] * z[3];
    out[1] = c[0] * z[2];
    out[2] = c[0] * z[1];
    out[3] = -c[0] * z[0];
}

BENCH_EQUATION(injection, fourth, false);

POINTWISE(disks)
{
    out[0] = (z[0] * z[3] - z[2] * z[1]) / c[0];
    out[1] = -(z[2] * z[5] + z[0] * z[1]) / c[0];
}

POINTWISE(disks_jacobian)
{
    double reynolds = 1 / c[0];
    out[0] = reynolds * z[3];
    out[1] = -reynolds * z[1];
    out[2] = -reynolds * z[2];
    out[3] = -reynolds * z[0];
    out[4] = -reynolds * z[1];
    out[5] = -reynolds * z[5];
    out[6] = reynolds * z[0];
    out[11] = -reynolds * z[2];
}

BENCH_EQUATION(disks, disk_states, false);

POINTWISE(bratu)
{
    out[0] = -c[0] * exp(z[0]);
}

POINTWISE(bratu_jacobian)
{
    out[0] = -c[0] * exp(z[0]);
}

BENCH_EQUATION(bratu, second, false);

POINTWISE(osmosis)
{
    out[0] = (z[1] - 1) / c[0];
    out[1] = (z[0] * z[1] - (x < 1 ? x : 1)) / c[1];
}

POINTWISE(osmosis_jacobian)
{
    out[1] = z[1] / c[1];
    out[2] = 1 / c[0];
    out[3] = z[0] / c[1];
}

BENCH_EQUATION(osmosis, flow_states, false);

POINTWISE(switched)
{
    out[0] = 1 - z[0] - c[0] * z[2];
}

POINTWISE(switched_jacobian)
{
    out[0] = -1;
    out[2] = -c[0];
}

BENCH_EQUATION(switched, third, true);

const bench_equation *bench_equation_named(const char *name)
{
    static const bench_equation *const equations[] = {&parabola_equation,
                                                      &forced_equation,
                                                      &advected_equation,
                                                      &square_slope_equation,
                                                      &constant_coefficients_equation,
                                                      &cash07_equation,
                                                      &cash09_equation,
                                                      &airy_equation,
                                                      &cash19_equation,
                                                      &hyperbolic_equation,
                                                      &nozzle_equation,
                                                      &lagerstrom_equation,
                                                      &beam_equation,
                                                      &injection_equation,
                                                      &disks_equation,
                                                      &bratu_equation,
                                                      &osmosis_equation,
                                                      &switched_equation};
    for (size_t i = 0; i < BENCH_COUNT(equations); i++)
        if (strcmp(name, equations[i]->plugin.name) == 0)
            return equations[i];
    return NULL;
}

size_t bench_equation_n_values(const bench_equation *equation)
{
    size_t n_values = 0;
    for (size_t state = 0; state < equation->plugin.n_states; state++)
        n_values += equation->plugin.states[state].order;
    return n_values;
}

void bench_equation_rows(const bench_equation *equation, int jacobian, size_t n, const double *x,
                         const double *z, const double *c, double *out)
{
    size_t n_values = bench_equation_n_values(equation);
    size_t width = equation->plugin.n_states * (jacobian ? n_values : 1);
    bench_function *function = jacobian ? equation->jacobian : equation->highest;
    for (size_t point = 0; point < n; point++)
        function(x[point], z + point * n_values, c, out + point * width);
}
