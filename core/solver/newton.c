/* Damped Gauss-Newton on one mesh. A step is accepted when the next correction, from the same
 * factors, is smaller: a test that does not depend on how the equations are scaled. */
#include "core/solver/adapt.h"

/* While corrections shrink by this much, the old factors serve. */
static const double FAST = 0.05;
/* Damping below this makes little headway. */
static const double SLOW = 0.1;
/* The share of a step that the linear algebra may get wrong. */
static const double INEXACT = 1e-9;
/* A step whose tail is this large beside the solution is not worth taking. */
static const double ROUGH = 0.1;
/* A full step this small can only fail through rounding or a kink. */
static const double SMALL = 1e-7;

typedef struct attempt {
    const hv_effort *effort;
    double goal;
    bool fresh; /* the factors belong to the iterate */
    double size, damping;
    size_t squeezed; /* the segment that last cut a step short, or SIZE_MAX */
    bool outside;    /* the last step tried left the equations' domain */
} attempt;

/* Take a step whose effect is predictable, without evaluating the equations again. */
static bool take_unchecked(hv_solver *solver, double size)
{
    hv_save_base(solver);
    if (hv_move(solver, 1) != SIZE_MAX) {
        hv_restore_base(solver);
        return false;
    }
    if (size > 0.01) {
        hv_measure_iterate(solver);
        if (hv_clear_cancelled(solver))
            hv_measure_iterate(solver);
    }
    return true;
}

/* The ratio of the correction to the step. When it disappoints, rounding may be the reason. */
static double contraction(hv_solver *solver, attempt *at, bool *probed)
{
    double ratio =
        hv_mean_norm(solver, &solver->sizes[1]) / hv_mean_norm(solver, &solver->sizes[0]);
    if (*probed || !(ratio > 1 - 0.75 * at->damping && ratio < 1e3) ||
        !(at->size < 1e-4 || hv_may_vanish(solver)))
        return ratio;
    *probed = true;
    hv_estimate_noise(solver);
    for (size_t v = 0; v < solver->n_variables; v++)
        solver->weight[v] = hv_max(solver->weight[v], solver->floor[v]);
    at->size = hv_largest_norm(solver, &solver->sizes[0], solver->weight, NULL);
    if (at->size < 1e-4)
        at->goal = hv_max(at->goal, 10 * solver->noise);
    return hv_mean_norm(solver, &solver->sizes[1]) / hv_mean_norm(solver, &solver->sizes[0]);
}

/* Evaluate a trial. The ratio is infinite when the trial is unusable. */
static hybvp_status try_step(hv_solver *solver, attempt *at, bool *probed, double *ratio)
{
    *ratio = INFINITY;
    size_t squeezed = hv_move(solver, at->damping);
    if (squeezed != SIZE_MAX) {
        at->squeezed = squeezed;
        return HYBVP_OK;
    }
    hybvp_status status = hv_evaluate(solver);
    if (status == HYBVP_OK && hv_clear_cancelled(solver))
        status = hv_evaluate(solver);
    at->outside = status == HYBVP_NOT_FINITE;
    if (status != HYBVP_OK)
        return at->outside ? HYBVP_OK : status;
    hv_find_step(solver, solver->correction, &solver->sizes[1]);
    double found = contraction(solver, at, probed);
    *ratio = isnan(found) ? INFINITY : found;
    return HYBVP_OK;
}

/* Shorten the step until it is accepted. On failure the iterate is as it was, and evaluated. */
static hybvp_status search_line(hv_solver *solver, attempt *at, double *ratio, bool *accepted)
{
    bool probed = false;
    hv_save_base(solver);
    at->squeezed = SIZE_MAX;
    for (;;) {
        hybvp_status status = try_step(solver, at, &probed, ratio);
        if (status != HYBVP_OK) {
            hv_restore_base(solver);
            return status;
        }
        bool bold = at->effort->bold && at->fresh && at->size > SMALL;
        *accepted = *ratio < (at->fresh ? 1 - at->damping / 4 : 0.5) || (bold && isfinite(*ratio));
        if (*accepted)
            return HYBVP_OK;
        /* The correction is (1 - t) step + t^2 (a quadratic part); this t minimises it. */
        double best = at->damping * at->damping / (2 * (*ratio - 1 + at->damping));
        at->damping = isinf(*ratio) ? at->damping / 2
                                    : hv_min(at->damping / 2, hv_max(best, at->damping / 8));
        if (!at->fresh || at->size <= hv_max(at->goal, SMALL) ||
            at->damping < at->effort->least_damping)
            break;
    }
    hv_restore_base(solver);
    hybvp_error cause = solver->fault;
    HV_TRY(hv_evaluate(solver));
    solver->fault = cause;
    return HYBVP_OK;
}

/* A segment that the iteration has all but removed, or else that cut the last step short. */
static size_t collapsed_segment(const hv_solver *solver, const attempt *at)
{
    const hv_position *ends = solver->model->breakpoints;
    for (size_t s = 0; solver->moving && s < solver->model->n_segments; s++)
        if (hv_breakpoint(solver, s + 1) - hv_breakpoint(solver, s) <
            1e-3 * (ends[s + 1].value - ends[s].value))
            return s;
    return at->squeezed;
}

