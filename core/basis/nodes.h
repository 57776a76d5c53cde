/* Quadrature nodes on [-1, 1]. */
#ifndef HV_NODES_H
#define HV_NODES_H

#include "core/basis/kinds.h"

#include <stddef.h>

/* Ascending nodes and their weights, which sum to 2. The Lobatto sets need count >= 2. */
void hv_nodes_fill(hv_nodes kind, size_t count, double *z, double *weights);

#endif
