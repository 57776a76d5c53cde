/* Every kernel, the chain and the spectrum, against GSL on the whole matrix. */
#include "core/basis/series.h"
#include "core/linalg/chain.h"
#include "core/linalg/kernels.h"
#include "core/linalg/spectrum.h"
#include "tests/support/harness.h"
#include "tests/unit/noise.h"

#include <gsl/gsl_eigen.h>
#include <gsl/gsl_linalg.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static size_t kernel_sets(const hv_kernel_set *sets[3])
{
    size_t count = 0;
    sets[count++] = hv_kernels_portable();
    if ((sets[count] = hv_kernels_avx2()))
        count++;
    if ((sets[count] = hv_kernels_avx512()))
        count++;
    return count;
}

/* Least squares by GSL. Destroys the matrix. */
static gsl_vector *reference_solution(gsl_matrix *matrix, const double *b)
{
    gsl_vector *tau = gsl_vector_alloc(matrix->size2);
    gsl_vector *x = gsl_vector_alloc(matrix->size2);
    gsl_vector *residual = gsl_vector_alloc(matrix->size1);
    gsl_vector_const_view right = gsl_vector_const_view_array(b, matrix->size1);
    CHECK(gsl_linalg_QR_decomp(matrix, tau) == 0);
    CHECK(gsl_linalg_QR_lssolve(matrix, tau, &right.vector, x, residual) == 0);
    gsl_vector_free(tau);
    gsl_vector_free(residual);
    gsl_matrix_free(matrix);
    return x;
}

/* A square system of n coefficients and 3 outer unknowns, by a kernel or else by block QR. */
static void check_block(const hv_kernel_set *kernels, size_t n, uint64_t *seed)
{
    size_t rows = n + 3;
    size_t stride = hv_padded(rows);
    double *memory = calloc(stride * (2 * n + 10) + HV_LANES, sizeof *memory);
    REQUIRE(memory);
    double *x = hv_aligned(memory);
    double *b = x + 3 * stride;
    hv_block block = {rows,           n, 3,          stride,
                      x + 6 * stride, x, b + stride, (uint32_t *)(void *)(b + 2 * stride)};
    double *scratch = block.w + (n + 2) * stride;
    gsl_matrix *whole = gsl_matrix_alloc(rows, rows);
    for (size_t i = 0; i < rows; i++) {
        for (size_t j = 0; j < rows; j++) {
            double *entry = j < n ? block.w + j * stride + i : x + (j - n) * stride + i;
            *entry = (i + 2 * j) % 5 ? noise(seed) : 0;
            gsl_matrix_set(whole, i, j, *entry);
        }
        b[i] = noise(seed);
        block.order[i] = (uint32_t)(rows - 1 - i);
    }
    gsl_vector *want = reference_solution(whole, b);
    CHECK(kernels ? kernels->eliminate(&block) : hv_block_qr(&block, scratch));
    if (kernels)
        kernels->reduce(&block, b);
    else
        hv_block_qr_reduce(&block, b, scratch);
    (kernels ? kernels : hv_kernels_portable())->subtract(stride, 3, x, want->data + n, b);
    for (size_t i = 0; i < rows; i++)
        CHECK_NEAR(b[block.order[i]] * (i < n ? block.scale[i] : 1), i < n ? want->data[i] : 0,
                   1e-9);
    gsl_vector_free(want);
    free(memory);
}

static void blocks_agree_with_gsl(void)
{
    const hv_kernel_set *sets[4] = {NULL};
    size_t n_sets = kernel_sets(sets + 1) + 1;
    const size_t sizes[] = {2, 5, 6, 13, 14, 21, 29, 30, 37, 45, 110};
    for (size_t s = 0; s < n_sets; s++) {
        uint64_t seed = 7;
        for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++)
            check_block(sets[s], sizes[i], &seed);
    }
}

