/* Random problems with a known solution, well-posed by construction.
 *
 * In t = (x - origin) / length, from 0 to 1, and in its own unit, each state is a polynomial per
 * segment plus one sine. Its equation is u^(k) + (small terms) = forcing, and each derivative below
 * k has one condition that fixes a value or a mean of it. Then |u^(d)| <= |u^(d+1)| + data, and as
 * the small terms have Lipschitz constants that sum to at most 0.3, the problem is a contraction.
 * A parameter is a source in one equation, fixed by the mean of u^(k). A free breakpoint is where
 * the first state, which rises steeply, reaches a level. */
#ifndef HV_MANUFACTURED_H
#define HV_MANUFACTURED_H

#include <hybvp/hybvp.h>

#include <stdbool.h>

enum {
    MADE_MAX_STATES = 60,
    MADE_MAX_SEGMENTS = 50,
    MADE_MAX_ORDER = 5
};

typedef struct made_recipe {
    size_t n_states, n_segments;
    size_t orders[MADE_MAX_STATES]; /* the first is at least 1 */
    size_t n_sources; /* the first states get one, if of order >= 1 and with a fixed end */
    double frequency; /* the largest of the sines' */
    bool jumps, free_breakpoints, units, far_origin, thin_segment;
} made_recipe;

typedef struct made_state {
    size_t order;
    double unit, amplitude, frequency, phase;
    double source, source_unit; /* 0 without a source */
    double polynomial[MADE_MAX_SEGMENTS][MADE_MAX_ORDER + 1];
    double jumps[MADE_MAX_SEGMENTS][MADE_MAX_ORDER + 1]; /* by derivative, at a segment's start */
} made_state;

typedef struct made_problem {
    uint64_t random;
    size_t n_states, n_segments;
    bool units;
    double origin, length;
    double breakpoints[MADE_MAX_SEGMENTS + 1];
    bool is_free[MADE_MAX_SEGMENTS + 1];
    made_state states[MADE_MAX_STATES];
} made_problem;

double made_uniform(uint64_t *random, double low, double high);
size_t made_below(uint64_t *random, size_t count);
/* A factor from 1e-9 to 1e9, or 1 for a problem without units. */
double made_unit(made_problem *problem);

void made_generate(made_problem *problem, const made_recipe *recipe, uint64_t seed);

double made_t(const made_problem *problem, double x);
/* The solution's d-th derivative by t, in the state's unit; and what turns it into one by x. */
double made_exact(const made_state *state, size_t segment, size_t d, double t);
double made_slot_unit(const made_problem *problem, size_t state, size_t d);
/* The d-th derivative of t^power, divided by t^(power - d). */
double made_falling(size_t power, size_t d);

/* The problem file, to be freed. Its sources are p0, p1, ... and its free breakpoints b1, ... */
char *made_text(made_problem *problem);

/* The largest error of states, parameters and breakpoints, scaled as the tolerance is. */
double made_error(const made_problem *problem, const hybvp_solution *solution);

#endif
