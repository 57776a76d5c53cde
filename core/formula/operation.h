/* The operations that formulas are made of. */
#ifndef HV_OPERATION_H
#define HV_OPERATION_H

#include "core/formula/names.h"

typedef enum hv_operation {
    HV_LEAF,
    /* Of two operands. */
    HV_ADD,
    HV_SUBTRACT,
    HV_MULTIPLY,
    HV_DIVIDE,
    HV_POWER,
    HV_GUARDED_PRODUCT, /* zero when either factor is, even if the other is infinite */
    HV_EXCEEDS,         /* 1 if a > b, 0 if a < b, and a half if they are equal */
    HV_ATAN2,
    HV_MIN,
    HV_MAX,
    /* Of one. */
    HV_COPY,
    HV_NEGATE,
    HV_SIN,
    HV_COS,
    HV_TAN,
    HV_ASIN,
    HV_ACOS,
    HV_ATAN,
    HV_SINH,
    HV_COSH,
    HV_TANH,
    HV_ASINH,
    HV_ACOSH,
    HV_ATANH,
    HV_EXP,
    HV_EXPM1,
    HV_LOG,
    HV_LOG1P,
    HV_LOG10,
    HV_SQRT,
    HV_ABS,
    HV_SIGN,
    HV_ERF,
    HV_ERFC,
    HV_N_OPERATIONS
} hv_operation;

typedef struct hv_function {
    const char *name; /* NULL unless a formula can call it */
    double (*unary)(double);
    double (*binary)(double, double);
} hv_function;

/* What an operation is called, and how it is computed. */
const hv_function *hv_function_of(hv_operation operation);
/* HV_LEAF if there is no such function. */
hv_operation hv_find_function(hv_span name);

static inline bool hv_is_binary(hv_operation operation)
{
    return operation < HV_COPY;
}

/* An operation of one operand ignores b. */
static inline double hv_apply(hv_operation operation, double a, double b)
{
    switch (operation) {
    case HV_ADD:
        return a + b;
    case HV_SUBTRACT:
        return a - b;
    case HV_MULTIPLY:
        return a * b;
    case HV_DIVIDE:
        return a / b;
    case HV_COPY:
        return a;
    case HV_NEGATE:
        return -a;
    default:
        return hv_is_binary(operation) ? hv_function_of(operation)->binary(a, b)
                                       : hv_function_of(operation)->unary(a);
    }
}

#endif
