/* The kernels, for the file that includes this. It defines WIDTH, the doubles in a vector; TARGET,
 * the attribute that enables its instructions; the type `vector`; and multiply_add, larger,
 * largest_lane and sum_of_lanes. */
#include "core/linalg/kernels.h"

#include <math.h>
#include <string.h>

#define INLINE TARGET static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 8")

typedef int64_t lane_bits __attribute__((vector_size(WIDTH * sizeof(double))));

enum {
    /* Vectors that a loop keeps in registers at once. */
    GROUP = WIDTH == 8 ? 5 : 8,
    /* A row's number rides in the low bits of its entry while the largest is sought. */
    ROW_MASK = 511,
    /* Columns of up to this many vectors are inverted whole. */
    EAGER = 3
};

/* Magnitudes, as bits. */
static const uint64_t SMALLEST_NORMAL = UINT64_C(1) << 52;
static const uint64_t INFINITE = UINT64_C(0x7FF) << 52;

INLINE vector load(const double *from)
{
    vector value;
    memcpy(&value, from, sizeof value);
    return value;
}

INLINE void store(double *to, vector value)
{
    memcpy(to, &value, sizeof value);
}

INLINE vector spread(double value)
{
    return value - (vector){0};
}

INLINE vector magnitude(vector value)
{
    return (vector)((lane_bits)value & INT64_MAX);
}

INLINE lane_bits lane_numbers(size_t first)
{
    static const int64_t numbers[8] = {0, 1, 2, 3, 4, 5, 6, 7};
    lane_bits lanes;
    memcpy(&lanes, numbers, sizeof lanes);
    return lanes + (int64_t)first;
}

/* sum_j coefficients[j] * columns[j * stride], from the small last terms to the first. */
INLINE vector combination(size_t count, const double *coefficients, const double *columns,
                          size_t stride)
{
    vector even = {0};
    vector odd = {0};
    size_t j = count;
    for (; j >= 2; j -= 2) {
        odd = multiply_add(spread(coefficients[j - 1]), load(columns + (j - 1) * stride), odd);
        even = multiply_add(spread(coefficients[j - 2]), load(columns + (j - 2) * stride), even);
    }
    if (j)
        odd = multiply_add(spread(coefficients[0]), load(columns), odd);
    return even + odd;
}

/* What one derivative of a state is made from. */
typedef struct derivative {
    const double *coefficients, *integrals;
    const double *left, *powers; /* of this derivative and those above it */
    size_t terms, n_left, stride;
    double half_width;
} derivative;

/* Its values at n_vectors vectors of points, from point q on. */
INLINE void derivative_at(size_t n_vectors, const derivative *f, size_t q, vector *sums)
{
    vector odd[4] = {{0}};
    const double *column = f->integrals + f->terms * f->stride + q;
    size_t j = f->terms;
    UNROLL for (size_t v = 0; v < n_vectors; v++) sums[v] = (vector){0};
    for (; j >= 2; j -= 2) {
        column -= 2 * f->stride;
        UNROLL for (size_t v = 0; v < n_vectors; v++)
        {
            odd[v] = multiply_add(spread(f->coefficients[j - 1]),
                                  load(column + f->stride + v * WIDTH), odd[v]);
            sums[v] =
                multiply_add(spread(f->coefficients[j - 2]), load(column + v * WIDTH), sums[v]);
        }
    }
    UNROLL for (size_t v = 0; v < n_vectors; v++)
    {
        if (j)
            odd[v] = multiply_add(spread(f->coefficients[0]), load(f->integrals + q + v * WIDTH),
                                  odd[v]);
        sums[v] += odd[v];
    }
    for (size_t i = f->n_left; i-- > 0;) {
        UNROLL for (size_t v = 0; v < n_vectors; v++) sums[v] =
            multiply_add(sums[v], spread(f->half_width),
                         spread(f->left[i]) * load(f->powers + i * f->stride + q + v * WIDTH));
    }
}

typedef struct summary {
    vector peak, squares, last;
} summary;

