/* Compiling `require` entries. */
#include "core/problem/scope.h"

enum {
    MAX_COMPARISONS = 8 /* chained, as in 0 <= y <= 1 */
};

typedef struct chain {
    size_t n_comparisons;
    hv_node terms[MAX_COMPARISONS + 1];
    hv_token_kind signs[MAX_COMPARISONS];
    bool along_domain;
} chain;

static bool is_comparison(hv_token_kind kind)
{
    return kind >= HV_TOKEN_LESS && kind <= HV_TOKEN_AT_LEAST;
}

static chain parse_chain(hv_scope *scope)
{
    hv_parser *parser = hv_scope_parser(scope, &scope->entry->source);
    hv_parser_start(parser, scope->entry->source.text);
    chain parsed = {.terms = {hv_parse_sum(parser)}};
    if (!is_comparison(parser->token.kind))
        hv_parser_expect(parser, HV_TOKEN_LESS, "one of <, <=, > and >=");
    while (is_comparison(parser->token.kind) && parsed.n_comparisons < MAX_COMPARISONS) {
        parsed.signs[parsed.n_comparisons++] = parser->token.kind;
        hv_parser_accept(parser, parser->token.kind);
        parsed.terms[parsed.n_comparisons] = hv_parse_sum(parser);
    }
    if (is_comparison(parser->token.kind))
        hv_parser_fail(parser, parser->token.text.start, "more comparisons than the limit of %d",
                       MAX_COMPARISONS);
    hv_parser_expect(parser, HV_TOKEN_END, "an operator or the end of the inequality");
    for (size_t i = 0; i <= parsed.n_comparisons; i++)
        if (parser->graph->nodes[parsed.terms[i]].uses & (HV_USES_VARIABLE | HV_USES_SLOTS))
            parsed.along_domain = true;
    return parsed;
}

static void keep_chain(hv_scope *scope, const chain *parsed)
{
    hybvp_problem *problem = scope->problem;
    hv_inequality inequality = {.entry = scope->entry,
                                .first_segment = scope->segment ? scope->segment->index : 0,
                                .first_probe = problem->compiled.probes.count,
                                .n_probes = scope->probes.count};
    if (parsed->along_domain)
        inequality.n_segments = scope->segment ? 1 : problem->segments.count;
    hv_input_run runs[] = {{HV_BANK_SLOT, problem->model.n_slots},
                           {HV_BANK_PARAMETER, problem->model.n_parameters},
                           {HV_BANK_PROBE, inequality.n_probes}};
    for (size_t i = 0; i < parsed->n_comparisons; i++) {
        hv_token_kind sign = parsed->signs[i];
        bool rising = sign == HV_TOKEN_LESS || sign == HV_TOKEN_AT_MOST;
        hv_node sides[] = {parsed->terms[rising ? i + 1 : i], parsed->terms[rising ? i : i + 1]};
        hv_node margin = hv_graph_binary(&problem->graph, HV_SUBTRACT, sides[0], sides[1]);
        inequality.strict = sign == HV_TOKEN_LESS || sign == HV_TOKEN_GREATER;
        inequality.sides =
            hv_keep_differentiated(scope, &(hv_differentiated){2, 1, 3, sides, &margin, runs});
        if (!hv_array_append(&problem->compiled.inequalities, &inequality, sizeof inequality))
            problem->graph.state = HV_GRAPH_NO_MEMORY;
    }
    hv_keep_probes(scope);
}

/* With `per_segment`, decline a formula whose meaning changes along the domain, and say so. */
static hybvp_status compile_requirement(hybvp_problem *problem, const hv_entry *entry,
                                        const hybvp_segment *segment, bool *per_segment,
                                        hybvp_error *error)
{
    hv_scope scope = {.problem = problem,
                      .segment = segment,
                      .entry = entry,
                      .role = "a requirement",
                      .allowed = HV_USES_FIELD | HV_USES_PROBES};
    hybvp_status status = hv_scope_open(&scope, error);
    if (status != HYBVP_OK)
        return status;
    chain parsed = parse_chain(&scope);
    if (per_segment && hv_scope_varies(&scope) && (parsed.along_domain || scope.fault.found)) {
        *per_segment = true;
        hv_array_release(&scope.probes);
        return HYBVP_OK;
    }
    keep_chain(&scope, &parsed);
    return hv_scope_status(&scope, error);
}

hybvp_status hv_compile_requirements(hybvp_problem *problem, hybvp_error *error)
{
    hybvp_status status = HYBVP_OK;
    size_t n_segments = problem->segments.count;
    for (size_t i = 0; i < problem->entries[HV_ENTRY_REQUIREMENT].count && status == HYBVP_OK;
         i++) {
        const hv_entry *entry = hv_top_entry(problem, HV_ENTRY_REQUIREMENT, i);
        bool per_segment = false;
        status = compile_requirement(problem, entry, NULL, &per_segment, error);
        for (size_t j = 0; per_segment && j < n_segments && status == HYBVP_OK; j++)
            status = compile_requirement(problem, entry, hv_segment_at(problem, j), NULL, error);
    }
    for (size_t i = 0; i < n_segments; i++) {
        const hybvp_segment *segment = hv_segment_at(problem, i);
        for (const hv_entry *own = segment->first; own && status == HYBVP_OK; own = own->next)
            if (own->kind == HV_ENTRY_REQUIREMENT)
                status = compile_requirement(problem, own, segment, NULL, error);
    }
    return status;
}
