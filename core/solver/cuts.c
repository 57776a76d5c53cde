/* What to do with one piece whose error is too large: more terms where its series decays fast,
 * otherwise cuts, placed by the local modes or by the singularity that the series points to. */
#include "core/basis/series.h"
#include "core/solver/adapt.h"

/* Slower decay than this, from term to term, may be a mode that the piece cannot follow. */
static const double SLOW = 0.55;
/* A mode is stiff when it changes by exp(this) across a piece. */
static const double STIFF = 24;
/* The first piece of a layer spans this much of its mode. */
static const double FIRST_SPAN = 5;
/* Towards a singularity each piece is this much narrower than the last. */
static const double GRADING = 4;

size_t hv_most_terms(const hv_solver *solver)
{
    /* A piece costs the cube of its size once that is well past the vectors' width. */
    size_t n = solver->n_states;
    return n == 1 ? 26 : n <= 2 ? 22 : n <= 8 ? 18 : 14;
}

static size_t bounded_terms(const hv_solver *solver, double wanted)
{
    double most = (double)hv_most_terms(solver);
    return 2 * (size_t)ceil(hv_max(HV_LEAST_TERMS, hv_min(wanted, most)) / 2);
}

size_t hv_usual_terms(const hv_solver *solver, double target)
{
    return bounded_terms(solver, 3 - 0.5 * log(target));
}

/* The terms that reach the target if the series goes on decaying as it does. */
static double terms_to_reach(const hv_tail *tail, size_t terms, double target)
{
    if (tail->decay >= 0.95)
        return INFINITY;
    return (double)terms + hv_max(1, 0.5 + log(0.5 * target / tail->error) / log(tail->decay));
}

/* Collocation passes a stiff mode on undamped, as the polynomial that vanishes at all nodes. That
 * shows as a spike in the last terms of the state itself. ends[side] takes its size at each end. */
static bool has_spike(const hv_solver *solver, size_t piece, const double *data, double ends[2])
{
    size_t state = solver->tails[piece].state;
    size_t order = solver->model->states[state].order;
    size_t terms = solver->now.pieces[piece].terms;
    double series[2][HV_MAX_SERIES + HV_MAX_ORDER];
    const double *current = hv_state_data(solver, data, piece, state) + order;
    if (order == 0 || terms < order + 3)
        return true;
    for (size_t m = 0; m < order; m++) {
        hv_series_integrate(solver->model->options.basis, terms + m, current, series[m % 2]);
        current = series[m % 2];
    }
    size_t first = terms + 1 - order;
    double spike = 0;
    ends[0] = ends[1] = 0;
    for (size_t j = first; j < terms + order; j++) {
        spike = hv_max(spike, fabs(current[j]));
        ends[0] = current[j] - ends[0];
        ends[1] += current[j];
    }
    return spike > 1.5 * hv_max(fabs(current[first - 1]), fabs(current[first - 2]));
}

/* Whether the piece upstream is stiff too, and brings in the error. */
static bool inherits(hv_solver *solver, size_t piece, size_t side, double target)
{
    const hv_iterate *now = &solver->now;
    if (side ? piece + 1 == now->n_pieces : piece == 0)
        return false;
    size_t upstream = side ? piece + 1 : piece - 1;
    if (now->pieces[upstream].segment != now->pieces[piece].segment ||
        solver->tails[upstream].error <= target || solver->tails[upstream].decay < SLOW)
        return false;
    hv_modes modes =
        hv_modes_at_node(solver, upstream, solver->cells[upstream].table->key.points / 2, STIFF);
    return modes.layers[side].speed * hv_piece_width(now, upstream) > STIFF;
}

/* Where a layer starts, and which way it runs. */
typedef struct source {
    size_t piece;
    double offset;
    size_t side;  /* 0 if it dies away rightwards */
    double reach; /* how far it may be followed */
} source;

