#include "core/formula/lexer.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_EXPONENT = 100000, /* past any double, whatever the digits */
    RAISED_PLUS = 0x207A,
    RAISED_MINUS = 0x207B
};

/* A position in the text, with the character there; 0 at the end. */
typedef struct cursor {
    hv_span rest;
    uint32_t character;
    size_t length;
} cursor;

static void advance(cursor *at)
{
    at->rest.start += at->length;
    at->rest.length -= at->length;
    at->length = 0;
    at->character = at->rest.length ? hv_character(at->rest, &at->length) : 0;
}

static uint32_t following(cursor at)
{
    advance(&at);
    return at.character;
}

static bool take(cursor *at, uint32_t character)
{
    bool found = at->character == character;
    if (found)
        advance(at);
    return found;
}

/* An exponent such as e-3 or D+2. Without digits the letter is not one, and stays. */
static long read_exponent(cursor *at)
{
    uint32_t letter = at->character | 0x20U;
    if (letter != 'e' && letter != 'd')
        return 0;
    cursor ahead = *at;
    advance(&ahead);
    bool negative = !take(&ahead, '+') && take(&ahead, '-');
    if (!hv_is_digit(ahead.character))
        return 0;
    long exponent = 0;
    for (; hv_is_digit(ahead.character); advance(&ahead))
        if (exponent < MAX_EXPONENT)
            exponent = 10 * exponent + (long)(ahead.character - '0');
    *at = ahead;
    return negative ? -exponent : exponent;
}

/* strtod is given digits and an exponent but no decimal point, so the locale does not matter. */
static double read_number(cursor *at)
{
    char digits[HV_MAX_DIGITS + 24];
    size_t count = 0;
    long decimals = 0;
    bool past_point = false;
    for (; hv_is_digit(at->character) || (at->character == '.' && !past_point); advance(at)) {
        if (at->character == '.') {
            past_point = true;
        } else if (count <= HV_MAX_DIGITS) {
            digits[count++] = (char)at->character;
            decimals += past_point;
        }
    }
    long exponent = read_exponent(at) - decimals;
    (void)snprintf(digits + count, sizeof digits - count, "e%ld", exponent);
    return count <= HV_MAX_DIGITS ? strtod(digits, NULL) : (double)NAN;
}

static size_t prime_count(uint32_t character)
{
    switch (character) {
    case '\'':
        return 1;
    case '"':
        return 2;
    case 0x2034:
        return 3;
    case 0x2057:
        return 4;
    default:
        return 0;
    }
}

static int raised_digit(uint32_t character)
{
    static const uint32_t digits[] = {0x2070, 0x00B9, 0x00B2, 0x00B3, 0x2074,
                                      0x2075, 0x2076, 0x2077, 0x2078, 0x2079};
    for (int i = 0; character > 0x7F && i < 10; i++)
        if (digits[i] == character)
            return i;
    return -1;
}

static double read_superscript(cursor *at)
{
    double sign = take(at, RAISED_MINUS) ? -1 : 1;
    double value = 0;
    for (; raised_digit(at->character) >= 0; advance(at))
        value = 10 * value + raised_digit(at->character);
    return sign * value;
}

static bool take_yaml_infinity(cursor *at)
{
    cursor ahead = *at;
    if (!take(&ahead, '.'))
        return false;
    for (const char *letter = "inf"; *letter; letter++, advance(&ahead))
        if ((ahead.character | 0x20U) != (uint32_t)*letter)
            return false;
    *at = ahead;
    return true;
}

static hv_token_kind read_symbol(cursor *at)
{
    uint32_t character = at->character;
    advance(at);
    switch (character) {
    case '+':
    case RAISED_PLUS:
        return HV_TOKEN_PLUS;
    case '-':
    case RAISED_MINUS:
        return HV_TOKEN_MINUS;
    case '*':
        return take(at, '*') ? HV_TOKEN_POWER : HV_TOKEN_TIMES;
    case '/':
        return HV_TOKEN_DIVIDE;
    case '^':
        return HV_TOKEN_POWER;
    case '(':
        return HV_TOKEN_OPEN;
    case ')':
        return HV_TOKEN_CLOSE;
    case ',':
        return HV_TOKEN_COMMA;
    case '=':
        take(at, '=');
        return HV_TOKEN_EQUALS;
    case '<':
        return take(at, '=') ? HV_TOKEN_AT_MOST : HV_TOKEN_LESS;
    case '>':
        return take(at, '=') ? HV_TOKEN_AT_LEAST : HV_TOKEN_GREATER;
    case 0x2264:
    case 0x2A7D:
        return HV_TOKEN_AT_MOST;
    case 0x2265:
    case 0x2A7E:
        return HV_TOKEN_AT_LEAST;
    case 0x221E:
        return HV_TOKEN_INFINITY;
    default:
        return prime_count(character) ? HV_TOKEN_PRIME : HV_TOKEN_UNKNOWN;
    }
}

static hv_token_kind read_token(cursor *at, double *value)
{
    uint32_t first = at->character;
    if (!at->rest.length)
        return HV_TOKEN_END;
    if (hv_starts_name(first)) {
        while (hv_continues_name(at->character))
            advance(at);
        return HV_TOKEN_NAME;
    }
    if (hv_is_digit(first) || (first == '.' && hv_is_digit(following(*at)))) {
        *value = read_number(at);
        return HV_TOKEN_NUMBER;
    }
    if (raised_digit(first == RAISED_MINUS ? following(*at) : first) >= 0) {
        *value = read_superscript(at);
        return HV_TOKEN_SUPERSCRIPT;
    }
    return take_yaml_infinity(at) ? HV_TOKEN_INFINITY : read_symbol(at);
}

hv_token hv_next_token(hv_span text)
{
    cursor at = {.rest = text};
    do
        advance(&at);
    while (at.character == ' ' || (at.character >= '\t' && at.character <= '\r'));

    hv_token token = {.text.start = at.rest.start};
    token.kind = read_token(&at, &token.value);
    token.text.length = (size_t)(at.rest.start - token.text.start);
    for (; token.kind == HV_TOKEN_NAME && prime_count(at.character); advance(&at))
        token.primes += prime_count(at.character);
    token.end = at.rest.start;
    return token;
}

bool hv_read_name(const char *text, hv_token *name)
{
    *name = hv_next_token(hv_span_of(text));
    return name->kind == HV_TOKEN_NAME && name->text.length <= HV_MAX_NAME &&
           hv_next_token(hv_span_of(name->end)).kind == HV_TOKEN_END;
}
