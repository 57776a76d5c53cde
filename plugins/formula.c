/* The plugin behind `equations` and `define`: it compiles them, with their exact partials. */
#include "core/formula/features.h"
#include "core/formula/parser.h"
#include "core/formula/program.h"

#include <hybvp/plugin.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct compiled_equations {
    hv_program *residual, *partials;
    hv_watches watches;
} compiled_equations;

typedef struct formulas {
    const hybvp_plugin_setup *setup;
    hv_node *nodes; /* the definitions, then the equations */
    size_t n_parsed;
} formulas;

static size_t usable_definitions(const formulas *known)
{
    size_t n_definitions = known->setup->n_definitions;
    return known->n_parsed < n_definitions ? known->n_parsed : n_definitions;
}

/* Anything but a state. Of two definitions with one name, the later counts. */
static bool find_plain_value(hv_parser *parser, hv_span name, hv_node *node)
{
    const formulas *known = parser->context;
    const hybvp_plugin_setup *setup = known->setup;
    for (size_t i = usable_definitions(known); i-- > 0;) {
        if (hv_same_name(name, setup->definitions[i].name)) {
            *node = known->nodes[i];
            return true;
        }
    }
    for (size_t i = 0; i < setup->n_constants + setup->n_parameters; i++) {
        bool constant = i < setup->n_constants;
        size_t index = constant ? i : i - setup->n_constants;
        if (hv_same_name(name, constant ? setup->constants[i].name : setup->parameters[index])) {
            *node = hv_graph_input(parser->graph, constant ? HV_BANK_CONSTANT : HV_BANK_PARAMETER,
                                   index);
            return true;
        }
    }
    if (!hv_same_name(name, setup->variable))
        return false;
    *node = hv_graph_input(parser->graph, HV_BANK_VARIABLE, 0);
    return true;
}

static bool find_value(hv_parser *parser, const hv_token *name, hv_node *node)
{
    const hybvp_plugin_setup *setup = ((const formulas *)parser->context)->setup;
    size_t slot = 0;
    for (size_t i = 0; i < setup->n_states; i++) {
        if (hv_same_name(name->text, setup->states[i].name)) {
            if (hv_parser_check_primes(parser, name, true, setup->states[i].order))
                *node = hv_graph_input(parser->graph, HV_BANK_SLOT, slot + name->primes);
            return true;
        }
        slot += setup->states[i].order + 1;
    }
    if (!find_plain_value(parser, name->text, node))
        return false;
    hv_parser_check_primes(parser, name, false, 0);
    return true;
}

static void offer_names(hv_parser *parser, hv_suggestion *suggestion)
{
    const formulas *known = parser->context;
    const hybvp_plugin_setup *setup = known->setup;
    for (size_t i = 0; i < setup->n_states; i++)
        hv_suggestion_offer(suggestion, setup->states[i].name);
    for (size_t i = 0; i < setup->n_parameters; i++)
        hv_suggestion_offer(suggestion, setup->parameters[i]);
    for (size_t i = 0; i < setup->n_constants; i++)
        hv_suggestion_offer(suggestion, setup->constants[i].name);
    for (size_t i = 0; i < usable_definitions(known); i++)
        hv_suggestion_offer(suggestion, setup->definitions[i].name);
}

static bool parse_all(formulas *known, hv_graph *graph)
{
    static const hv_vocabulary vocabulary = {.value = find_value, .offer = offer_names};
    const hybvp_plugin_setup *setup = known->setup;
    hv_fault fault = {0};
    hv_parser parser = {
        .graph = graph, .vocabulary = &vocabulary, .context = known, .fault = &fault};
    for (size_t i = 0; i < setup->n_definitions + setup->n_equations; i++) {
        known->n_parsed = i;
        known->nodes[i] =
            i < setup->n_definitions
                ? hv_parse_formula(&parser, setup->definitions[i].formula)
                : hv_parse_equation(&parser, setup->equations[i - setup->n_definitions]);
        if (fault.found && graph->state == HV_GRAPH_SOUND) {
            (void)snprintf(setup->message, setup->message_size, "%s", fault.cause);
            *setup->fault_index = i;
            *setup->fault_offset = fault.offset;
            return false;
        }
    }
    return true;
}

