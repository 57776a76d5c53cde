/* Nodes, tables, and the switching functions against the paper's tables. */
#include "core/basis/nodes.h"
#include "core/basis/series.h"
#include "core/basis/switching.h"
#include "core/basis/table.h"
#include "tests/support/harness.h"
#include "tests/unit/noise.h"

#include <math.h>

static const hv_basis bases[] = {HV_LEGENDRE, HV_CHEBYSHEV};
static const hv_nodes node_sets[] = {HV_GAUSS, HV_CHEBYSHEV_LOBATTO, HV_LEGENDRE_LOBATTO};

static void quadratures_have_their_degree(void)
{
    for (size_t set = 0; set < 3; set++) {
        for (size_t n = 2; n <= 41; n += 3) {
            double z[41];
            double weights[41];
            size_t degrees[] = {2 * n - 1, n - 1, 2 * n - 3};
            hv_nodes_fill(node_sets[set], n, z, weights);
            CHECK((z[0] == -1 && z[n - 1] == 1) == (node_sets[set] != HV_GAUSS));
            for (size_t power = 0; power <= degrees[set]; power++) {
                double sum = 0;
                for (size_t q = 0; q < n; q++)
                    sum += weights[q] * pow(z[q], (double)power);
                CHECK_NEAR(sum, power % 2 ? 0 : 2.0 / (double)(power + 1), 1e-14);
            }
        }
    }
}

static void bases_are_the_classical_polynomials(void)
{
    const double fifth[] = {0, 0, 0, 0, 0, 1};
    const double z = 0.37;
    CHECK_NEAR(hv_series_sum(HV_CHEBYSHEV, 6, fifth, z), cos(5 * acos(z)), 1e-15);
    CHECK_NEAR(hv_series_sum(HV_LEGENDRE, 6, fifth, z),
               (63 * pow(z, 5) - 70 * pow(z, 3) + 15 * z) / 8, 1e-15);
}

/* Fit exp(z) at the nodes; its m-fold integral from -1 is exp(z) less a Taylor polynomial. */
static void check_table(const hv_table *table)
{
    const hv_table_key *key = &table->key;
    double series[24] = {0};
    for (size_t q = 0; q < key->points; q++)
        for (size_t j = 0; j < key->terms; j++)
            series[j] += table->fit[q * hv_padded(key->terms) + j] * exp(table->rise[q] - 1);
    for (size_t q = 0; q <= key->points; q++) {
        double rise = q < key->points ? table->rise[q] : 2;
        double want = exp(rise - 1);
        for (size_t m = 0; m <= key->depth; m++) {
            double got = 0;
            for (size_t j = 0; j < key->terms; j++)
                got += series[j] * table->integrals[(m * key->terms + j) * table->stride + q];
            CHECK_NEAR(got, want, 2e-13);
            want -= exp(-1) * pow(rise, (double)m) / tgamma((double)m + 1);
        }
    }
}

static void tables_fit_and_integrate(void)
{
    hv_tables tables = {0};
    for (size_t i = 0; i < 12; i++) {
        hv_table_key key = {bases[i % 2], node_sets[i / 2 % 3], false, 18, i < 6 ? 18 : 31, 4};
        const hv_table *table = hv_tables_get(&tables, &key);
        REQUIRE(table);
        CHECK(hv_tables_get(&tables, &key) == table);
        check_table(table);
    }
    hv_tables_clear(&tables);
}

/* The paper's tables, on [x0, xf]: value, first and second derivative of each function, in our
 * order of the constraints. Its gamma_2 and gamma_3 are our third and second. */