INLINE void add_values(size_t n_vectors, const derivative *f, size_t q, double *out, summary *found)
{
    vector sums[4];
    derivative_at(n_vectors, f, q, sums);
    UNROLL for (size_t v = 0; v < n_vectors; v++)
    {
        found->peak = larger(found->peak, magnitude(sums[v]));
        if (out)
            store(out + q + v * WIDTH, sums[v]);
        else
            found->squares = multiply_add(sums[v], sums[v], found->squares);
    }
    found->last = sums[n_vectors - 1];
}

INLINE void values_into(const hv_table *table, size_t order, size_t n_derivatives,
                        const double *state, double half_width, double *out, hv_extent *extents)
{
    size_t points = table->key.points;
    size_t end = (points / WIDTH + 1) * WIDTH;
    size_t block = table->key.terms * table->stride;
    derivative f = {state + order,
                    table->integrals + order * block,
                    state,
                    table->powers,
                    table->key.terms,
                    order,
                    table->stride,
                    half_width};
    for (size_t d = 0; d < n_derivatives; d++) {
        double *own = out ? out + d * points : NULL;
        summary found = {{0}, {0}, {0}};
        size_t q = 0;
        for (; end - q >= 4 * WIDTH; q += 4 * WIDTH)
            add_values(4, &f, q, own, &found);
        if (end - q == 3 * WIDTH)
            add_values(3, &f, q, own, &found);
        else if (end - q == 2 * WIDTH)
            add_values(2, &f, q, own, &found);
        else if (end > q)
            add_values(1, &f, q, own, &found);
        if (extents)
            extents[d] = (hv_extent){found.last[points % WIDTH], largest_lane(found.peak),
                                     out ? 0 : sum_of_lanes(found.squares)};
        f.integrals -= d < order ? block : 0;
        f.left++;
        f.n_left--;
    }
}

TARGET static void values(const hv_table *table, size_t order, size_t n_derivatives,
                          const double *state, double half_width, double *out, hv_extent *extents)
{
    if (out)
        values_into(table, order, n_derivatives, state, half_width, out, extents);
    else
        values_into(table, order, n_derivatives, state, half_width, NULL, extents);
}

TARGET static void place(const hv_table *table, double from, double half_width, double *x)
{
    for (size_t q = 0; q < table->key.points; q += WIDTH)
        store(x + q, from + half_width * load(table->rise + q));
}

TARGET static double largest(size_t count, const double *from)
{
    vector found = {0};
    for (size_t q = 0; q < count; q += WIDTH) {
        lane_bits inside = lane_numbers(q) < (int64_t)count;
        found = larger(found, magnitude((vector)((lane_bits)load(from + q) & inside)));
    }
    return largest_lane(found);
}

TARGET static void magnitudes(size_t count, size_t n_columns, const double *columns,
                              const double *weights, double *sum)
{
    for (size_t q = 0; q < count; q += WIDTH) {
        vector total = {0};
        for (size_t v = 0; v < n_columns; v++)
            total += magnitude(spread(weights[v]) * load(columns + v * count + q));
        lane_bits inside = lane_numbers(q) < (int64_t)count;
        store(sum + q, load(sum + q) + (vector)((lane_bits)total & inside));
    }
}

INLINE void columns_of_order(size_t order, const hv_table *table, const double *partials,
                             const double *row_scale, double half_width, size_t stride,
                             double *by_coefficient, double *by_left_value)
{
    size_t terms = table->key.terms;
    size_t points = table->key.points;
    size_t step = table->stride;
    for (size_t q = 0; q < points; q += WIDTH) {
        lane_bits inside = lane_numbers(q) < (int64_t)points;
        vector plain[HV_MAX_ORDER + 1];
        vector scaled[HV_MAX_ORDER + 1];
        double power = 1;
        UNROLL for (size_t m = 0; m <= order; m++)
        {
            vector partial =
                (vector)((lane_bits)load(partials + (order - m) * points + q) & inside);
            plain[order - m] = partial * load(row_scale + q);
            scaled[m] = plain[order - m] * power;
            power *= half_width;
        }
        const double *integrals = table->integrals + q;
        for (size_t j = 0; j < terms; j++) {
            vector sum = scaled[0] * load(integrals + j * step);
            UNROLL for (size_t m = 1; m <= order; m++) sum =
                multiply_add(scaled[m], load(integrals + (m * terms + j) * step), sum);
            store(by_coefficient + j * stride + q, sum);
        }
        for (size_t j = 0; j < order; j++) {
            vector sum = {0};
            for (size_t d = 0; d <= j; d++)
                sum = multiply_add(plain[d], load(table->powers + (j - d) * step + q),
                                   sum * half_width);
            store(by_left_value + j * stride + q, sum);
        }
    }
}

