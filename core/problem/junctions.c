/* Where the probes lie, which continuities they release, and whether the conditions add up. */
#include "core/problem/scope.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* `cause` follows the probe as it was written. */
static hybvp_status refuse_probe(const hybvp_problem *problem, const hv_probe_source *source,
                                 const char *cause, hybvp_error *error)
{
    char text[sizeof((hv_fault *)0)->cause];
    hv_span written = {source->text + source->offset, source->length};
    (void)snprintf(text, sizeof text, "%.*s %s", HV_SPAN_ARGUMENTS(written), cause);
    hv_formula_source formula = {.text = source->text, .place = source->entry->source.place};
    return hv_refuse_formula(problem, source->entry->segment, source->entry, &formula,
                             source->offset, text, error);
}

static hybvp_status place_point(const hybvp_problem *problem, const hv_probe_source *source,
                                const hv_point *point, hv_position *position, hybvp_error *error)
{
    const hv_position *first = problem->compiled.breakpoints;
    const hv_position *last = first + problem->segments.count;
    *position = hv_locate_point(problem, point);
    double x = position->value;
    if (position->breakpoint != HV_NO_BREAKPOINT ||
        (isfinite(x) && x >= first->value && x <= last->value))
        return HYBVP_OK;
    hybvp_error cause; /* for its numbers, which do not depend on the locale */
    bool moves = position->formula || first->formula || last->formula;
    hv_error_set(&cause, HYBVP_BAD_INPUT, NULL, (hv_place){0, 0},
                 "is outside the domain: %.15g is not within [%.15g, %.15g]%s", x, first->value,
                 last->value, moves ? " at the parameters' starting values" : "");
    return refuse_probe(problem, source, cause.message, error);
}

static hybvp_status place_integral(const hybvp_problem *problem, const hv_probe_source *source,
                                   hv_probe *probe, hybvp_error *error)
{
    if (source->whole_domain) {
        probe->at = problem->compiled.breakpoints[0];
        probe->to = problem->compiled.breakpoints[problem->segments.count];
        return HYBVP_OK;
    }
    hybvp_status status = place_point(problem, source, &source->at, &probe->at, error);
    if (status == HYBVP_OK)
        status = place_point(problem, source, &source->to, &probe->to, error);
    if (status == HYBVP_OK && probe->at.value > probe->to.value)
        return refuse_probe(problem, source, "has reversed limits: give the lower one first",
                            error);
    return status;
}

static hybvp_status place_point_value(const hybvp_problem *problem, const hv_probe_source *source,
                                      hv_probe *probe, hybvp_error *error)
{
    hybvp_status status = place_point(problem, source, &source->at, &probe->at, error);
    if (status != HYBVP_OK)
        return status;
    probe->to = probe->at;
    size_t breakpoint = probe->at.breakpoint;
    if (breakpoint == HV_NO_BREAKPOINT && source->side != HV_NO_SIDE)
        return refuse_probe(problem, source,
                            "has a side, but the point is not a junction: end a segment there, "
                            "with the same formula",
                            error);
    if ((breakpoint == 0 && source->side == HV_MINUS_SIDE) ||
        (breakpoint == problem->segments.count && source->side == HV_PLUS_SIDE))
        return refuse_probe(problem, source, "is on the side that is outside the domain", error);
    probe->side = breakpoint == 0 || source->side == HV_PLUS_SIDE ? HYBVP_RIGHT : HYBVP_LEFT;
    return HYBVP_OK;
}

/* The flag of the continuity that a probe reads across, or NULL if there is none. */
static bool *continuity_at(const hybvp_problem *problem, const hv_probe_source *source,
                           const hv_probe *probe)
{
    const hv_model *model = &problem->model;
    const hv_state *state = &model->states[source->state];
    size_t breakpoint = probe->at.breakpoint;
    if (probe->integrand || breakpoint == 0 || breakpoint >= model->n_segments ||
        probe->slot == state->first_slot + state->order)
        return NULL;
    return &problem->compiled.released[breakpoint * model->n_slots + probe->slot];
}

static hybvp_status place_probe(hybvp_problem *problem, const hv_probe_source *source,
                                hv_probe *probe, size_t *n_released, hybvp_error *error)
{
    hybvp_status status = probe->integrand ? place_integral(problem, source, probe, error)
                                           : place_point_value(problem, source, probe, error);
    if (status != HYBVP_OK)
        return status;
    bool *released = continuity_at(problem, source, probe);
    bool listed = source->entry->kind == HV_ENTRY_RELEASE;
    if (listed && !released)
        return refuse_probe(problem, source,
                            "cannot be released: only a derivative below the state's order, at a "
                            "junction between two segments, is held continuous",
                            error);
    bool jumps = source->entry->kind == HV_ENTRY_CONDITION && source->side == HV_PLUS_SIDE;
    if (released && !*released && (listed || jumps)) {
        *released = true;
        ++*n_released;
    }
    return HYBVP_OK;
}

static hybvp_status check_count(const hybvp_problem *problem, size_t n_released, hybvp_error *error)
{
    const hv_model *model = &problem->model;
    size_t orders = model->n_slots - model->n_states;
    size_t needed = orders + model->n_parameters + n_released;
    if (model->n_conditions == needed)
        return HYBVP_OK;
    return hv_refuse(error, problem, problem->conditions_place,
                     "%zu condition%s given, but %zu needed: %zu for the orders of the states, "
                     "%zu for parameters and %zu for quantities released at junctions",
                     model->n_conditions, hv_plural(model->n_conditions), needed, orders,
                     model->n_parameters, n_released);
}

hybvp_status hv_place_probes(hybvp_problem *problem, hybvp_error *error)
{
    hv_compiled *compiled = &problem->compiled;
    hv_probe *probes = compiled->probes.items;
    const hv_probe_source *sources = compiled->probe_sources.items;
    memset(compiled->released, 0, (problem->segments.count + 1) * problem->model.n_slots);
    size_t n_released = 0;
    for (size_t i = 0; i < compiled->probes.count; i++) {
        hybvp_status status = place_probe(problem, &sources[i], &probes[i], &n_released, error);
        if (status != HYBVP_OK)
            return status;
    }
    for (size_t i = 0; i < compiled->probes.count; i++) {
        const bool *released = continuity_at(problem, &sources[i], &probes[i]);
        if (released && *released && sources[i].side == HV_NO_SIDE &&
            sources[i].entry->kind != HV_ENTRY_RELEASE)
            return refuse_probe(problem, &sources[i],
                                "is released, so it may jump there: give a side, with '-' or '+' "
                                "after the point",
                                error);
    }
    return check_count(problem, n_released, error);
}
