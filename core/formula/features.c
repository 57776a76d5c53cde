/* Searching the watches. Bounds dismiss most at once. The rest are sampled, on a grid and around
 * the points found so far, and changes of sign in value or slope are bisected. */
#include "core/formula/features.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    FEWEST_CELLS = 32,
    CELLS_PER_RADIAN = 4, /* six between neighbouring extrema of a squared sine */
    MOST_CELLS = 16384
};

/* Points are one if they differ by less than this part of their size. */
static const double SAME_POINT = 16 * DBL_EPSILON;
/* Near the origin, this part of the interval stands in for their size. */
static const double SMALLEST_SIZE = 1e-6;
/* Beyond this, exp has left the range of double. */
static const double SATURATED = 750;

typedef struct search {
    const hv_inputs *inputs;
    hv_range interval;
    size_t count, room;
    double *x; /* ascending */

    const hv_watch *watch;
    double spacing;  /* of the grid */
    hv_range values; /* of u at the samples */
} search;

enum {
    VALUE,
    SLOPE
};

typedef struct sample {
    double x;
    double curve[2]; /* VALUE and SLOPE */
} sample;

static sample run_at(const search *state, const hv_program *program, double x)
{
    sample at = {.x = x};
    hv_inputs inputs = {.count = 1,
                        .x = &x,
                        .parameters = state->inputs->parameters,
                        .constants = state->inputs->constants};
    hv_run(program, &inputs, at.curve);
    return at;
}

static sample sample_at(const search *state, double x)
{
    return run_at(state, state->watch->curve, x);
}

static double blur(const search *state, double x)
{
    double least = SMALLEST_SIZE * (state->interval.high - state->interval.low);
    return SAME_POINT * (fabs(x) > least ? fabs(x) : least);
}

