#include "core/formula/names.h"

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
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text.start;
    *length = 1;
    if (bytes[0] < 0x80)
        return bytes[0];
    size_t count = 2 + (size_t)(bytes[0] >= 0xE0) + (size_t)(bytes[0] >= 0xF0);
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4 || count > text.length)
        return HV_BAD_CHARACTER;
    uint32_t character = bytes[0] & (0x7FU >> count);
    for (size_t i = 1; i < count; i++) {
        if ((bytes[i] & 0xC0U) != 0x80)
            return HV_BAD_CHARACTER;
        character = character << 6U | (bytes[i] & 0x3FU);
    }
    bool surrogate = character >= 0xD800 && character <= 0xDFFF;
    if (character < smallest[count] || character > 0x10FFFF || surrogate)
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

enum {
    LONGEST_COMPARED = 40
};

/* Lower-case characters. Returns their number, or 0 if there are too many. */
static size_t spell(hv_span name, uint32_t characters[LONGEST_COMPARED])
{
    size_t count = 0;
    while (name.length && count < LONGEST_COMPARED) {
        uint32_t character = take_character(&name);
        characters[count++] = character >= 'A' && character <= 'Z' ? character + 32 : character;
    }
    return name.length ? 0 : count;
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, replacements and swaps of neighbours that turn a into b. */
static size_t edit_distance(const uint32_t *a, size_t n, const uint32_t *b, size_t m)
{
    size_t rows[3][LONGEST_COMPARED + 1] = {{0}};
    for (size_t j = 0; j <= m; j++)
        rows[0][j] = j;
    for (size_t i = 1; i <= n; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3];
        row[0] = i;
        for (size_t j = 1; j <= m; j++) {
            row[j] = smaller(smaller(above[j], row[j - 1]) + 1,
                             above[j - 1] + (size_t)(a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = smaller(row[j], rows[(i + 1) % 3][j - 2] + 1);
        }
    }
    return rows[n % 3][m];
}

void hv_suggestion_offer(hv_suggestion *suggestion, const char *candidate)
{
    uint32_t wanted[LONGEST_COMPARED];
    uint32_t offered[LONGEST_COMPARED];
    size_t n = spell(suggestion->wanted, wanted);
    size_t m = spell(hv_span_of(candidate), offered);
    if (!n || !m)
        return;
    size_t distance = edit_distance(wanted, n, offered, m);
    size_t longer = n > m ? n : m;
    bool near = distance < longer && distance <= 1 + longer / 4;
    if (near && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

const char *hv_suggestion_hint(hv_suggestion *suggestion)
{
    if (!suggestion->best)
        return "";
    (void)snprintf(suggestion->hint, sizeof suggestion->hint, " (did you mean '%s'?)",
                   suggestion->best);
    return suggestion->hint;
}
