/* A front of rows moves along the chain, and each stage eliminates one node from it. The front's
 * columns are node s, node s + 1, the border, and the tails: the part of each long row that lies
 * beyond node s + 1. Mixing a long row into others thus costs one column, not a row of fill.
 *
 * Rows are combined by reflections in least squares, and under long rows, where elimination can
 * grow exponentially; otherwise by elimination. Either way they are pivoted, so that heavy rows
 * stay exact and equations that share no unknown never mix. */
#include "core/linalg/chain.h"

#include <math.h>
#include <string.h>

#define INLINE static inline __attribute__((always_inline))

/* Passed by value, so that a call with constants is compiled for them. */
typedef struct shape {
    size_t width, n_border, n_long;
    bool orthogonal;
} shape;

/* Where the next row operation is stored: a reflector's tau and the vector below its leading 1, or
 * an unused entry and the multipliers. */
typedef struct cursor {
    double *reflectors;
    uint32_t *swaps;
} cursor;

INLINE size_t front_width(shape s)
{
    return 2 * s.width + s.n_border + s.n_long;
}

/* Columns that a stage of `rows` rows triangulates. Past the node's own it goes on only when more
 * rows would be left than columns, which bounds the front in least squares. */
INLINE size_t columns_reduced(shape s, size_t rows)
{
    return rows > front_width(s) ? front_width(s) : s.width;
}

INLINE size_t rows_carried(shape s, size_t rows)
{
    size_t kept = rows > front_width(s) ? front_width(s) : rows;
    return kept > s.width ? kept - s.width : 0;
}

static shape shape_of(const hv_chain *chain)
{
    size_t unknowns = (chain->n_stages + 1) * chain->width + chain->n_border;
    return (shape){chain->width, chain->n_border, chain->n_long,
                   chain->n_long > 0 || chain->first_row[chain->n_stages] > unknowns};
}

size_t hv_chain_place(hv_chain *chain, void *memory)
{
    shape s = shape_of(chain);
    size_t last = s.width + s.n_border;
    size_t carried = s.n_long;
    size_t n_reflected = 0;
    size_t n_swaps = last;
    chain->most_rows = front_width(s);
    for (size_t stage = 0; stage < chain->n_stages; stage++) {
        size_t rows = carried + chain->first_row[stage + 1] - chain->first_row[stage];
        chain->most_rows = rows > chain->most_rows ? rows : chain->most_rows;
        n_reflected += rows * columns_reduced(s, rows);
        n_swaps += columns_reduced(s, rows);
        carried = rows_carried(s, rows);
    }
    size_t sizes[] = {
        chain->first_row[chain->n_stages] * (s.width + last),
        s.n_long * (chain->n_stages * s.width + last),
        chain->most_rows * front_width(s),
        (chain->n_stages * s.width + last) * front_width(s),
        n_reflected + carried * last,
        chain->most_rows + front_width(s),
    };
    double **parts[] = {&chain->rows,  &chain->long_rows,  &chain->front,
                        &chain->upper, &chain->reflectors, &chain->work};
    size_t total = 0;
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        if (memory)
            *parts[i] = (double *)memory + total;
        total += sizes[i];
    }
    if (memory)
        chain->swaps = (uint32_t *)(void *)((double *)memory + total);
    return total * sizeof(double) + (n_swaps + 2) * sizeof(uint32_t);
}

/* With r the entries below the pivot, over it, and n = sqrt(1 + |r|^2), the reflector has
 * v = r / (1 + n) and tau = 1 + 1/n. Turns r into v, reflects the pivot's row, and leaves in `work`
 * the row of which the others lose v. */
INLINE void reflect_head(double *front, size_t rows, size_t stride, size_t j, double *stored,
                         double *work)
{
    double *head = front + j * stride;
    double squares = 1;
    for (size_t i = 1; i < rows - j; i++)
        squares += stored[i] * stored[i];
    double norm = sqrt(squares);
    double shrink = 1 / (1 + norm);
    stored[0] = 1 + 1 / norm;
    for (size_t i = 1; i < rows - j; i++) {
        double v = stored[i] *= shrink;
        for (size_t c = j + 1; c < stride && v != 0; c++)
            work[c] += v * head[i * stride + c];
    }
    head[j] *= -norm;
    for (size_t c = j + 1; c < stride; c++) {
        work[c] *= stored[0];
        head[c] -= work[c];
    }
}

