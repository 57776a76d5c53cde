#include "core/problem/scope.h"

#include <stdio.h>
#include <string.h>

static void note_named(hv_scope *scope, hv_entry *entry)
{
    entry->used = true;
    if (scope->named && entry->stamp != scope->stamp &&
        !hv_array_append_pointer(scope->named, entry))
        scope->problem->graph.state = HV_GRAPH_NO_MEMORY;
    entry->stamp = scope->stamp;
}

/* A constant's formula sees earlier constants only, and so the one that it shadows. */
static bool comes_later(const hv_scope *scope, const hv_entry *entry)
{
    const hv_entry *own = scope->entry;
    return own && own->kind == HV_ENTRY_CONSTANT && entry->kind == HV_ENTRY_CONSTANT &&
           entry->segment == own->segment && entry->index >= own->index;
}

static hv_entry *look_up(hv_scope *scope, hv_span name)
{
    const hybvp_problem *problem = scope->problem;
    hv_entry *outer = hv_find_entry(problem, NULL, HV_ENTRY_CONSTANT, name);
    scope->has_names = true;
    if (!hv_find_in_any_segment(problem, name))
        return outer;
    scope->varies_by_segment = true;
    hv_entry *own =
        scope->segment ? hv_find_entry(problem, scope->segment, HV_ENTRY_CONSTANT, name) : NULL;
    if (!own)
        return outer;
    bool means_outer =
        own->being_parsed ? own->source.text == scope->faulty.text : outer && own == scope->entry;
    return means_outer && outer ? outer : own;
}

/* Definitions nest; HV_MAX_FORMULA_DEPTH bounds that, since the depth is handed on. */
static hv_node definition_node(hv_scope *scope, const hv_parser *user, hv_entry *definition)
{
    if (definition->stamp == scope->stamp)
        return definition->node;
    hv_formula_source outer_source = scope->faulty;
    unsigned outer_allowed = scope->allowed;
    hv_parser parser = *user;
    parser.allows_infinity = false;
    scope->faulty = definition->source;
    scope->allowed = HV_USES_FIELD;
    definition->being_parsed = true;
    definition->node = hv_parse_formula(&parser, definition->source.text);
    definition->being_parsed = false;
    scope->allowed = outer_allowed;
    if (!scope->fault.found)
        scope->faulty = outer_source;
    note_named(scope, definition);
    return definition->node;
}

hv_node hv_scope_definition(hv_scope *scope, hv_entry *definition)
{
    return definition_node(scope, &scope->parser, definition);
}

static hv_node use_definition(hv_scope *scope, hv_parser *parser, const char *at, hv_entry *entry)
{
    if (entry->being_parsed || !scope->allowed) {
        if (entry->being_parsed)
            hv_parser_fail(parser, at, "'%s' is defined in terms of itself", entry->name);
        else
            hv_parser_fail(parser, at, "%s cannot use the definition '%s'", scope->role,
                           entry->name);
        return HV_ZERO;
    }
    hv_node node = definition_node(scope, parser, entry);
    unsigned barred = parser->graph->nodes[node].uses & ~(scope->allowed | HV_USES_CONSTANTS);
    if (barred)
        hv_parser_fail(parser, at, "%s cannot use '%s', which depends on %s", scope->role,
                       entry->name,
                       barred & HV_USES_SLOTS ? "a state" : scope->problem->model.variable);
    return node;
}

static hv_node use_constant(hv_scope *scope, hv_parser *parser, const char *at, hv_entry *entry)
{
    if (entry == scope->entry)
        hv_parser_fail(parser, at, "'%s' is defined in terms of itself", entry->name);
    else if (comes_later(scope, entry))
        hv_parser_fail(parser, at, "'%s' comes later, and a constant may use only earlier ones",
                       entry->name);
    note_named(scope, entry);
    if (!scope->allowed)
        return hv_graph_number(parser->graph, entry->source.value);
    size_t first = entry->segment ? entry->segment->first_value : 0;
    return hv_graph_input(parser->graph, HV_BANK_CONSTANT, first + entry->index);
}

