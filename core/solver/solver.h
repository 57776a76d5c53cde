/* The state of one solve. Its files, from the bottom up:
 *
 *   iterate, workspace, progress           the mesh, its memory, and reports to the caller
 *   equations, motion, probes, conditions  residuals and their derivatives
 *   assemble, blocks, relative, cascade    the linear step of each method, chosen in linear
 *   scales, noise, diagnosis               what errors are measured against; failures in words
 *   step, newton                           the damped iteration on one mesh
 *   tails, modes, scan, closeup            where a mesh falls short
 *   cuts, layers, transfer, refine, range  the next mesh
 *   uniqueness, adapt                      the error estimate, and when to believe it
 *   polynomial, amplitude, start           the first iterate
 *   span, far_field, far, idle             infinite ends, and conditions that say nothing
 *   march, regularise                      other ways to a start,
 *   continuation, arclength                tried in turn by ladder
 *   result, solve                          the public face */
#ifndef HV_SOLVER_H
#define HV_SOLVER_H

#include "core/linalg/chain.h"
#include "core/linalg/kernels.h"
#include "core/solver/iterate.h"

#include <math.h>

/* Below this a magnitude counts as an exact zero: its products would underflow. */
#define HV_TINY 1e-250
/* A derivative this small beside its state, or a parameter beside its start, may be the remnant of
 * a zero. */
#define HV_REMNANT 1e-13

/* Memory that only grows. Zero is empty. */
typedef struct hv_store {
    void *block;
    size_t size;
} hv_store;

/* What the workspace holds for one piece. Its rows are the equations, each at all points, and then
 * the continuity of the outer values: those below the highest derivatives. */
typedef struct hv_cell {
    const hv_table *table;
    size_t rows, stride; /* where its rows begin in a residual, and their padded count */
    double *ends;        /* [slot] at the right end, followed by `values` */
    double *values;      /* [slot * points + point] */
    /* As of the last linearisation: */
    double half_width;
    double *partials;   /* [(equation * n_variables + variable) * points + point] */
    double *end_motion; /* [outer * n_parameters + parameter]: the right end as the width moves */
    double *factors;    /* the relative method's block */
    size_t node;        /* its left end in the chain */
} hv_cell;

/* The decay of a piece's series, and the error that it predicts, relative to the scales. */
typedef struct hv_tail {
    double error;
    double decay;   /* from one term to the next, at most 1 */
    double flaw;    /* set by a scan: where in the piece, from 0 to 1; otherwise negative */
    uint32_t state; /* with the largest error */
} hv_tail;

typedef enum hv_term_kind {
    HV_LEFT_END,
    HV_RIGHT_END,
    HV_WHOLE_PIECE
} hv_term_kind;

/* Part of a linearised condition: `weight` times an outer value, or a row over a piece's data. */
typedef struct hv_term {
    hv_term_kind kind;
    size_t piece;
    size_t index; /* of the outer value, or where the row begins in `term_rows` */
    double weight;
} hv_term;

/* The conditions in force. Marching solves part of the domain, with its left values pinned. */
typedef struct hv_window {
    const double *pinned; /* [n_outer], or NULL */
    const size_t *chosen; /* indices of the model's conditions, or NULL for all */
    size_t n_chosen;
} hv_window;

/* How large a step is, for each variable: the slots, then the parameters. */
typedef struct hv_sizes {
    double *largest, *squares;
} hv_sizes;

typedef struct hv_solver {
    const hv_model *model;
    hv_tables *tables;
    const hv_kernel_set *kernels;
    size_t n_states, n_slots, n_outer, n_parameters;
    size_t n_variables; /* slots and parameters */
    size_t depth;       /* the highest order */
    size_t n_threads;
    bool moving;        /* some breakpoint depends on the parameters */
    bool least_squares; /* more points than terms */

    /* The problem being solved just now. */
    double relaxation; /* multiplies the highest derivatives; 1 is the problem itself */
    double leniency; /* if above the tolerance, how far below zero a value may count as positive */
    double overstep; /* how far one did, in the last evaluation */
    hv_window window;
    double length;             /* of the domain, or of its core */
    double core_from, core_to; /* past these, towards infinity, a state may outgrow its scale */

    hv_iterate now, spare;

    /* For each variable. */
    double *magnitude; /* of the iterate */
    double *floor;     /* the scale of one that is zero up to rounding, else 0 */
    double *scale;     /* positive: what the tolerance is relative to */
    double *weight;    /* what the current step is measured against */
    double *pivoting;  /* the sizes that the matrix was factored for */
    double *earlier;   /* `magnitude` before the current step */
    hv_sizes sizes[5]; /* of the step, its correction, and three responses to rounding */

    /* Fitted to the mesh. A step is laid out as the data and then the parameters; a residual as
     * the pieces' rows and then the conditions. */
    hv_cell *cells;
    hv_tail *tails;
    size_t *segment_start; /* the first piece of each segment of the mesh, and the count */
    size_t n_rows, n_conditions, most_points, most_stride, most_terms;
    double *residual, *perturbation, *missed, *row_scale, *reduced;
    double *step, *correction, *response, *base;
    double *scratch; /* for one piece, in one thread */
    size_t *first_term;
    hv_term *terms;
    double *term_rows, *condition_by_parameter;
    bool transient; /* factors of the blocks are made again for each use, to save memory */

    hv_chain chain;
    size_t *condition_row; /* in the chain, followed by the stage of each */
    double *chain_scale, *chain_b, *chain_x, *outer_scale;
    struct hv_cascade *cascade;
    hv_store fixed, workspace, staging, method, threads, aside;
    char *room_for_modes;

    /* Newton's memory. */
    bool factored;
    double remainder;   /* estimate of the iterate's distance from the mesh's solution */
    double contraction; /* of the last full step */
    double curvature;   /* contraction over step size; infinite while unknown */
    size_t slow_steps;  /* heavily damped ones, in this adaptive solve */
    double stagnation;  /* the last step that rounding made useless */
    size_t noisiest;    /* the variable that rounding disturbs most */
    double noise;       /* estimate of rounding in the solution, relative to the scales */
    double feedback;    /* how much rounding grows on itself: near 1, the problem is singular */

    bool has_well;  /* stiff modes die away towards one point from both sides */
    bool verified;  /* the iterate resolves a solution, whether or not it is accurate enough */
    bool unbounded; /* towards infinity, a state grows as no polynomial does */
    double closest_relaxation; /* that continuation solved before it stalled, or 0 */
    size_t iterations, meshes;
    double estimate, largest_residual;
    double started;
    hybvp_error fault;
} hv_solver;

