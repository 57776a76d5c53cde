/* The choices of polynomial and of nodes, and the largest sizes served. */
#ifndef HV_KINDS_H
#define HV_KINDS_H

typedef enum hv_basis {
    HV_LEGENDRE,
    HV_CHEBYSHEV
} hv_basis;

typedef enum hv_nodes {
    HV_GAUSS,
    HV_CHEBYSHEV_LOBATTO,
    HV_LEGENDRE_LOBATTO
} hv_nodes;

enum {
    HV_MAX_ORDER = 12,
    HV_MAX_TERMS = 400,   /* the `terms` option */
    HV_MAX_POINTS = 4000, /* the `points` option */
    HV_MAX_SERIES = 448   /* coefficients of one series: the terms, constraints and estimate */
};

#endif