/* How many points found so far are at or before x. */
static size_t rank_of(const search *state, double x)
{
    size_t low = 0;
    for (size_t high = state->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (state->x[middle] <= x)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The nearest points or ends on either side of x, which has this rank. */
static hv_range neighbours(const search *state, size_t rank)
{
    return (hv_range){rank ? state->x[rank - 1] : state->interval.low,
                      rank < state->count ? state->x[rank] : state->interval.high};
}

static void report(search *state, double x)
{
    size_t rank = rank_of(state, x);
    hv_range near = neighbours(state, rank);
    bool is_new = x - near.low > blur(state, x) && near.high - x > blur(state, x);
    if (!is_new || state->count == state->room)
        return;
    memmove(state->x + rank + 1, state->x + rank, (state->count - rank) * sizeof *state->x);
    state->x[rank] = x;
    state->count++;
}

/* Each known point and end is sampled, and so are its flanks, since its slope may be one-sided. */
static double next_sample(const search *state, double x)
{
    hv_range near = neighbours(state, rank_of(state, x));
    double after = near.low + blur(state, near.low);
    double before = near.high - blur(state, near.high);
    double next = after > x ? after : x + state->spacing;
    if (next > x && next < before)
        return next;
    return before > x ? before : near.high;
}

static bool opposite(double a, double b)
{
    return (a < 0 && b > 0) || (a > 0 && b < 0);
}

/* The VALUE or SLOPE has opposite signs at the two samples. */
static sample bisect(const search *state, int which, sample left, sample right)
{
    while (right.x - left.x > blur(state, left.x) * (DBL_EPSILON / SAME_POINT)) {
        double x = opposite(left.x, right.x) ? 0 : left.x + (right.x - left.x) / 2;
        if (x <= left.x || x >= right.x)
            break;
        sample middle = sample_at(state, x);
        if (opposite(left.curve[which], middle.curve[which]))
            right = middle;
        else if (opposite(middle.curve[which], right.curve[which]))
            left = middle;
        else
            return middle;
    }
    return fabs(left.curve[which]) < fabs(right.curve[which]) ? left : right;
}

static void find_zero(search *state, sample left, sample right)
{
    if (opposite(left.curve[VALUE], right.curve[VALUE]))
        report(state, bisect(state, VALUE, left, right).x);
}

static bool wants_extrema(const hv_watch *watch)
{
    return !watch->is_factor && watch->kind != HV_WATCH_KINK;
}

static void judge_extremum(search *state, sample at, double slope_before)
{
    if (!wants_extrema(state->watch))
        return;
    double size = fabs(at.curve[VALUE]);
    bool is_nearest_zero = opposite(at.curve[VALUE], slope_before) || size == 0;
    bool is_feature = is_nearest_zero || size < SATURATED;
    if (state->watch->kind == HV_WATCH_DIVISOR)
        is_feature =
            is_nearest_zero && HV_NARROW * size < fmax(-state->values.low, state->values.high);
    if (is_feature)
        report(state, at.x);
}

static void search_cell(search *state, sample left, sample right)
{
    if (opposite(left.curve[SLOPE], right.curve[SLOPE])) {
        sample extremum = bisect(state, SLOPE, left, right);
        judge_extremum(state, extremum, left.curve[SLOPE]);
        find_zero(state, left, extremum);
        left = extremum;
    }
    find_zero(state, left, right);
}

/* A zero or an extremum may fall exactly on a sample. */
static void judge_sample(search *state, sample before, sample at, sample after)
{
    if (at.curve[VALUE] == 0 && opposite(before.curve[VALUE], after.curve[VALUE]))
        report(state, at.x);
    if (at.curve[SLOPE] == 0 && opposite(before.curve[SLOPE], after.curve[SLOPE]))
        judge_extremum(state, at, before.curve[SLOPE]);
}

static void scan(search *state)
{
    sample at = sample_at(state, state->interval.low);
    sample before = at;
    while (at.x < state->interval.high && state->count < state->room) {
        sample after = sample_at(state, next_sample(state, at.x));
        judge_sample(state, before, at, after);
        search_cell(state, at, after);
        before = at;
        at = after;
    }
}

static hv_range sampled_values(const search *state)
{
    hv_range values = {INFINITY, -INFINITY};
    double x = state->interval.low;
    for (;;) {
        double u = run_at(state, state->watch->gauge, x).curve[VALUE];
        values = (hv_range){fmin(values.low, u), fmax(values.high, u)};
        if (x >= state->interval.high)
            return values;
        x = next_sample(state, x);
    }
}

/* The second step takes out the rounding of the first. */
static double affine_zero(const search *state)
{
    double x = 0;
    for (int step = 0; step < 2; step++) {
        sample at = sample_at(state, x);
        x -= at.curve[VALUE] / at.curve[SLOPE];
    }
    return x;
}

static bool changes_little(hv_range u)
{
    return u.high - u.low <= HV_NARROW;
}

static bool has_both_signs(hv_range u)
{
    return !(u.low >= 0 || u.high <= 0);
}

static bool is_harmless(const hv_watch *watch, hv_range u, double exponent)
{
    if (watch->kind == HV_WATCH_KINK)
        return !has_both_signs(u);
    if (watch->kind != HV_WATCH_DIVISOR)
        return changes_little(u) ||
               (watch->kind == HV_WATCH_HIGH_POWER && fabs(exponent) <= HV_NARROW);
    return (exponent >= 0 && exponent == floor(exponent)) ||
           (u.low > 0 && u.high < HV_NARROW * u.low) || (u.high < 0 && u.low > HV_NARROW * u.high);
}

static void search_watch(search *state)
{
    const hv_watch *watch = state->watch;
    hv_range curve[2];
    double phase = hv_bound(watch->curve, state->inputs, state->interval, curve);
    if (!has_both_signs(curve[VALUE]) && !(wants_extrema(watch) && has_both_signs(curve[SLOPE])))
        return;
    double cells = fmin(FEWEST_CELLS + CELLS_PER_RADIAN * phase, MOST_CELLS);
    state->spacing = (state->interval.high - state->interval.low) / cells;
    /* Bounds are exact for an affine u, and otherwise may be far too wide. */
    if (watch->kind != HV_WATCH_KINK && (watch->is_factor || !watch->is_affine)) {
        state->values = sampled_values(state);
        if (watch->kind != HV_WATCH_DIVISOR && changes_little(state->values))
            return;
    }
    if (watch->is_affine)
        report(state, affine_zero(state));
    else
        scan(state);
}

size_t hv_locate_features(const hv_watches *watches, const hv_inputs *inputs, hv_range interval,
                          size_t room, double *x)
{
    search state = {.inputs = inputs, .interval = interval, .room = room, .x = x};
    for (size_t i = 0; i < watches->count && state.count < room; i++) {
        state.watch = &watches->list[i];
        hv_range gauge[2] = {[1] = {NAN, NAN}};
        hv_bound(state.watch->gauge, inputs, interval, gauge);
        if (!is_harmless(state.watch, gauge[0], gauge[1].low))
            search_watch(&state);
    }
    return state.count;
}
