#include "core/formula/parser.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* The grammar is recursive; HV_MAX_FORMULA_DEPTH bounds it. */

void hv_parser_fail(hv_parser *parser, const char *at, const char *format, ...)
{
    hv_fault *fault = parser->fault;
    if (fault->found)
        return;
    fault->found = true;
    fault->text = parser->text;
    fault->offset = (size_t)(at - parser->text);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(fault->cause, sizeof fault->cause, format, arguments);
    va_end(arguments);
}

static hv_token peek(const hv_parser *parser)
{
    return hv_next_token((hv_span){parser->token.end, (size_t)(parser->end - parser->token.end)});
}

void hv_parser_start(hv_parser *parser, const char *text)
{
    size_t length = strnlen(text, HV_MAX_FORMULA_BYTES + 1);
    parser->text = text;
    parser->end = text + length;
    parser->token.end = text;
    parser->token = peek(parser);
    if (length > HV_MAX_FORMULA_BYTES)
        hv_parser_fail(parser, text, "the formula is longer than the limit of %d bytes",
                       HV_MAX_FORMULA_BYTES);
    else if (parser->token.kind == HV_TOKEN_END)
        hv_parser_fail(parser, text, "the formula is empty");
}

bool hv_parser_accept(hv_parser *parser, hv_token_kind kind)
{
    if (parser->fault->found || parser->token.kind != kind)
        return false;
    parser->token = peek(parser);
    return true;
}

static void refuse_character(hv_parser *parser)
{
    hv_span text = parser->token.text;
    size_t length = 0;
    uint32_t character = hv_character(text, &length);
    if (character == HV_BAD_CHARACTER)
        hv_parser_fail(parser, text.start, "the text is not valid UTF-8");
    else if (character < ' ' || (character >= 0x7F && character < 0xA0))
        hv_parser_fail(parser, text.start, "unexpected control character U+%04X", character);
    else if (character > 0x7F)
        hv_parser_fail(parser, text.start, "unexpected character '%.*s' (U+%04X)",
                       HV_SPAN_ARGUMENTS(text), character);
    else
        hv_parser_fail(parser, text.start, "unexpected character '%c'%s", (int)character,
                       strchr("[]{}", (int)character) ? ": only round brackets group" : "");
}

static bool at_decimal_comma(const hv_parser *parser)
{
    const char *at = parser->token.text.start;
    return parser->token.kind == HV_TOKEN_COMMA && at > parser->text &&
           hv_is_digit((unsigned char)at[-1]) && hv_is_digit((unsigned char)at[1]);
}

static void refuse_token(hv_parser *parser, const char *wanted)
{
    const hv_token *token = &parser->token;
    const char *at = token->text.start;
    if (token->kind == HV_TOKEN_UNKNOWN)
        refuse_character(parser);
    else if (token->kind == HV_TOKEN_END)
        hv_parser_fail(parser, at, "expected %s, but the formula ends", wanted);
    else if (token->kind == HV_TOKEN_PRIME)
        hv_parser_fail(parser, at, "a prime must directly follow the name of a state");
    else if (at_decimal_comma(parser))
        hv_parser_fail(parser, at,
                       "a comma between digits is ambiguous: write decimals with a point, as in "
                       "0.5, and thousands with no separator");
    else
        hv_parser_fail(parser, at, "expected %s, not '%.*s'", wanted,
                       HV_SPAN_ARGUMENTS(token->text));
}

void hv_parser_expect(hv_parser *parser, hv_token_kind kind, const char *wanted)
{
    if (hv_parser_accept(parser, kind))
        return;
    const hv_token *token = &parser->token;
    if (token->kind == HV_TOKEN_PLUS || token->kind == HV_TOKEN_MINUS)
        hv_parser_fail(parser, token->end, "expected a value after '%.*s'",
                       HV_SPAN_ARGUMENTS(token->text));
    refuse_token(parser, wanted);
}

bool hv_parser_check_primes(hv_parser *parser, const hv_token *name, bool is_state, size_t order)
{
    if (name->primes <= order)
        return true;
    if (is_state)
        hv_parser_fail(parser, name->text.start,
                       "derivative %zu of '%.*s' is used, but its order in `states` is %zu",
                       name->primes, HV_SPAN_ARGUMENTS(name->text), order);
    else
        hv_parser_fail(parser, name->text.start, "'%.*s' is not a state, so it takes no prime",
                       HV_SPAN_ARGUMENTS(name->text));
    return false;
}

/* Apply an operation, and refuse it if finite numbers give none. */
static hv_node combine(hv_parser *parser, const hv_token *symbol, hv_operation operation, hv_node a,
                       hv_node b)
{
    hv_graph *graph = parser->graph;
    hv_node node = hv_is_binary(operation) ? hv_graph_binary(graph, operation, a, b)
                                           : hv_graph_unary(graph, operation, a);
    double value = graph->nodes[node].value;
    bool from_infinity = isinf(graph->nodes[a].value) || isinf(graph->nodes[b].value);
    if (operation == HV_DIVIDE && b == HV_ZERO)
        hv_parser_fail(parser, symbol->text.start, "division by zero: the result is not finite");
    else if (isnan(value) || (isinf(value) && !from_infinity))
        hv_parser_fail(parser, symbol->text.start, "the result of '%.*s' is not finite",
                       HV_SPAN_ARGUMENTS(symbol->text));
    return node;
}

