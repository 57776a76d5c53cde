#include "core/basis/table.h"

#include "core/basis/nodes.h"

#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_ROW = HV_MAX_SERIES + HV_MAX_ORDER + 2
};

static void basis_values(hv_basis basis, size_t count, double z, double *row)
{
    row[0] = 1;
    row[1] = z;
    for (size_t j = 1; j + 1 < count; j++) {
        double step = z * row[j] - row[j - 1];
        row[j + 1] =
            z * row[j] + (basis == HV_LEGENDRE ? (double)j / (double)(j + 1) * step : step);
    }
}

/* The integral of phi_j is a combination of phi_j+1, phi_j-1 and phi_0, so one more integration
 * maps a row of `count + 1` entries to a row of `count`. */
static void integrate_row(hv_basis basis, size_t count, double *row)
{
    double first = row[0];
    double below = first;
    row[0] += row[1];
    for (size_t j = 1; j < count; j++) {
        double degree = (double)j;
        double own = row[j];
        double at_left = j % 2 ? first : -first;
        if (basis == HV_LEGENDRE)
            row[j] = (row[j + 1] - below) / (2 * degree + 1);
        else if (j == 1)
            row[j] = (row[2] - first) / 4;
        else
            row[j] =
                (row[j + 1] - at_left) / (2 * degree + 2) - (below - at_left) / (2 * degree - 2);
        below = own;
    }
}

void hv_basis_row(hv_basis basis, size_t terms, size_t m, double z, double *row)
{
    double work[LONGEST_ROW] = {0};
    basis_values(basis, terms + m, z, work);
    for (size_t left = m; left-- > 0;)
        integrate_row(basis, terms + left, work);
    memcpy(row, work, terms * sizeof *row);
}

static void fill_point(hv_table *table, size_t point, double z)
{
    const hv_table_key *key = &table->key;
    double row[LONGEST_ROW] = {0};
    double power = 1;
    basis_values(key->basis, key->terms + key->depth, z, row);
    for (size_t m = 0;; m++) {
        for (size_t j = 0; j < key->terms; j++)
            table->integrals[(m * key->terms + j) * table->stride + point] = row[j];
        if (m == key->depth)
            break;
        integrate_row(key->basis, key->terms + key->depth - m - 1, row);
        table->powers[m * table->stride + point] = power;
        power *= (1 + z) / (double)(m + 1);
    }
}

/* Cell centres, shifted so that none is a round number, and one more at each end. */
static void place_scan(size_t count, double *z)
{
    const double shift = 0.4817;
    for (size_t i = 1; i + 1 < count; i++)
        z[i] = 2 * ((double)(i - 1) + shift) / (double)(count - 2) - 1;
    z[0] = 2 * HV_SCAN_EDGE - 1;
    z[count - 1] = -z[0];
}

/* Each node set makes one family discretely orthogonal, so the least-squares fit in that family is
 * a sum. `series` takes the fit of a unit value at one point, `norms` the family's sums of squares.
 */
static void fit_in_own_family(const hv_table *table, size_t point, double *series, double *norms)
{
    const hv_table_key *key = &table->key;
    bool chebyshev = key->nodes == HV_CHEBYSHEV_LOBATTO;
    bool end = point == 0 || point + 1 == key->points;
    double weight = chebyshev ? (end ? 0.5 : 1) : table->weights[point];
    double row[LONGEST_ROW] = {0};
    basis_values(chebyshev ? HV_CHEBYSHEV : HV_LEGENDRE, key->terms, table->rise[point] - 1, row);
    for (size_t j = 0; j < key->terms; j++) {
        series[j] = weight * row[j];
        norms[j] += weight * row[j] * row[j];
    }
}

