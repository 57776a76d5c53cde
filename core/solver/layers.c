/* Cuts from the local modes: graded pieces across a layer, even ones along an oscillation. */
#include "core/basis/series.h"
#include "core/solver/adapt.h"

/* The first piece of a layer spans this much of its mode. */
static const double FIRST_SPAN = 5;

/* The modes at three nodes of a piece: near each end, and in the middle. */
typedef struct survey {
    hv_solver *solver;
    size_t piece;
    double width, error, target;
    double offsets[3];
    hv_modes modes[3];
} survey;

/* Where a layer starts, and which way it runs. */
typedef struct source {
    double offset;
    size_t side;  /* 0 if it dies away rightwards */
    double reach; /* how far it may be followed */
} source;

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

/* The piece on that side within the segment, or SIZE_MAX. */
static size_t neighbour(const hv_solver *solver, size_t piece, size_t side)
{
    size_t other = side ? piece + 1 : piece - 1;
    bool inside = other < solver->now.n_pieces &&
                  solver->now.pieces[other].segment == solver->now.pieces[piece].segment;
    return inside ? other : SIZE_MAX;
}

/* Whether the piece upstream is stiff too, and brings in the error. */
static bool inherits(const survey *seen, size_t side)
{
    hv_solver *solver = seen->solver;
    size_t upstream = neighbour(solver, seen->piece, side);
    if (upstream == SIZE_MAX || solver->tails[upstream].error <= seen->target ||
        solver->tails[upstream].decay < HV_SLOW_DECAY)
        return false;
    hv_modes modes =
        hv_modes_at_node(solver, upstream, solver->cells[upstream].table->key.points / 2, HV_STIFF);
    return modes.layers[side].speed * hv_piece_width(&solver->now, upstream) > HV_STIFF;
}

static hv_layer layer_at(const survey *seen, const source *from, double distance, double most_decay)
{
    distance = hv_min(distance, from->reach);
    double offset = from->offset + (from->side ? -distance : distance);
    return hv_modes_at(seen->solver, seen->piece, offset, most_decay).layers[from->side];
}

/* The width w with w * speed(w / 2) = FIRST_SPAN, taking the speed as a power of the distance,
 * which it is beside a turning point. */
static double first_width(const survey *seen, const source *from, hv_layer *layer)
{
    double far = from->reach / 8;
    hv_layer outer = layer_at(seen, from, far / 2, INFINITY);
    if (outer.speed == 0)
        return INFINITY;
    double near = FIRST_SPAN / outer.speed;
    *layer = layer_at(seen, from, near / 2, INFINITY);
    if (layer->speed == 0) {
        *layer = outer;
        return sqrt(near * far);
    }
    if (fabs(layer->speed - outer.speed) < 0.2 * outer.speed || near > from->reach)
        return near;
    double power = hv_max(-0.5, hv_min(2, log(layer->speed / outer.speed) / log(near / far)));
    return near * pow(outer.speed / layer->speed, 1 / (1 + power));
}

static bool flows(const survey *seen, size_t sample, size_t side)
{
    return hv_flows(&seen->modes[sample], side, seen->width);
}

/* Keeps the cuts in order. The part between the cut and its source gets the given terms. */
static void add_cut(hv_plan *plan, double offset, size_t side, size_t terms)
{
    size_t at = plan->n_cuts++;
    for (; at > 0 && plan->cuts[at - 1] > offset; at--) {
        plan->cuts[at] = plan->cuts[at - 1];
        plan->terms[at + 1] = plan->terms[at];
    }
    plan->cuts[at] = offset;
    plan->terms[at + 1] = plan->terms[at];
    plan->terms[at + side] = terms;
}