static hv_node use_state(hv_scope *scope, hv_parser *parser, const hv_token *name, hv_entry *entry)
{
    const char *at = name->text.start;
    if (scope->allowed & HV_USES_SLOTS) {
        const hv_state *state = &scope->problem->model.states[entry->index];
        if (name->primes == state->order)
            note_named(scope, entry);
        return hv_graph_input(parser->graph, HV_BANK_SLOT, state->first_slot + name->primes);
    }
    hv_span written = {at, (size_t)(name->end - at)};
    if (scope->allowed & HV_USES_PROBES)
        hv_parser_fail(parser, at, "the state '%s' needs a point here, as in %.*s(0)", entry->name,
                       HV_SPAN_ARGUMENTS(written));
    else
        hv_parser_fail(parser, at, "%s cannot use the state '%s'", scope->role, entry->name);
    return HV_ZERO;
}

static hv_node use_entry(hv_scope *scope, hv_parser *parser, const hv_token *name, hv_entry *entry)
{
    const char *at = name->text.start;
    switch (entry->kind) {
    case HV_ENTRY_STATE:
        return use_state(scope, parser, name, entry);
    case HV_ENTRY_CONSTANT:
        return use_constant(scope, parser, at, entry);
    case HV_ENTRY_DEFINITION:
        return use_definition(scope, parser, at, entry);
    default:
        if (!(scope->allowed & HV_USES_PARAMETERS))
            hv_parser_fail(parser, at, "%s cannot use the parameter '%s'", scope->role,
                           entry->name);
        return hv_graph_input(parser->graph, HV_BANK_PARAMETER, entry->index);
    }
}

static bool find_value(hv_parser *parser, const hv_token *name, hv_node *node)
{
    hv_scope *scope = parser->context;
    const char *variable = scope->problem->model.variable;
    hv_entry *entry = look_up(scope, name->text);
    if (!entry && !hv_same_name(name->text, variable))
        return false;
    bool is_state = entry && entry->kind == HV_ENTRY_STATE;
    size_t order = is_state ? (size_t)entry->source.value : 0;
    if (parser->fault->found || !hv_parser_check_primes(parser, name, is_state, order))
        return true;
    if (entry)
        *node = use_entry(scope, parser, name, entry);
    else if (scope->allowed & HV_USES_VARIABLE)
        *node = hv_graph_input(parser->graph, HV_BANK_VARIABLE, 0);
    else
        hv_parser_fail(parser, name->text.start, "%s cannot use the variable '%s'", scope->role,
                       variable);
    return true;
}

static void offer_names(hv_parser *parser, hv_suggestion *suggestion)
{
    const hv_scope *scope = parser->context;
    const hv_entry *elsewhere = hv_find_in_any_segment(scope->problem, suggestion->wanted);
    if (elsewhere)
        hv_parser_fail(parser, suggestion->wanted.start,
                       "unknown name '%s': it is declared in segment %u, and only that segment's "
                       "formulas can use it",
                       elsewhere->name, elsewhere->segment->index + 1);
    for (const hv_entry *own = scope->segment ? scope->segment->first : NULL; own; own = own->next)
        if (own->kind <= HV_ENTRY_DEFINITION)
            hv_suggestion_offer(suggestion, own->name);
    for (int kind = 0; kind <= HV_ENTRY_DEFINITION; kind++)
        hv_offer_entries(scope->problem, (hv_entry_kind)kind, suggestion);
    hv_suggestion_offer(suggestion, scope->problem->model.variable);
    bool usual_variable =
        hv_same_name(suggestion->wanted, "t") || hv_same_name(suggestion->wanted, "x");
    if (usual_variable && (scope->allowed & HV_USES_VARIABLE))
        hv_parser_fail(parser, suggestion->wanted.start,
                       "unknown name '%.*s' (the independent variable is '%s'; `variable` sets it)",
                       HV_SPAN_ARGUMENTS(suggestion->wanted), scope->problem->model.variable);
}

