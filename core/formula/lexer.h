/* Splitting a formula into tokens. */
#ifndef HV_LEXER_H
#define HV_LEXER_H

#include "core/formula/names.h"

enum {
    HV_MAX_DIGITS = 800 /* of one number */
};

typedef enum hv_token_kind {
    HV_TOKEN_END,
    HV_TOKEN_NUMBER,
    HV_TOKEN_NAME,
    HV_TOKEN_INFINITY,    /* the sign, or YAML's .inf */
    HV_TOKEN_SUPERSCRIPT, /* a whole exponent in raised digits */
    HV_TOKEN_PLUS,
    HV_TOKEN_MINUS,
    HV_TOKEN_TIMES,
    HV_TOKEN_DIVIDE,
    HV_TOKEN_POWER,
    HV_TOKEN_OPEN,
    HV_TOKEN_CLOSE,
    HV_TOKEN_COMMA,
    HV_TOKEN_EQUALS,
    HV_TOKEN_LESS,
    HV_TOKEN_AT_MOST,
    HV_TOKEN_GREATER,
    HV_TOKEN_AT_LEAST,
    HV_TOKEN_PRIME, /* that follows no name */
    HV_TOKEN_UNKNOWN
} hv_token_kind;

typedef struct hv_token {
    hv_token_kind kind;
    hv_span text;    /* of a name: without its primes */
    const char *end; /* where the next token is looked for */
    size_t primes;
    double value; /* not finite if the number is too large or too long */
} hv_token;

/* The first token of `text`. */
hv_token hv_next_token(hv_span text);

/* Whether `text` is exactly one name, perhaps with primes and surrounding spaces. */
bool hv_read_name(const char *text, hv_token *name);

#endif
