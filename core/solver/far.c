/* Infinite ends. The domain is cut off, the conditions at infinity are imposed at the cut, and the
 * cut moves out geometrically until the solution stops changing. Pieces grow with their distance,
 * so even algebraic decay takes few of them. */
#include "core/solver/far.h"

/* Each new piece ends this many times further out than the last. */
static const double GROWTH = 4;
/* Or this many, while an eigenvalue could slip to a neighbour. */
static const double CAUTIOUS_GROWTH = 1.5;
static const double FARTHEST = 1e60;
/* The first steps after a move undershoot a decaying state by up to this much. */
static const double LENIENCY = 1e-2;

enum {
    /* A solution that still changes on so many pieces oscillates rather than settles. */
    UNSETTLED_PIECES = 1000,
    MOST_CAUTIOUS_MOVES = 30,
    /* In doublings of the distance. Each leap is a third longer than the last. */
    FIRST_LEAP = 24,
    LAST_LEAP = 100
};

static hybvp_status never_settles(hv_solver *solver, const hv_earlier *before, double size)
{
    const hv_iterate *last = &before->iterate;
    solver->estimate = size;
    return hv_fail(
        &solver->fault, HYBVP_NO_LIMIT_AT_INFINITY,
        "the solution does not settle towards infinity: with the domain cut at %s = %g it "
        "still changes by %.1e. Check that it has a limit there, and that the conditions "
        "at infinity exclude the growing solutions; or end the domain at a finite point",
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

/* Solve with the cuts further out. With `widen`, the core reaches to them. */
static hybvp_status move_cuts(hv_solver *solver, const hv_effort *effort, hv_earlier *before,
                              int n_pieces, double growth, bool widen)
{
    HV_TRY(hv_extend(solver, before, n_pieces, growth));
    if (widen)
        widen_core(solver, &solver->now);
    solver->curvature = INFINITY;
    HV_TRY(hv_report(solver, HYBVP_EVENT_STRATEGY, NAN, NAN, "moving the cut towards infinity"));
    return hv_adapt(solver, effort, solver->model->options.tolerance, true);
}

/* An oscillation multiplies the pieces with each move, where decay only adds a few. */
static bool is_crowded(const hv_solver *solver, const hv_iterate *earlier)
{
    size_t pieces = solver->now.n_pieces - solver->model->n_segments;
    return pieces > UNSETTLED_PIECES || (pieces > hv_affordable(solver, UNSETTLED_PIECES) &&
                                         solver->now.n_pieces > 2 * earlier->n_pieces);
}

/* A cut that squeezes an eigenfunction shifts its eigenvalue by more than the gap to the next. So
 * after a move that changed much, go back, and follow the solution in small moves. */
static hybvp_status creep_out(hv_solver *solver, const hv_effort *effort, hv_earlier *before,
                              bool widen)
{
    HV_TRY(hv_return_to(solver, &before->iterate));
    for (int count = 0; count < MOST_CAUTIOUS_MOVES; count++) {
        HV_TRY(move_cuts(solver, effort, before, 1, CAUTIOUS_GROWTH, true));
        if (hv_compare(solver, before).inside < 0.03)
            break;
        if (is_crowded(solver, &before->first))
            return HYBVP_STALLED;
    }
    return move_cuts(solver, effort, before, 1, GROWTH, widen);
}

/* Where a mode grows ever faster, the conditions make a layer at the cut that gets too thin for
 * doubles. So start again and pass, on pieces exact to rounding, to where they leave nothing for a
 * layer to do. */
static hybvp_status leap(hv_solver *solver, const hv_effort *effort, hv_earlier *before)
{
    hybvp_status status = HYBVP_MESH_LIMIT;
    before->leaping = true;
    hv_iterate_swap(&before->iterate, &before->furthest);
    for (int doublings = FIRST_LEAP; doublings <= LAST_LEAP && hv_worth_retrying(status);
         doublings += doublings / 3) {
        HV_TRY(hv_return_to(solver, &before->first));
        status = move_cuts(solver, effort, before, doublings, 2, false);
        if (status == HYBVP_OK)
            status = move_cuts(solver, effort, before, 4, 2, false);
    }
    if (status != HYBVP_OK)
        hv_iterate_swap(&before->iterate, &before->furthest);
    return status;
}

static hybvp_status first_moves(hv_solver *solver, const hv_effort *effort, hv_earlier *before)
{
    bool features = hv_steps_to_features(solver, GROWTH) > 0;
    hybvp_status status = move_cuts(solver, effort, before, 1, GROWTH, features);
    if (status == HYBVP_OK ? solver->n_parameters && hv_compare(solver, before).inside > 0.1
                           : hv_worth_retrying(status))
        status = creep_out(solver, effort, before, features);
    if (status != HYBVP_OK || !features)
        return status;
    int steps = hv_steps_to_features(solver, GROWTH);
    return move_cuts(solver, effort, before, steps ? steps : 1, GROWTH, true);
}

static hybvp_status extend_until_settled(hv_solver *solver, const hv_effort *effort,
                                         hv_earlier *before)
{
    double tolerance = solver->model->options.tolerance;
    double last = INFINITY;
    HV_TRY(hv_keep_copy(solver, &before->first));
    hybvp_status status = first_moves(solver, effort, before);
    while (status == HYBVP_OK) {
        hv_change found = hv_compare(solver, before);
        double size = found.anywhere;
        double extent =
            (solver->now.knots[solver->now.n_pieces] - solver->now.knots[0]) / solver->length;
        solver->unbounded = size > 1e-3 && found.bounded <= tolerance;
        /* The changes still to come sum to ratio / (1 - ratio) of this one. */
        double ratio = hv_min(size / last, 0.9);
        double left = solver->unbounded ? found.bounded : size * hv_max(1, ratio / (1 - ratio));
        left = hv_max(left, solver->overstep);
        if (left <= hv_max(tolerance, solver->model->options.terms ? solver->estimate : 0)) {
            solver->estimate = hv_max(solver->estimate, left);
            return solver->unbounded ? hv_drop_remote_pieces(solver) : HYBVP_OK;
        }
        if (extent > FARTHEST || solver->length > FARTHEST ||
            (size > 1e-3 && is_crowded(solver, &before->iterate)))
            return never_settles(solver, before, size);
        if (found.inside > 0.1)
            widen_core(solver, &before->iterate);
        int n_pieces = size > 1e-3 ? 1 : size * ratio * ratio > tolerance ? 3 : 2;
        last = size;
        status = before->leaping ? move_cuts(solver, effort, before, 8, 2, false)
                                 : move_cuts(solver, effort, before, n_pieces, GROWTH, false);
        if (status == HYBVP_MESH_LIMIT && !before->leaping &&
            !is_crowded(solver, &before->iterate)) {
            status = leap(solver, effort, before);
            last = status == HYBVP_OK ? INFINITY : last;
        }
    }
    if (!hv_worth_retrying(status))
        return status;
    HV_TRY(hv_return_to(solver, &before->iterate));
    return never_settles(solver, before, hv_min(last, 1));
}

hybvp_status hv_reach_infinity(hv_solver *solver, const hv_effort *effort)
{
    void *block = NULL;
    size_t n = solver->n_slots;
    HV_TRY(hv_reserve(solver, &solver->aside, 4 * n * sizeof(double), &block));
    double *slots = block;
    hv_earlier before = {.far = {slots, slots + n}, .old = slots + 2 * n, .new = slots + 3 * n};
    solver->leniency = LENIENCY;
    hybvp_status status = extend_until_settled(solver, effort, &before);
    solver->leniency = 0;
    hv_iterate_free(&before.iterate);
    hv_iterate_free(&before.first);
    hv_iterate_free(&before.furthest);
    return status;
}
