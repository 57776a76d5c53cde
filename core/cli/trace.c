#include "core/cli/trace.h"

#include <math.h>
#include <stdlib.h>

enum {
    POINTS_ACROSS = 500,   /* shared among the pieces by width */
    POINTS_A_PIECE = 64,   /* and these for each, however thin, */
    POINTS_IN_ALL = 20000, /* as far as this allows */
    MOST_ERROR_CURVES = 6
};

/* Towards an infinite end, show until each curve is this near its limit, relative to its range. */
static const double SETTLED = 5e-3;

static void add_point(hv_trace *trace, double x)
{
    /* The array doubles when its size reaches a power of two. */
    if ((trace->count & (trace->count - 1)) == 0)
        trace->x = hv_resize(trace->x, 2 * trace->count + 1, sizeof *trace->x);
    trace->x[trace->count++] = x;
}

static void place_points(hv_trace *trace, double from, double to)
{
    const hybvp_solution *solution = trace->solution;
    size_t n_pieces = 0;
    while (!isnan(hybvp_solution_mesh_point(solution, n_pieces + 1)))
        n_pieces++;
    double each = fmin(POINTS_A_PIECE, POINTS_IN_ALL / fmax((double)n_pieces, 1));
    const double *breakpoint = hybvp_solution_breakpoints(solution) + 1;
    const double *last = breakpoint + hybvp_solution_n_segments(solution) - 1;

    add_point(trace, from);
    for (size_t piece = 0; piece < n_pieces; piece++) {
        double left = fmax(hybvp_solution_mesh_point(solution, piece), from);
        double right = fmin(hybvp_solution_mesh_point(solution, piece + 1), to);
        if (!(left < right))
            continue;
        size_t count = 1 + (size_t)(each + POINTS_ACROSS * (right - left) / (to - from));
        /* Chebyshev points: a polynomial can change fastest near its ends. */
        for (size_t i = 1; i < count; i++)
            add_point(trace,
                      left + (right - left) * (1 - cos(M_PI * (double)i / (double)count)) / 2);
        add_point(trace, right);
        while (breakpoint < last && *breakpoint < right)
            breakpoint++;
        if (breakpoint < last && *breakpoint == right && right < to) {
            add_point(trace, NAN);
            add_point(trace, right);
        }
    }
}

/* The side of a junction that a point belongs to. */
static hybvp_side side_of(const hv_trace *trace, size_t point)
{
    return point > 0 && isnan(trace->x[point - 1]) ? HYBVP_RIGHT : HYBVP_LEFT;
}

static void sample(hv_trace *trace, const hybvp_solution *solution, double from, double to)
{
    size_t n_slots = hybvp_solution_n_slots(solution);
    *trace = (hv_trace){.solution = solution, .n_slots = n_slots};
    place_points(trace, from, to);
    trace->values = hv_allocate(trace->count, n_slots * sizeof *trace->values);
    for (size_t i = 0; i < trace->count; i++) {
        double *row = trace->values + i * n_slots;
        if (hybvp_solution_evaluate(solution, trace->x[i], side_of(trace, i), row, NULL))
            for (size_t slot = 0; slot < n_slots; slot++)
                row[slot] = NAN;
    }
}

/* Widen [*from, *to] over the points at which a slot is not yet at its value at either end. */
static void cover_activity(const hv_trace *trace, size_t slot, double *from, double *to)
{
    const double *y = trace->values + slot;
    double first = y[0];
    double last = y[(trace->count - 1) * trace->n_slots];
    double spread = 0;
    for (size_t i = 0; i < trace->count; i++)
        spread = fmax(spread, fabs(y[i * trace->n_slots] - first));
    if (!(spread > 1e-9 * fabs(first)))
        return;
    for (size_t i = 0; i < trace->count; i++) {
        if (fabs(y[i * trace->n_slots] - first) > SETTLED * spread)
            *from = fmin(*from, trace->x[i]);
        if (fabs(y[i * trace->n_slots] - last) > SETTLED * spread)
            *to = fmax(*to, trace->x[i]);
    }
}

