/* Infinite ends. The domain is cut off, the conditions at infinity are imposed at the cut, and the
 * cut moves out geometrically until the solution stops changing. Pieces grow with their distance,
 * so even algebraic decay takes few of them. */
#include "core/solver/ladder.h"

#include <string.h>

/* Each new piece ends this many times further out than the last. */
static const double GROWTH = 4;
/* Or this many, while an eigenvalue could slip to a neighbour. */
static const double CAUTIOUS_GROWTH = 1.5;
/* A state that grows as no polynomial does is solved out to this many lengths of the core. */
static const double TRUSTED_LENGTHS = 1e6;
static const double FARTHEST = 1e60;

enum {
    /* A solution that still changes on so many pieces oscillates rather than settles. */
    UNSETTLED_PIECES = 1000,
    MOST_CAUTIOUS_MOVES = 30
};

/* The lowest derivative of a state that a condition reads at this end, or SIZE_MAX. */
static size_t lowest_read(const hv_model *model, size_t side, const hv_state *state)
{
    size_t lowest = SIZE_MAX;
    for (size_t i = 0; i < model->n_probes; i++) {
        const hv_probe *probe = &model->probes[i];
        size_t d = probe->slot - state->first_slot;
        if (!probe->integrand && probe->at.breakpoint == (side ? model->n_segments : 0) &&
            d <= state->order && d < lowest)
            lowest = d;
    }
    return lowest;
}

static void evaluate_at(const hv_solver *solver, const hv_iterate *iterate, double x,
                        double *values)
{
    size_t piece = hv_iterate_find(iterate, x);
    hv_iterate_evaluate(iterate, solver->model, piece, x - iterate->knots[piece], values);
}

/* A derivative that a condition reads has a limit, so those above it vanish. Otherwise the degree
 * is that of the highest derivative which has levelled off. */
void hv_far_field(const hv_solver *solver, const hv_iterate *iterate, size_t side, double *scratch,
                  double *values)
{
    double end = iterate->knots[side ? iterate->n_pieces : 0];
    evaluate_at(solver, iterate, end, values);
    evaluate_at(solver, iterate, (end + hv_anchor(solver, side)) / 2, scratch);
    for (size_t i = 0; i < solver->n_states; i++) {
        const hv_state *state = &solver->model->states[i];
        double *own = values + state->first_slot;
        size_t degree = lowest_read(solver->model, side, state);
        for (size_t d = state->order; d > 0 && d != degree; d--) {
            bool level = fabs(own[d] - scratch[state->first_slot + d]) < 0.01 * fabs(own[d]) &&
                         fabs(own[d]) > 1e-9 * solver->scale[state->first_slot + d];
            if (degree == SIZE_MAX && level)
                break;
            own[d] = 0;
        }
    }
}

static void follow_far_field(const hv_solver *solver, const double *far, double offset,
                             double *values)
{
    for (size_t i = 0; i < solver->n_states; i++) {
        size_t first = solver->model->states[i].first_slot;
        size_t last = first + solver->model->states[i].order;
        for (size_t slot = first; slot <= last; slot++) {
            values[slot] = 0;
            for (size_t j = last + 1; j-- > slot;)
                values[slot] = far[j] + values[slot] * offset / (double)(j - slot + 1);
        }
    }
}

/* The solution before the cuts last moved. */
typedef struct earlier {
    hv_iterate iterate;
    double *far[2], *old, *new;
} earlier;

static hybvp_status add_far_piece(hv_solver *solver, const earlier *before, size_t side, double to)
{
    const hv_iterate *now = &solver->now;
    hv_piece piece = now->pieces[side ? now->n_pieces - 1 : 0];
    double from = solver->spare.knots[solver->spare.n_pieces];
    piece.kept = false;
    if (!solver->model->options.terms)
        piece.terms = (uint16_t)hv_usual_terms(solver, solver->model->options.tolerance);
    double *data = hv_iterate_append(&solver->spare, solver->model, piece, to);
    if (!data)
        return hv_no_memory(&solver->fault);
    follow_far_field(solver, before->far[side], from - now->knots[side ? now->n_pieces : 0],
                     before->old);
    for (size_t i = 0; i < solver->n_states; i++)
        memcpy(data + hv_state_offset(solver->model, i, piece.terms),
               before->old + solver->model->states[i].first_slot,
               (solver->model->states[i].order + 1) * sizeof *data);
    return HYBVP_OK;
}

