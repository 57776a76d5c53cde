/* Picking out the subexpressions that can make a narrow feature. */
#include "core/formula/features.h"

#include <math.h>
#include <stdlib.h>

enum {
    FACTOR_DEPTH = 6 /* levels of a product that are taken apart */
};

/* HV_ZERO stands for no exponent. */
typedef struct choice {
    hv_watch_kind kind;
    hv_node u, exponent, curve;
} choice;

typedef struct chooser {
    hv_graph *graph;
    choice *choices;
    size_t count, capacity;
} chooser;

static bool is_chosen(const chooser *state, choice chosen)
{
    for (size_t i = 0; i < state->count; i++) {
        const choice *old = &state->choices[i];
        if (old->curve == chosen.curve && old->u == chosen.u && old->kind == chosen.kind &&
            old->exponent == chosen.exponent)
            return true;
    }
    return false;
}

static void add(chooser *state, choice chosen)
{
    if (state->graph->state != HV_GRAPH_SOUND || is_chosen(state, chosen))
        return;
    if (state->count == state->capacity) {
        size_t capacity = 2 * state->capacity + 8;
        choice *choices = realloc(state->choices, capacity * sizeof *choices);
        if (!choices) {
            state->graph->state = HV_GRAPH_NO_MEMORY;
            return;
        }
        state->choices = choices;
        state->capacity = capacity;
    }
    state->choices[state->count++] = chosen;
}

static bool varies(const hv_graph *graph, hv_node node)
{
    return graph->nodes[node].uses & HV_USES_VARIABLE;
}

static bool is_known_curve(const hv_graph *graph, hv_node node)
{
    return varies(graph, node) && graph->nodes[node].uses < HV_USES_SLOTS;
}

/* Zeros that lie too close for samples to part them are still found factor by factor. */
static void add_factors(chooser *state, choice whole, hv_node part, int depth)
{
    hv_graph_node node = state->graph->nodes[part];
    if (!varies(state->graph, part))
        return;
    if (depth && (node.operation == HV_MULTIPLY || node.operation == HV_DIVIDE ||
                  node.operation == HV_NEGATE)) {
        add_factors(state, whole, node.a, depth - 1);
        if (node.operation == HV_MULTIPLY && node.b != node.a)
            add_factors(state, whole, node.b, depth - 1);
    } else if (is_known_curve(state->graph, part)) {
        /* A factor of a divisor or of a kink's argument is one itself. */
        if (whole.kind == HV_WATCH_KINK || whole.kind == HV_WATCH_DIVISOR)
            whole.u = part;
        whole.curve = part;
        add(state, whole);
    }
}

/* Of an argument that holds states, the parts that do not are watched. */
static void watch_argument(chooser *state, hv_node u, int depth)
{
    hv_graph_node node = state->graph->nodes[u];
    if (is_known_curve(state->graph, u)) {
        choice whole = {HV_WATCH_ARGUMENT, u, HV_ZERO, u};
        if (!is_chosen(state, whole) && !hv_graph_is_affine(state->graph, u, HV_USES_VARIABLE))
            add_factors(state, whole, u, FACTOR_DEPTH);
        add(state, whole);
    } else if (depth && varies(state->graph, u) &&
               (node.operation <= HV_DIVIDE || node.operation == HV_NEGATE)) {
        watch_argument(state, node.a, depth - 1);
        watch_argument(state, node.b, depth - 1);
    }
}

static void watch_kink(chooser *state, hv_node u)
{
    add_factors(state, (choice){.kind = HV_WATCH_KINK}, u, FACTOR_DEPTH);
}

static void watch_divisor(chooser *state, hv_node u, hv_node exponent)
{
    add_factors(state, (choice){.kind = HV_WATCH_DIVISOR, .exponent = exponent}, u, FACTOR_DEPTH);
}

static void watch_power(chooser *state, hv_node base, hv_node exponent)
{
    hv_graph *graph = state->graph;
    bool is_number = hv_graph_is_number(graph, exponent);
    bool is_uniform = graph->nodes[exponent].uses < HV_USES_VARIABLE;
    double n = graph->nodes[exponent].value;
    if (!is_number || n < 0 || n != floor(n))
        watch_divisor(state, base, is_uniform && !is_number ? exponent : HV_ZERO);
    if (is_number && fabs(n) <= HV_NARROW)
        return;
    hv_node logarithm = hv_graph_unary(graph, HV_LOG, hv_graph_unary(graph, HV_ABS, base));
    hv_node u = hv_graph_binary(graph, HV_MULTIPLY, exponent, logarithm);
    if (!is_uniform)
        watch_argument(state, u, FACTOR_DEPTH);
    else if (is_known_curve(graph, u))
        add(state, (choice){HV_WATCH_HIGH_POWER, u, exponent, u});
}

