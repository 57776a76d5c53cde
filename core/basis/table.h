/* The basis and its repeated integrals at a set of points. Tables depend on no problem. */
#ifndef HV_TABLE_H
#define HV_TABLE_H

#include "core/basis/kinds.h"

#include <stdbool.h>
#include <stddef.h>

/* Columns are padded with zeros to whole vectors of this many doubles, and aligned to them. */
enum {
    HV_LANES = 8
};

static inline size_t hv_padded(size_t count)
{
    return (count + HV_LANES - 1) / HV_LANES * HV_LANES;
}

/* The first aligned double in a block that has HV_LANES doubles to spare. */
static inline double *hv_aligned(void *block)
{
    size_t alignment = HV_LANES * sizeof(double);
    size_t skip = (alignment - (size_t)block % alignment) % alignment;
    return (double *)(void *)((char *)block + skip);
}

/* A scan starts and ends with a point this close to the ends, as a share of the width. */
#define HV_SCAN_EDGE 1e-11

typedef struct hv_table_key {
    hv_basis basis;
    hv_nodes nodes;
    bool scan; /* instead of nodes: evenly spread points, for looking between the nodes */
    size_t terms, points;
    size_t depth; /* the highest order served */
} hv_table_key;

/* A column holds a function at the points and then at z = 1. */
typedef struct hv_table {
    hv_table_key key;
    size_t stride;
    double *rise;      /* [point]: 1 + z */
    double *weights;   /* [point]: of the quadrature on [-1, 1]; none in a scan */
    double *integrals; /* [(m * terms + j) * stride]: the m-fold integral of phi_j from -1 */
    double *powers;    /* [i * stride]: (1 + z)^i / i!, for i < depth */
    double *fit;       /* [point * hv_padded(terms) + j]: values to coefficients; none in a scan */
    struct hv_table *next;
} hv_table;

enum {
    HV_TABLE_BUCKETS = 64
};

/* Zero is an empty set. */
typedef struct hv_tables {
    hv_table *buckets[HV_TABLE_BUCKETS];
} hv_tables;

/* Find or make a table. NULL when memory runs out. */
const hv_table *hv_tables_get(hv_tables *tables, const hv_table_key *key);
void hv_tables_clear(hv_tables *tables);

/* One row of a table at any z: row[j] is the m-fold integral of phi_j from -1. */
void hv_basis_row(hv_basis basis, size_t terms, size_t m, double z, double *row);

#endif