static hybvp_status extend(hv_solver *solver, earlier *before, int n_pieces, double growth)
{
    const hv_iterate *now = &solver->now;
    double anchors[2] = {hv_anchor(solver, 0), hv_anchor(solver, 1)};
    double reaches[2] = {now->knots[0] - anchors[0], now->knots[now->n_pieces] - anchors[1]};
    if (!hv_iterate_copy(&before->iterate, solver->model, now))
        return hv_no_memory(&solver->fault);
    for (size_t side = 0; side < 2; side++)
        if (hv_is_infinite(solver->model, side))
            hv_far_field(solver, now, side, before->old, before->far[side]);
    HV_TRY(hv_coarsen(solver, solver->model->options.tolerance));
    HV_TRY(hv_begin_mesh(solver));
    if (hv_is_infinite(solver->model, 0)) {
        solver->spare.knots[0] = anchors[0] + reaches[0] * pow(growth, n_pieces);
        for (int k = n_pieces - 1; k >= 0; k--)
            HV_TRY(add_far_piece(solver, before, 0,
                                 k ? anchors[0] + reaches[0] * pow(growth, k) : now->knots[0]));
    }
    for (size_t p = 0; p < now->n_pieces; p++)
        HV_TRY(
            hv_add_part(solver, p, now->knots[p + 1], now->pieces[p].terms, now->pieces[p].kept));
    for (int k = 1; k <= n_pieces && hv_is_infinite(solver->model, 1); k++)
        HV_TRY(add_far_piece(solver, before, 1, anchors[1] + reaches[1] * pow(growth, k)));
    return hv_adopt_mesh(solver);
}

static bool is_remote(const hv_solver *solver, double x, size_t side)
{
    return hv_is_infinite(solver->model, side) &&
           (side ? 1 : -1) * (x - hv_anchor(solver, side)) > TRUSTED_LENGTHS * solver->length;
}

/* How much the solution changed. */
typedef struct change {
    double anywhere;
    double inside;  /* where it was known, leaving out the far part of what grows outwards */
    double bounded; /* anywhere, leaving out the same */
} change;

static void compare_at(const hv_solver *solver, const earlier *before, double x, change *found)
{
    const hv_iterate *old = &before->iterate;
    size_t side = hv_is_infinite(solver->model, 1) && x > hv_anchor(solver, 1);
    double end = old->knots[side ? old->n_pieces : 0];
    bool beyond = hv_is_infinite(solver->model, side) && (side ? x > end : x < end);
    bool remote = is_remote(solver, x, side);
    if (beyond)
        follow_far_field(solver, before->far[side], x - end, before->old);
    else
        evaluate_at(solver, old, x, before->old);
    evaluate_at(solver, &solver->now, x, before->new);
    for (size_t i = 0; i < solver->n_states; i++) {
        const hv_state *state = &solver->model->states[i];
        for (size_t slot = state->first_slot; slot < state->first_slot + hv_n_measured(state);
             slot++) {
            double size = fabs(before->new[slot] - before->old[slot]) /
                          hv_max(solver->scale[slot], fabs(before->new[slot]));
            bool outgrown = fabs(before->new[slot]) > 1.5 * solver->scale[slot];
            found->anywhere = hv_max(found->anywhere, size);
            found->bounded = hv_max(found->bounded, remote && outgrown ? 0 : size);
            found->inside = hv_max(found->inside, beyond || outgrown ? 0 : size);
        }
    }
}

static change compare(const hv_solver *solver, const earlier *before)
{
    const hv_iterate *now = &solver->now;
    change found = {0};
    for (size_t p = 0; p < now->n_pieces; p++) {
        compare_at(solver, before, now->knots[p] + hv_piece_width(now, p) / 2, &found);
        if (p + 1 < now->n_pieces ? now->pieces[p + 1].segment == now->pieces[p].segment
                                  : hv_is_infinite(solver->model, 1))
            compare_at(solver, before, now->knots[p + 1], &found);
    }
    if (hv_is_infinite(solver->model, 0))
        compare_at(solver, before, now->knots[0], &found);
    for (size_t j = 0; j < solver->n_parameters; j++)
        found.bounded =
            hv_max(found.bounded, fabs(now->parameters[j] - before->iterate.parameters[j]) /
                                      solver->scale[solver->n_slots + j]);
    found.anywhere = hv_max(found.anywhere, found.bounded);
    return found;
}

static hybvp_status never_settles(hv_solver *solver, const earlier *before, double size)
{
    const hv_iterate *last = &before->iterate;
    solver->estimate = size;
    return hv_fail(
        &solver->fault, HYBVP_NO_LIMIT_AT_INFINITY,
        "the solution does not settle towards infinity: with the domain cut at %s = %g it "
        "still changes by %.1e. Check that it has a limit there, and that the conditions "
        "at infinity exclude the growing solutions",
        solver->model->variable, last->knots[hv_is_infinite(solver->model, 1) ? last->n_pieces : 0],
        size);
}

/* While the solution still changes visibly, what was solved so far is all part of its core. */
static void widen_core(hv_solver *solver, const hv_iterate *old)
{
    if (hv_is_infinite(solver->model, 0))
        solver->core_from = old->knots[0];
    if (hv_is_infinite(solver->model, 1))
        solver->core_to = old->knots[old->n_pieces];
    solver->length = old->knots[old->n_pieces] - old->knots[0];
}