static hybvp_status give_up(hv_solver *solver, const attempt *at, bool out_of_iterations)
{
    size_t collapsed = collapsed_segment(solver, at);
    if (collapsed != SIZE_MAX)
        return hv_fail(&solver->fault, HYBVP_SEGMENT_COLLAPSED,
                       "segment %zu shrinks to nothing at %s = %g. The solution may not have this "
                       "sequence of segments; otherwise give closer starting values",
                       collapsed + 1, solver->model->variable,
                       solver->now.knots[solver->segment_start[collapsed]]);
    if (at->outside)
        return hv_fail(
            &solver->fault, HYBVP_NOT_FINITE,
            "%s; shorter steps did not avoid it. Try a guess inside the equations' domain",
            solver->fault.message);
    if (out_of_iterations)
        return hv_not_converging(solver, HYBVP_ITERATION_LIMIT,
                                 "Newton's method did not converge within max_iterations",
                                 "Raise that limit, or give a closer guess");
    return hv_not_converging(solver, HYBVP_STALLED, "Newton's method stalled",
                             "Give a closer guess, or reach this case from an easier one with "
                             "sweep --continue; there may also be no solution");
}

/* Learn from an accepted step. Returns whether its correction is the next step. */
static bool follow(hv_solver *solver, attempt *at, double ratio)
{
    bool full = at->damping == 1;
    double left = hv_largest_norm(solver, &solver->sizes[1], solver->weight, NULL);
    solver->contraction = full ? hv_max(ratio, left / at->size) : 1;
    if (at->fresh && (at->size > 1e-3 || left > 1e-11))
        solver->curvature = full ? solver->contraction / at->size : INFINITY;
    at->damping = hv_min(1, at->damping * (ratio < 1 - at->damping / 2 ? 4 : 2));
    /* Old factors take only a fixed share off a quantity that is heading for zero. */
    if (!(solver->contraction < FAST) ||
        hv_largest_norm(solver, &solver->sizes[1], solver->scale, NULL) > 10 * FAST)
        return false;
    double *step = solver->step;
    hv_sizes sizes = solver->sizes[0];
    solver->step = solver->correction;
    solver->sizes[0] = solver->sizes[1];
    solver->correction = step;
    solver->sizes[1] = sizes;
    return true;
}

static hybvp_status size_up(hv_solver *solver, attempt *at)
{
    size_t worst = 0;
    hv_weigh(solver, &solver->sizes[0]);
    at->size = hv_largest_norm(solver, &solver->sizes[0], solver->weight, &worst);
    return isfinite(at->size) ? HYBVP_OK : hv_singular_variable(solver, worst, NAN);
}

static double distance_left(const hv_solver *solver, const attempt *at)
{
    if (at->size == 0)
        return 0;
    double ratio = at->fresh ? 4 * solver->curvature * at->size : 2 * solver->contraction;
    return at->size * hv_min(1, ratio + INEXACT);
}

hybvp_status hv_newton(hv_solver *solver, const hv_effort *effort, double goal, bool *rough)
{
    if (solver->remainder <= goal)
        return HYBVP_OK;
    HV_TRY(hv_evaluate(solver));
    attempt at = {effort,   goal, !(solver->factored && solver->contraction < FAST), 0, 1,
                  SIZE_MAX, false};
    if (!at.fresh)
        hv_find_step(solver, solver->step, &solver->sizes[0]);
    for (size_t count = 0; count < effort->iterations; count++) {
        if (at.fresh) {
            HV_TRY(hv_factor(solver));
            hv_find_step(solver, solver->step, &solver->sizes[0]);
        }
        HV_TRY(size_up(solver, &at));
        if (rough && at.fresh && at.size > ROUGH &&
            hv_find_tails(solver, solver->step, solver->weight) > ROUGH) {
            *rough = true;
            return HYBVP_OK;
        }
        double left = distance_left(solver, &at);
        if (left <= at.goal && take_unchecked(solver, at.size)) {
            solver->remainder = left;
            solver->contraction = at.size > 0 ? left / at.size : 0;
            /* Polishing the exact step of a linear problem is not an iteration. */
            solver->iterations += at.fresh || at.size > 1e-10;
            return hv_report(solver, HYBVP_EVENT_ITERATION, at.size, 1, "");
        }
        double ratio = 0;
        bool accepted = false;
        HV_TRY(search_line(solver, &at, &ratio, &accepted));
        if (accepted) {
            solver->iterations += at.fresh || at.size > 1e-10;
            HV_TRY(hv_report(solver, HYBVP_EVENT_ITERATION, at.size, at.damping, ""));
            solver->slow_steps += at.damping < SLOW;
            at.fresh = !follow(solver, &at, ratio);
        } else if (at.size <= at.goal || (at.fresh && at.size <= SMALL)) {
            solver->remainder = 0;
            solver->stagnation = at.size;
            return HYBVP_OK;
        } else if (at.fresh) {
            return give_up(solver, &at, false);
        } else {
            at.fresh = true;
            at.damping = 1;
        }
    }
    return give_up(solver, &at, true);
}

hybvp_status hv_full_step(hv_solver *solver)
{
    HV_TRY(hv_evaluate(solver));
    HV_TRY(hv_factor(solver));
    hv_find_step(solver, solver->step, &solver->sizes[0]);
    attempt at = {.fresh = true};
    HV_TRY(size_up(solver, &at));
    solver->remainder = take_unchecked(solver, at.size) ? at.size : INFINITY;
    solver->contraction = at.size > 0 ? hv_min(1, 4 * solver->curvature * at.size) : 0;
    return HYBVP_OK;
}
