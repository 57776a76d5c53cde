/* A polynomial is only as accurate as the rounding of its largest value. Where a state rises or
 * falls steeply and its small end matters, as in tunnelling, shorter pieces keep more digits. */
#include "core/solver/adapt.h"

#include <float.h>

/* Each part spans about exp(this) in magnitude. */
static const double SPAN = 3;

enum {
    MOST_NEW_PIECES = 200
};

/* The logarithm of a state's largest size in a piece, over its size at the smaller end. */
static double range_of(const hv_solver *solver, size_t piece, size_t state)
{
    const hv_cell *cell = &solver->cells[piece];
    size_t order = solver->model->states[state].order;
    const double *data = hv_state_data(solver, solver->now.data, piece, state);
    hv_extent extents[HV_MAX_ORDER + 1];
    solver->kernels->values(cell->table, order, order + 1, data, cell->half_width, NULL, extents);
    double highest_at_left = 0;
    for (size_t j = 0; j < cell->table->key.terms; j++)
        highest_at_left += j % 2 ? -data[order + j] : data[order + j];
    /* A state that only passes through zero has a derivative that does not. */
    double ends[2] = {DBL_EPSILON, DBL_EPSILON};
    for (size_t d = 0; d <= order; d++) {
        if (!(extents[d].largest > HV_TINY))
            return 0;
        double left = d < order ? data[d] : highest_at_left;
        ends[0] = hv_max(ends[0], fabs(left) / extents[d].largest);
        ends[1] = hv_max(ends[1], fabs(extents[d].end) / extents[d].largest);
    }
    return order ? -log(hv_min(ends[0], ends[1])) : 0;
}

static size_t parts_for(const hv_solver *solver, size_t piece)
{
    double range = 0;
    for (size_t i = 0; i < solver->n_states; i++)
        range = hv_max(range, range_of(solver, piece, i));
    return range > 2 * SPAN ? (size_t)(range / SPAN) : 1;
}

hybvp_status hv_narrow_ranges(hv_solver *solver, bool *changed)
{
    size_t pieces = 0;
    *changed = false;
    for (size_t p = 0; p < solver->now.n_pieces; p++)
        pieces += parts_for(solver, p);
    if (pieces > solver->now.n_pieces + MOST_NEW_PIECES || pieces > hv_most_pieces(solver))
        return HYBVP_OK;
    HV_TRY(hv_begin_mesh(solver));
    for (size_t p = 0; p < solver->now.n_pieces; p++) {
        size_t parts = parts_for(solver, p);
        hv_plan plan = {.equal_parts = parts,
                        .singular_end = HV_NEITHER_END,
                        .terms = {hv_usual_terms(solver, DBL_EPSILON)}};
        HV_TRY(parts > 1 ? hv_follow_plan(solver, p, &plan, true, changed)
                         : hv_keep_piece(solver, p));
    }
    return *changed ? hv_adopt_mesh(solver) : HYBVP_OK;
}