TARGET static void columns(const hv_table *table, size_t order, const double *partials,
                           const double *row_scale, double half_width, size_t stride,
                           double *by_coefficient, double *by_left_value)
{
    if (order == 1)
        columns_of_order(1, table, partials, row_scale, half_width, stride, by_coefficient,
                         by_left_value);
    else if (order == 2)
        columns_of_order(2, table, partials, row_scale, half_width, stride, by_coefficient,
                         by_left_value);
    else
        columns_of_order(order, table, partials, row_scale, half_width, stride, by_coefficient,
                         by_left_value);
}

TARGET static void multiply(size_t stride, size_t n_columns, const double *matrix,
                            const double *factors, double *out)
{
    for (size_t q = 0; q < stride; q += WIDTH)
        store(out + q, combination(n_columns, factors, matrix + q, stride));
}

TARGET static void subtract(size_t stride, size_t n_columns, const double *matrix,
                            const double *factors, double *out)
{
    for (size_t q = 0; q < stride; q += WIDTH)
        store(out + q, load(out + q) - combination(n_columns, factors, matrix + q, stride));
}

TARGET static void invert(size_t stride, double *out)
{
    for (size_t q = 0; q < stride; q += WIDTH) {
        lane_bits positive = load(out + q) > 0;
        vector safe =
            (vector)(((lane_bits)load(out + q) & positive) | ((lane_bits)spread(1) & ~positive));
        store(out + q, (vector)((lane_bits)(1 / safe) & positive));
    }
}

TARGET static void negate_scaled(size_t stride, const double *scale, const double *from,
                                 double *out)
{
    for (size_t q = 0; q < stride; q += WIDTH)
        store(out + q, -load(scale + q) * load(from + q));
}

/* The largest entry of a column among the rows not yet used, with its row in the low bits. */
INLINE uint64_t find_pivot(size_t n_vectors, const vector *column, const lane_bits *unused)
{
    vector best = (vector)(((lane_bits)column[0] & unused[0]) | lane_numbers(0));
    UNROLL for (size_t v = 1; v < n_vectors; v++) best =
        larger(best, (vector)(((lane_bits)column[v] & unused[v]) | lane_numbers(v * WIDTH)));
    double found = largest_lane(best);
    uint64_t bits = 0;
    memcpy(&bits, &found, sizeof bits);
    return bits;
}

/* Subtract multiples of the pivot's row from each column. Large blocks are mostly zeros. */
INLINE void sweep(size_t n_vectors, const vector *multipliers, size_t pivot, double *column,
                  const double *end)
{
    for (; column < end; column += n_vectors * WIDTH) {
        double entry = column[pivot];
        if (n_vectors > GROUP && entry == 0)
            continue;
        UNROLL for (size_t v = 0; v < n_vectors; v++)
            store(column + v * WIDTH,
                  multiply_add(multipliers[v], spread(entry), load(column + v * WIDTH)));
    }
}

/* In a small block each pivot waits on the last, so the next column stays in registers, and the
 * division is done for all rows while the search runs. */
