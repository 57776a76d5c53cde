/* The chain of junctions: a staircase of equations with a border, solved in time
 * and memory linear in its length. With more rows than unknowns the solution is least squares.
 *
 * The unknowns are `width` at each node, then `n_border` that any row may use. A row of stage s
 * uses nodes s and s + 1. A long row may use every node. */
#ifndef HV_CHAIN_H
#define HV_CHAIN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct hv_chain {
    size_t width, n_border, n_long;
    size_t n_stages;         /* the nodes number one more */
    const size_t *first_row; /* [n_stages + 1]: where each stage's rows begin */

    /* Set by hv_chain_place. The caller fills these two. */
    double *rows;      /* each: node s, node s + 1, border */
    double *long_rows; /* each: all nodes, border */

    size_t most_rows; /* in a stage's front */
    double *front, *upper, *reflectors, *work;
    uint32_t *swaps;
} hv_chain;

/* Bytes that the chain needs, once its sizes are set; `memory`, unless NULL, is then divided up. */
size_t hv_chain_place(hv_chain *chain, void *memory);

/* Returns false when the unknown *undetermined, counted over nodes and border, has no pivot. */
bool hv_chain_factor(hv_chain *chain, size_t *undetermined);

/* `b` holds the stages' rows and then the long rows. */
void hv_chain_solve(const hv_chain *chain, const double *b, double *unknowns);

#endif