/* Add cuts, ever wider apart, until each stiff mode in turn has decayed below the target. */
static void cut_layer(const survey *seen, const source *from, hv_plan *plan)
{
    double depth = 3 + log(hv_min(1, 30 * seen->error) / seen->target);
    size_t terms = hv_usual_terms(seen->solver, seen->target);
    hv_layer layer = {0};
    double width = first_width(seen, from, &layer);
    /* A mode of the slope alone, left over at a small size, adds up across the next, wide piece. */
    if (flows(seen, 2 * from->side, from->side) || flows(seen, 0, 1) || flows(seen, 2, 0))
        depth += seen->solver->depth > 1 ? hv_max(0, log(layer.speed * seen->width) - 3) : 0;
    double distance = width;
    double decayed = FIRST_SPAN * layer.decay / layer.speed;
    double most_decay = INFINITY;
    for (size_t count = 0; distance < from->reach && count < HV_MOST_CUTS / 2 - 1; count++) {
        add_cut(plan, from->offset + (from->side ? -distance : distance), from->side, terms);
        bool dead = decayed >= depth;
        most_decay = dead ? 0.7 * layer.decay : most_decay;
        layer = layer_at(seen, from, distance + width / 2, most_decay);
        if (layer.speed == 0 || (dead && layer.speed * seen->width < HV_STIFF))
            break;
        decayed = dead ? layer.decay * distance : decayed;
        double span = hv_min(FIRST_SPAN + 0.8 * decayed,
                             1 + hv_max(0, depth - decayed) * layer.speed / layer.decay);
        width = dead ? span / layer.speed : hv_min(span / layer.speed, 8 * distance);
        decayed += width * layer.decay;
        distance += width;
    }
}

/* How much faster the modes die away leftwards than rightwards. */
static double drift(const hv_modes *modes)
{
    return modes->layers[1].speed - modes->layers[0].speed;
}

/* The point where the drift changes sign, to within the width of the layer there. */
static double turning_point(const survey *seen, size_t first, size_t last)
{
    double x[2] = {seen->offsets[first], seen->offsets[last]};
    double speeds[2] = {drift(&seen->modes[first]), -drift(&seen->modes[last])};
    double turn = x[0];
    for (int step = 0; step < 12; step++) {
        turn = x[0] + (x[1] - x[0]) * speeds[0] / (speeds[0] + speeds[1]);
        hv_modes modes = hv_modes_at(seen->solver, seen->piece, turn, INFINITY);
        double speed = drift(&modes);
        if (speed * speed * (x[1] - x[0]) < speeds[0] + speeds[1])
            break;
        x[speed < 0] = turn;
        speeds[speed < 0] = fabs(speed);
        speeds[speed >= 0] *= 0.7;
    }
    return turn;
}

/* Where modes die away to both sides of a point inside the piece, a layer starts there. */
static bool plan_turning_point(const survey *seen, hv_plan *plan)
{
    size_t first = flows(seen, 0, 1) ? 0 : 1;
    size_t last = flows(seen, 2, 0) ? 2 : 1;
    if (!flows(seen, first, 1) || !flows(seen, last, 0))
        return false;
    double turn = turning_point(seen, first, last);
    add_cut(plan, turn, 0, plan->terms[0]);
    cut_layer(seen, &(source){turn, 1, 0.7 * turn}, plan);
    cut_layer(seen, &(source){turn, 0, 0.7 * (seen->width - turn)}, plan);
    return true;
}

