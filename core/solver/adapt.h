/* From a solution on one mesh to one that meets a tolerance. */
#ifndef HV_ADAPT_H
#define HV_ADAPT_H

#include "core/solver/linear.h"

#include <complex.h>

/* How hard Newton's method tries on one mesh. */
typedef struct hv_effort {
    size_t iterations;
    double least_damping;
    size_t patience; /* heavily damped steps after which a rough one means failure */
    bool bold;       /* take full steps even when they look worse */
} hv_effort;

/* ---- step.c ---- */

/* The step that cancels solver->residual, and its sizes. */
void hv_find_step(hv_solver *solver, double *step, hv_sizes *sizes);
void hv_save_base(hv_solver *solver);
void hv_restore_base(hv_solver *solver);
/* iterate = base + damping * solver->step. Returns a segment that it squeezes, or SIZE_MAX. */
size_t hv_move(hv_solver *solver, double damping);
/* After a move, with the new magnitudes known. Returns whether the iterate changed. */
bool hv_clear_cancelled(hv_solver *solver);
/* The same for all remnants at once, since they may be each other's only source. */
bool hv_clear_remnants(hv_solver *solver);

/* ---- newton.c ---- */

/* Iterate until the distance left is at most `goal`, or at rounding. If `rough` is not NULL, stop
 * and set it when the mesh cannot represent a step, which is then in solver->step. */
hybvp_status hv_newton(hv_solver *solver, const hv_effort *effort, double goal, bool *rough);
/* One full step, whose sizes are left in solver->sizes[0]. */
hybvp_status hv_full_step(hv_solver *solver);

/* ---- tails.c ---- */

/* Fill solver->tails from the series in `data`. Returns the largest error. */
double hv_find_tails(hv_solver *solver, const double *data, const double *weights);
/* Raise the errors to those of the integrands. */
hybvp_status hv_add_integrand_tails(hv_solver *solver, double *worst);
/* What each unit of a state's j-th coefficient adds to the error is about this over 2j + 1. */
double hv_tail_factor(const hv_solver *solver, size_t piece, size_t state, const double *weights);
/* The fewest terms whose tail is below `limit`. */
size_t hv_terms_needed(const hv_solver *solver, size_t piece, double limit);
size_t hv_worst_piece(const hv_solver *solver);

/* ---- modes.c: the solutions exp(lambda x) of the equations, frozen at a point ---- */

typedef struct hv_layer {
    double speed; /* |lambda| of the fastest such mode, or 0 */
    double decay; /* its |Re lambda| */
} hv_layer;

typedef struct hv_modes {
    hv_layer layers[2]; /* dying away from the left end, and from the right */
    double frequency;   /* of the fastest mode that lasts across the piece */
} hv_modes;

/* A mode is stiff when it changes by exp(this) across a piece. */
#define HV_STIFF 24.0

/* Whether a stiff mode dies away from that end, and none as fast from the other. */
static inline bool hv_flows(const hv_modes *modes, size_t side, double width)
{
    double speed = modes->layers[side].speed;
    return speed * width > HV_STIFF && speed > 4 * modes->layers[1 - side].speed;
}

/* Modes slower than `least` over the piece's width may be left out. Failure leaves out all. */
hv_modes hv_modes_at_node(hv_solver *solver, size_t piece, size_t node, double least);
/* Those that decay faster than `most_decay` are left out. */
hv_modes hv_modes_at(hv_solver *solver, size_t piece, double offset, double most_decay);

/* The modes as powers of the distance from a point. They last until modes are next asked for. */
typedef struct hv_powers {
    size_t count; /* 0 on failure */
    const double complex *values;
    double bound; /* on their size */
} hv_powers;

/* At origin + distance. Exact for Euler's equations; exp(lambda x) gives lambda times the distance.
 */
hv_powers hv_powers_at(hv_solver *solver, double origin, double distance);

/* ---- scan.c, closeup.c ---- */

/* Look at the residual between the nodes. Sets solver->largest_residual, and a flaw in the tail of
 * each piece where it is more than the series explains. */
hybvp_status hv_scan(hv_solver *solver, size_t *n_flaws);

/* ---- transfer.c: building solver->spare from solver->now ---- */

hybvp_status hv_begin_mesh(hv_solver *solver);
/* Continue the new mesh up to `to`, with that part of an old piece. */
hybvp_status hv_add_part(hv_solver *solver, size_t piece, double to, size_t terms, bool kept);
/* Add two old pieces as one, if that has an error below `limit`. */
hybvp_status hv_try_merging(hv_solver *solver, size_t piece, size_t terms, double limit,
                            bool *merged);
