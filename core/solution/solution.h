/* What a solve returns and a saved result holds. */
#ifndef HV_SOLUTION_H
#define HV_SOLUTION_H

#include "core/problem/model.h"

enum {
    HV_N_FIGURES = HYBVP_TRUE_ERROR + 1
};

/* One polynomial per state. From data[offset] on, state after state: `order` left values, then
 * n_terms coefficients, as hv_series_evaluate takes them. */
typedef struct hv_solution_piece {
    double from, to; /* finite; `to` is the next piece's `from` */
    size_t segment;
    size_t n_terms; /* 1 to HV_MAX_SERIES */
    size_t offset;
} hv_solution_piece;

struct hybvp_solution {
    hybvp_status status;
    char message[sizeof((hybvp_error *)0)->message];
    hv_method method;
    hv_basis basis;
    double figures[HV_N_FIGURES];

    const char *title, *variable;
    size_t n_states, n_slots;
    hv_state *states;
    const char **slot_names;
    size_t n_parameters;
    const char **parameter_names;
    double *parameters;
    double *scales; /* [n_slots + n_parameters]: what the tolerance is relative to; positive */

    size_t n_segments;
    double *breakpoints;
    size_t n_pieces; /* at least one in each segment */
    hv_solution_piece *pieces;
    size_t n_data;
    double *data;
    /* [side * n_slots + slot]: past the pieces, towards an infinite end, each state is the Taylor
     * polynomial with these derivatives at the last piece's end. */
    double *far_field;

    size_t n_blocks;
    size_t (*blocks)[4];
};

/* The sizes and names of a solution. */
typedef struct hv_solution_shape {
    const char *title; /* may be NULL */
    const char *variable;
    size_t n_states;
    const hv_state *states;
    size_t n_parameters;
    const char *const *parameter_names;
    size_t n_segments, n_pieces, n_data, n_blocks;
} hv_solution_shape;

/* One allocation, with the names copied, the figures NaN and all other numbers zero. */
hybvp_status hv_solution_create(const hv_solution_shape *shape, hybvp_solution **out,
                                hybvp_error *error);

/* Every slot at x, from the given piece. */
void hv_solution_evaluate_piece(const hybvp_solution *solution, size_t piece, double x,
                                double *values);

/* The piece that holds x, or the nearest. Within rounding of a junction, `side` decides. */
size_t hv_solution_find_piece(const hybvp_solution *solution, double x, hybvp_side side);

/* Every slot at x, or at the nearest point of the given segment. */
void hv_solution_evaluate_segment(const hybvp_solution *solution, size_t segment, double x,
                                  double *values);

/* Prepare the problem, and refuse a solution that is of another. */
hybvp_status hv_prepare_for(hybvp_problem *problem, const hybvp_solution *solution,
                            hybvp_error *error);

/* Check the problem's `require` entries, allowing for the solution's error. Returns HYBVP_OK at
 * once when there are none, else HYBVP_REQUIREMENT_VIOLATED with the worst place. */
hybvp_status hv_solution_check_requirements(const hybvp_solution *solution, const hv_model *model,
                                            hybvp_error *error);

#endif