static void elimination_reports_a_dependent_or_broken_column(void)
{
    const hv_kernel_set *sets[3];
    const double seconds[] = {2, NAN, INFINITY};
    for (size_t i = 0; i < 3 * kernel_sets(sets); i++) {
        double w[16] = {1, 4, 0, 0, 0, 0, 0, 0, seconds[i % 3], 8};
        double scale[8];
        uint32_t order[8];
        CHECK(!sets[i / 3]->eliminate(&(hv_block){2, 2, 0, 8, w, w, scale, order}));
    }
}

/* `values` against the series, and `columns` against `values`: both are linear in the state. */
static void check_piece(const hv_kernel_set *kernels, const hv_table *table, size_t order,
                        uint64_t *seed)
{
    enum {
        STRIDE = 48,
        ROOM = 6 * STRIDE
    };
    size_t terms = table->key.terms;
    size_t points = table->key.points;
    double state[STRIDE];
    double values[ROOM];
    double partials[ROOM];
    double scale[STRIDE];
    double columns[STRIDE * STRIDE] = {0};
    double product[STRIDE];
    hv_extent extents[5];
    fill_with_noise(seed, order + terms, state);
    fill_with_noise(seed, ROOM, partials);
    fill_with_noise(seed, STRIDE, scale);
    kernels->values(table, order, order + 1, state, 0.3, values, extents);
    kernels->columns(table, order, partials, scale, 0.3, STRIDE, columns + order * STRIDE, columns);
    kernels->multiply(STRIDE, order + terms, columns, state, product);
    /* Near its ends a series of n terms has a slope of n^2, which multiplies the rounding of z. */
    double rounding = 1e-15 * (double)(4 + terms * terms);
    double largest = 0;
    for (size_t q = 0; q <= points; q++) {
        double want[5];
        double row = 0;
        hv_series_evaluate(table->key.basis, order, terms, state, 0.6,
                           q < points ? 0.3 * table->rise[q] : 0.6, want);
        for (size_t d = 0; d <= order; d++) {
            CHECK_NEAR(q < points ? values[d * points + q] : extents[d].end, want[d], rounding);
            row += partials[d * points + q] * want[d];
        }
        CHECK_NEAR(product[q], q < points ? scale[q] * row : 0, rounding);
        largest = fmax(largest, fabs(want[0]));
    }
    CHECK_NEAR(extents[0].largest, largest, rounding);
}

static void piece_kernels_agree_with_the_series(void)
{
    const hv_kernel_set *sets[3];
    hv_tables tables = {0};
    uint64_t seed = 3;
    for (size_t points = 1; points <= 40; points++) {
        hv_table_key key = {points % 3 ? HV_LEGENDRE : HV_CHEBYSHEV,
                            HV_GAUSS,
                            false,
                            points - points / 8,
                            points,
                            4};
        const hv_table *table = hv_tables_get(&tables, &key);
        REQUIRE(table);
        for (size_t i = 0; i < 5 * kernel_sets(sets); i++)
            check_piece(sets[i / 5], table, i % 5, &seed);
    }
    hv_tables_clear(&tables);
}