/* Horner-like change of basis: Clenshaw's recurrence for `from`, run on series in the other. */
static void change_basis(hv_basis from, size_t terms, double *series)
{
    double buffers[2][LONGEST_ROW] = {{0}};
    for (size_t j = terms; j-- > 0;) {
        const double *next = buffers[(j + 1) % 2];
        double *current = buffers[j % 2];
        double degree = (double)j;
        double rise = from == HV_LEGENDRE ? (2 * degree + 1) / (degree + 1) : (j ? 2 : 1);
        double fall = from == HV_LEGENDRE ? (degree + 1) / (degree + 2) : 1;
        for (size_t i = 0; i < terms - j; i++)
            current[i] *= -fall;
        for (size_t i = 0; i + 1 < terms - j; i++) {
            /* z phi_i = up phi_i+1 + (1 - up) phi_i-1 */
            double up =
                from == HV_CHEBYSHEV ? (double)(i + 1) / (double)(2 * i + 1) : (i ? 0.5 : 1);
            current[i + 1] += rise * up * next[i];
            if (i)
                current[i - 1] += rise * (1 - up) * next[i];
        }
        current[0] += series[j];
    }
    memcpy(series, buffers[0], terms * sizeof *series);
}

static void fill_fit(hv_table *table)
{
    const hv_table_key *key = &table->key;
    hv_basis family = key->nodes == HV_CHEBYSHEV_LOBATTO ? HV_CHEBYSHEV : HV_LEGENDRE;
    size_t stride = hv_padded(key->terms);
    double norms[LONGEST_ROW] = {0};
    for (size_t point = 0; point < key->points; point++)
        fit_in_own_family(table, point, table->fit + point * stride, norms);
    for (size_t point = 0; point < key->points; point++) {
        double *series = table->fit + point * stride;
        for (size_t j = 0; j < key->terms; j++)
            series[j] /= norms[j];
        if (family != key->basis)
            change_basis(family, key->terms, series);
    }
}

static hv_table *make_table(const hv_table_key *key)
{
    size_t stride = hv_padded(key->points + 1);
    size_t columns = 2 + key->depth + (key->depth + 1) * key->terms;
    size_t fit = key->scan ? 0 : key->points * hv_padded(key->terms);
    hv_table *table =
        calloc(1, sizeof *table + (columns * stride + fit + HV_LANES) * sizeof(double));
    if (!table)
        return NULL;
    table->key = *key;
    table->stride = stride;
    table->rise = hv_aligned(table + 1);
    table->weights = table->rise + stride;
    table->powers = table->weights + stride;
    table->integrals = table->powers + key->depth * stride;
    table->fit = table->rise + columns * stride;

    if (key->scan)
        place_scan(key->points, table->rise);
    else
        hv_nodes_fill(key->nodes, key->points, table->rise, table->weights);
    for (size_t point = 0; point < key->points; point++) {
        table->rise[point] += 1;
        fill_point(table, point, table->rise[point] - 1);
    }
    fill_point(table, key->points, 1);
    if (!key->scan)
        fill_fit(table);
    return table;
}

static bool same_key(const hv_table_key *a, const hv_table_key *b)
{
    return a->terms == b->terms && a->points == b->points && a->scan == b->scan &&
           a->depth == b->depth && a->basis == b->basis && a->nodes == b->nodes;
}

const hv_table *hv_tables_get(hv_tables *tables, const hv_table_key *key)
{
    hv_table **bucket = &tables->buckets[(key->terms + (key->scan ? 33 : 0)) % HV_TABLE_BUCKETS];
    for (const hv_table *table = *bucket; table; table = table->next)
        if (same_key(&table->key, key))
            return table;
    hv_table *table = make_table(key);
    if (table) {
        table->next = *bucket;
        *bucket = table;
    }
    return table;
}

void hv_tables_clear(hv_tables *tables)
{
    for (size_t i = 0; i < HV_TABLE_BUCKETS; i++) {
        while (tables->buckets[i]) {
            hv_table *next = tables->buckets[i]->next;
            free(tables->buckets[i]);
            tables->buckets[i] = next;
        }
    }
}