void hv_scope_switch_segment(hv_scope *scope, const hybvp_segment *segment)
{
    scope->segment = segment;
    scope->stamp = ++scope->problem->stamp;
}

hybvp_status hv_scope_open(hv_scope *scope, hybvp_error *error)
{
    static const hv_vocabulary vocabulary = {find_value, hv_parse_probe, offer_names};
    hv_scope_switch_segment(scope, scope->segment);
    scope->parser = (hv_parser){.graph = &scope->problem->graph,
                                .vocabulary = &vocabulary,
                                .context = scope,
                                .fault = &scope->fault,
                                .allows_infinity = scope->allows_infinity};
    return hv_graph_reset(&scope->problem->graph) ? HYBVP_OK : hv_no_memory(error);
}

hv_parser *hv_scope_parser(hv_scope *scope, const hv_formula_source *source)
{
    if (!scope->fault.found)
        scope->faulty = *source;
    return &scope->parser;
}

hv_node hv_scope_formula(hv_scope *scope, const hv_formula_source *source)
{
    hv_parser *parser = hv_scope_parser(scope, source);
    return source->text ? hv_parse_formula(parser, source->text)
                        : hv_graph_number(parser->graph, source->value);
}

bool hv_scope_varies(const hv_scope *scope)
{
    return scope->varies_by_segment && scope->problem->graph.state == HV_GRAPH_SOUND;
}

static void describe_owner(const hybvp_segment *segment, const hv_entry *entry, char *text,
                           size_t size)
{
    size_t used = segment ? (size_t)snprintf(text, size, "segment %u: ", segment->index + 1) : 0;
    text[used] = '\0';
    if (!entry)
        return;
    const char *kind = hv_kind_name((hv_entry_kind)entry->kind);
    if (entry->name)
        (void)snprintf(text + used, size - used, "%s%s '%.200s': ", kind,
                       entry->kind > HV_ENTRY_DEFINITION ? " for" : "", entry->name);
    else if (entry->kind == HV_ENTRY_REQUIREMENT)
        (void)snprintf(text + used, size - used, "%s: ", kind);
    else
        (void)snprintf(text + used, size - used, "%s %u: ", kind, entry->index + 1);
}

hybvp_status hv_refuse_formula(const hybvp_problem *problem, const hybvp_segment *segment,
                               const hv_entry *entry, const hv_formula_source *source,
                               size_t offset, const char *cause, hybvp_error *error)
{
    enum {
        LONGEST_QUOTED = 120
    };
    char owner[HV_MAX_NAME + 64];
    describe_owner(segment, entry, owner, sizeof owner);
    hv_place place = source->place;
    size_t before = source->text ? hv_count_characters((hv_span){source->text, offset}) : 0;
    if (place.line || !source->text || !*source->text) {
        place.column += (uint32_t)before;
        return hv_refuse(error, problem, place, "%s%s", owner, cause);
    }
    if (strnlen(source->text, LONGEST_QUOTED + 1) > LONGEST_QUOTED)
        return hv_fail(error, HYBVP_BAD_INPUT, "%s%s (at character %zu)", owner, cause, before + 1);
    return hv_fail(error, HYBVP_BAD_INPUT, "%s%s (at character %zu of \"%s\")", owner, cause,
                   before + 1, source->text);
}

hybvp_status hv_scope_status(hv_scope *scope, hybvp_error *error)
{
    hv_fault *fault = &scope->fault;
    hv_graph_state state = scope->problem->graph.state;
    if (state == HV_GRAPH_NO_MEMORY)
        return hv_no_memory(error);
    if (state == HV_GRAPH_TOO_LARGE) {
        (void)snprintf(fault->cause, sizeof fault->cause, HV_TOO_LARGE_FORMAT, HV_MAX_NODES,
                       HV_MAX_REGISTERS);
        fault->offset = 0;
    } else if (!fault->found) {
        return HYBVP_OK;
    }
    return hv_refuse_formula(scope->problem, scope->segment, scope->entry, &scope->faulty,
                             fault->offset, fault->cause, error);
}