/* Zero column j below its diagonal, and record how. Returns whether there was a pivot. */
INLINE bool clear_column(const hv_chain *chain, shape s, size_t rows, size_t stride, size_t j,
                         cursor *next)
{
    double *restrict front = chain->front;
    double *restrict work = chain->work;
    double *restrict stored = next->reflectors;
    double *head = front + j * stride;
    size_t pivot = j;
    double largest = fabs(head[j]);
    for (size_t i = j + 1; i < rows; i++) {
        double size = fabs(front[i * stride + j]);
        pivot = size > largest ? i : pivot;
        largest = size > largest ? size : largest;
    }
    for (size_t c = j; c < stride; c++) {
        double entry = front[pivot * stride + c];
        front[pivot * stride + c] = head[c];
        head[c] = entry;
        work[c] = entry;
    }
    next->reflectors += rows - j;
    *next->swaps++ = (uint32_t)pivot;
    if (!isnormal(largest)) {
        memset(stored, 0, (rows - j) * sizeof *stored);
        return false;
    }
    double inverse = 1 / head[j];
    for (size_t i = 1; i < rows - j; i++)
        stored[i] = head[i * stride + j] * inverse;
    if (s.orthogonal)
        reflect_head(front, rows, stride, j, stored, work);
    for (size_t i = 1; i < rows - j; i++) {
        head[i * stride + j] = 0;
        for (size_t c = j + 1; c < stride && stored[i] != 0; c++)
            head[i * stride + c] -= stored[i] * work[c];
    }
    return true;
}

INLINE const double *long_row(const hv_chain *chain, shape s, size_t k)
{
    return chain->long_rows + k * ((chain->n_stages + 1) * s.width + s.n_border);
}

/* Bring a node out of the tails into the second block of columns of a row. */
INLINE void unfold_tails(const hv_chain *chain, shape s, size_t node, double *row)
{
    const double *tails = row + 2 * s.width + s.n_border;
    for (size_t c = 0; c < s.width; c++)
        row[s.width + c] = 0;
    for (size_t k = 0; k < s.n_long && node <= chain->n_stages; k++)
        if (tails[k] != 0)
            for (size_t c = 0; c < s.width; c++)
                row[s.width + c] += tails[k] * long_row(chain, s, k)[node * s.width + c];
}

INLINE void begin_front(const hv_chain *chain, shape s)
{
    for (size_t k = 0; k < s.n_long; k++) {
        double *row = chain->front + k * front_width(s);
        const double *source = long_row(chain, s, k);
        memset(row, 0, front_width(s) * sizeof *row);
        memcpy(row, source, 2 * s.width * sizeof *row);
        memcpy(row + 2 * s.width, source + (chain->n_stages + 1) * s.width,
               s.n_border * sizeof *row);
        row[2 * s.width + s.n_border + k] = 1;
    }
}

/* Triangulate `count` columns, and keep the first `needed` rows, which must have pivots, with their
 * diagonals inverted. Returns how many have. */
INLINE size_t triangulate(const hv_chain *chain, shape s, size_t stride, size_t rows, size_t needed,
                          size_t count, double *upper, cursor *next)
{
    for (size_t j = 0; j < count; j++) {
        if (j >= rows || (!clear_column(chain, s, rows, stride, j, next) && j < needed))
            return j;
        if (j < needed) {
            for (size_t c = j + 1; c < stride; c++)
                upper[j * stride + c] = chain->front[j * stride + c];
            upper[j * stride + j] = 1 / chain->front[j * stride + j];
        }
    }
    return needed;
}

INLINE bool factor_shaped(const hv_chain *chain, shape s, size_t *undetermined)
{
    size_t stride = front_width(s);
    size_t given = 2 * s.width + s.n_border;
    cursor next = {chain->reflectors, chain->swaps};
    double *front = chain->front;
    size_t rows = s.n_long;
    begin_front(chain, s);
    for (size_t stage = 0; stage < chain->n_stages; stage++) {
        for (size_t r = chain->first_row[stage]; r < chain->first_row[stage + 1]; r++, rows++)
            for (size_t c = 0; c < stride; c++)
                front[rows * stride + c] = c < given ? chain->rows[r * given + c] : 0;
        double *upper = chain->upper + stage * s.width * stride;
        size_t found =
            triangulate(chain, s, stride, rows, s.width, columns_reduced(s, rows), upper, &next);
        if (found < s.width) {
            *undetermined = stage * s.width + found;
            return false;
        }
        rows = rows_carried(s, rows);
        for (size_t i = 0; i < rows; i++) {
            const double *from = front + (i + s.width) * stride;
            for (size_t c = 0; c < s.width; c++)
                front[i * stride + c] = from[s.width + c];
            for (size_t c = 2 * s.width; c < stride; c++)
                front[i * stride + c] = from[c];
            unfold_tails(chain, s, stage + 2, front + i * stride);
        }
    }

    /* The last node and the border, side by side. */
    size_t last = s.width + s.n_border;
    for (size_t i = 0; i < rows; i++)
        for (size_t c = 0; c < last; c++)
            front[i * last + c] = front[i * stride + (c < s.width ? c : c + s.width)];
    double *upper = chain->upper + chain->n_stages * s.width * stride;
    size_t found = triangulate(chain, s, last, rows, last, last, upper, &next);
    *undetermined = chain->n_stages * s.width + found;
    return found == last;
}