static bool plan_layers(const survey *seen, const double *data, hv_plan *plan)
{
    size_t terms = seen->solver->now.pieces[seen->piece].terms;
    double ends[2] = {1, 1};
    bool spike = has_spike(seen->solver, seen->piece, data, ends);
    bool stiff[2];
    for (size_t side = 0; side < 2; side++) {
        const hv_layer *layers = seen->modes[2 * side].layers;
        double middle =
            layers[side].speed > layers[1 - side].speed / 2 ? seen->modes[1].layers[side].speed : 0;
        double speed = hv_max(layers[side].speed, middle) * seen->width;
        /* The spike only forms when the mode is far too fast for the piece. */
        stiff[side] = speed > HV_STIFF && (spike || speed < (double)(4 * terms * terms));
    }
    bool waiting = false;
    bool doubtful = false;
    for (size_t side = 0; side < 2; side++) {
        bool paired = stiff[1 - side] && !flows(seen, 2 * side, side);
        if (!stiff[side] || (spike && paired && fabs(ends[side]) < 1e-4 * fabs(ends[1 - side])))
            continue;
        if (inherits(seen, side)) {
            waiting = spike;
            continue;
        }
        cut_layer(
            seen,
            &(source){side ? seen->width : 0, side, (stiff[1 - side] ? 0.45 : 0.7) * seen->width},
            plan);
        /* If little comes in from upstream, the cause may lie anywhere inside. */
        size_t upstream = neighbour(seen->solver, seen->piece, side);
        doubtful |= upstream != SIZE_MAX && seen->solver->tails[upstream].error <
                                                1e-3 * seen->solver->tails[seen->piece].error;
    }
    bool near_middle = false;
    for (size_t i = 0; i < plan->n_cuts; i++)
        near_middle |= fabs(plan->cuts[i] - seen->width / 2) < 0.4 * seen->width;
    if (doubtful && plan->n_cuts && !near_middle)
        add_cut(plan, seen->width / 2, 0,
                terms < hv_most_terms(seen->solver) ? terms : hv_most_terms(seen->solver));
    return plan->n_cuts > 0 || waiting;
}

/* The radians that a piece of n terms follows to the target: (r/4)^n / n! = target / 4. */
static double radians_followed(size_t terms, double target)
{
    double n = (double)terms;
    return 4 * pow(target / 4, 1 / n) * n / M_E * pow(2 * M_PI * n, 0.5 / n);
}

static bool plan_waves(const survey *seen, hv_plan *plan)
{
    const hv_modes *modes = seen->modes;
    size_t most = hv_most_terms(seen->solver);
    double fastest = hv_max(modes[1].frequency, hv_max(modes[0].frequency, modes[2].frequency));
    double slowest = hv_min(modes[1].frequency, hv_min(modes[0].frequency, modes[2].frequency));
    if (fastest * seen->width < HV_STIFF)
        return false;
    double parts = ceil(fastest * seen->width / radians_followed(most, seen->target));
    if (parts < 2 || parts > (double)seen->solver->model->options.max_pieces)
        return false;
    bool uneven = slowest < fastest / 3 && parts > 8;
    plan->equal_parts = uneven ? 8 : (size_t)parts;
    plan->terms[0] = uneven ? hv_usual_terms(seen->solver, 1e-4) : most;
    return true;
}

static survey survey_piece(hv_solver *solver, size_t piece, double error, double target)
{
    const hv_table *table = solver->cells[piece].table;
    size_t nodes[] = {1, table->key.points / 2, table->key.points - 2};
    survey seen = {.solver = solver,
                   .piece = piece,
                   .width = hv_piece_width(&solver->now, piece),
                   .error = error,
                   .target = target};
    for (size_t i = 0; i < 3; i++) {
        seen.offsets[i] = table->rise[nodes[i]] * seen.width / 2;
        seen.modes[i] = hv_modes_at_node(solver, piece, nodes[i], HV_STIFF / 2);
    }
    return seen;
}

bool hv_plan_by_modes(hv_solver *solver, size_t piece, const double *data, double target,
                      hv_plan *plan)
{
    survey seen = survey_piece(solver, piece, solver->tails[piece].error, target);
    plan->terms[0] = hv_bounded_terms(solver, solver->now.pieces[piece].terms);
    return plan_waves(&seen, plan) || plan_turning_point(&seen, plan) ||
           plan_layers(&seen, data, plan);
}

void hv_plan_inflows(hv_solver *solver, size_t piece, const bool sides[2], hv_plan *plan)
{
    survey seen = survey_piece(solver, piece, 1, 1e-13);
    *plan = (hv_plan){.terms = {solver->now.pieces[piece].terms}, .singular_end = HV_NEITHER_END};
    for (size_t side = 0; side < 2; side++)
        if (sides[side])
            cut_layer(&seen, &(source){side ? seen.width : 0, side, 0.45 * seen.width}, plan);
}
