/* Exact derivatives: the chain rule applied forwards, node by node. */
#include "core/formula/graph.h"

#include <math.h>

static hv_node plus(hv_graph *graph, hv_node a, hv_node b)
{
    return hv_graph_binary(graph, HV_ADD, a, b);
}

static hv_node minus(hv_graph *graph, hv_node a, hv_node b)
{
    return hv_graph_binary(graph, HV_SUBTRACT, a, b);
}

static hv_node over(hv_graph *graph, hv_node a, hv_node b)
{
    return hv_graph_binary(graph, HV_DIVIDE, a, b);
}

/* A zero factor beats an infinite slope, so v * sqrt(v^2 + w^2) has finite partials at rest. */
static hv_node times(hv_graph *graph, hv_node a, hv_node b)
{
    bool guard = graph->nodes[a].steep || graph->nodes[b].steep;
    return hv_graph_binary(graph, guard ? HV_GUARDED_PRODUCT : HV_MULTIPLY, a, b);
}

static hv_node steep(hv_graph *graph, hv_node node)
{
    if (!hv_graph_is_number(graph, node))
        graph->nodes[node].steep = true;
    return node;
}

static hv_node negated(hv_graph *graph, hv_node a)
{
    return hv_graph_unary(graph, HV_NEGATE, a);
}

static hv_node reciprocal_root(hv_graph *graph, hv_node a)
{
    return steep(graph, over(graph, HV_ONE, hv_graph_unary(graph, HV_SQRT, a)));
}

/* (1 - u)(1 + u), which keeps its digits near |u| = 1. */
static hv_node one_minus_square(hv_graph *graph, hv_node u)
{
    hv_node below = minus(graph, HV_ONE, u);
    return times(graph, below, plus(graph, HV_ONE, u));
}

static hv_node one_plus_square(hv_graph *graph, hv_node u)
{
    return plus(graph, HV_ONE, times(graph, u, u));
}

static hv_node erf_slope(hv_graph *graph, hv_node u)
{
    hv_node bell = hv_graph_unary(graph, HV_EXP, negated(graph, times(graph, u, u)));
    return times(graph, hv_graph_number(graph, M_2_SQRTPI), bell);
}

/* f'(u), where the node `f` is f(u). */
static hv_node slope(hv_graph *graph, hv_operation operation, hv_node f, hv_node u)
{
    switch (operation) {
    case HV_NEGATE:
        return negated(graph, HV_ONE);
    case HV_SIN:
        return hv_graph_unary(graph, HV_COS, u);
    case HV_COS:
        return negated(graph, hv_graph_unary(graph, HV_SIN, u));
    case HV_TAN:
        return one_plus_square(graph, f);
    case HV_ASIN:
        return reciprocal_root(graph, one_minus_square(graph, u));
    case HV_ACOS:
        return negated(graph, reciprocal_root(graph, one_minus_square(graph, u)));
    case HV_ATAN:
        return over(graph, HV_ONE, one_plus_square(graph, u));
    case HV_SINH:
        return hv_graph_unary(graph, HV_COSH, u);
    case HV_COSH:
        return hv_graph_unary(graph, HV_SINH, u);
    case HV_TANH:
        return one_minus_square(graph, f);
    case HV_ASINH:
        return over(graph, HV_ONE, hv_graph_unary(graph, HV_SQRT, one_plus_square(graph, u)));
    case HV_ACOSH:
        return reciprocal_root(graph, negated(graph, one_minus_square(graph, u)));
    case HV_ATANH:
        return over(graph, HV_ONE, one_minus_square(graph, u));
    case HV_EXP:
        return f;
    case HV_EXPM1:
        return hv_graph_unary(graph, HV_EXP, u);
    case HV_LOG:
        return over(graph, HV_ONE, u);
    case HV_LOG1P:
        return over(graph, HV_ONE, plus(graph, HV_ONE, u));
    case HV_LOG10:
        return over(graph, hv_graph_number(graph, M_LOG10E), u);
    case HV_SQRT:
        return steep(graph, over(graph, hv_graph_number(graph, 0.5), f));
    case HV_ABS:
        return hv_graph_unary(graph, HV_SIGN, u);
    case HV_ERF:
        return erf_slope(graph, u);
    case HV_ERFC:
        return negated(graph, erf_slope(graph, u));
    default:
        return HV_ZERO;
    }
}