static hv_layer layer_at(hv_solver *solver, const source *from, double distance)
{
    distance = hv_min(distance, from->reach);
    return hv_modes_at(solver, from->piece, from->offset + (from->side ? -distance : distance))
        .layers[from->side];
}

/* The width w with w * speed(w / 2) = FIRST_SPAN, taking the speed as a power of the distance,
 * which it is beside a turning point. */
static double first_width(hv_solver *solver, const source *from, hv_layer *layer)
{
    double far = from->reach / 8;
    hv_layer outer = layer_at(solver, from, far / 2);
    if (outer.speed == 0)
        return INFINITY;
    double near = FIRST_SPAN / outer.speed;
    *layer = layer_at(solver, from, near / 2);
    if (layer->speed == 0) {
        *layer = outer;
        return sqrt(near * far);
    }
    if (fabs(layer->speed - outer.speed) < 0.2 * outer.speed || near > from->reach)
        return near;
    double power = hv_max(-0.5, hv_min(2, log(layer->speed / outer.speed) / log(near / far)));
    return near * pow(outer.speed / layer->speed, 1 / (1 + power));
}

/* Add cuts, ever wider apart, until the layer has decayed by exp(depth). */
static void cut_layer(hv_solver *solver, const source *from, double depth, size_t terms,
                      hv_plan *plan)
{
    hv_layer layer = {0};
    double width = first_width(solver, from, &layer);
    double distance = width;
    double span = FIRST_SPAN;
    double decayed = 0;
    size_t first = plan->n_cuts;
    while (distance < from->reach && plan->n_cuts < first + HV_MOST_CUTS / 2 - 1) {
        plan->cuts[plan->n_cuts] = from->offset + (from->side ? -distance : distance);
        plan->terms[plan->n_cuts++ + from->side] = terms;
        decayed += span * layer.decay / layer.speed;
        if (decayed >= depth)
            break;
        layer = layer_at(solver, from, distance + width / 2);
        if (layer.speed == 0)
            break;
        span =
            hv_min(FIRST_SPAN + 0.8 * decayed, (depth - decayed) * layer.speed / layer.decay + 1);
        width = hv_min(span / layer.speed, 8 * distance);
        span = width * layer.speed;
        distance += width;
    }
    for (size_t a = first, b = plan->n_cuts; from->side && a + 1 < b; a++, b--) {
        double held = plan->cuts[a];
        plan->cuts[a] = plan->cuts[b - 1];
        plan->cuts[b - 1] = held;
    }
}

/* The point between two nodes where a mode dying away leftwards gives way to one dying rightwards.
 */
static double turning_point(hv_solver *solver, size_t piece, double left, double right,
                            double at_left, double at_right)
{
    double x = left;
    for (int step = 0; step < 6; step++) {
        x = left + (right - left) * at_left / (at_left + at_right);
        hv_modes modes = hv_modes_at(solver, piece, x);
        double rising = modes.layers[1].speed - modes.layers[0].speed;
        double slope = (at_left + at_right) / (right - left);
        if (rising * rising < slope)
            break;
        if (rising > 0) {
            left = x;
            at_left = rising;
        } else {
            right = x;
            at_right = -rising;
        }
    }
    return x;
}

/* The modes near each end, and in the middle. */
typedef struct survey {
    double offsets[2];
    hv_modes ends[2], middle;
} survey;

static survey survey_piece(hv_solver *solver, size_t piece)
{
    const hv_table *table = solver->cells[piece].table;
    size_t nodes[] = {1, table->key.points - 2};
    survey found = {.middle = hv_modes_at_node(solver, piece, table->key.points / 2, STIFF / 2)};
    for (size_t side = 0; side < 2; side++) {
        found.offsets[side] = table->rise[nodes[side]] * hv_piece_width(&solver->now, piece) / 2;
        found.ends[side] = hv_modes_at_node(solver, piece, nodes[side], STIFF / 2);
    }
    return found;
}