hybvp_status hv_adopt_mesh(hv_solver *solver);
hybvp_status hv_add_terms(hv_solver *solver, size_t count);
/* Copy the iterate, and go back to such a copy. */
hybvp_status hv_keep_copy(hv_solver *solver, hv_iterate *copy);
hybvp_status hv_return_to(hv_solver *solver, const hv_iterate *copy);

/* ---- cuts.c, layers.c ---- */

enum {
    HV_LEAST_TERMS = 6,
    HV_MOST_CUTS = 96,
    HV_MOST_FEATURES = 32, /* asked for at once */
    HV_NEITHER_END = 2
};

/* Slower decay than this, from term to term, may be a mode that the piece cannot follow. */
#define HV_SLOW_DECAY 0.55

/* What becomes of one piece. With no cuts and no equal parts, only its terms change. */
typedef struct hv_plan {
    size_t n_cuts;
    double cuts[HV_MOST_CUTS];      /* offsets, ascending */
    size_t terms[HV_MOST_CUTS + 1]; /* of each part */
    size_t equal_parts;             /* instead of cuts, all with terms[0] */
    size_t singular_end;            /* that the cuts crowd towards: 0, 1 or HV_NEITHER_END */
} hv_plan;

/* The most terms that refinement gives a piece, and as many as suit one that it knows little of. */
size_t hv_most_terms(const hv_solver *solver);
size_t hv_bounded_terms(const hv_solver *solver, double wanted);
size_t hv_usual_terms(const hv_solver *solver, double target);
/* For a piece whose tail, found from `data`, is above the target. */
void hv_plan_piece(hv_solver *solver, size_t piece, const double *data, double target,
                   hv_plan *plan);
/* The part of that which the local modes decide. Returns whether they explain the error; the plan
 * may then be to wait for a neighbour. */
bool hv_plan_by_modes(hv_solver *solver, size_t piece, const double *data, double target,
                      hv_plan *plan);
/* Layers at the given ends, followed down to rounding. */
void hv_plan_inflows(hv_solver *solver, size_t piece, const bool sides[2], hv_plan *plan);

/* ---- refine.c ---- */

/* A new mesh from the tails of `data`; with `coarsen`, also from pieces finer than needed. */
hybvp_status hv_refine(hv_solver *solver, const double *data, double target, size_t most_pieces,
                       bool coarsen);
/* As the options allow. */
size_t hv_most_pieces(const hv_solver *solver);
/* Past this many, an iteration that should need about `expected` is running away. */
size_t hv_runaway_pieces(const hv_solver *solver, size_t expected);
/* Of a number of pieces worth risking on a search that looks hopeless, those that the method
 * affords. */
static inline size_t hv_affordable(const hv_solver *solver, size_t pieces)
{
    return solver->model->options.method == HV_CASCADE ? pieces / 40 : pieces;
}
hybvp_status hv_coarsen(hv_solver *solver, double target);
/* Add a piece to the new mesh as planned, or as it is. *changed is set if that refines it. */
hybvp_status hv_follow_plan(hv_solver *solver, size_t piece, const hv_plan *plan, bool kept,
                            bool *changed);
hybvp_status hv_keep_piece(hv_solver *solver, size_t piece);
hybvp_status hv_split_all(hv_solver *solver, size_t parts);

/* ---- range.c ---- */

/* Cut the pieces over which a state changes by orders of magnitude. */
hybvp_status hv_narrow_ranges(hv_solver *solver, bool *changed);

/* ---- uniqueness.c ---- */

/* What has been done so far for one adaptive solve. Zero at first. */
typedef struct hv_uniqueness {
    size_t meshes, loads;
    bool wells_followed;
} hv_uniqueness;

/* Refine where the mesh resolves the solution, but too little of the equations' other solutions to
 * show that it is the only one. `trivial` says that the solution has never needed a mesh. */
hybvp_status hv_resolve_operator(hv_solver *solver, bool trivial, hv_uniqueness *done,
                                 bool *changed);

/* ---- adapt.c ---- */

/* Solve from solver->now, which is laid out. Without `verified` the tails alone judge the error. */
hybvp_status hv_adapt(hv_solver *solver, const hv_effort *effort, double tolerance, bool verified);

#endif
