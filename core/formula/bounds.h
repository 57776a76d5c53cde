/* Interval arithmetic: what values a program can take while the variable stays in a range. */
#ifndef HV_BOUNDS_H
#define HV_BOUNDS_H

#include "core/formula/program.h"

typedef struct hv_range {
    double low, high;
} hv_range;

/* Enclose, to rounding, each output of a program that reads only the variable, and the constants
 * and parameters of `inputs`. What cannot be bounded gets the whole line. Returns the widest range
 * of an argument of sin, cos or tan, in radians. */
double hv_bound(const hv_program *program, const hv_inputs *inputs, hv_range x, hv_range *outputs);

#endif