/* Returns whether the modes explain the error. The plan may then be to wait for a neighbour. */
static bool plan_layers(hv_solver *solver, size_t piece, const double *data, const survey *seen,
                        double target, hv_plan *plan)
{
    double width = hv_piece_width(&solver->now, piece);
    size_t terms = solver->now.pieces[piece].terms;
    size_t usual = hv_usual_terms(solver, target);
    double depth = 3 + log(hv_min(1, 30 * solver->tails[piece].error) / target);
    double inward[2];
    double outward[2];
    for (size_t side = 0; side < 2; side++) {
        inward[side] = seen->ends[side].layers[side].speed * width;
        outward[side] = seen->ends[side].layers[1 - side].speed * width;
    }
    if (hv_min(outward[0], outward[1]) > STIFF && inward[0] < outward[0] / 4 &&
        inward[1] < outward[1] / 4) {
        double turn = turning_point(solver, piece, seen->offsets[0], seen->offsets[1],
                                    outward[0] / width, outward[1] / width);
        cut_layer(solver, &(source){piece, turn, 1, 0.7 * turn}, depth, usual, plan);
        plan->cuts[plan->n_cuts++] = turn;
        cut_layer(solver, &(source){piece, turn, 0, 0.7 * (width - turn)}, depth, usual, plan);
        plan->terms[plan->n_cuts] = terms;
        return true;
    }

    double ends[2] = {1, 1};
    bool spike = has_spike(solver, piece, data, ends);
    bool stiff[2];
    for (size_t side = 0; side < 2; side++) {
        double middle = seen->middle.layers[side].speed * width;
        double speed = hv_max(inward[side], inward[side] > outward[side] / 2 ? middle : 0);
        /* The spike only forms when the mode is far too fast for the piece. */
        stiff[side] = speed > STIFF && (spike || speed < (double)(4 * terms * terms));
    }
    bool waiting = false;
    for (size_t side = 0; side < 2; side++) {
        bool paired = stiff[1 - side] && outward[side] > inward[side] / 2;
        if (!stiff[side] || (spike && paired && fabs(ends[side]) < 1e-4 * fabs(ends[1 - side])))
            continue;
        if (inherits(solver, piece, side, target)) {
            waiting = spike;
            continue;
        }
        double reach = (stiff[1 - side] ? 0.45 : 0.7) * width;
        cut_layer(solver, &(source){piece, side ? width : 0, side, reach}, depth, usual, plan);
    }
    return plan->n_cuts > 0 || waiting;
}

/* The radians that a piece of so many terms follows to the target: (r/4)^n / n! = target. */
static double radians_followed(size_t terms, double target)
{
    double n = (double)terms;
    return 4 * pow(target / 4, 1 / n) * n / M_E * pow(2 * M_PI * n, 0.5 / n);
}

