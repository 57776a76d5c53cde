#include "core/basis/switching.h"

#include "core/basis/series.h"

#include <math.h>
#include <stdbool.h>

enum {
    MOST = 2 * HV_MAX_ORDER + 2
};

/* polynomial *= constant + slope * t */
static void multiply(double *polynomial, double constant, double slope)
{
    for (size_t i = MOST - 1; i > 0; i--)
        polynomial[i] = constant * polynomial[i] + slope * polynomial[i - 1];
    polynomial[0] *= constant;
}

/* Add, in powers of t in [0, 1], `amount` times the switching function of the j-th derivative at
 * one end. With u the distance from that end, a constraints there and b at the other, it is
 *     u^j / j! * (1 - u)^b * sum_{i < a - j} C(b - 1 + i, i) u^i. */
static void add_switching(const hv_constraints *constraints, bool right, size_t j, double amount,
                          double *sum)
{
    size_t a = right ? constraints->n_right : constraints->n_left;
    size_t b = right ? constraints->n_left : constraints->n_right;
    double origin = right ? 1 : 0;
    double direction = right ? -1 : 1;
    double polynomial[MOST] = {1};
    for (size_t i = a - j - 1; i > 0; i--) {
        double ratio = (double)(b + i - 1) / (double)i;
        multiply(polynomial, ratio * origin, ratio * direction);
        polynomial[0] += 1;
    }
    for (size_t i = 0; i < b; i++)
        multiply(polynomial, 1 - origin, -direction);
    for (size_t i = 1; i <= j; i++)
        multiply(polynomial, -origin / (double)i, 1 / (double)i);
    for (size_t i = 0; i < MOST; i++)
        sum[i] += amount * polynomial[i];
}

/* The series, in z = 2t - 1, of a polynomial in t. It is built from its derivatives at t = 0 by
 * repeated integration, with d/dt = 2 d/dz. */
static void add_as_series(hv_basis basis, size_t count, const double *derivatives, double *series)
{
    double buffers[2][MOST] = {{0}};
    for (size_t i = count; i-- > 0;) {
        hv_series_integrate(basis, count - 1 - i, buffers[(i + 1) % 2], buffers[i % 2]);
        buffers[i % 2][0] += ldexp(derivatives[i], -(int)i);
    }
    for (size_t i = 0; i < count; i++)
        series[i] += buffers[0][i];
}

void hv_constrain(hv_basis basis, size_t order, size_t n_terms, double width,
                  const hv_constraints *constraints, double *state)
{
    double at_right[HV_MAX_ORDER + 1];
    hv_series_evaluate(basis, order, n_terms, state, width, width, at_right);
    double sum[MOST] = {0};
    double power = 1;
    for (size_t j = 0; j < order; j++) {
        if (j < constraints->n_left)
            add_switching(constraints, false, j, power * (constraints->values[j] - state[j]), sum);
        if (j < constraints->n_right) {
            double value = constraints->values[constraints->n_left + j];
            add_switching(constraints, true, j, power * (value - at_right[j]), sum);
        }
        power *= width;
    }

    /* From powers of t to derivatives at the left end: in x below the order, in t above. */
    size_t count = constraints->n_left + constraints->n_right;
    double factor = 1;
    for (size_t i = 0; i < count; i++) {
        sum[i] *= factor;
        factor *= (double)(i + 1) / (i < order ? width : 1);
        if (i < order)
            state[i] += sum[i];
    }
    if (count > order)
        add_as_series(basis, count - order, sum + order, state + order);
}
