#include "core/formula/names.h"

#include "core/support/nearest.h"
#include "core/support/utf8.h"

#include <stdio.h>
#include <string.h>

typedef struct character_range {
    uint32_t first, last, plain;
    bool in_step; /* the range maps onto a run from `plain` on, not onto `plain` alone */
} character_range;

static const character_range folded_ranges[] = {
    {0x00A0, 0x00A0, ' ', false},     /* no-break space */
    {0x2000, 0x200B, ' ', false},     /* spaces of set widths */
    {0x202F, 0x202F, ' ', false},     /* narrow no-break space */
    {0x205F, 0x2061, ' ', false},     /* mathematical space, joiners */
    {0x3000, 0x3000, ' ', false},     /* ideographic space */
    {0xFEFF, 0xFEFF, ' ', false},     /* zero-width no-break space */
    {0x00B4, 0x00B4, '\'', false},    /* acute accent */
    {0x02B9, 0x02B9, '\'', false},    /* modifier prime */
    {0x02BC, 0x02BC, '\'', false},    /* modifier apostrophe */
    {0x2018, 0x2019, '\'', false},    /* single quotes */
    {0x2032, 0x2032, '\'', false},    /* prime */
    {0x02BA, 0x02BA, '"', false},     /* modifier double prime */
    {0x201C, 0x201D, '"', false},     /* double quotes */
    {0x2033, 0x2033, '"', false},     /* double prime */
    {0x2010, 0x2013, '-', false},     /* hyphens, en dash */
    {0x2212, 0x2212, '-', false},     /* minus sign */
    {0x00B7, 0x00B7, '*', false},     /* middle dot */
    {0x00D7, 0x00D7, '*', false},     /* multiplication sign */
    {0x2217, 0x2217, '*', false},     /* asterisk operator */
    {0x2219, 0x2219, '*', false},     /* bullet operator */
    {0x22C5, 0x22C5, '*', false},     /* dot operator */
    {0x00F7, 0x00F7, '/', false},     /* division sign */
    {0x2044, 0x2044, '/', false},     /* fraction slash */
    {0x2215, 0x2215, '/', false},     /* division slash */
    {0x02C6, 0x02C6, '^', false},     /* modifier circumflex */
    {0x00B5, 0x00B5, 0x03BC, false},  /* micro sign: mu */
    {0x2126, 0x2126, 0x03A9, false},  /* ohm sign: omega */
    {0x2206, 0x2206, 0x0394, false},  /* increment: delta */
    {0x210E, 0x210E, 'h', false},     /* italic h */
    {0xFF01, 0xFF5E, '!', true},      /* full-width ASCII */
    {0x1D434, 0x1D44D, 'A', true},    /* italic capitals */
    {0x1D44E, 0x1D467, 'a', true},    /* italic letters */
    {0x1D6FC, 0x1D714, 0x03B1, true}, /* italic Greek */
};

hv_span hv_span_of(const char *text)
{
    return (hv_span){text, strlen(text)};
}

static uint32_t fold(uint32_t character)
{
    for (size_t i = 0; i < sizeof folded_ranges / sizeof *folded_ranges; i++) {
        const character_range *range = &folded_ranges[i];
        if (character >= range->first && character <= range->last)
            return range->plain + (range->in_step ? character - range->first : 0);
    }
    return character;
}

uint32_t hv_character(hv_span text, size_t *length)
{
    uint32_t character = (unsigned char)*text.start;
    *length = 1;
    if (character < 0x80)
        return character;
    size_t count = hv_utf8_read(text.start, text.length, &character);
    if (count == 0)
        return HV_BAD_CHARACTER;
    *length = count;
    return fold(character);
}

static uint32_t take_character(hv_span *text)
{
    size_t length = 0;
    uint32_t character = hv_character(*text, &length);
    text->start += length;
    text->length -= length;
    return character;
}

size_t hv_count_characters(hv_span text)
{
    size_t count = 0;
    for (; text.length; count++)
        take_character(&text);
    return count;
}

bool hv_is_digit(uint32_t character)
{
    return character >= '0' && character <= '9';
}

bool hv_starts_name(uint32_t character)
{
    if (character < 0x80)
        return character == '_' || ((character | 0x20U) >= 'a' && (character | 0x20U) <= 'z');
    bool latin = character >= 0x00C0 && character <= 0x024F;
    bool greek_or_cyrillic = character >= 0x0386 && character <= 0x052F;
    bool accented = character >= 0x1E00 && character <= 0x1FBC;
    bool h_bar_or_ell = character == 0x210F || character == 0x2113;
    bool east_asian = character >= 0x3041 && character <= 0xD7A3;
    return latin || greek_or_cyrillic || accented || h_bar_or_ell || east_asian;
}

bool hv_continues_name(uint32_t character)
{
    bool combining = character >= 0x0300 && character <= 0x036F;
    bool subscript = (character >= 0x2080 && character <= 0x2089) ||
                     (character >= 0x2090 && character <= 0x209C) ||
                     (character >= 0x1D62 && character <= 0x1D6A);
    return hv_starts_name(character) || hv_is_digit(character) || combining || subscript;
}

bool hv_same_name(hv_span name, const char *other)
{
    hv_span rest = hv_span_of(other);
    while (name.length && rest.length)
        if (take_character(&name) != take_character(&rest))
            return false;
    return !name.length && !rest.length;
}

uint64_t hv_hash_mix(uint64_t hash, uint64_t value)
{
    /* Odd multipliers and shifts: each input bit reaches every output bit. */
    hash = (hash * 0x9E3779B97F4A7C15U + value + 1) * 0xBF58476D1CE4E5B9U;
    hash = (hash ^ (hash >> 31U)) * 0x94D049BB133111EBU;
    return hash ^ (hash >> 29U);
}

uint64_t hv_name_hash(hv_span name)
{
    uint64_t hash = 0;
    while (name.length)
        hash = hv_hash_mix(hash, take_character(&name));
    return hash;
}

void hv_suggestion_offer(hv_suggestion *suggestion, const char *candidate)
{
    char word[HV_MAX_NAME + 1];
    (void)snprintf(word, sizeof word, "%.*s", HV_SPAN_ARGUMENTS(suggestion->wanted));
    hv_nearest nearest = {word, suggestion->best, suggestion->distance};
    hv_nearest_offer(&nearest, candidate);
    suggestion->best = nearest.best;
    suggestion->distance = nearest.distance;
}

const char *hv_suggestion_hint(hv_suggestion *suggestion)
{
    if (!suggestion->best)
        return "";
    (void)snprintf(suggestion->hint, sizeof suggestion->hint, " (did you mean '%s'?)",
                   suggestion->best);
    return suggestion->hint;
}
