/* Numbers as text that reads back to the same double. The caller enters the C locale. */
#ifndef HV_NUMBER_H
#define HV_NUMBER_H

#include "core/io/buffer.h"

/* With no more digits than that takes; "nan", "inf" or "-inf" when not finite. */
void hv_append_number(hv_buffer *text, double value);

/* A finite number with 17 digits, which is several times faster. */
void hv_append_long_number(hv_buffer *text, double value);

#endif