INLINE void repeat_row_operations(shape s, double *b, size_t rows, size_t count, cursor *next)
{
    for (size_t j = 0; j < count; j++) {
        const double *stored = next->reflectors - j;
        size_t pivot = *next->swaps++;
        next->reflectors += rows - j;
        double head = b[pivot];
        double sum = head;
        b[pivot] = b[j];
        if (s.orthogonal) {
            for (size_t i = j + 1; i < rows; i++)
                sum += stored[i] * b[i];
            sum *= stored[j];
            head -= sum;
        }
        b[j] = head;
        for (size_t i = j + 1; i < rows; i++)
            b[i] -= sum * stored[i];
    }
}

/* Solve for x[0 .. count), given the entries of x from there to `known`. */
INLINE void substitute(const double *upper, size_t stride, size_t count, size_t known, double *x)
{
    for (size_t j = count; j-- > 0;) {
        double sum = x[j];
        for (size_t c = known; c-- > j + 1;)
            sum -= upper[j * stride + c] * x[c];
        x[j] = sum * upper[j * stride + j];
    }
}

INLINE void solve_shaped(const hv_chain *chain, shape s, const double *b, double *unknowns)
{
    size_t stride = front_width(s);
    size_t last = s.width + s.n_border;
    cursor next = {chain->reflectors, chain->swaps};
    double *front = chain->work;
    size_t rows = s.n_long;
    for (size_t k = 0; k < s.n_long; k++)
        front[k] = b[chain->first_row[chain->n_stages] + k];
    for (size_t stage = 0; stage < chain->n_stages; stage++) {
        for (size_t r = chain->first_row[stage]; r < chain->first_row[stage + 1]; r++)
            front[rows++] = b[r];
        repeat_row_operations(s, front, rows, columns_reduced(s, rows), &next);
        for (size_t c = 0; c < s.width; c++)
            unknowns[stage * s.width + c] = front[c];
        rows = rows_carried(s, rows);
        for (size_t i = 0; i < rows; i++)
            front[i] = front[i + s.width];
    }
    repeat_row_operations(s, front, rows, last, &next);
    double *end = unknowns + chain->n_stages * s.width;
    for (size_t c = 0; c < last; c++)
        end[c] = front[c];
    substitute(chain->upper + chain->n_stages * s.width * stride, last, last, last, end);

    /* The border, then the tails, which gain a node at each stage. */
    double *rest = chain->work;
    for (size_t c = 0; c < s.n_border + s.n_long; c++)
        rest[c] = c < s.n_border ? end[s.width + c] : 0;
    for (size_t stage = chain->n_stages; stage-- > 0;) {
        double *x = unknowns + stage * s.width;
        const double *upper = chain->upper + stage * s.width * stride;
        for (size_t j = 0; j < s.width; j++)
            for (size_t c = 0; c < s.n_border + s.n_long; c++)
                x[j] -= upper[j * stride + 2 * s.width + c] * rest[c];
        substitute(upper, stride, s.width, 2 * s.width, x);
        for (size_t k = 0; k < s.n_long; k++)
            for (size_t c = s.width; c < 2 * s.width; c++)
                rest[s.n_border + k] += long_row(chain, s, k)[stage * s.width + c] * x[c];
    }
}

/* Two unknowns a node and nothing else is the commonest chain, and there loops cost most. */
static const shape PLAIN_PAIR = {2, 0, 0, false};

static bool is_plain_pair(shape s)
{
    return s.width == 2 && s.n_border == 0 && !s.orthogonal;
}

bool hv_chain_factor(hv_chain *chain, size_t *undetermined)
{
    shape s = shape_of(chain);
    return is_plain_pair(s) ? factor_shaped(chain, PLAIN_PAIR, undetermined)
                            : factor_shaped(chain, s, undetermined);
}

void hv_chain_solve(const hv_chain *chain, const double *b, double *unknowns)
{
    shape s = shape_of(chain);
    if (is_plain_pair(s))
        solve_shaped(chain, PLAIN_PAIR, b, unknowns);
    else
        solve_shaped(chain, s, b, unknowns);
}