/* Keep only the pieces that the tolerance holds for. */
static hybvp_status drop_remote_pieces(hv_solver *solver)
{
    const hv_iterate *now = &solver->now;
    size_t first = 0;
    size_t end = now->n_pieces;
    while (is_remote(solver, now->knots[first], 0))
        first++;
    while (is_remote(solver, now->knots[end], 1))
        end--;
    HV_TRY(hv_begin_mesh(solver));
    solver->spare.knots[0] = now->knots[first];
    for (size_t p = first; p < end; p++)
        HV_TRY(hv_add_part(solver, p, now->knots[p + 1], now->pieces[p].terms, false));
    return hv_adopt_mesh(solver);
}

/* Solve with the cuts further out. With `widen`, the core reaches to them. */
static hybvp_status move_cuts(hv_solver *solver, const hv_effort *effort, earlier *before,
                              int n_pieces, double growth, bool widen)
{
    HV_TRY(extend(solver, before, n_pieces, growth));
    if (widen)
        widen_core(solver, &solver->now);
    HV_TRY(hv_report(solver, HYBVP_EVENT_STRATEGY, NAN, NAN, "moving the cut towards infinity"));
    return hv_adapt(solver, effort, solver->model->options.tolerance, true);
}

static bool is_crowded(const hv_solver *solver)
{
    return solver->now.n_pieces >
           hv_affordable(solver, UNSETTLED_PIECES) + solver->model->n_segments;
}

/* A cut that squeezes an eigenfunction shifts its eigenvalue by more than the gap to the next. So
 * after a move that changed much, go back, and follow the solution in small moves. */
static hybvp_status creep_out(hv_solver *solver, const hv_effort *effort, earlier *before,
                              bool widen)
{
    HV_TRY(hv_keep_or_return(solver, false, &before->iterate));
    for (int count = 0; count < MOST_CAUTIOUS_MOVES; count++) {
        HV_TRY(move_cuts(solver, effort, before, 1, CAUTIOUS_GROWTH, true));
        if (compare(solver, before).inside < 0.03)
            break;
        if (is_crowded(solver))
            return HYBVP_STALLED;
    }
    return move_cuts(solver, effort, before, 1, GROWTH, widen);
}

static hybvp_status first_moves(hv_solver *solver, const hv_effort *effort, earlier *before)
{
    bool features = hv_steps_to_features(solver, GROWTH) > 0;
    hybvp_status status = move_cuts(solver, effort, before, 1, GROWTH, features);
    if (solver->n_parameters &&
        (status == HYBVP_OK ? compare(solver, before).inside > 0.1 : hv_worth_retrying(status)))
        status = creep_out(solver, effort, before, features);
    if (status != HYBVP_OK || !features)
        return status;
    int steps = hv_steps_to_features(solver, GROWTH);
    return move_cuts(solver, effort, before, steps ? steps : 1, GROWTH, true);
}

static hybvp_status extend_until_settled(hv_solver *solver, const hv_effort *effort,
                                         earlier *before)
{
    double tolerance = solver->model->options.tolerance;
    double last = INFINITY;
    hybvp_status status = first_moves(solver, effort, before);
    while (status == HYBVP_OK) {
        change found = compare(solver, before);
        double size = found.anywhere;
        double extent =
            (solver->now.knots[solver->now.n_pieces] - solver->now.knots[0]) / solver->length;
        solver->unbounded = size > 1e-3 && found.bounded <= tolerance;
        /* The changes still to come sum to ratio / (1 - ratio) of this one. */
        double ratio = hv_min(size / last, 0.9);
        double left = solver->unbounded ? found.bounded : size * hv_max(1, ratio / (1 - ratio));
        if (left <= hv_max(tolerance, solver->model->options.terms ? solver->estimate : 0)) {
            solver->estimate = hv_max(solver->estimate, left);
            return solver->unbounded ? drop_remote_pieces(solver) : HYBVP_OK;
        }
        if (extent > FARTHEST || solver->length > FARTHEST || (size > 1e-3 && is_crowded(solver)))
            return never_settles(solver, before, size);
        if (found.inside > 0.1)
            widen_core(solver, &before->iterate);
        int n_pieces = size > 1e-3 ? 1 : size * ratio * ratio > tolerance ? 3 : 2;
        last = size;
        status = move_cuts(solver, effort, before, n_pieces, GROWTH, false);
    }
    return hv_worth_retrying(status) ? never_settles(solver, before, hv_min(last, 1)) : status;
}

hybvp_status hv_reach_infinity(hv_solver *solver, const hv_effort *effort)
{
    void *block = NULL;
    size_t n = solver->n_slots;
    HV_TRY(hv_reserve(solver, &solver->aside, 4 * n * sizeof(double), &block));
    double *slots = block;
    earlier before = {.far = {slots, slots + n}, .old = slots + 2 * n, .new = slots + 3 * n};
    hybvp_status status = extend_until_settled(solver, effort, &before);
    hv_iterate_free(&before.iterate);
    return status;
}