static inline double hv_max(double a, double b)
{
    return a > b ? a : b;
}

static inline double hv_min(double a, double b)
{
    return a < b ? a : b;
}

static inline double hv_dot(size_t count, const double *a, const double *b)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* How many derivatives of a state the tolerance covers. */
static inline size_t hv_n_measured(const hv_state *state)
{
    return state->order ? state->order : 1;
}

/* The slot that is the given outer value. Their difference is the state. */
static inline size_t hv_outer_slot(const hv_solver *solver, size_t outer)
{
    size_t state = 0;
    while (outer >= hv_first_outer(solver->model, state) + solver->model->states[state].order)
        state++;
    return outer + state;
}

static inline bool hv_in_core(const hv_solver *solver, size_t piece)
{
    return solver->now.knots[piece + 1] > solver->core_from &&
           solver->now.knots[piece] < solver->core_to;
}

/* A breakpoint at the iterate's parameters. */
static inline double hv_breakpoint(const hv_solver *solver, size_t breakpoint)
{
    const hv_position *position = &solver->model->breakpoints[breakpoint];
    return position->formula
               ? hv_model_position(solver->model, position, solver->now.parameters, NULL)
               : position->value;
}

static inline const double *hv_state_data(const hv_solver *solver, const double *data, size_t piece,
                                          size_t state)
{
    const hv_piece *at = &solver->now.pieces[piece];
    return data + at->data + hv_state_offset(solver->model, state, at->terms);
}

/* Return a failed status from a function that has nothing to release. */
#define HV_TRY(call)                                                                               \
    do {                                                                                           \
        hybvp_status hv_tried = (call);                                                            \
        if (hv_tried != HYBVP_OK)                                                                  \
            return hv_tried;                                                                       \
    } while (0)

/* ---- workspace.c ---- */

/* `solver` must be zeroed. Close it whatever this returns. */
hybvp_status hv_solver_open(hv_solver *solver, const hv_model *model);
void hv_solver_close(hv_solver *solver);

/* At least `size` aligned bytes, with the old contents lost; on failure *out is NULL. */
hybvp_status hv_reserve(hv_solver *solver, hv_store *buffer, size_t size, void **out);

/* Divides a block into arrays. With no block it only counts, and its pointers mean nothing. */
typedef struct hv_carver {
    char *block;
    size_t used;
} hv_carver;

static inline void *hv_carve(hv_carver *carver, size_t count, size_t size)
{
    void *part = carver->block ? carver->block + carver->used : (void *)carver;
    carver->used +=
        hv_padded((count * size + sizeof(double) - 1) / sizeof(double)) * sizeof(double);
    return part;
}

static inline double *hv_carve_doubles(hv_carver *carver, size_t count)
{
    return hv_carve(carver, count, sizeof(double));
}

/* The table of `terms` Gauss nodes. NULL when memory runs out. */
const hv_table *hv_gauss_table(hv_solver *solver, size_t terms);

size_t hv_points_for(const hv_solver *solver, size_t terms);

/* Fit the workspace to the mesh of solver->now. */
hybvp_status hv_lay_out(hv_solver *solver);

/* ---- progress.c ---- */

double hv_clock(void);
size_t hv_count_unknowns(const hv_solver *solver);
/* Tell the caller, and check for cancellation and the time limit. */
hybvp_status hv_report(hv_solver *solver, hybvp_event event, double size, double damping,
                       const char *note);

#endif