/* The pieces may reach very far towards an infinite end: keep the part where something happens. */
static void narrow(const hv_trace *trace, double *from, double *to)
{
    const hybvp_solution *solution = trace->solution;
    const double *ends = hybvp_solution_breakpoints(solution);
    size_t n_segments = hybvp_solution_n_segments(solution);
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t i = 0; i <= n_segments; i++) {
        low = isfinite(ends[i]) ? fmin(low, ends[i]) : low;
        high = isfinite(ends[i]) ? fmax(high, ends[i]) : high;
    }
    double *limits = hv_allocate(2 * trace->n_slots, sizeof *limits);
    hybvp_solution_evaluate(solution, ends[0], HYBVP_LEFT, limits, NULL);
    hybvp_solution_evaluate(solution, ends[n_segments], HYBVP_LEFT, limits + trace->n_slots, NULL);
    for (size_t slot = 0; slot < trace->n_slots; slot++)
        if (isfinite(limits[slot]) && isfinite(limits[trace->n_slots + slot]))
            cover_activity(trace, slot, &low, &high);
    free(limits);
    if (low < high) {
        *from = fmax(*from, low - 0.3 * (high - low));
        *to = fmin(*to, high + 0.3 * (high - low));
    }
}

void hv_trace_take(hv_trace *trace, const hybvp_solution *solution)
{
    double from = 0;
    double to = 0;
    hybvp_solution_span(solution, &from, &to);
    const double *ends = hybvp_solution_breakpoints(solution);
    if (isinf(ends[0]) || isinf(ends[hybvp_solution_n_segments(solution)])) {
        hv_trace whole;
        sample(&whole, solution, from, to);
        narrow(&whole, &from, &to);
        hv_trace_release(&whole);
    }
    sample(trace, solution, from, to);
}

void hv_trace_release(hv_trace *trace)
{
    free(trace->x);
    free(trace->values);
}

hv_panel hv_trace_panel(const hv_trace *trace, const char *y_label)
{
    size_t n_junctions = hybvp_solution_n_segments(trace->solution) - 1;
    return (hv_panel){.x_label = hybvp_solution_variable(trace->solution),
                      .y_label = y_label,
                      .n_junctions = n_junctions <= HV_MOST_JUNCTIONS_MARKED ? n_junctions : 0,
                      .junctions = hybvp_solution_breakpoints(trace->solution) + 1};
}

/* [point * n_slots + slot], or + equation for the residuals; NaN where unknown. */
static double *measure(const hv_trace *trace, hybvp_problem *problem, bool exact)
{
    double *sizes = hv_allocate(trace->count, trace->n_slots * sizeof *sizes);
    for (size_t i = 0; i < trace->count; i++) {
        double *row = sizes + i * trace->n_slots;
        const double *values = trace->values + i * trace->n_slots;
        bool known =
            !isnan(trace->x[i]) &&
            (exact ? hybvp_problem_evaluate_exact : hybvp_problem_evaluate_residual)(
                problem, trace->solution, trace->x[i], side_of(trace, i), row, NULL) == HYBVP_OK;
        for (size_t slot = 0; slot < trace->n_slots; slot++)
            row[slot] = known ? fabs(row[slot] - (exact ? values[slot] : 0)) : NAN;
    }
    return sizes;
}

static bool any_known(const hv_curve *curve)
{
    for (size_t i = 0; i < curve->count; i++)
        if (!isnan(curve->y[i * curve->stride]))
            return true;
    return false;
}

void hv_trace_add_errors(const hv_trace *trace, hybvp_problem *problem, const char *prefix,
                         hv_picture *picture)
{
    const hybvp_solution *solution = trace->solution;
    bool exact = hybvp_problem_has_exact(problem);
    double *sizes = measure(trace, problem, exact);
    size_t n_columns = exact ? trace->n_slots : hybvp_solution_n_states(solution);
    hv_curve curves[MOST_ERROR_CURVES];
    char names[MOST_ERROR_CURVES][32];
    size_t count = 0;
    for (size_t column = 0; column < n_columns && count < MOST_ERROR_CURVES; column++) {
        snprintf(names[count], sizeof *names, "equation %zu", column + 1);
        curves[count] =
            (hv_curve){exact ? hybvp_solution_slot_name(solution, column) : names[count],
                       HV_SPECKS,
                       count,
                       trace->count,
                       trace->n_slots,
                       trace->x,
                       sizes + column};
        count += any_known(&curves[count]) || (count == 0 && column + 1 == n_columns);
    }
    char label[64];
    snprintf(label, sizeof label, "%s%s", prefix, exact ? "absolute error" : "residual");
    hv_panel panel = hv_trace_panel(trace, label);
    panel.log_y = true;
    panel.n_curves = count;
    panel.curves = curves;
    if (count)
        hv_picture_add(picture, &panel);
    free(sizes);
}
