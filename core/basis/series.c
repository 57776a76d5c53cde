#include "core/basis/series.h"

/* Clenshaw's recurrence. */
double hv_series_sum(hv_basis basis, size_t n_terms, const double *coefficients, double z)
{
    double next = 0;
    double after = 0;
    for (size_t j = n_terms; j-- > 0;) {
        double degree = (double)j;
        double rise = j == 0 ? z : 2 * z;
        double fall = 1;
        if (basis == HV_LEGENDRE) {
            rise = (2 * degree + 1) / (degree + 1) * z;
            fall = (degree + 1) / (degree + 2);
        }
        double current = coefficients[j] + rise * next - fall * after;
        after = next;
        next = current;
    }
    return next;
}

/* int P_j = (P_j+1 - P_j-1) / (2j + 1);  int T_j = T_j+1 / (2j + 2) - T_j-1 / (2j - 2). */
void hv_series_integrate(hv_basis basis, size_t n_terms, const double *coefficients,
                         double *integral)
{
    double at_left = 0;
    for (size_t j = n_terms; j > 0; j--) {
        double below = coefficients[j - 1];
        double above = j + 1 < n_terms ? coefficients[j + 1] : 0;
        double twice = 2 * (double)j;
        if (basis == HV_LEGENDRE)
            integral[j] = below / (twice - 1) - above / (twice + 3);
        else
            integral[j] = ((j == 1 ? 2 * below : below) - above) / twice;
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
        hv_series_integrate(basis, n_terms++, current, series[d % 2]);
        current = series[d % 2];
        power *= width / 2;
        double taylor = 0;
        for (size_t j = order; j-- > d;)
            taylor = state[j] + taylor * offset / (double)(j - d + 1);
        values[d] =
            offset == 0 ? taylor : taylor + power * hv_series_sum(basis, n_terms, current, z);
    }
}