/* The angle jumps where a = 0 and b < 0, and turns fast near the origin. */
static void watch_angle(chooser *state, hv_node a, hv_node b)
{
    hv_graph *graph = state->graph;
    if (!(graph->nodes[b].value > 0))
        watch_kink(state, a);
    hv_node a_squared = hv_graph_binary(graph, HV_MULTIPLY, a, a);
    hv_node b_squared = hv_graph_binary(graph, HV_MULTIPLY, b, b);
    watch_divisor(state, hv_graph_binary(graph, HV_ADD, a_squared, b_squared), HV_ZERO);
}

static void watch_operation(chooser *state, hv_operation operation, hv_node a, hv_node b)
{
    hv_graph *graph = state->graph;
    switch (operation) {
    case HV_ABS:
    case HV_SIGN:
        watch_kink(state, a);
        break;
    case HV_MIN:
    case HV_MAX:
        watch_kink(state, hv_graph_binary(graph, HV_SUBTRACT, a, b));
        break;
    case HV_DIVIDE:
    case HV_SQRT:
    case HV_LOG:
    case HV_LOG10:
        watch_divisor(state, b, HV_ZERO);
        break;
    case HV_ASIN:
    case HV_ACOS:
    case HV_ACOSH:
    case HV_ATANH:
        watch_divisor(state, hv_graph_binary(graph, HV_SUBTRACT, HV_ONE, a), HV_ZERO);
        __attribute__((fallthrough));
    case HV_LOG1P:
        watch_divisor(state, hv_graph_binary(graph, HV_ADD, HV_ONE, a), HV_ZERO);
        break;
    case HV_TAN:
        watch_divisor(state, hv_graph_unary(graph, HV_COS, a), HV_ZERO);
        break;
    case HV_POWER:
        watch_power(state, a, b);
        break;
    case HV_ATAN2:
        watch_angle(state, a, b);
        break;
    case HV_ATAN:
    case HV_SINH:
    case HV_COSH:
    case HV_TANH:
    case HV_ASINH:
    case HV_EXP:
    case HV_EXPM1:
    case HV_ERF:
    case HV_ERFC:
        watch_argument(state, a, FACTOR_DEPTH);
        break;
    default:
        break;
    }
}

static void choose(chooser *state, size_t n_roots, const hv_node *roots)
{
    hv_graph *graph = state->graph;
    hv_node last = hv_graph_mark_needed(graph, HV_ZERO, n_roots, roots);
    /* `mark` does not survive the test for being affine. */
    for (hv_node i = 0; i <= last; i++)
        graph->nodes[i].index = graph->nodes[i].mark;
    for (hv_node i = 0; i <= last && state->count <= HV_MAX_WATCHES; i++) {
        hv_graph_node node = graph->nodes[i];
        if (node.index && varies(graph, i))
            watch_operation(state, (hv_operation)node.operation, node.a, node.b);
    }
}

static bool compile_watch(hv_graph *graph, const choice *chosen, hv_watch *watch)
{
    watch->kind = chosen->kind;
    watch->is_factor = chosen->curve != chosen->u;
    watch->is_affine = hv_graph_is_affine(graph, chosen->curve, HV_USES_VARIABLE);
    hv_node gauge[] = {chosen->u, chosen->exponent};
    watch->gauge = hv_copy_program(hv_compile(graph, chosen->exponent == HV_ZERO ? 1 : 2, gauge));
    hv_node curve[] = {chosen->curve, HV_ZERO};
    hv_graph_differentiate(graph, 1, curve, hv_graph_input(graph, HV_BANK_VARIABLE, 0), curve + 1,
                           1);
    watch->curve = hv_copy_program(hv_compile(graph, 2, curve));
    return watch->gauge && watch->curve;
}

bool hv_compile_watches(hv_graph *graph, size_t n_roots, const hv_node *roots, hv_watches *watches)
{
    chooser state = {.graph = graph};
    choose(&state, n_roots, roots);
    watches->too_large = state.count > HV_MAX_WATCHES;
    if (state.count)
        watches->list = calloc(state.count, sizeof *watches->list);
    bool done = graph->state == HV_GRAPH_SOUND && (watches->list || !state.count);
    for (size_t size = 0; done && !watches->too_large && watches->count < state.count;) {
        hv_watch *watch = &watches->list[watches->count];
        done = compile_watch(graph, &state.choices[watches->count++], watch);
        if (done)
            size += watch->gauge->size + watch->curve->size;
        watches->too_large = size > (size_t)HV_MAX_WATCH_MIB << 20U;
    }
    free(state.choices);
    return done && !watches->too_large;
}

void hv_release_watches(hv_watches *watches)
{
    for (size_t i = 0; i < watches->count; i++) {
        free(watches->list[i].gauge);
        free(watches->list[i].curve);
    }
    free(watches->list);
}