static void check_chain(size_t width, size_t n_border, size_t n_long, size_t extra, uint64_t *seed)
{
    enum {
        STAGES = 6
    };
    size_t first_row[STAGES + 1] = {0};
    size_t loose = width + n_border - n_long;
    for (size_t s = 0; s < STAGES; s++)
        first_row[s + 1] = first_row[s] + width + extra +
                           (s == 0            ? loose / 2
                            : s == STAGES - 1 ? loose - loose / 2
                                              : 0);
    hv_chain chain = {.width = width,
                      .n_border = n_border,
                      .n_long = n_long,
                      .n_stages = STAGES,
                      .first_row = first_row};
    void *memory = malloc(hv_chain_place(&chain, NULL));
    REQUIRE(memory);
    (void)hv_chain_place(&chain, memory);
    size_t at_nodes = (STAGES + 1) * width;
    size_t length = 2 * width + n_border;
    gsl_matrix *whole = gsl_matrix_calloc(first_row[STAGES] + n_long, at_nodes + n_border);
    fill_with_noise(seed, first_row[STAGES] * length, chain.rows);
    fill_with_noise(seed, n_long * whole->size2, chain.long_rows);
    for (size_t s = 0; s < STAGES; s++)
        for (size_t r = first_row[s]; r < first_row[s + 1]; r++)
            for (size_t c = 0; c < length; c++)
                gsl_matrix_set(whole, r, c < 2 * width ? s * width + c : at_nodes + c - 2 * width,
                               chain.rows[r * length + c]);
    memcpy(whole->data + first_row[STAGES] * whole->size2, chain.long_rows,
           n_long * whole->size2 * sizeof(double));
    double b[200];
    double got[50];
    size_t undetermined = 0;
    fill_with_noise(seed, whole->size1, b);
    gsl_vector *want = reference_solution(whole, b);
    if (CHECK(hv_chain_factor(&chain, &undetermined))) {
        hv_chain_solve(&chain, b, got);
        double size = fmax(gsl_vector_max(want), -gsl_vector_min(want));
        for (size_t i = 0; i < want->size; i++)
            CHECK_NEAR(got[i], want->data[i], 1e-9 * size);
    }
    gsl_vector_free(want);
    free(memory);
}

static void chains_agree_with_gsl(void)
{
    uint64_t seed = 11;
    for (size_t width = 1; width <= 4; width++)
        for (size_t n_border = 0; n_border <= 2; n_border++)
            for (size_t n_long = 0; n_long <= width + n_border; n_long++)
                for (size_t extra = 0; extra <= 14; extra += 7)
                    check_chain(width, n_border, n_long, extra, &seed);
}

static void spectra_agree_with_gsl(void)
{
    uint64_t seed = 5;
    for (size_t trial = 0; trial < 60; trial++) {
        size_t n = 1 + trial % 6;
        double matrix[36];
        double copy[36];
        double complex work[36];
        double complex got[6];
        double want[12];
        /* Every other one is a cyclic shift, whose symmetric spectrum stalls plain shifts. */
        for (size_t i = 0; i < n * n; i++)
            copy[i] = trial / 6 % 2 ? noise(&seed) : i % n == (i / n + 1) % n;
        for (size_t i = 0; i < n * n; i++)
            matrix[i] = copy[i] * pow(1e3, (double)(i % n) - floor((double)i / (double)n));
        gsl_matrix_view view = gsl_matrix_view_array(copy, n, n);
        gsl_vector_complex_view values = gsl_vector_complex_view_array(want, n);
        gsl_eigen_nonsymm_workspace *workspace = gsl_eigen_nonsymm_alloc(n);
        CHECK(gsl_eigen_nonsymm(&view.matrix, &values.vector, workspace) == 0);
        gsl_eigen_nonsymm_free(workspace);
        double bound = hv_spectrum_bound(n, matrix);
        hv_spectrum(n, matrix, work, got);
        for (size_t i = 0; i < n; i++) {
            double nearest = INFINITY;
            for (size_t j = 0; j < n; j++)
                nearest = fmin(nearest,
                               hypot(creal(got[j]) - want[2 * i], cimag(got[j]) - want[2 * i + 1]));
            CHECK_NEAR(nearest, 0, 1e-4);
            CHECK(hypot(want[2 * i], want[2 * i + 1]) <= bound * (1 + 1e-12));
        }
    }
}

HV_TESTS(HV_TEST(blocks_agree_with_gsl), HV_TEST(elimination_reports_a_dependent_or_broken_column),
         HV_TEST(piece_kernels_agree_with_the_series), HV_TEST(chains_agree_with_gsl),
         HV_TEST(spectra_agree_with_gsl));