__attribute__((noinline)) static void refuse_name(hv_parser *parser, const hv_token *name,
                                                  bool called)
{
    static const char *const other_spellings[][2] = {
        {"ln", "log"},      {"sgn", "sign"},    {"fabs", "abs"},    {"pow", "^"},
        {"arcsin", "asin"}, {"arccos", "acos"}, {"arctan", "atan"}, {"lg", "log10"}};
    hv_suggestion suggestion = {.wanted = name->text};
    parser->vocabulary->offer(parser, &suggestion);
    hv_suggestion_offer(&suggestion, called ? "integral" : "pi");
    for (int i = 0; called && i < HV_N_OPERATIONS; i++)
        if (hv_function_of((hv_operation)i)->name)
            hv_suggestion_offer(&suggestion, hv_function_of((hv_operation)i)->name);
    for (size_t i = 0; called && i < sizeof other_spellings / sizeof *other_spellings; i++)
        if (hv_same_name(name->text, other_spellings[i][0]))
            suggestion.best = other_spellings[i][1];
    hv_parser_fail(parser, name->text.start, "unknown %s '%.*s'%s", called ? "function" : "name",
                   HV_SPAN_ARGUMENTS(name->text), hv_suggestion_hint(&suggestion));
}

static hv_node infinity(hv_parser *parser, const hv_token *token)
{
    if (!parser->allows_infinity)
        hv_parser_fail(parser, token->text.start,
                       "'%.*s' is not finite: it can only stand for an end of the domain",
                       HV_SPAN_ARGUMENTS(token->text));
    return hv_graph_number(parser->graph, (double)INFINITY);
}

static bool named_value(hv_parser *parser, const hv_token *name, hv_node *node)
{
    if (parser->vocabulary->value(parser, name, node))
        return true;
    hv_span text = name->text;
    if (hv_same_name(text, "pi") || hv_same_name(text, "\u03C0"))
        *node = hv_graph_number(parser->graph, M_PI);
    else if (hv_same_name(text, "e"))
        *node = hv_graph_number(parser->graph, M_E);
    else if (hv_same_name(text, "inf") || hv_same_name(text, "Inf") || hv_same_name(text, "INF") ||
             hv_same_name(text, "infinity") || hv_same_name(text, "Infinity"))
        *node = infinity(parser, name);
    else
        return false;
    hv_parser_check_primes(parser, name, false, 0);
    return true;
}

static hv_node parse_function(hv_parser *parser, const hv_token *name, hv_operation operation)
{
    hv_parser_accept(parser, HV_TOKEN_OPEN);
    hv_node a = hv_parse_sum(parser);
    hv_node b = a;
    if (hv_is_binary(operation)) {
        hv_parser_expect(parser, HV_TOKEN_COMMA, "',' and a second argument");
        b = hv_parse_sum(parser);
    }
    if (parser->token.kind == HV_TOKEN_COMMA && !at_decimal_comma(parser))
        hv_parser_fail(parser, parser->token.text.start, "'%.*s' takes %s",
                       HV_SPAN_ARGUMENTS(name->text),
                       hv_is_binary(operation) ? "two arguments" : "one argument");
    hv_parser_expect(parser, HV_TOKEN_CLOSE, "')'");
    return combine(parser, name, operation, a, b);
}

static hv_node parse_call(hv_parser *parser, const hv_token *name)
{
    hv_node node = HV_ZERO;
    if (parser->vocabulary->call && parser->vocabulary->call(parser, name, &node))
        return node;
    hv_operation operation = hv_find_function(name->text);
    if (operation != HV_LEAF && !name->primes)
        return parse_function(parser, name, operation);
    if (named_value(parser, name, &node))
        hv_parser_fail(parser, name->text.start,
                       "'%.*s' is not a function here: write '*' before '(' for a product, and "
                       "the bare name for its value",
                       HV_SPAN_ARGUMENTS(name->text));
    else if (hv_same_name(name->text, "integral"))
        hv_parser_fail(parser, name->text.start,
                       "an integral can only stand in a condition or a requirement, and not "
                       "inside another integral or a point");
    else if (hv_parser_check_primes(parser, name, false, 0))
        refuse_name(parser, name, true);
    return node;
}

static hv_node parse_name(hv_parser *parser, const hv_token *name)
{
    if (parser->token.kind == HV_TOKEN_OPEN)
        return parse_call(parser, name);
    hv_node node = HV_ZERO;
    if (named_value(parser, name, &node))
        return node;
    if (hv_find_function(name->text) != HV_LEAF)
        hv_parser_fail(parser, name->text.start,
                       "'%.*s' is a function: put its argument in brackets directly after it",
                       HV_SPAN_ARGUMENTS(name->text));
    else
        refuse_name(parser, name, false);
    return node;
}

