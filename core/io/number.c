#include "core/io/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void append_digits(hv_buffer *text, double value, int fewest)
{
    char digits[32];
    for (int count = fewest; count <= DBL_DECIMAL_DIG; count++) {
        (void)snprintf(digits, sizeof digits, "%.*g", count, value);
        if (count == DBL_DECIMAL_DIG || strtod(digits, NULL) == value)
            break;
    }
    /* Readers take "-0" for an integer, which has no sign. */
    hv_buffer_append_text(text, value == 0 && signbit(value) ? "-0.0" : digits);
}

void hv_append_number(hv_buffer *text, double value)
{
    /* %g drops trailing zeros, so 15 digits cover all shorter forms of a normal number. */
    if (isfinite(value))
        append_digits(text, value, isnormal(value) ? DBL_DIG : 1);
    else if (isnan(value))
        hv_buffer_append_text(text, "nan");
    else
        hv_buffer_append_text(text, value < 0 ? "-inf" : "inf");
}

void hv_append_long_number(hv_buffer *text, double value)
{
    append_digits(text, value, DBL_DECIMAL_DIG);
}
