/* Where formulas have kinks, jumps and narrow features in the independent variable.
 *
 * Each arises where some subexpression u(x), free of the states, has a zero or an extremum. Those
 * subexpressions are picked out once, as watches, and searched when the constants, the parameters
 * and the interval are known. */
#ifndef HV_FEATURES_H
#define HV_FEATURES_H

#include "core/formula/bounds.h"

/* While u changes by less than this, or a divisor by a smaller factor, or a power is lower, what
 * is made of it is wide enough for a hundred samples to see. */
#define HV_NARROW 100.0

/* Each watch is compiled from the whole graph, and holds its own copy of what it shares. */
enum {
    HV_MAX_WATCHES = 10000,
    HV_MAX_WATCH_MIB = 64
};

typedef enum hv_watch_kind {
    HV_WATCH_KINK,      /* abs(u): the zeros */
    HV_WATCH_DIVISOR,   /* u^exponent, unless that is a polynomial: zeros and near misses */
    HV_WATCH_ARGUMENT,  /* exp(u), if u changes enough: zeros and extrema */
    HV_WATCH_HIGH_POWER /* the same for u = exponent * log|base|, if the exponent is high */
} hv_watch_kind;

typedef struct hv_watch {
    hv_watch_kind kind;
    bool is_factor;    /* the curve is a factor of u, of which only the zeros count */
    bool is_affine;    /* of the curve */
    hv_program *gauge; /* u, then the exponent if there is one */
    hv_program *curve; /* what is searched, then its slope */
} hv_watch;

/* Inner subexpressions come first. */
typedef struct hv_watches {
    size_t count;
    hv_watch *list;
    bool too_large;
} hv_watches;

/* Fill zeroed watches, which are to be released even on failure. Returns false without memory, or
 * if they or the graph are too large. */
bool hv_compile_watches(hv_graph *graph, size_t n_roots, const hv_node *roots, hv_watches *watches);
void hv_release_watches(hv_watches *watches);

/* Write at most `room` ascending points inside a finite interval, and return how many. Only the
 * constants and parameters of `inputs` are read. Allocates nothing. */
size_t hv_locate_features(const hv_watches *watches, const hv_inputs *inputs, hv_range interval,
                          size_t room, double *x);

#endif
