#include "core/basis/nodes.h"

#include <math.h>

/* From the asymptotic first guesses, Newton's method is at rounding well within this. */
enum {
    NEWTON_STEPS = 8
};

typedef struct legendre {
    double value, slope;
} legendre;

/* P_n and P_n' at an interior point, for n >= 1. */
static legendre legendre_at(size_t n, double z)
{
    double previous = 1;
    double value = z;
    for (size_t j = 1; j < n; j++) {
        double next = ((double)(2 * j + 1) * z * value - (double)j * previous) / (double)(j + 1);
        previous = value;
        value = next;
    }
    return (legendre){value, (double)n * (previous - z * value) / ((1 - z) * (1 + z))};
}

/* The i-th root of P_count. */
static double gauss_node(size_t count, size_t i, double *weight)
{
    double z = -cos(M_PI * ((double)i + 0.75) / ((double)count + 0.5));
    legendre p = legendre_at(count, z);
    for (int step = 0; step < NEWTON_STEPS && fabs(p.value) > 5e-17 * fabs(p.slope); step++) {
        z -= p.value / p.slope;
        p = legendre_at(count, z);
    }
    *weight = 2 / ((1 - z) * (1 + z) * p.slope * p.slope);
    return z;
}

/* The ends, and between them the roots of P_n' with n = count - 1. */
static double legendre_lobatto_node(size_t count, size_t i, double *weight)
{
    size_t n = count - 1;
    double eigenvalue = (double)(n * count);
    *weight = 2 / eigenvalue;
    if (i == 0)
        return -1;
    double z = -cos(M_PI * ((double)i + 0.25) / ((double)n + 0.5));
    legendre p = legendre_at(n, z);
    for (int step = 0; step < NEWTON_STEPS; step++) {
        z -= p.slope * (1 - z) * (1 + z) / (2 * z * p.slope - eigenvalue * p.value);
        p = legendre_at(n, z);
    }
    *weight /= p.value * p.value;
    return z;
}

/* The extrema of T_n, with the Clenshaw-Curtis weights. */
static double chebyshev_lobatto_node(size_t count, size_t i, double *weight)
{
    size_t n = count - 1;
    double angle = M_PI * (double)i / (double)n;
    double sum = 1;
    for (size_t j = 2; j <= n; j += 2)
        sum -= (j == n ? 1 : 2) * cos((double)j * angle) / (double)(j * j - 1);
    *weight = (i == 0 ? 1 : 2) * sum / (double)n;
    return -cos(angle);
}

void hv_nodes_fill(hv_nodes kind, size_t count, double *z, double *weights)
{
    for (size_t i = 0; 2 * i < count; i++) {
        double node = kind == HV_GAUSS              ? gauss_node(count, i, &weights[i])
                      : kind == HV_LEGENDRE_LOBATTO ? legendre_lobatto_node(count, i, &weights[i])
                                                    : chebyshev_lobatto_node(count, i, &weights[i]);
        size_t mirror = count - 1 - i;
        z[mirror] = -node;
        z[i] = mirror == i ? 0 : node;
        weights[mirror] = weights[i];
    }
}
