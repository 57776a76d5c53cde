/* A mesh of pieces with a polynomial per state on each, and the parameters. */
#ifndef HV_ITERATE_H
#define HV_ITERATE_H

#include "core/problem/model.h"

#include <stdint.h>

/* What the last refinement did to a piece. When it did not suffice, the next is bolder. */
typedef enum hv_history {
    HV_UNTOUCHED,
    HV_RAISED,   /* given more terms */
    HV_INNERMOST /* cut off next to a singularity */
} hv_history;

typedef struct hv_piece {
    size_t data; /* where its states begin, each laid out as for hv_series_evaluate */
    uint32_t segment;
    uint16_t terms;
    bool kept; /* its size has a reason that its polynomial does not show: do not coarsen it */
    uint8_t history;
} hv_piece;

/* Zero is an empty iterate. */
typedef struct hv_iterate {
    size_t n_pieces, n_data;
    hv_piece *pieces;
    double *knots; /* [n_pieces + 1] */
    double *parameters;
    double *data;
    size_t room_for_pieces, room_for_data;
} hv_iterate;

/* The orders of the states before this one, summed: its place among a junction's values. */
static inline size_t hv_first_outer(const hv_model *model, size_t state)
{
    return model->states[state].first_slot - state;
}

static inline size_t hv_slot_state(const hv_model *model, size_t slot)
{
    size_t state = 0;
    while (slot > model->states[state].first_slot + model->states[state].order)
        state++;
    return state;
}

/* Where a state begins in the data of a piece. */
static inline size_t hv_state_offset(const hv_model *model, size_t state, size_t terms)
{
    return hv_first_outer(model, state) + state * terms;
}

static inline size_t hv_piece_size(const hv_model *model, size_t terms)
{
    return model->n_slots - model->n_states + model->n_states * terms;
}

static inline double hv_piece_width(const hv_iterate *iterate, size_t piece)
{
    return iterate->knots[piece + 1] - iterate->knots[piece];
}

/* These three return false or NULL when memory runs out. */
bool hv_iterate_begin(hv_iterate *iterate, const hv_model *model, double from,
                      const double *parameters);
/* Returns the new piece's data, zeroed. */
double *hv_iterate_append(hv_iterate *iterate, const hv_model *model, hv_piece piece, double to);
bool hv_iterate_copy(hv_iterate *copy, const hv_model *model, const hv_iterate *original);

void hv_iterate_swap(hv_iterate *a, hv_iterate *b);
void hv_iterate_free(hv_iterate *iterate);

/* The piece that holds x, or the nearest. On a knot, the one to its left. */
size_t hv_iterate_find(const hv_iterate *iterate, double x);

/* Every slot at `offset` from the piece's left end. */
void hv_iterate_evaluate(const hv_iterate *iterate, const hv_model *model, size_t piece,
                         double offset, double *values);

#endif
