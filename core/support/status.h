/* The words that results use for statuses. */
#ifndef HV_STATUS_H
#define HV_STATUS_H

#include <hybvp/hybvp.h>

#include <stdbool.h>

/* The inverse of hybvp_status_name. */
bool hv_status_from_name(const char *name, hybvp_status *status);

#endif
