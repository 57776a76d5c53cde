/* The residual at single points, judged by the partials there: coefficients may be singular. */
#include "core/solver/scan.h"

#include <float.h>

/* Next to a removable singularity, such as (1 - cos x) / x^2, a formula's own rounding does up to
 * this much harm. Cutting there would only put nodes into that noise. */
static const double CANCELLATION = 1e-6;
/* Lets a feature list be halved until it fits, within reason. */
enum {
    MOST_HALVINGS = 10
};

void hv_find_slack(const hv_scanner *scanner, size_t piece)
{
    const hv_solver *solver = scanner->solver;
    size_t terms = solver->now.pieces[piece].terms;
    double gain = hv_piece_width(&solver->now, piece) / (double)(2 * terms);
    /* Rounding, and what the last Newton step leaves. */
    double relative = 4 * DBL_EPSILON + solver->remainder * hv_min(1, solver->contraction + 1e-6);
    for (size_t v = 0; v < solver->n_variables; v++)
        scanner->slack[v] = relative * solver->scale[v];
    for (size_t i = 0; i < solver->n_states; i++) {
        const hv_state *state = &solver->model->states[i];
        const double *last =
            hv_state_data(solver, solver->now.data, piece, i) + state->order + terms - 1;
        double tail = fabs(last[0]) + (terms > 1 ? fabs(last[-1]) : 0);
        for (size_t d = state->order + 1; d-- > 0;) {
            double *own = &scanner->slack[state->first_slot + d];
            *own = *own / hv_far_discount(solver, piece, i, d) + tail;
            tail *= gain;
        }
    }
}

/* The error, relative to the scales, that a residual causes if it lasts over `length`. */
static double harm_of(const hv_solver *solver, const double *partials, double residual,
                      double length)
{
    double terms = 0;
    for (size_t i = 0; i < solver->n_states; i++) {
        const hv_state *state = &solver->model->states[i];
        const double *scale = solver->scale + state->first_slot;
        terms += hv_weighted_sum(hv_n_measured(state), partials + state->first_slot, scale);
        if (state->order)
            terms +=
                fabs(partials[state->first_slot + state->order]) * scale[state->order - 1] / length;
    }
    return residual / terms;
}

/* Mark a flaw at x if the series do not explain the residual there, and over `length` it would do
 * more than the given harm. Where the equations are not finite there is nothing to learn. */
static hybvp_status judge(const hv_scanner *s, double x, double length, double harmless)
{
    hv_solver *solver = s->solver;
    size_t piece = hv_iterate_find(&solver->now, x);
    double offset = x - solver->now.knots[piece];
    if (solver->tails[piece].flaw >= 0 || !(offset > 0 && x < solver->now.knots[piece + 1]))
        return HYBVP_OK;
    hv_iterate_evaluate(&solver->now, solver->model, piece, offset, s->slots);
    hv_points point = {solver->now.pieces[piece].segment, 1, &x, s->slots, solver->now.parameters};
    hybvp_status status = hv_residual(solver, &point, s->slots, s->residual);
    if (status == HYBVP_OK)
        status = hv_partials(solver, &point, s->scratch, s->partials);
    if (status != HYBVP_OK)
        return status == HYBVP_NOT_FINITE ? HYBVP_OK : status;
    hv_find_slack(s, piece);
    for (size_t e = 0; e < solver->n_states; e++) {
        const double *partials = s->partials + e * solver->n_variables;
        double residual = fabs(s->residual[e]);
        if (!(residual <=
              HV_SCAN_MARGIN * hv_weighted_sum(solver->n_variables, partials, s->slack)) &&
            harm_of(solver, partials, residual, length) > harmless)
            solver->tails[piece].flaw = offset / hv_piece_width(&solver->now, piece);
    }
    return HYBVP_OK;
}

hybvp_status hv_look_at(const hv_scanner *scanner, double x)
{
    const hv_solver *solver = scanner->solver;
    double width = hv_piece_width(&solver->now, hv_iterate_find(&solver->now, x));
    /* In a wide piece it may be the far tail of something large, however small it is. */
    bool wide = width > 1e-5 * solver->length;
    return judge(scanner, x, width, wide ? 0 : 0.1 * solver->model->options.tolerance);
}

/* Distances from a hundredth of `span` down to its edge, each a tenth of the last. */
static hybvp_status approach(const hv_scanner *scanner, double x, double span, double harmless)
{
    for (int decade = 2; pow(10, -decade) > HV_SCAN_EDGE / 2; decade++) {
        double distance = span * pow(10, -decade);
        HV_TRY(judge(scanner, x + distance, 10 * fabs(distance), harmless));
    }
    return HYBVP_OK;
}

hybvp_status hv_look_towards_end(const hv_scanner *scanner, size_t piece, size_t side)
{
    const hv_solver *solver = scanner->solver;
    const hv_iterate *now = &solver->now;
    double harmless = 0.1 * solver->model->options.tolerance;
    if (solver->segment_start[now->pieces[piece].segment + side] == piece + side)
        harmless = hv_max(harmless, CANCELLATION);
    return approach(scanner, now->knots[piece + side], (side ? -1 : 1) * hv_piece_width(now, piece),
                    harmless);
}

static hybvp_status look_between(const hv_scanner *scanner, size_t segment, double from, double to,
                                 int halvings)
{
    const hv_solver *solver = scanner->solver;
    double x[HV_MOST_FEATURES];
    size_t count = hv_model_features(solver->model, segment, from, to, solver->now.parameters,
                                     HV_MOST_FEATURES, x);
    if (count == HV_MOST_FEATURES && halvings > 0) {
        double middle = from + 0.4817 * (to - from);
        HV_TRY(look_between(scanner, segment, from, middle, halvings - 1));
        return look_between(scanner, segment, middle, to, halvings - 1);
    }
    double harmless = hv_max(solver->model->options.tolerance, CANCELLATION);
    for (size_t i = 0; i < count; i++) {
        double before = i ? x[i - 1] : from;
        HV_TRY(judge(scanner, x[i],
                     hv_piece_width(&solver->now, hv_iterate_find(&solver->now, x[i])),
                     0.1 * solver->model->options.tolerance));
        HV_TRY(hv_look_at(scanner, before + 0.4817 * (x[i] - before)));
        HV_TRY(approach(scanner, x[i], before - x[i], harmless));
        HV_TRY(approach(scanner, x[i], (i + 1 < count ? x[i + 1] : to) - x[i], harmless));
    }
    return HYBVP_OK;
}

hybvp_status hv_look_at_features(const hv_scanner *scanner, size_t segment)
{
    const hv_solver *solver = scanner->solver;
    return look_between(scanner, segment, solver->now.knots[solver->segment_start[segment]],
                        solver->now.knots[solver->segment_start[segment + 1]], MOST_HALVINGS);
}
