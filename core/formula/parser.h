/* Parsing a formula into a graph. What its names mean is up to the caller.
 *
 *     sum     = product {("+" | "-") product}
 *     product = signed {("*" | "/") signed}
 *     signed  = {"+" | "-"} power
 *     power   = primary [("^" | "**") signed | superscript]
 *     primary = number | name {prime} ["(" arguments ")"] | "(" sum ")"
 */
#ifndef HV_PARSER_H
#define HV_PARSER_H

#include "core/formula/graph.h"
#include "core/formula/lexer.h"

enum {
    HV_MAX_FORMULA_DEPTH = 500,
    HV_MAX_FORMULA_BYTES = 1 << 20
};

/* The first mistake found. Once there is one, parsing winds down and its nodes mean nothing. */
typedef struct hv_fault {
    bool found;
    const char *text; /* the formula that holds it */
    size_t offset;    /* in bytes */
    char cause[640];
} hv_fault;

typedef struct hv_parser hv_parser;

/* The caller's names. They win over the built-in ones. */
typedef struct hv_vocabulary {
    /* Whether the name is the caller's. If so, set the node or report a fault. */
    bool (*value)(hv_parser *parser, const hv_token *name, hv_node *node);
    /* The same for a name before "(", which is the current token. May be NULL. */
    bool (*call)(hv_parser *parser, const hv_token *name, hv_node *node);
    /* Offer every name, for a misspelt one. */
    void (*offer)(hv_parser *parser, hv_suggestion *suggestion);
} hv_vocabulary;

/* Set the fields up to `depth`, then call hv_parser_start. */
struct hv_parser {
    hv_graph *graph;
    const hv_vocabulary *vocabulary;
    void *context;
    hv_fault *fault;
    bool allows_infinity;
    size_t depth;

    const char *text, *end;
    hv_token token;
};

void hv_parser_start(hv_parser *parser, const char *text);

/* Stops before a sign that is followed by ")", which marks a side, as in y(a+). */
hv_node hv_parse_sum(hv_parser *parser);
/* A whole text: a sum, or an equation as left minus right. */
hv_node hv_parse_formula(hv_parser *parser, const char *text);
hv_node hv_parse_equation(hv_parser *parser, const char *text);

/* Step over the current token if it is of this kind. */
bool hv_parser_accept(hv_parser *parser, hv_token_kind kind);
/* The same, but anything else is a fault. `wanted` describes the token. */
void hv_parser_expect(hv_parser *parser, hv_token_kind kind, const char *wanted);

/* `at` points into the parser's text. */
void hv_parser_fail(hv_parser *parser, const char *at, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* For a vocabulary: report primes beyond `order`, which is 0 for anything but a state. */
bool hv_parser_check_primes(hv_parser *parser, const hv_token *name, bool is_state, size_t order);

#endif
