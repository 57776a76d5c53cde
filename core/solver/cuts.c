/* What to do with one piece whose error is too large: more terms where its series decays fast,
 * otherwise cuts, placed by the local modes or by the singularity that the series points to. */

#include "core/solver/adapt.h"

/* Towards a singularity each piece is this much narrower than the last. */
static const double GRADING = 4;

size_t hv_most_terms(const hv_solver *solver)
{
    /* A piece costs the cube of its size once that is well past the vectors' width. */
    size_t n = solver->n_states;
    return n == 1 ? 26 : n <= 2 ? 22 : n <= 8 ? 18 : 14;
}

size_t hv_bounded_terms(const hv_solver *solver, double wanted)
{
    double most = (double)hv_most_terms(solver);
    return 2 * (size_t)ceil(hv_max(HV_LEAST_TERMS, hv_min(wanted, most)) / 2);
}

size_t hv_usual_terms(const hv_solver *solver, double target)
{
    return hv_bounded_terms(solver, 3 - 0.5 * log(target));
}

/* The terms that reach the target if the series goes on decaying as it does. */
static double terms_to_reach(const hv_tail *tail, size_t terms, double target)
{
    if (tail->decay >= 0.95)
        return INFINITY;
    return (double)terms + hv_max(1, 0.5 + log(0.5 * target / tail->error) / log(tail->decay));
}

/* A singularity near the right end gives last terms of one sign, near the left alternating ones.
 * Returns the end. */
static size_t singular_side(const double *last)
{
    int alike = 0;
    for (ptrdiff_t j = 0; j > -5; j--)
        alike += last[j] * last[j - 1] > 0 ? 1 : last[j] * last[j - 1] < 0 ? -1 : 0;
    return alike == 5 ? 1 : alike == -5 ? 0 : HV_NEITHER_END;
}

/* Terms decay as 1/rho, where the nearest singularity lies on the ellipse of parameter rho. */
static void plan_by_decay(const hv_solver *solver, size_t piece, const double *data, double target,
                          hv_plan *plan)
{
    const hv_tail *tail = &solver->tails[piece];
    size_t terms = solver->now.pieces[piece].terms;
    double width = hv_piece_width(&solver->now, piece);
    double rho = 1 / hv_min(tail->decay, 0.95);
    double digits = log(hv_min(1, tail->error * pow(rho, (double)terms)) / target);
    size_t side = singular_side(hv_state_data(solver, data, piece, tail->state) +
                                solver->model->states[tail->state].order + terms - 1);
    /* The parts must still hold what lies above the tail. An unresolved series says little. */
    double least =
        data == solver->now.data ? 0.7 * (double)hv_terms_needed(solver, piece, tail->error) : 0;
    double most = tail->error > 1e-2 ? 16 : INFINITY;
    if (side == HV_NEITHER_END) {
        size_t parts = 2;
        while (parts < 4 &&
               digits / log(1 + 0.9 * (double)parts * (rho - 1)) > (double)hv_most_terms(solver))
            parts++;
        double needed = digits / log(1 + 0.9 * (double)parts * (rho - 1));
        plan->equal_parts = parts;
        plan->terms[0] =
            hv_bounded_terms(solver, hv_max(least, hv_min(needed, tail->decay > 0.8 ? 14 : most)));
        return;
    }
    /* The singularity lies this far beyond the end; a piece up to GRADING - 1 times as wide decays
     * as 1/3. */
    double gap = ((rho + 1 / rho) / 2 - 1) * width / 2;
    size_t levels = (size_t)hv_max(1, hv_min(4, ceil(log(width / (3 * gap)) / log(GRADING))));
    /* A singularity on the end itself gains only a fixed factor from each cut. */
    if (solver->now.pieces[piece].history == HV_INNERMOST && tail->decay > 0.7)
        levels = (size_t)hv_max((double)levels,
                                hv_min(8, ceil(log(tail->error / target) / log(GRADING))));
    plan->singular_end = side;
    double distance =
        levels == 1 ? hv_min(0.4 * width, sqrt(gap * (gap + width)) - gap) : width / GRADING;
    for (size_t level = 0; level < levels; level++) {
        plan->cuts[side ? level : levels - 1 - level] = side ? width - distance : distance;
        distance /= GRADING;
    }
    plan->n_cuts = levels;
    for (size_t part = 0; part <= levels; part++)
        plan->terms[part] =
            hv_bounded_terms(solver, hv_max(least, hv_min(most, digits / log(3.5))));
}

/* Isolate the place, so that nodes fall on it. */
static void plan_flaw(const hv_solver *solver, size_t piece, hv_plan *plan)
{
    double flaw = solver->tails[piece].flaw;
    double width = hv_piece_width(&solver->now, piece);
    double near = hv_min(flaw, 1 - flaw);
    double margin = hv_min(0.04, 20 * near);
    if (flaw > 1.5 * margin)
        plan->cuts[plan->n_cuts++] = (flaw - margin) * width;
    if (1 - flaw > 1.5 * margin)
        plan->cuts[plan->n_cuts++] = (flaw + margin) * width;
    for (size_t part = 0; part <= plan->n_cuts; part++)
        plan->terms[part] = hv_bounded_terms(solver, hv_max(14, solver->now.pieces[piece].terms));
}

/* A kink belongs on a knot, and a narrow feature is found fastest from one. */
static bool plan_features(const hv_solver *solver, size_t piece, hv_plan *plan)
{
    const hv_iterate *now = &solver->now;
    double width = hv_piece_width(now, piece);
    double x[HV_MOST_FEATURES];
    size_t count = hv_model_features(solver->model, now->pieces[piece].segment, now->knots[piece],
                                     now->knots[piece + 1], now->parameters, HV_MOST_FEATURES, x);
    for (size_t i = 0; i < count; i++)
        if (hv_min(x[i] - now->knots[piece], now->knots[piece + 1] - x[i]) >
            1e-9 * width + 1e-13 * fabs(x[i]))
            plan->cuts[plan->n_cuts++] = x[i] - now->knots[piece];
    for (size_t part = 0; part <= plan->n_cuts; part++)
        plan->terms[part] = hv_bounded_terms(solver, now->pieces[piece].terms);
    return plan->n_cuts > 0;
}

void hv_plan_piece(hv_solver *solver, size_t piece, const double *data, double target,
                   hv_plan *plan)
{
    const hv_tail *tail = &solver->tails[piece];
    size_t terms = solver->now.pieces[piece].terms;
    plan->n_cuts = plan->equal_parts = 0;
    plan->singular_end = HV_NEITHER_END;
    if ((tail->flaw >= 0 || tail->decay > HV_SLOW_DECAY) && plan_features(solver, piece, plan))
        return;
    if (tail->flaw >= 0) {
        plan_flaw(solver, piece, plan);
        return;
    }
    if (tail->decay > HV_SLOW_DECAY && hv_plan_by_modes(solver, piece, data, target, plan))
        return;
    double needed = terms_to_reach(tail, terms, target);
    /* The decay of a short series of an entire function still quickens. */
    size_t most = hv_most_terms(solver);
    bool futile = solver->now.pieces[piece].history != HV_UNTOUCHED && tail->decay > 0.7;
    if (!futile && (needed <= (double)most || (terms + 8 <= most && needed <= (double)most + 6)))
        plan->terms[0] = hv_bounded_terms(solver, needed);
    else
        plan_by_decay(solver, piece, data, target, plan);
}
