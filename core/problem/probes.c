/* Point values and integrals inside a formula. */
#include "core/problem/scope.h"

/* A formula of other inputs than those around it. */
static hv_node parse_argument(hv_scope *scope, hv_parser *parser, const char *role,
                              unsigned allowed)
{
    const char *outer_role = scope->role;
    unsigned outer_allowed = scope->allowed;
    scope->role = role;
    scope->allowed = allowed;
    parser->allows_infinity = allowed == HV_USES_PARAMETERS;
    hv_node node = hv_parse_sum(parser);
    parser->allows_infinity = false;
    scope->role = outer_role;
    scope->allowed = outer_allowed;
    return node;
}

static void parse_point_value(hv_scope *scope, hv_parser *parser, hv_probe_draft *draft)
{
    draft->at = parse_argument(scope, parser, "a point", HV_USES_PARAMETERS);
    if (hv_parser_accept(parser, HV_TOKEN_PLUS))
        draft->source.side = HV_PLUS_SIDE;
    else if (hv_parser_accept(parser, HV_TOKEN_MINUS))
        draft->source.side = HV_MINUS_SIDE;
}

static void parse_integral(hv_scope *scope, hv_parser *parser, hv_probe_draft *draft)
{
    /* An integral may span segments, so it sees the names of none. */
    const hybvp_segment *segment = scope->segment;
    hv_scope_switch_segment(scope, NULL);
    draft->is_integral = true;
    draft->integrand = parse_argument(scope, parser, "an integrand", HV_USES_FIELD);
    hv_scope_switch_segment(scope, segment);
    draft->source.whole_domain = !hv_parser_accept(parser, HV_TOKEN_COMMA);
    if (draft->source.whole_domain)
        return;
    const char *comma = parser->token.text.start - 1;
    draft->at = parse_argument(scope, parser, "a limit", HV_USES_PARAMETERS);
    if (parser->token.kind == HV_TOKEN_CLOSE)
        hv_parser_fail(parser, comma, "an integral takes both limits or none: integral(f, a, b)");
    hv_parser_expect(parser, HV_TOKEN_COMMA, "',' and the upper limit");
    draft->to = parse_argument(scope, parser, "a limit", HV_USES_PARAMETERS);
}

static bool same_probe(const hv_probe_draft *a, const hv_probe_draft *b)
{
    return a->at == b->at && a->to == b->to && a->slot == b->slot &&
           a->is_integral == b->is_integral && a->integrand == b->integrand &&
           a->source.side == b->source.side && a->source.whole_domain == b->source.whole_domain;
}

static hv_node probe_node(hv_scope *scope, hv_parser *parser, const hv_probe_draft *draft)
{
    const hv_probe_draft *known = scope->probes.items;
    size_t index = 0;
    while (index < scope->probes.count && !same_probe(&known[index], draft))
        index++;
    if (index == HV_MAX_PROBES)
        hv_parser_fail(parser, draft->source.text + draft->source.offset,
                       "more point values and integrals in one formula than the limit of %d",
                       HV_MAX_PROBES);
    else if (index == scope->probes.count && !hv_array_append(&scope->probes, draft, sizeof *draft))
        parser->graph->state = HV_GRAPH_NO_MEMORY;
    return hv_graph_input(parser->graph, HV_BANK_PROBE, index);
}

bool hv_parse_probe(hv_parser *parser, const hv_token *name, hv_node *node)
{
    hv_scope *scope = parser->context;
    if (!(scope->allowed & HV_USES_PROBES))
        return false;
    const hv_entry *entry = hv_find_entry(scope->problem, NULL, HV_ENTRY_STATE, name->text);
    bool is_state = entry && entry->kind == HV_ENTRY_STATE;
    if (!is_state && !hv_same_name(name->text, "integral"))
        return false;
    const hv_state *state = is_state ? &scope->problem->model.states[entry->index] : NULL;
    hv_probe_draft draft = {.source = {.entry = scope->entry,
                                       .text = parser->text,
                                       .offset = (uint32_t)(name->text.start - parser->text)}};
    hv_parser_check_primes(parser, name, is_state, state ? state->order : 0);
    hv_parser_accept(parser, HV_TOKEN_OPEN);
    if (state) {
        draft.source.state = entry->index;
        draft.slot = state->first_slot + name->primes;
        parse_point_value(scope, parser, &draft);
    } else {
        parse_integral(scope, parser, &draft);
    }
    draft.source.length = (uint32_t)(parser->token.end - name->text.start);
    hv_parser_expect(parser, HV_TOKEN_CLOSE, "')'");
    *node = probe_node(scope, parser, &draft);
    return true;
}

static bool keep_probe(hv_scope *scope, const hv_probe_draft *draft)
{
    const hv_model *model = &scope->problem->model;
    hv_probe probe = {.slot = draft->slot};
    hv_probe_source source = draft->source;
    source.at = hv_keep_point(scope, draft->at);
    source.to = hv_keep_point(scope, draft->to);
    if (draft->is_integral) {
        hv_input_run runs[] = {{HV_BANK_SLOT, model->n_slots},
                               {HV_BANK_PARAMETER, model->n_parameters},
                               {HV_BANK_VARIABLE, 1}};
        hv_differentiated wanted = {1, 1, 3, &draft->integrand, &draft->integrand, runs};
        probe.integrand = hv_keep_differentiated(scope, &wanted);
    }
    hv_compiled *compiled = &scope->problem->compiled;
    return hv_array_append(&compiled->probes, &probe, sizeof probe) &&
           hv_array_append(&compiled->probe_sources, &source, sizeof source);
}

void hv_keep_probes(hv_scope *scope)
{
    const hv_probe_draft *drafts = scope->probes.items;
    for (size_t i = 0; i < scope->probes.count && !scope->fault.found; i++)
        if (!keep_probe(scope, &drafts[i]))
            scope->problem->graph.state = HV_GRAPH_NO_MEMORY;
    hv_array_release(&scope->probes);
}