static hv_node parse_primary(hv_parser *parser)
{
    hv_token token = parser->token;
    if (hv_parser_accept(parser, HV_TOKEN_NAME))
        return parse_name(parser, &token);
    if (hv_parser_accept(parser, HV_TOKEN_INFINITY))
        return infinity(parser, &token);
    if (hv_parser_accept(parser, HV_TOKEN_NUMBER)) {
        if (isinf(token.value))
            hv_parser_fail(parser, token.text.start,
                           "the number is too large: it is not finite as a double");
        else if (isnan(token.value))
            hv_parser_fail(parser, token.text.start,
                           "the number has more digits than the limit of %d", HV_MAX_DIGITS);
        return hv_graph_number(parser->graph, token.value);
    }
    if (!hv_parser_accept(parser, HV_TOKEN_OPEN)) {
        refuse_token(parser, "a value");
        return HV_ZERO;
    }
    hv_node node = hv_parse_sum(parser);
    hv_parser_expect(parser, HV_TOKEN_CLOSE, "')'");
    return node;
}

static hv_node parse_signed(hv_parser *parser);

static hv_node parse_power(hv_parser *parser)
{
    hv_node node = parse_primary(parser);
    hv_token symbol = parser->token;
    if (hv_parser_accept(parser, HV_TOKEN_POWER))
        return combine(parser, &symbol, HV_POWER, node, parse_signed(parser));
    if (hv_parser_accept(parser, HV_TOKEN_SUPERSCRIPT))
        node =
            combine(parser, &symbol, HV_POWER, node, hv_graph_number(parser->graph, symbol.value));
    const hv_token *next = &parser->token;
    if (next->kind == HV_TOKEN_NAME || next->kind == HV_TOKEN_NUMBER || next->kind == HV_TOKEN_OPEN)
        hv_parser_fail(parser, next->text.start,
                       "an operator is missing before '%.*s': write a product with '*', as in 2*x",
                       HV_SPAN_ARGUMENTS(next->text));
    return node;
}

static hv_node parse_signed(hv_parser *parser)
{
    if (parser->depth >= HV_MAX_FORMULA_DEPTH) {
        hv_parser_fail(parser, parser->token.text.start,
                       "the formula is nested more deeply than the limit of %d levels",
                       HV_MAX_FORMULA_DEPTH);
        return HV_ZERO;
    }
    parser->depth++;
    hv_node node = HV_ZERO;
    if (hv_parser_accept(parser, HV_TOKEN_MINUS))
        node = hv_graph_unary(parser->graph, HV_NEGATE, parse_signed(parser));
    else if (hv_parser_accept(parser, HV_TOKEN_PLUS))
        node = parse_signed(parser);
    else
        node = parse_power(parser);
    parser->depth--;
    return node;
}

static hv_node parse_product(hv_parser *parser)
{
    hv_node node = parse_signed(parser);
    for (;;) {
        hv_token symbol = parser->token;
        if (!hv_parser_accept(parser, HV_TOKEN_TIMES) && !hv_parser_accept(parser, HV_TOKEN_DIVIDE))
            return node;
        hv_operation operation = symbol.kind == HV_TOKEN_TIMES ? HV_MULTIPLY : HV_DIVIDE;
        node = combine(parser, &symbol, operation, node, parse_signed(parser));
    }
}

hv_node hv_parse_sum(hv_parser *parser)
{
    hv_node node = parse_product(parser);
    for (;;) {
        hv_token symbol = parser->token;
        bool is_sign = symbol.kind == HV_TOKEN_PLUS || symbol.kind == HV_TOKEN_MINUS;
        if (!is_sign || peek(parser).kind == HV_TOKEN_CLOSE ||
            !hv_parser_accept(parser, symbol.kind))
            return node;
        hv_operation operation = symbol.kind == HV_TOKEN_PLUS ? HV_ADD : HV_SUBTRACT;
        node = combine(parser, &symbol, operation, node, parse_product(parser));
    }
}

hv_node hv_parse_formula(hv_parser *parser, const char *text)
{
    hv_parser_start(parser, text);
    hv_node node = hv_parse_sum(parser);
    hv_parser_expect(parser, HV_TOKEN_END, "an operator or the end of the formula");
    return node;
}

hv_node hv_parse_equation(hv_parser *parser, const char *text)
{
    hv_parser_start(parser, text);
    hv_node left = hv_parse_sum(parser);
    hv_parser_expect(parser, HV_TOKEN_EQUALS, "'=' and a right side");
    hv_node right = hv_parse_sum(parser);
    hv_parser_expect(parser, HV_TOKEN_END, "an operator or the end of the equation");
    return hv_graph_binary(parser->graph, HV_SUBTRACT, left, right);
}
