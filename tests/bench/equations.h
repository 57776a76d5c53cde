/* The benchmark's equations, each written once for every solver. */
#ifndef BENCH_EQUATIONS_H
#define BENCH_EQUATIONS_H

#include <hybvp/plugin.h>

#include <stdbool.h>

enum {
    BENCH_MAX_STATES = 4,
    BENCH_MAX_VALUES = 6, /* sum of the orders */
    BENCH_CONSTANTS = 3
};

/* z holds each state and its derivatives below its order; c holds the constants. */
typedef void bench_function(double x, const double *z, const double *c, double *out);

typedef struct bench_equation {
    bool linear;
    bench_function *highest;  /* out[state]: its highest derivative */
    bench_function *jacobian; /* out[value * n_states + state]; zeros are not written */
    hybvp_plugin plugin;      /* the same, in batches; its user data is c */
} bench_equation;

/* NULL for an unknown name. */
HYBVP_PLUGIN_VISIBLE const bench_equation *bench_equation_named(const char *name);

/* For SciPy: `highest` or `jacobian` at each of n points, a row of z and of out for each. */
HYBVP_PLUGIN_VISIBLE void bench_equation_rows(const bench_equation *equation, int jacobian,
                                              size_t n, const double *x, const double *z,
                                              const double *c, double *out);

size_t bench_equation_n_values(const bench_equation *equation);

#endif
