/* The ends of the segments, and which of them a point is. */
#include "core/problem/scope.h"

#include <float.h>
#include <math.h>

/* Two formulas for one number, such as 0.1 + 0.2 and 0.3, differ by a few roundings. */
static const double SAME_POINT = 4 * DBL_EPSILON;

/* A `from` that must repeat the previous `to`. */
typedef struct restatement {
    const hybvp_segment *segment;
    hv_point point;
} restatement;

static bool coincide(double a, double b)
{
    if (isinf(a) || isinf(b))
        return a == b;
    return fabs(a - b) <= SAME_POINT * fmax(fabs(a), fabs(b));
}

static hybvp_status compile_end(hybvp_problem *problem, const hybvp_segment *segment,
                                const hv_formula_source *source, hv_point *point,
                                hybvp_error *error)
{
    hv_scope scope = {.problem = problem,
                      .segment = segment,
                      .role = "the end of a segment",
                      .allowed = HV_USES_PARAMETERS,
                      .allows_infinity = true};
    hybvp_status status = hv_scope_open(&scope, error);
    if (status != HYBVP_OK)
        return status;
    *point = hv_keep_point(&scope, hv_scope_formula(&scope, source));
    return hv_scope_status(&scope, error);
}

static hybvp_status compile_segment(hybvp_problem *problem, const hybvp_segment *segment,
                                    hybvp_error *error)
{
    hv_compiled *compiled = &problem->compiled;
    if (segment->has_from) {
        restatement from = {.segment = segment};
        hybvp_status status = compile_end(problem, segment, &segment->from, &from.point, error);
        if (status != HYBVP_OK)
            return status;
        if (!segment->index)
            compiled->ends[0] = from.point;
        else if (!hv_array_append(&compiled->restatements, &from, sizeof from))
            return hv_no_memory(error);
    }
    return compile_end(problem, segment, &segment->to, &compiled->ends[segment->index + 1], error);
}

hybvp_status hv_compile_breakpoints(hybvp_problem *problem, hybvp_error *error)
{
    hv_compiled *compiled = &problem->compiled;
    size_t count = problem->segments.count + 1;
    compiled->ends = hv_arena_take(&compiled->arena, count, sizeof *compiled->ends);
    compiled->breakpoints = hv_arena_take(&compiled->arena, count, sizeof *compiled->breakpoints);
    if (!compiled->ends || !compiled->breakpoints)
        return hv_no_memory(error);
    problem->model.breakpoints = compiled->breakpoints;
    hybvp_status status = HYBVP_OK;
    for (size_t i = 0; i + 1 < count && status == HYBVP_OK; i++)
        status = compile_segment(problem, hv_segment_at(problem, i), error);
    return status;
}

static hv_inputs starting_inputs(const hybvp_problem *problem)
{
    return (hv_inputs){.count = 1,
                       .parameters = problem->compiled.parameter_starts,
                       .constants = problem->compiled.values};
}

static hv_position position_of(const hybvp_problem *problem, const hv_point *point)
{
    hv_position position = {HV_NO_BREAKPOINT, point->value, point->key ? point->program : NULL};
    hv_inputs inputs = starting_inputs(problem);
    if (point->program)
        hv_run(point->program, &inputs, &position.value);
    return position;
}

/* As T/2 and 0.5*T do. */
static bool move_together(const hybvp_problem *problem, const hv_point *a, const hv_point *b)
{
    if (a->key == b->key || !a->affine || !b->affine)
        return a->key == b->key;
    double slopes[2][HV_MAX_PARAMETERS];
    hv_inputs inputs = starting_inputs(problem);
    hv_run(hv_jacobian_of(a->program), &inputs, slopes[0]);
    hv_run(hv_jacobian_of(b->program), &inputs, slopes[1]);
    for (size_t i = 0; i < problem->model.n_parameters; i++)
        if (!coincide(slopes[0][i], slopes[1][i]))
            return false;
    return true;
}

static bool is_breakpoint(const hybvp_problem *problem, const hv_point *point, double value,
                          size_t breakpoint)
{
    const hv_compiled *compiled = &problem->compiled;
    return coincide(compiled->breakpoints[breakpoint].value, value) &&
           move_together(problem, &compiled->ends[breakpoint], point);
}

hv_position hv_locate_point(const hybvp_problem *problem, const hv_point *point)
{
    const hv_position *breakpoints = problem->compiled.breakpoints;
    hv_position position = position_of(problem, point);
    size_t low = 0;
    size_t high = problem->segments.count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        if (breakpoints[middle].value <= position.value)
            low = middle;
        else
            high = middle;
    }
    if (is_breakpoint(problem, point, position.value, low))
        return breakpoints[low];
    return is_breakpoint(problem, point, position.value, high) ? breakpoints[high] : position;
}

static hybvp_status place_breakpoint(hybvp_problem *problem, size_t index, hybvp_error *error)
{
    const hybvp_segment *segment = hv_segment_at(problem, index ? index - 1 : 0);
    const hv_point *point = &problem->compiled.ends[index];
    hv_position *position = &problem->compiled.breakpoints[index];
    *position = position_of(problem, point);
    position->breakpoint = index;
    hv_place place = index ? segment->to.place : segment->from.place;
    unsigned number = segment->index + 1;
    if (isnan(position->value) || (isinf(position->value) && point->program))
        return hv_refuse(error, problem, place, "segment %u: `%s` is not finite", number,
                         index ? "to" : "from");
    if (isinf(position->value) && index && index < problem->segments.count)
        return hv_refuse(error, problem, place,
                         "segment %u: only the ends of the whole domain may be infinite", number);
    if (!index)
        return HYBVP_OK;
    double from = position[-1].value;
    bool empty = coincide(from, position->value);
    if (!empty && from < position->value)
        return HYBVP_OK;
    return hv_refuse(error, problem, place,
                     "segment %u is %s: it runs from %.15g to %.15g%s, and must run upwards",
                     number, empty ? "empty" : "reversed", from, position->value,
                     point->key || point[-1].key ? " at the parameters' starting values" : "");
}

hybvp_status hv_place_breakpoints(hybvp_problem *problem, hybvp_error *error)
{
    hybvp_status status = HYBVP_OK;
    for (size_t i = 0; i <= problem->segments.count && status == HYBVP_OK; i++)
        status = place_breakpoint(problem, i, error);
    const restatement *froms = problem->compiled.restatements.items;
    for (size_t i = 0; i < problem->compiled.restatements.count && status == HYBVP_OK; i++) {
        const hybvp_segment *segment = froms[i].segment;
        double from = position_of(problem, &froms[i].point).value;
        if (!is_breakpoint(problem, &froms[i].point, from, segment->index))
            status = hv_refuse(error, problem, segment->from.place,
                               "segment %u: `from` (%.15g) is not the previous segment's `to` "
                               "(%.15g): repeat that formula, or leave `from` out",
                               segment->index + 1, from,
                               problem->compiled.breakpoints[segment->index].value);
    }
    return status;
}