INLINE bool eliminate_sized(size_t n_vectors, const hv_block *block)
{
    size_t stride = n_vectors * WIDTH;
    size_t n = block->n_coefficients;
    double *w = block->w;
    double *x = block->x;
    const double *x_end = x + block->n_outer * stride;
    lane_bits unused[HV_KERNEL_ROWS / WIDTH];
    vector current[HV_KERNEL_ROWS / WIDTH];
    vector multipliers[HV_KERNEL_ROWS / WIDTH];
    double inverses[EAGER * WIDTH];
    bool used[HV_KERNEL_ROWS];
    memset(used, 0, stride);
    UNROLL for (size_t v = 0; v < n_vectors; v++)
    {
        unused[v] = (lane_bits){0} + (INT64_MAX & ~(int64_t)ROW_MASK);
        current[v] = load(w + v * WIDTH);
    }
    for (size_t j = 0; j < n; j++) {
        double *column = w + j * stride;
        uint64_t found = find_pivot(n_vectors, current, unused);
        size_t pivot = found & ROW_MASK;
        UNROLL for (size_t v = 0; v < n_vectors; v++)
        {
            lane_bits zero = current[v] == 0;
            if (n_vectors <= EAGER)
                store(inverses + v * WIDTH,
                      -1 / (vector)((lane_bits)current[v] | (zero & (lane_bits)spread(1))));
            else
                store(column + v * WIDTH, current[v]);
        }
        if (found < SMALLEST_NORMAL || found >= INFINITE)
            return false;
        double inverse = n_vectors <= EAGER ? inverses[pivot] : -1 / column[pivot];
        double next = j + 1 < n ? column[stride + pivot] : 0;
        UNROLL for (size_t v = 0; v < n_vectors; v++)
        {
            lane_bits others = lane_numbers(v * WIDTH) != (int64_t)pivot;
            unused[v] &= others;
            multipliers[v] = (vector)((lane_bits)current[v] & others) * inverse;
            store(column + v * WIDTH, multipliers[v]);
            if (j + 1 < n)
                current[v] =
                    multiply_add(multipliers[v], spread(next), load(column + stride + v * WIDTH));
        }
        sweep(n_vectors, multipliers, pivot, column + 2 * stride, w + n * stride);
        sweep(n_vectors, multipliers, pivot, x, x_end);
        block->order[j] = (uint32_t)pivot;
        block->scale[j] = -inverse;
        used[pivot] = true;
    }
    for (size_t row = block->n_rows, left = block->n_rows; left > n && row-- > 0;)
        if (!used[row])
            block->order[--left] = (uint32_t)row;
    return true;
}

/* Two steps at once: the second pivot's entry needs only one multiplier of the first. */
INLINE void reduce_sized(size_t n_vectors, const hv_block *block, double *b)
{
    size_t stride = n_vectors * WIDTH;
    size_t n = block->n_coefficients;
    const double *column = block->w;
    const uint32_t *order = block->order;
    for (size_t j = 0; j < n; j += 2, column += 2 * stride) {
        const double *other = j + 1 < n ? column + stride : column;
        double first = b[order[j]];
        double second = j + 1 < n ? b[order[j + 1]] + column[order[j + 1]] * first : 0;
        UNROLL for (size_t v = 0; v < n_vectors; v++)
        {
            vector sum = multiply_add(load(column + v * WIDTH), spread(first), load(b + v * WIDTH));
            store(b + v * WIDTH, multiply_add(load(other + v * WIDTH), spread(second), sum));
        }
    }
}

/* With the size a constant, the loops over a column unroll into registers. */
TARGET static bool eliminate(const hv_block *block)
{
    switch (block->stride) {
    case 8:
        return eliminate_sized(8 / WIDTH, block);
    case 16:
        return eliminate_sized(16 / WIDTH, block);
    case 24:
        return eliminate_sized(24 / WIDTH, block);
    case 32:
        return eliminate_sized(32 / WIDTH, block);
    case 40:
        return eliminate_sized(40 / WIDTH, block);
    default:
        return eliminate_sized(block->stride / WIDTH, block);
    }
}

TARGET static void reduce(const hv_block *block, double *b)
{
    switch (block->stride) {
    case 8:
        reduce_sized(8 / WIDTH, block, b);
        break;
    case 16:
        reduce_sized(16 / WIDTH, block, b);
        break;
    case 24:
        reduce_sized(24 / WIDTH, block, b);
        break;
    default:
        reduce_sized(block->stride / WIDTH, block, b);
    }
}

static const hv_kernel_set kernels = {NAME,       values,        place,     largest,
                                      magnitudes, columns,       multiply,  subtract,
                                      invert,     negate_scaled, eliminate, reduce};