/* A node f(a, b), with the derivatives of its operands. */
typedef struct operands {
    hv_node f, a, b, da, db;
} operands;

/* by_a * da + by_b * db */
static hv_node chain(hv_graph *graph, const operands *of, hv_node by_a, hv_node by_b)
{
    hv_node first = times(graph, by_a, of->da);
    return plus(graph, first, times(graph, by_b, of->db));
}

static hv_node power_derivative(hv_graph *graph, const operands *of)
{
    hv_node by_base = HV_ZERO;
    hv_node by_exponent = HV_ZERO;
    if (of->da != HV_ZERO) {
        hv_node lower = hv_graph_binary(graph, HV_POWER, of->a, minus(graph, of->b, HV_ONE));
        bool bounded = graph->nodes[of->b].value >= 1;
        by_base = times(graph, of->b, bounded ? lower : steep(graph, lower));
    }
    if (of->db != HV_ZERO)
        by_exponent = times(graph, of->f, steep(graph, hv_graph_unary(graph, HV_LOG, of->a)));
    return chain(graph, of, by_base, by_exponent);
}

static hv_node atan2_derivative(hv_graph *graph, const operands *of)
{
    hv_node cross = chain(graph, of, of->b, negated(graph, of->a));
    hv_node square = times(graph, of->a, of->a);
    square = plus(graph, square, times(graph, of->b, of->b));
    return times(graph, cross, steep(graph, over(graph, HV_ONE, square)));
}

static hv_node extremum_derivative(hv_graph *graph, const operands *of, bool largest)
{
    hv_node a_wins = hv_graph_binary(graph, HV_EXCEEDS, of->a, of->b);
    hv_node b_wins = minus(graph, HV_ONE, a_wins);
    return chain(graph, of, largest ? a_wins : b_wins, largest ? b_wins : a_wins);
}

static hv_node derivative_of(hv_graph *graph, hv_operation operation, const operands *of)
{
    switch (operation) {
    case HV_ADD:
    case HV_SUBTRACT:
        return hv_graph_binary(graph, operation, of->da, of->db);
    case HV_MULTIPLY:
    case HV_GUARDED_PRODUCT:
        return chain(graph, of, of->b, of->a);
    case HV_DIVIDE:
        return over(graph, minus(graph, of->da, times(graph, of->f, of->db)), of->b);
    case HV_POWER:
        return power_derivative(graph, of);
    case HV_ATAN2:
        return atan2_derivative(graph, of);
    case HV_MIN:
    case HV_MAX:
        return extremum_derivative(graph, of, operation == HV_MAX);
    default:
        return times(graph, slope(graph, operation, of->f, of->a), of->da);
    }
}

/* Nodes made before the input do not depend on it; the others keep their derivative in `index`. */
static hv_node known_derivative(const hv_graph *graph, hv_node node, hv_node input)
{
    return node < input ? HV_ZERO : graph->nodes[node].index;
}

void hv_graph_differentiate(hv_graph *graph, size_t n_roots, const hv_node *roots, hv_node input,
                            hv_node *derivatives, size_t stride)
{
    hv_node last = hv_graph_mark_needed(graph, input, n_roots, roots);
    for (hv_node i = input; i <= last; i++) {
        const hv_graph_node *node = &graph->nodes[i];
        hv_node derivative = i == input ? HV_ONE : HV_ZERO;
        if (node->mark && node->operation != HV_LEAF) {
            operands of = {i, node->a, node->b, known_derivative(graph, node->a, input),
                           known_derivative(graph, node->b, input)};
            if (of.da != HV_ZERO || of.db != HV_ZERO)
                derivative = derivative_of(graph, (hv_operation)node->operation, &of);
        }
        graph->nodes[i].index = derivative;
    }
    for (size_t i = 0; i < n_roots; i++)
        derivatives[i * stride] = known_derivative(graph, roots[i], input);
}
