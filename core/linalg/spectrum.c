#include "core/linalg/spectrum.h"

#include <math.h>
#include <stdbool.h>

enum {
    BALANCING_SWEEPS = 6,
    STEPS_PER_EIGENVALUE = 30
};

/* A subdiagonal entry this small beside its neighbours splits the matrix. */
static const double NEGLIGIBLE = 1e-7;

/* Make row i and column i equally large off the diagonal. Returns whether they were not. */
static bool balance(size_t n, double *matrix, size_t i)
{
    double row = 0;
    double column = 0;
    for (size_t j = 0; j < n; j++) {
        row += j == i ? 0 : fabs(matrix[i * n + j]);
        column += j == i ? 0 : fabs(matrix[j * n + i]);
    }
    if (row <= 2 * column && column <= 2 * row)
        return false;
    /* With either empty, the diagonal entry is an eigenvalue and the other does not matter. */
    double up = row > 0 && column > 0 ? sqrt(row / column) : 0;
    double down = up > 0 ? 1 / up : 0;
    for (size_t j = 0; j < n; j++) {
        if (j != i) {
            matrix[i * n + j] *= down;
            matrix[j * n + i] *= up;
        }
    }
    return true;
}

double hv_spectrum_bound(size_t n, double *matrix)
{
    bool changed = true;
    for (int sweep = 0; sweep < BALANCING_SWEEPS && changed; sweep++) {
        changed = false;
        for (size_t i = 0; i < n; i++)
            changed |= balance(n, matrix, i);
    }
    double bound = 0;
    for (size_t i = 0; i < n; i++) {
        double sum = 0;
        for (size_t j = 0; j < n; j++)
            sum += fabs(matrix[i * n + j]);
        bound = sum > bound ? sum : bound;
    }
    return bound;
}

static double size_of(double complex z)
{
    return fabs(creal(z)) + fabs(cimag(z));
}

/* The eigenvalue of [a b; c d] nearer to d. */
static double complex nearer_root(double complex a, double complex b, double complex c,
                                  double complex d)
{
    double complex half = (a - d) / 2;
    double complex root = csqrt(half * half + b * c);
    double complex far = size_of(half + root) > size_of(half - root) ? half + root : half - root;
    return far == 0 ? d : d - b * c / far;
}

/* The similarity on rows and columns i and i + 1, within [first, end), that turns (a, b) into
 * (r, 0). */
static void rotate(size_t n, double complex *h, size_t first, size_t end, size_t i,
                   double complex a, double complex b)
{
    double norm = sqrt(creal(a * conj(a)) + creal(b * conj(b)));
    if (b == 0 || !isnormal(norm))
        return;
    a /= norm;
    b /= norm;
    for (size_t j = first; j < end; j++) {
        double complex upper = h[i * n + j];
        h[i * n + j] = conj(a) * upper + conj(b) * h[(i + 1) * n + j];
        h[(i + 1) * n + j] = a * h[(i + 1) * n + j] - b * upper;
    }
    for (size_t j = first; j < end; j++) {
        double complex left = h[j * n + i];
        h[j * n + i] = a * left + b * h[j * n + i + 1];
        h[j * n + i + 1] = conj(a) * h[j * n + i + 1] - conj(b) * left;
    }
}

static bool splits_at(size_t n, const double complex *h, size_t i)
{
    double beside = size_of(h[i * n + i]) + size_of(h[(i - 1) * n + i - 1]);
    return size_of(h[i * n + i - 1]) <= NEGLIGIBLE * beside;
}

/* One implicitly shifted QR step on the Hessenberg block [first, end). */
static void qr_step(size_t n, double complex *h, size_t first, size_t end, double complex shift)
{
    rotate(n, h, first, end, first, h[first * n + first] - shift, h[(first + 1) * n + first]);
    for (size_t i = first + 1; i + 1 < end; i++)
        rotate(n, h, first, end, i, h[i * n + i - 1], h[(i + 1) * n + i - 1]);
}

void hv_spectrum(size_t n, const double *matrix, double complex *work, double complex *eigenvalues)
{
    double complex *h = work;
    for (size_t i = 0; i < n * n; i++)
        h[i] = matrix[i];
    for (size_t j = 0; j + 2 < n; j++)
        for (size_t i = n - 2; i > j; i--)
            rotate(n, h, 0, n, i, h[i * n + j], h[(i + 1) * n + j]);

    int steps = 0;
    for (size_t end = n; end > 0;) {
        size_t last = end - 1;
        size_t first = last;
        while (first > 0 && !splits_at(n, h, first))
            first--;
        if (first == last || steps == STEPS_PER_EIGENVALUE) {
            eigenvalues[--end] = h[last * n + last];
            steps = 0;
            continue;
        }
        const double complex *corner = h + (last - 1) * (n + 1);
        double complex shift = nearer_root(corner[0], corner[1], corner[n], corner[n + 1]);
        if (first + 1 == last) {
            eigenvalues[--end] = shift;
            eigenvalues[--end] = corner[0] + corner[n + 1] - shift;
            steps = 0;
            continue;
        }
        /* A symmetric spectrum can hold the usual shift still, so move it now and then. */
        if (steps++ % 8 == 0)
            shift += (0.3 + 0.2 * I) * size_of(corner[n]);
        qr_step(n, h, first, end, shift);
    }
}