static void paper_tables(double x0, double xf, double x, double want[12][3])
{
    double d = xf - x0;
    double d2 = d * d;
    double d3 = d2 * d;
    double u = x - x0;
    const double rows[12][3] = {
        {(xf - x) / d, -1 / d, 0},
        {u / d, 1 / d, 0},
        {(x - xf) * (x - xf) / d2, 2 * (x - xf) / d2, 2 / d2},
        {(x0 - x) * (x + x0 - 2 * xf) / d2, -2 * (x - xf) / d2, -2 / d2},
        {u * (x - xf) / d, (2 * x - x0 - xf) / d, 2 / d},
        {(xf - x) * (x - 2 * x0 + xf) / d2, -2 * u / d2, -2 / d2},
        {u * (xf - x) / d, (-2 * x + x0 + xf) / d, -2 / d},
        {u * u / d2, 2 * u / d2, 2 / d2},
        {1 + 2 * u * u * u / d3 - 3 * u * u / d2, 6 * u * u / d3 - 6 * u / d2,
         12 * u / d3 - 6 / d2},
        {u + u * u * u / d2 - 2 * u * u / d, 1 + 3 * u * u / d2 - 4 * u / d, 6 * u / d2 - 4 / d},
        {-2 * u * u * u / d3 + 3 * u * u / d2, -6 * u * u / d3 + 6 * u / d2, -12 * u / d3 + 6 / d2},
        {u * u * u / d2 - u * u / d, 3 * u * u / d2 - 2 * u / d, 6 * u / d2 - 2 / d},
    };
    for (size_t i = 0; i < 36; i++)
        want[i / 3][i % 3] = rows[i / 3][i % 3];
}

/* With no free function and one constraint at 1, the constrained expression is a switching
 * function. */
static void switching_functions_match_the_paper(void)
{
    const size_t families[4][2] = {{1, 1}, {1, 2}, {2, 1}, {2, 2}};
    const double x0 = 0.7;
    const double xf = 2.4;
    for (size_t sample = 0; sample < 10; sample++) {
        hv_basis basis = bases[sample % 2];
        double x = x0 + (xf - x0) * (double)sample / 9;
        double want[12][3];
        paper_tables(x0, xf, x, want);
        for (size_t family = 0, row = 0; family < 4; family++) {
            for (size_t c = 0; c < families[family][0] + families[family][1]; c++, row++) {
                double values[4] = {0};
                double state[2 + 3] = {0};
                double got[3];
                values[c] = 1;
                hv_constrain(basis, 2, 3, xf - x0,
                             &(hv_constraints){families[family][0], families[family][1], values},
                             state);
                hv_series_evaluate(basis, 2, 3, state, xf - x0, x - x0, got);
                for (size_t d = 0; d < 3; d++)
                    CHECK_NEAR(got[d], want[row][d], 1e-14);
            }
        }
    }
}

static void constraints_hold_for_random_coefficients(void)
{
    enum {
        TERMS = 11
    };
    uint64_t seed = 1;
    for (size_t trial = 0; trial < 300; trial++) {
        size_t order = 1 + trial % 5;
        double width = 1.5 + noise(&seed) / 2;
        double values[10];
        double state[5 + TERMS];
        hv_constraints constraints = {trial / 5 % (order + 1), trial / 30 % (order + 1), values};
        fill_with_noise(&seed, 10, values);
        fill_with_noise(&seed, order + TERMS, state);
        hv_basis basis = bases[trial / 7 % 2];
        hv_constrain(basis, order, TERMS, width, &constraints, state);
        double ends[2][6];
        hv_series_evaluate(basis, order, TERMS, state, width, 0, ends[0]);
        hv_series_evaluate(basis, order, TERMS, state, width, width, ends[1]);
        for (size_t d = 0; d < constraints.n_left; d++)
            CHECK_NEAR(ends[0][d], values[d], 1e-13);
        /* Switching functions of order 5 have fifth derivatives of 1e5. */
        for (size_t d = 0; d < constraints.n_right; d++)
            CHECK_NEAR(ends[1][d], values[constraints.n_left + d], 1e-14 * pow(12, (double)order));
    }
}

/* So the coefficients from the order on are the paper's free function, and the rest its switching
 * functions. */
static void free_legendre_terms_leave_both_ends_alone(void)
{
    for (size_t order = 1; order <= 5; order++) {
        for (size_t j = 0; j < 12; j++) {
            double state[5 + 12] = {0};
            double end[6];
            double largest = 0;
            state[order + j] = 1;
            hv_series_evaluate(HV_LEGENDRE, order, 12, state, 2, 2, end);
            for (size_t d = 0; d < order; d++)
                largest = fmax(largest, fabs(end[d]));
            CHECK((largest < 1e-15) == (j >= order));
        }
    }
}

HV_TESTS(HV_TEST(quadratures_have_their_degree), HV_TEST(bases_are_the_classical_polynomials),
         HV_TEST(tables_fit_and_integrate), HV_TEST(switching_functions_match_the_paper),
         HV_TEST(constraints_hold_for_random_coefficients),
         HV_TEST(free_legendre_terms_leave_both_ends_alone));
