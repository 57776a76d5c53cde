/* Refinement until the error estimate meets the tolerance.
 *
 * The tails of the series choose the mesh. The estimate is independent of them: it is the size of
 * one Newton step with more terms on every piece, and the corrected solution is the one kept. */
#include "core/solver/adapt.h"

#include <float.h>

enum {
    EXTRA_TERMS = 4,
    /* Meshes that may be chosen for a step alone, before the step is taken as it is. */
    ROUGH_MESHES = 16,
    /* Estimates in a row that may fail to improve on the best. */
    FUTILE_ESTIMATES = 3,
    MOST_ESTIMATES = 12,
    MOST_NARROWINGS = 3
};

/* The share of the tolerance that the tails, and the iteration, may each use. */
static const double TAIL_SHARE = 0.4;
static const double NEWTON_SHARE = 0.1;
/* This near its solution, an iterate's tails can be trusted. */
static const double NEAR = 3e-4;
/* Below this, a relative size is rounding. */
static const double ROUNDING = 1e-14;
/* Rounding alone can make a tail predict this many times its own size. */
static const double NOISY_TAIL = 30;
/* Rounding above this has been amplified. It then comes from few terms, so that its estimate, which
 * is one sample, may be this many times too low. */
static const double AMPLIFIED = 1e3 * DBL_EPSILON;
static const double UNDERRATED = 100;
/* Above this, the condition may belong to a singular problem that the mesh has made regular. */
static const double SUSPECT = 1e6;

typedef struct search {
    double tolerance;
    double target;            /* for the tails */
    double last_worst;        /* tail on the previous mesh */
    double best;              /* estimate so far */
    double condition;         /* at the previous estimate */
    size_t iterations_before; /* this search began */
    size_t first_pieces;      /* that its first step needed */
    bool trivial;             /* no tail has been above rounding */
    hv_uniqueness uniqueness;
    size_t rough_meshes, estimates, futile, narrowings;
    bool done;
} search;

/* One step with more terms, unless there are none, and its size beside the rounding. */
static hybvp_status estimate_error(hv_solver *solver, size_t extra_terms, double *change)
{
    if (extra_terms) {
        HV_TRY(hv_add_terms(solver, extra_terms));
        HV_TRY(hv_full_step(solver));
    }
    hv_estimate_noise(solver);
    *change = extra_terms ? hv_largest_norm(solver, &solver->sizes[0], solver->scale, NULL)
                          : solver->remainder;
    solver->estimate = hv_max(*change, solver->noise);
    solver->verified = true;
    return HYBVP_OK;
}

static hybvp_status out_of_reach(hv_solver *solver, double tolerance)
{
    char name[HV_NAME_SIZE];
    size_t worst = solver->noisiest;
    if (solver->noise < solver->estimate)
        (void)hv_largest_norm(solver, &solver->sizes[0], solver->scale, &worst);
    return hv_fail(&solver->fault, HYBVP_ROUNDING_LIMIT,
                   "rounding puts the tolerance %.1e out of reach: the accuracy reached is %.1e, "
                   "worst in %s. Loosen the tolerance, or give that quantity a scale",
                   tolerance, solver->estimate, hv_quantity_name(solver, worst, name));
}

/* The one cure for rounding. If *changed is set, the search goes on with the new mesh. */
static hybvp_status narrow(hv_solver *solver, search *s, bool *changed)
{
    *changed = false;
    if (s->narrowings++ < MOST_NARROWINGS)
        HV_TRY(hv_narrow_ranges(solver, changed));
    if (*changed) {
        s->futile = 0;
        s->estimates = 1;
        solver->remainder = INFINITY;
    }
    return HYBVP_OK;
}

static hybvp_status accept_or_scan(hv_solver *solver, search *s)
{
    size_t n_flaws = 0;
    HV_TRY(hv_scan(solver, &n_flaws));
    if (n_flaws)
        return hv_refine(solver, solver->now.data, s->tolerance, hv_most_pieces(solver), false);
    double condition = hv_max(solver->noise, solver->feedback) / DBL_EPSILON;
    /* An exact zero says nothing of the mesh, so there even a modest condition must settle. */
    bool suspect = condition > (solver->estimate == 0 ? 1e2 : SUSPECT);
    s->done = !suspect || condition < 10 * s->condition || s->estimates >= MOST_ESTIMATES;
    s->condition = condition;
    return HYBVP_OK;
}

/* Where the series have already ended, one more even and one more odd term tell as much. If one
 * step solved the problem, with no parameter or integral, the scan tells as much as they would. */
