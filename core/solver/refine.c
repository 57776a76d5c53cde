/* The next mesh: pieces with too large an error are cut or given more terms, and those with terms
 * to spare lose them or merge. */
#include "core/solver/adapt.h"

#include <float.h>

/* Coarsening aims this far below the target, so that it is not undone. */
static const double SPARE = 0.03;

enum {
    RUNAWAY_PIECES = 300
};

/* Narrower than this, the nodes of a piece run together, or powers of its width underflow. */
static double least_width(const hv_solver *solver, double x)
{
    return hv_max(256 * DBL_EPSILON * fabs(x),
                  solver->length * (solver->depth > 4 ? 1e-20 : 1e-50));
}

hybvp_status hv_follow_plan(hv_solver *solver, size_t piece, const hv_plan *plan, bool kept,
                            bool *changed)
{
    const hv_iterate *now = &solver->now;
    double from = now->knots[piece];
    double to = now->knots[piece + 1];
    size_t first = solver->spare.n_pieces;
    size_t n_cuts = plan->equal_parts ? plan->equal_parts - 1 : plan->n_cuts;
    double last = from;
    for (size_t i = 0; i < n_cuts; i++) {
        double x = from + (plan->equal_parts ? (to - from) * (double)(i + 1) / (double)(n_cuts + 1)
                                             : plan->cuts[i]);
        if (!(hv_min(x - last, to - x) > least_width(solver, x)))
            continue;
        HV_TRY(hv_add_part(solver, piece, x, plan->terms[plan->equal_parts ? 0 : i], kept));
        last = x;
    }
    size_t terms = plan->terms[plan->n_cuts];
    if (last == from && terms < now->pieces[piece].terms)
        terms = now->pieces[piece].terms;
    *changed |= last > from || terms > now->pieces[piece].terms;
    HV_TRY(hv_add_part(solver, piece, to, terms, kept));
    hv_piece *parts = solver->spare.pieces;
    if (last == from && terms > now->pieces[piece].terms)
        parts[first].history = HV_RAISED;
    else if (plan->singular_end != HV_NEITHER_END)
        parts[plan->singular_end ? solver->spare.n_pieces - 1 : first].history = HV_INNERMOST;
    return HYBVP_OK;
}

static size_t fewer_terms(const hv_solver *solver, size_t piece, double target)
{
    size_t terms = solver->now.pieces[piece].terms;
    size_t needed = (hv_terms_needed(solver, piece, SPARE * target) + 3) / 2 * 2;
    size_t least = solver->now.pieces[piece].kept ? hv_most_terms(solver) : HV_LEAST_TERMS;
    needed = needed > least ? needed : least;
    return needed < terms ? needed : terms;
}

static bool may_merge(const hv_solver *solver, size_t piece, double target)
{
    const hv_piece *pair = &solver->now.pieces[piece];
    return piece + 1 < solver->now.n_pieces && pair[0].segment == pair[1].segment &&
           !pair[0].kept && !pair[1].kept && hv_in_core(solver, piece) &&
           hv_in_core(solver, piece + 1) && solver->tails[piece + 1].error <= target &&
           solver->tails[piece + 1].flaw < 0;
}

/* Add a piece that meets the target, perhaps with the next. *count takes how many were used. */
static hybvp_status add_coarser(hv_solver *solver, size_t piece, double target, size_t *count)
{
    size_t terms = fewer_terms(solver, piece, target);
    bool merged = false;
    if (may_merge(solver, piece, target)) {
        size_t next = fewer_terms(solver, piece + 1, target);
        size_t both = (terms > next ? terms : next) + 4;
        if (both <= hv_usual_terms(solver, target) + 2 && both <= hv_most_terms(solver))
            HV_TRY(hv_try_merging(solver, piece, both, SPARE * target, &merged));
    }
    *count = merged ? 2 : 1;
    if (merged)
        return HYBVP_OK;
    return hv_add_part(solver, piece, solver->now.knots[piece + 1], terms,
                       solver->now.pieces[piece].kept);
}