static bool compile_all(const formulas *known, hv_graph *graph, compiled_equations *compiled)
{
    const hybvp_plugin_setup *setup = known->setup;
    hv_input_run variables[] = {{HV_BANK_SLOT, 0}, {HV_BANK_PARAMETER, setup->n_parameters}};
    for (size_t i = 0; i < setup->n_states; i++)
        variables[0].count += setup->states[i].order + 1;
    const hv_node *equations = known->nodes + setup->n_definitions;
    compiled->residual = hv_copy_program(hv_compile(graph, setup->n_equations, equations));
    compiled->partials =
        hv_copy_program(hv_compile_jacobian(graph, setup->n_equations, equations, 2, variables));
    bool done = compiled->residual && compiled->partials &&
                hv_compile_watches(graph, setup->n_equations, equations, &compiled->watches);
    if (graph->state == HV_GRAPH_TOO_LARGE || compiled->watches.too_large) {
        if (compiled->watches.too_large)
            (void)snprintf(setup->message, setup->message_size,
                           "too many subexpressions may have a kink or a narrow feature: the "
                           "limit is %d, and %d MiB compiled; divide the segment",
                           HV_MAX_WATCHES, HV_MAX_WATCH_MIB);
        else
            (void)snprintf(setup->message, setup->message_size, HV_TOO_LARGE_FORMAT, HV_MAX_NODES,
                           HV_MAX_REGISTERS);
        *setup->fault_index = setup->n_definitions;
        *setup->fault_offset = 0;
    }
    return done;
}

static void destroy(void *instance)
{
    compiled_equations *compiled = instance;
    if (compiled) {
        free(compiled->residual);
        free(compiled->partials);
        hv_release_watches(&compiled->watches);
    }
    free(compiled);
}

static int32_t create(const hybvp_plugin_setup *setup, void **instance)
{
    if (setup->n_equations != setup->n_states) {
        (void)snprintf(setup->message, setup->message_size,
                       "it needs `equations`, one for each of the %zu states", setup->n_states);
        return HYBVP_FATAL;
    }
    /* Every other fault writes its own cause. */
    (void)snprintf(setup->message, setup->message_size, "out of memory");
    hv_graph graph = {0};
    formulas known = {.setup = setup};
    known.nodes = calloc(setup->n_definitions + setup->n_equations + 1, sizeof *known.nodes);
    compiled_equations *compiled = calloc(1, sizeof *compiled);
    bool done = known.nodes && compiled && hv_graph_reset(&graph) && parse_all(&known, &graph) &&
                compile_all(&known, &graph, compiled);
    hv_graph_release(&graph);
    free(known.nodes);
    if (!done) {
        destroy(compiled);
        return HYBVP_FATAL;
    }
    *instance = compiled;
    return HYBVP_DONE;
}

static int32_t run(const hv_program *program, const hybvp_batch *batch, double *outputs)
{
    hv_inputs inputs = {.count = batch->n_points,
                        .x = batch->x,
                        .slots = batch->y,
                        .parameters = batch->parameters,
                        .constants = batch->constants};
    hv_run(program, &inputs, outputs);
    return HYBVP_DONE;
}

static int32_t residual(const hybvp_batch *batch, double *outputs)
{
    return run(((const compiled_equations *)batch->instance)->residual, batch, outputs);
}

static int32_t partials(const hybvp_batch *batch, double *outputs)
{
    return run(((const compiled_equations *)batch->instance)->partials, batch, outputs);
}

static size_t locate(const hybvp_batch *batch, double from, double to, size_t room, double *x)
{
    const hv_watches *watches = &((const compiled_equations *)batch->instance)->watches;
    if (!watches->count)
        return 0;
    hv_inputs inputs = {.parameters = batch->parameters, .constants = batch->constants};
    return hv_locate_features(watches, &inputs, (hv_range){from, to}, room, x);
}

static const void *extension(const char *name)
{
    static const hybvp_features features = {locate};
    return strcmp(name, HYBVP_EXTENSION_FEATURES) == 0 ? &features : NULL;
}

const hybvp_plugin hybvp_plugin_descriptor = {
    HYBVP_PLUGIN_HEADER,
    .name = "formula",
    .equations = "a segment's `equations`, whatever they are",
    .residual = residual,
    .partials = partials,
    .create = create,
    .destroy = destroy,
    .flags = HYBVP_SHARED_INSTANCE,
    .extension = extension,
};
