#include "core/basis/series.h"

/* 1 / j, as a table: these recurrences are short enough for divisions to dominate them. */
#define ONE(j) (1.0 / ((j) + 1))
#define FOUR(j) ONE(j), ONE((j) + 1), ONE((j) + 2), ONE((j) + 3)
#define SIXTEEN(j) FOUR(j), FOUR((j) + 4), FOUR((j) + 8), FOUR((j) + 12)
#define SIXTY_FOUR(j) SIXTEEN(j), SIXTEEN((j) + 16), SIXTEEN((j) + 32), SIXTEEN((j) + 48)
#define MANY(j) SIXTY_FOUR(j), SIXTY_FOUR((j) + 64), SIXTY_FOUR((j) + 128), SIXTY_FOUR((j) + 192)
static const double reciprocal[] = {0, MANY(0), MANY(256), MANY(512), MANY(768)};
_Static_assert(sizeof reciprocal / sizeof *reciprocal > 2 * (HV_MAX_SERIES + HV_MAX_ORDER) + 3,
               "the table covers the longest series");

/* phi_j+1 = rise(j) z phi_j - fall(j) phi_j-1 */
static double rise(hv_basis basis, size_t j)
{
    return basis == HV_LEGENDRE ? 2 - reciprocal[j + 1] : j ? 2 : 1;
}

static double fall(hv_basis basis, size_t j)
{
    return basis == HV_LEGENDRE ? 1 - reciprocal[j + 1] : 1;
}

/* Clenshaw's recurrence. */
double hv_series_sum(hv_basis basis, size_t n_terms, const double *coefficients, double z)
{
    double next = 0;
    double after = 0;
    for (size_t j = n_terms; j-- > 0;) {
        double current = (coefficients[j] - fall(basis, j + 1) * after) + rise(basis, j) * z * next;
        after = next;
        next = current;
    }
    return next;
}

void hv_series_sums(hv_basis basis, size_t n_terms, const double *coefficients, size_t count,
                    const double *z, double *sums)
{
    for (size_t first = 0; first < count; first += 4) {
        double next[4] = {0};
        double after[4] = {0};
        for (size_t j = n_terms; j-- > 0;) {
            double up = rise(basis, j);
            double down = fall(basis, j + 1);
#pragma GCC unroll 4
            for (size_t i = 0; i < 4; i++) {
                double current = (coefficients[j] - down * after[i]) + up * z[first + i] * next[i];
                after[i] = next[i];
                next[i] = current;
            }
        }
        for (size_t i = 0; i < 4; i++)
            sums[first + i] = next[i];
    }
}

/* int P_j = (P_j+1 - P_j-1) / (2j + 1);  int T_j = T_j+1 / (2j + 2) - T_j-1 / (2j - 2). */
void hv_series_integrate(hv_basis basis, size_t n_terms, const double *coefficients,
                         double *integral)
{
    double at_left = 0;
    for (size_t j = n_terms; j > 0; j--) {
        double below = coefficients[j - 1];
        double above = j + 1 < n_terms ? coefficients[j + 1] : 0;
        if (basis == HV_LEGENDRE)
            integral[j] = below * reciprocal[2 * j - 1] - above * reciprocal[2 * j + 3];
        else
            integral[j] = ((j == 1 ? 2 * below : below) - above) * reciprocal[2 * j];
        at_left += j % 2 ? -integral[j] : integral[j];
    }
    integral[0] = -at_left;
}

void hv_series_differentiate(hv_basis basis, size_t n_terms, const double *coefficients,
                             double *derivative)
{
    double sums[2] = {0, 0};
    for (size_t j = n_terms; j-- > 1;) {
        double *sum = &sums[j % 2];
        if (basis == HV_LEGENDRE) {
            *sum += coefficients[j];
            derivative[j - 1] = (double)(2 * j - 1) * *sum;
        } else {
            *sum += (double)j * coefficients[j];
            derivative[j - 1] = j == 1 ? *sum : 2 * *sum;
        }
    }
}

void hv_series_evaluate(hv_basis basis, size_t order, size_t n_terms, const double *state,
                        double width, double offset, double *values)
{
    double series[2][HV_MAX_SERIES + HV_MAX_ORDER];
    const double *current = state + order;
    double z = 2 * offset / width - 1;
    double power = 1;
    values[order] = hv_series_sum(basis, n_terms, current, z);
    for (size_t d = order; d-- > 0;) {
        values[d] = 0;
        for (size_t j = order; j-- > d;)
            values[d] = state[j] + values[d] * offset * reciprocal[j - d + 1];
        if (offset == 0)
            continue;
        hv_series_integrate(basis, n_terms++, current, series[d % 2]);
        current = series[d % 2];
        power *= width / 2;
        values[d] += power * hv_series_sum(basis, n_terms, current, z);
    }
}