static size_t terms_to_add(const hv_solver *solver, const search *s)
{
    if (!s->trivial || s->estimates || s->uniqueness.meshes)
        return EXTRA_TERMS;
    bool exact = solver->iterations == 1 && solver->n_parameters == 0 &&
                 solver->curvature < ROUNDING && solver->remainder < ROUNDING;
    for (size_t i = 0; i < solver->model->n_probes; i++)
        exact &= !solver->model->probes[i].integrand;
    return exact ? 0 : 2;
}

static hybvp_status verify(hv_solver *solver, search *s, double predicted)
{
    double change = 0;
    HV_TRY(estimate_error(solver, terms_to_add(solver, s), &change));
    bool narrowed = false;
    if (solver->noise > hv_max(AMPLIFIED, s->tolerance / UNDERRATED))
        HV_TRY(narrow(solver, s, &narrowed));
    if (narrowed)
        return HYBVP_OK;
    HV_TRY(hv_check_regular(solver));
    double tail = hv_find_tails(solver, solver->now.data, solver->scale);
    solver->estimate = hv_max(solver->estimate, tail < NOISY_TAIL * solver->noise ? 0 : tail);
    s->estimates++;
    HV_TRY(hv_report(solver, HYBVP_EVENT_MESH, solver->estimate, NAN, "with more terms"));
    if (solver->estimate <= s->tolerance)
        return accept_or_scan(solver, s);

    s->futile = solver->estimate < s->best / 2 ? 0 : s->futile + 1;
    s->best = hv_min(s->best, solver->estimate);
    if ((solver->noise > s->tolerance && solver->estimate < 30 * solver->noise) ||
        s->futile >= FUTILE_ESTIMATES || s->estimates >= MOST_ESTIMATES) {
        HV_TRY(narrow(solver, s, &narrowed));
        return narrowed ? HYBVP_OK : out_of_reach(solver, s->tolerance);
    }
    /* The problem amplifies the pieces' errors; ask that much more of them. */
    if (change > 30 * solver->noise)
        s->target = hv_max(hv_min(s->target, predicted * TAIL_SHARE * s->tolerance / change),
                           hv_max(1e-3 * s->target, DBL_EPSILON / 4));
    solver->remainder = INFINITY;
    return HYBVP_OK;
}

/* The worst tail. Where it may be rounding, that is ruled out before the mesh is blamed. */
static hybvp_status judge_mesh(hv_solver *solver, search *s, double *worst)
{
    *worst = hv_find_tails(solver, solver->now.data, solver->scale);
    bool stuck = *worst > s->target && *worst < 1e-6 &&
                 (*worst > s->last_worst / 3 ||
                  (*worst < 1e-8 && solver->tails[hv_worst_piece(solver)].decay > HV_SLOW_DECAY));
    if (*worst > s->target && (stuck || (*worst > 1e-3 && hv_may_vanish(solver)))) {
        hv_estimate_noise(solver);
        *worst = hv_find_tails(solver, solver->now.data, solver->scale);
        if (stuck && *worst < NOISY_TAIL * solver->noise)
            s->target = hv_max(s->target, *worst);
    }
    if (s->estimates)
        HV_TRY(hv_add_integrand_tails(solver, worst));
    s->last_worst = *worst;
    s->trivial &= *worst < ROUNDING;
    solver->estimate = *worst;
    return hv_report(solver, HYBVP_EVENT_MESH, *worst, NAN, "");
}

static hybvp_status running_away(hv_solver *solver)
{
    return hv_not_converging(solver, HYBVP_STALLED, "Newton's steps kept outgrowing the mesh",
                             "Give a closer guess; there may also be no solution");
}

/* The first step may need any mesh, as that of a linear problem does. Later steps that keep asking
 * for more pieces belong to an iteration that is running away. */
static hybvp_status refine_for_step(hv_solver *solver, const hv_effort *effort, search *s)
{
    if (solver->slow_steps > effort->patience)
        return running_away(solver);
    /* The full QR meets no exact zero, and its step from a singular matrix is rough on any mesh. */
    if (solver->model->options.method == HV_CASCADE && s->rough_meshes == 1) {
        hv_estimate_noise(solver);
        if (solver->feedback > 0.01)
            return hv_check_regular(solver);
    }
    s->rough_meshes++;
    s->trivial = false;
    HV_TRY(hv_report(solver, HYBVP_EVENT_MESH, NAN, NAN, "too coarse for the step"));
    /* Only the pieces that are rough matter, but they may as well be made fine enough. */
    for (size_t p = 0; p < solver->now.n_pieces; p++)
        if (solver->tails[p].error < 1e-4)
            solver->tails[p].error = 0;
    size_t most = hv_most_pieces(solver);
    bool first = solver->iterations == s->iterations_before;
    size_t sane = first ? most : hv_runaway_pieces(solver, 8 * s->first_pieces);
    hybvp_status status = hv_refine(solver, solver->step, s->target, sane, false);
    s->first_pieces = first ? solver->now.n_pieces : s->first_pieces;
    return status == HYBVP_MESH_LIMIT && sane < most ? running_away(solver) : status;
}

