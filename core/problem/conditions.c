/* Compiling conditions and releases. */
#include "core/problem/scope.h"

static hv_scope scope_of(hybvp_problem *problem, const hv_entry *entry)
{
    return (hv_scope){.problem = problem,
                      .entry = entry,
                      .role = "a condition",
                      .allowed = HV_USES_PARAMETERS | HV_USES_PROBES};
}

/* `roots` takes the residual, or the terms of a callback. */
static void parse_condition(hv_scope *scope, hv_node *roots)
{
    const hv_entry *entry = scope->entry;
    const hv_callback *callback = entry->callback;
    if (callback) {
        for (size_t i = 0; i < callback->n_terms; i++)
            roots[i] = hv_scope_formula(scope, &(hv_formula_source){.text = callback->terms[i]});
        return;
    }
    hv_parser *parser = hv_scope_parser(scope, &entry->source);
    roots[0] = hv_parse_equation(parser, entry->source.text);
    if (!scope->probes.count && !(parser->graph->nodes[roots[0]].uses & HV_USES_PARAMETERS))
        hv_parser_fail(parser, entry->source.text,
                       "it holds no point value, integral or parameter, so it fixes nothing");
}

static hybvp_status compile_condition(hybvp_problem *problem, const hv_entry *entry,
                                      hybvp_error *error)
{
    hv_compiled *compiled = &problem->compiled;
    hv_scope scope = scope_of(problem, entry);
    hybvp_status status = hv_scope_open(&scope, error);
    if (status != HYBVP_OK)
        return status;
    hv_node roots[HV_MAX_PROBES];
    size_t n_roots = entry->callback ? entry->callback->n_terms : 1;
    roots[0] = HV_ZERO;
    parse_condition(&scope, roots);

    hv_condition *condition = &compiled->conditions[entry->index];
    *condition = (hv_condition){
        .first_probe = compiled->probes.count,
        .n_probes = scope.probes.count,
        .linear = !entry->callback && hv_graph_is_affine(&problem->graph, roots[0], HV_USES_PROBES),
        .text = entry->source.text,
        .place = entry->source.place};
    hv_input_run runs[] = {{HV_BANK_PROBE, condition->n_probes},
                           {HV_BANK_PARAMETER, problem->model.n_parameters}};
    hv_compiled_condition *code = &compiled->condition_programs[entry->index];
    code->program = hv_keep_differentiated(
        &scope, &(hv_differentiated){n_roots, n_roots, 2, roots, roots, runs});
    hv_keep_probes(&scope);
    code->callback = entry->callback;
    if (code->callback) {
        size_t per_term = 2 + runs[0].count + runs[1].count;
        code->scratch = hv_arena_take(&compiled->arena, n_roots * per_term, sizeof(double));
        if (!code->scratch)
            return hv_no_memory(error);
    }
    return hv_scope_status(&scope, error);
}

static hybvp_status compile_release(hybvp_problem *problem, const hv_entry *entry,
                                    hybvp_error *error)
{
    hv_scope scope = scope_of(problem, entry);
    hybvp_status status = hv_scope_open(&scope, error);
    if (status != HYBVP_OK)
        return status;
    hv_node node = hv_scope_formula(&scope, &entry->source);
    const hv_probe_draft *draft = scope.probes.items;
    if (scope.probes.count != 1 || draft->is_integral ||
        node != hv_graph_input(&problem->graph, HV_BANK_PROBE, 0))
        hv_parser_fail(&scope.parser, entry->source.text,
                       "expected one quantity at a junction, such as y'(a)");
    hv_keep_probes(&scope);
    return hv_scope_status(&scope, error);
}

hybvp_status hv_compile_conditions(hybvp_problem *problem, hybvp_error *error)
{
    hv_compiled *compiled = &problem->compiled;
    size_t count = problem->entries[HV_ENTRY_CONDITION].count;
    compiled->conditions = hv_arena_take(&compiled->arena, count, sizeof *compiled->conditions);
    compiled->condition_programs =
        hv_arena_take(&compiled->arena, count, sizeof *compiled->condition_programs);
    if (!compiled->conditions || !compiled->condition_programs)
        return hv_no_memory(error);
    hybvp_status status = HYBVP_OK;
    for (size_t i = 0; i < count && status == HYBVP_OK; i++)
        status = compile_condition(problem, hv_top_entry(problem, HV_ENTRY_CONDITION, i), error);
    problem->model.n_conditions = count;
    problem->model.conditions = compiled->conditions;
    problem->model.n_probes = compiled->probes.count;
    for (size_t i = 0; i < problem->entries[HV_ENTRY_RELEASE].count && status == HYBVP_OK; i++)
        status = compile_release(problem, hv_top_entry(problem, HV_ENTRY_RELEASE, i), error);
    return status;
}
