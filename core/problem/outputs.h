/* Finding outputs that were not written, or are not finite. */
#ifndef HV_OUTPUTS_H
#define HV_OUTPUTS_H

#include "core/problem/model.h"

/* Fill with a NaN that no arithmetic produces, though arithmetic passes it on. */
void hv_preset(double *values, size_t count);
bool hv_is_preset(double value);
bool hv_all_finite(const double *values, size_t count);
/* The first value still preset or, if there is none, the first that is not finite. */
size_t hv_first_unusable(const double *values, size_t count);

/* The name of a slot, such as y'', or from n_slots on of one of `parameters`. Returns `text`. */
const char *hv_variable_name(const hv_model *model, const char *const *parameters, size_t variable,
                             char *text, size_t size);

#endif
