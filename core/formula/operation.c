#include "core/formula/operation.h"

#include <math.h>

static double guarded_product(double a, double b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

static double exceeds(double a, double b)
{
    return a == b ? 0.5 : (double)(a > b);
}

/* Unlike fmin and fmax, these pass NaN on, so that it is reported. */
static double minimum(double a, double b)
{
    return a < b || isnan(a) ? a : b;
}

static double maximum(double a, double b)
{
    return a > b || isnan(a) ? a : b;
}

static double sign(double a)
{
    return isnan(a) ? a : (double)((a > 0) - (a < 0));
}

static const hv_function functions[HV_N_OPERATIONS] = {
    [HV_POWER] = {NULL, NULL, pow},       [HV_GUARDED_PRODUCT] = {NULL, NULL, guarded_product},
    [HV_EXCEEDS] = {NULL, NULL, exceeds}, [HV_ATAN2] = {"atan2", NULL, atan2},
    [HV_MIN] = {"min", NULL, minimum},    [HV_MAX] = {"max", NULL, maximum},
    [HV_SIN] = {"sin", sin, NULL},        [HV_COS] = {"cos", cos, NULL},
    [HV_TAN] = {"tan", tan, NULL},        [HV_ASIN] = {"asin", asin, NULL},
    [HV_ACOS] = {"acos", acos, NULL},     [HV_ATAN] = {"atan", atan, NULL},
    [HV_SINH] = {"sinh", sinh, NULL},     [HV_COSH] = {"cosh", cosh, NULL},
    [HV_TANH] = {"tanh", tanh, NULL},     [HV_ASINH] = {"asinh", asinh, NULL},
    [HV_ACOSH] = {"acosh", acosh, NULL},  [HV_ATANH] = {"atanh", atanh, NULL},
    [HV_EXP] = {"exp", exp, NULL},        [HV_EXPM1] = {"expm1", expm1, NULL},
    [HV_LOG] = {"log", log, NULL},        [HV_LOG1P] = {"log1p", log1p, NULL},
    [HV_LOG10] = {"log10", log10, NULL},  [HV_SQRT] = {"sqrt", sqrt, NULL},
    [HV_ABS] = {"abs", fabs, NULL},       [HV_SIGN] = {"sign", sign, NULL},
    [HV_ERF] = {"erf", erf, NULL},        [HV_ERFC] = {"erfc", erfc, NULL},
};

const hv_function *hv_function_of(hv_operation operation)
{
    return &functions[operation];
}

hv_operation hv_find_function(hv_span name)
{
    for (int i = 0; i < HV_N_OPERATIONS; i++)
        if (functions[i].name && hv_same_name(name, functions[i].name))
            return (hv_operation)i;
    return HV_LEAF;
}
