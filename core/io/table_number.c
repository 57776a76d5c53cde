#include "core/io/table_number.h"

#include "core/formula/names.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_NUMBER = 127
};

static const char DIGITS[] = "0123456789";

/* Typographic minus signs and full-width characters become ASCII, and a Fortran D an e. */
static bool to_ascii(const hv_csv_cell *cell, char plain[LONGEST_NUMBER + 1])
{
    size_t count = 0;
    for (size_t i = 0; i < cell->length; count++) {
        size_t length = 0;
        uint32_t c = hv_character((hv_span){cell->text + i, cell->length - i}, &length);
        if (c >= 0x80 || count == LONGEST_NUMBER)
            return false;
        plain[count] = (char)(c == 'd' || c == 'D' ? 'e' : c);
        i += length;
    }
    plain[count] = '\0';
    return true;
}

bool hv_table_number_read(const hv_csv_cell *cell, hv_table_number *number)
{
    char plain[LONGEST_NUMBER + 1] = "";
    if (!to_ascii(cell, plain))
        return false;
    char *whole = plain + (*plain == '-' || *plain == '+');
    size_t n_whole = strspn(whole, DIGITS);
    char *mark = whole + n_whole;
    *number = (hv_table_number){0};
    size_t n_fraction = 0;
    if (*mark == '.' || *mark == ',') {
        n_fraction = strspn(mark + 1, DIGITS);
        if (*mark == ',' && (n_whole == 0 || n_fraction == 0))
            return false;
        number->mark = *mark;
        number->maybe_thousands =
            n_whole >= 1 && n_whole <= 3 && *whole != '0' && n_fraction == 3 && !mark[4];
        *mark = '.';
    }
    /* strtod would also take nan, inf and hexadecimal. */
    if (n_whole + n_fraction == 0 || strpbrk(plain, "xX"))
        return false;
    char *end = NULL;
    number->value = strtod(plain, &end);
    return !*end && isfinite(number->value);
}