static bool plan_waves(const hv_solver *solver, size_t piece, const survey *seen, double target,
                       hv_plan *plan)
{
    size_t most = hv_most_terms(solver);
    double fastest =
        hv_max(seen->middle.frequency, hv_max(seen->ends[0].frequency, seen->ends[1].frequency));
    double slowest =
        hv_min(seen->middle.frequency, hv_min(seen->ends[0].frequency, seen->ends[1].frequency));
    double radians = fastest * hv_piece_width(&solver->now, piece);
    if (radians < STIFF)
        return false;
    double parts = ceil(radians / radians_followed(most, target));
    if (parts > (double)solver->model->options.max_pieces)
        return false;
    bool uneven = slowest < fastest / 3 && parts > 8;
    plan->equal_parts = uneven ? 8 : (size_t)parts;
    plan->terms[0] = uneven ? hv_usual_terms(solver, 1e-4) : most;
    return parts > 1;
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
    if (side == HV_NEITHER_END) {
        size_t parts = 2;
        while (parts < 4 &&
               digits / log(1 + 0.9 * (double)parts * (rho - 1)) > (double)hv_most_terms(solver))
            parts++;
        double needed = digits / log(1 + 0.9 * (double)parts * (rho - 1));
        plan->equal_parts = parts;
        plan->terms[0] = bounded_terms(solver, tail->decay > 0.8 ? hv_min(needed, 14) : needed);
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
    for (size_t level = 0; level < levels; level++, distance /= GRADING)
        plan->cuts[side ? level : levels - 1 - level] = side ? width - distance : distance;
    plan->n_cuts = levels;
    for (size_t part = 0; part <= levels; part++)
        plan->terms[part] = bounded_terms(solver, digits / log(3));
}

/* Isolate the place, so that nodes fall on it. */
static void plan_flaw(const hv_solver *solver, size_t piece, hv_plan *plan)
{
    double flaw = solver->tails[piece].flaw;
    double width = hv_piece_width(&solver->now, piece);
    double near = hv_min(flaw, 1 - flaw);
    double margin = near < 1e-6 ? 2e-4 : near < 1e-3 ? 0.02 : 0.04;
    if (flaw > 1.5 * margin)
        plan->cuts[plan->n_cuts++] = (flaw - margin) * width;
    if (1 - flaw > 1.5 * margin)
        plan->cuts[plan->n_cuts++] = (flaw + margin) * width;
    for (size_t part = 0; part <= plan->n_cuts; part++)
        plan->terms[part] = bounded_terms(solver, hv_max(14, solver->now.pieces[piece].terms));
}

void hv_plan_piece(hv_solver *solver, size_t piece, const double *data, double target,
                   hv_plan *plan)
{
    const hv_tail *tail = &solver->tails[piece];
    size_t terms = solver->now.pieces[piece].terms;
    plan->n_cuts = plan->equal_parts = 0;
    plan->singular_end = HV_NEITHER_END;
    if (tail->flaw >= 0) {
        plan_flaw(solver, piece, plan);
        return;
    }
    if (tail->decay > SLOW) {
        survey seen = survey_piece(solver, piece);
        for (size_t part = 0; part <= HV_MOST_CUTS; part++)
            plan->terms[part] = terms < hv_most_terms(solver) ? terms : hv_most_terms(solver);
        if (plan_waves(solver, piece, &seen, target, plan) ||
            plan_layers(solver, piece, data, &seen, target, plan))
            return;
    }
    plan->n_cuts = plan->equal_parts = 0;
    double needed = terms_to_reach(tail, terms, target);
    /* The decay of a short series of an entire function still quickens. */
    size_t most = hv_most_terms(solver);
    bool futile = solver->now.pieces[piece].history != HV_UNTOUCHED && tail->decay > 0.7;
    if (!futile && (needed <= (double)most || (terms + 8 <= most && needed <= (double)(most + 6))))
        plan->terms[0] = bounded_terms(solver, needed);
    else
        plan_by_decay(solver, piece, data, target, plan);
}

bool hv_plan_oscillation(hv_solver *solver, size_t piece, hv_plan *plan)
{
    /* With the terms of the estimate, Gauss collocation keeps the phase to 1e-12 over this many
     * radians a term. */
    const double per_term = 0.8;
    double followed = per_term * solver->now.pieces[piece].terms;
    hv_modes modes =
        hv_modes_at_node(solver, piece, solver->cells[piece].table->key.points / 2, followed);
    double radians = modes.frequency * hv_piece_width(&solver->now, piece);
    if (!(radians > followed))
        return false;
    double parts = ceil(radians / (per_term * (double)hv_most_terms(solver)));
    plan->n_cuts = 0;
    plan->singular_end = HV_NEITHER_END;
    plan->equal_parts = (size_t)hv_min(parts, 1e9);
    plan->terms[0] = bounded_terms(solver, radians / parts / per_term + 1);
    return true;
}