hybvp_status hv_keep_piece(hv_solver *solver, size_t piece)
{
    const hv_piece *own = &solver->now.pieces[piece];
    return hv_add_part(solver, piece, solver->now.knots[piece + 1], own->terms, own->kept);
}

static hybvp_status cannot_refine(hv_solver *solver, bool too_many)
{
    size_t worst = hv_worst_piece(solver);
    unsigned segment = solver->now.pieces[worst].segment + 1;
    double x = solver->now.knots[worst] + hv_piece_width(&solver->now, worst) / 2;
    if (too_many)
        return hv_fail(
            &solver->fault, HYBVP_MESH_LIMIT,
            "the tolerance needs more than max_pieces (%zu) further pieces; the error is "
            "%.1e in segment %u near %s = %g. Raise that limit or loosen the tolerance",
            solver->model->options.max_pieces, solver->tails[worst].error, segment,
            solver->model->variable, x);
    return hv_fail(&solver->fault, HYBVP_MESH_LIMIT,
                   "pieces cannot be made narrower in segment %u at %s = %.12g, where the error is "
                   "still %.1e. The solution may be singular or jump there: end a segment at that "
                   "point, or change the variable",
                   segment, solver->model->variable, x, solver->tails[worst].error);
}

size_t hv_most_pieces(const hv_solver *solver)
{
    return solver->model->n_segments + solver->model->options.max_pieces;
}

size_t hv_runaway_pieces(const hv_solver *solver, size_t expected)
{
    size_t pieces = expected + hv_affordable(solver, RUNAWAY_PIECES);
    return pieces < hv_most_pieces(solver) ? pieces : hv_most_pieces(solver);
}

hybvp_status hv_refine(hv_solver *solver, const double *data, double target, size_t most_pieces,
                       bool coarsen)
{
    HV_TRY(hv_begin_mesh(solver));
    bool changed = false;
    for (size_t p = 0, count = 1; p < solver->now.n_pieces; p += count) {
        const hv_tail *tail = &solver->tails[p];
        count = 1;
        if (tail->error > target || tail->flaw >= 0) {
            hv_plan plan;
            hv_plan_piece(solver, p, data, target, &plan);
            HV_TRY(hv_follow_plan(solver, p, &plan, tail->flaw >= 0, &changed));
        } else {
            HV_TRY(coarsen ? add_coarser(solver, p, target, &count) : hv_keep_piece(solver, p));
        }
        if (solver->spare.n_pieces + (solver->now.n_pieces - p - count) > most_pieces)
            return cannot_refine(solver, true);
    }
    return changed ? hv_adopt_mesh(solver) : cannot_refine(solver, false);
}

hybvp_status hv_coarsen(hv_solver *solver, double target)
{
    if (solver->model->options.terms)
        return HYBVP_OK;
    hv_measure_iterate(solver);
    (void)hv_find_tails(solver, solver->now.data, solver->scale);
    HV_TRY(hv_begin_mesh(solver));
    for (size_t p = 0, count = 1; p < solver->now.n_pieces; p += count) {
        count = 1;
        HV_TRY(solver->tails[p].error <= target ? add_coarser(solver, p, target, &count)
                                                : hv_keep_piece(solver, p));
    }
    return hv_adopt_mesh(solver);
}

hybvp_status hv_split_all(hv_solver *solver, size_t parts)
{
    bool changed = false;
    HV_TRY(hv_begin_mesh(solver));
    for (size_t p = 0; p < solver->now.n_pieces; p++) {
        hv_plan plan = {.equal_parts = parts,
                        .singular_end = HV_NEITHER_END,
                        .terms = {solver->now.pieces[p].terms}};
        HV_TRY(hv_follow_plan(solver, p, &plan, false, &changed));
    }
    return hv_adopt_mesh(solver);
}