static hybvp_status next_mesh(hv_solver *solver, const hv_effort *effort, search *s, bool verified)
{
    bool rough = false;
    double goal = NEWTON_SHARE * s->tolerance;
    HV_TRY(hv_newton(solver, effort, hv_max(goal, NEAR),
                     s->rough_meshes < ROUGH_MESHES ? &rough : NULL));
    if (rough)
        return refine_for_step(solver, effort, s);
    double worst = 0;
    HV_TRY(judge_mesh(solver, s, &worst));
    /* What the iteration has left to do can show in the tails of a stiff problem. */
    if (worst > s->target && worst < solver->remainder &&
        solver->tails[hv_worst_piece(solver)].decay > HV_SLOW_DECAY) {
        HV_TRY(hv_newton(solver, effort, hv_max(goal, 0.01 * worst), NULL));
        worst = hv_find_tails(solver, solver->now.data, solver->scale);
    }
    if (worst > s->target)
        return hv_refine(solver, solver->now.data, s->target, hv_most_pieces(solver), worst < 0.01);
    HV_TRY(hv_newton(solver, effort, goal, NULL));
    s->done = !verified;
    if (s->done)
        return HYBVP_OK;
    bool changed = false;
    HV_TRY(hv_resolve_operator(solver, s->trivial && !s->estimates, &s->uniqueness, &changed));
    return changed ? HYBVP_OK : verify(solver, s, worst);
}

/* With `terms` given the mesh stays, and the estimate is made on a copy. */
static hybvp_status estimate_aside(hv_solver *solver)
{
    hv_iterate kept = {0};
    size_t n_flaws = 0;
    double change = 0;
    HV_TRY(hv_keep_copy(solver, &kept));
    hybvp_status status = hv_scan(solver, &n_flaws);
    if (status == HYBVP_OK)
        status = estimate_error(solver, EXTRA_TERMS, &change);
    if (status == HYBVP_OK)
        status = hv_check_regular(solver);
    if (status == HYBVP_NOT_FINITE || status == HYBVP_TOO_LARGE ||
        (status == HYBVP_OK && n_flaws)) {
        status = HYBVP_OK;
        solver->estimate = hv_max(solver->estimate, solver->largest_residual);
    }
    hv_iterate_swap(&solver->now, &kept);
    hv_iterate_free(&kept);
    hybvp_status laid_out = hv_lay_out(solver);
    return laid_out == HYBVP_OK ? status : laid_out;
}

static hybvp_status solve_fixed(hv_solver *solver, const hv_effort *effort, double tolerance,
                                bool verified)
{
    solver->meshes++;
    solver->stagnation = 0;
    HV_TRY(hv_newton(solver, effort, verified ? DBL_EPSILON : tolerance, NULL));
    if (!verified)
        return HYBVP_OK;
    HV_TRY(estimate_aside(solver));
    HV_TRY(hv_report(solver, HYBVP_EVENT_MESH, solver->estimate, NAN, "with more terms"));
    return solver->stagnation > hv_max(tolerance, 30 * solver->noise)
               ? out_of_reach(solver, tolerance)
               : HYBVP_OK;
}

hybvp_status hv_adapt(hv_solver *solver, const hv_effort *effort, double tolerance, bool verified)
{
    const hv_options *options = &solver->model->options;
    solver->verified = solver->has_well = false;
    solver->slow_steps = 0;
    solver->remainder = INFINITY;
    solver->factored = false;
    if (options->terms)
        return solve_fixed(solver, effort, tolerance, verified);
    search s = {.tolerance = tolerance,
                .target = hv_max(TAIL_SHARE * tolerance, DBL_EPSILON),
                .last_worst = INFINITY,
                .trivial = true,
                .iterations_before = solver->iterations,
                .first_pieces = solver->now.n_pieces,
                .best = INFINITY};
    for (size_t count = 0; count < options->max_meshes; count++) {
        solver->meshes++;
        HV_TRY(next_mesh(solver, effort, &s, verified));
        if (s.done)
            return HYBVP_OK;
    }
    hv_measure_iterate(solver);
    (void)hv_find_tails(solver, solver->now.data, solver->scale);
    size_t worst = hv_worst_piece(solver);
    return hv_fail(&solver->fault, HYBVP_MESH_LIMIT,
                   "the tolerance was not met within max_meshes (%zu); the error is largest in "
                   "segment %u near %s = %g. Raise that limit or loosen the tolerance, and look "
                   "for a singularity there",
                   options->max_meshes, solver->now.pieces[worst].segment + 1,
                   solver->model->variable, solver->now.knots[worst]);
}
