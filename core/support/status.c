#include "core/support/status.h"

#include <string.h>

static const char *const names[] = {
    [HYBVP_OK] = "converged",
    [HYBVP_BAD_INPUT] = "bad_input",
    [HYBVP_BAD_PLUGIN] = "bad_plugin",
    [HYBVP_IO_ERROR] = "io_error",
    [HYBVP_NO_MEMORY] = "no_memory",
    [HYBVP_STALLED] = "stalled",
    [HYBVP_ITERATION_LIMIT] = "iteration_limit",
    [HYBVP_MESH_LIMIT] = "mesh_limit",
    [HYBVP_ROUNDING_LIMIT] = "rounding_limit",
    [HYBVP_SINGULAR] = "singular",
    [HYBVP_NOT_FINITE] = "not_finite",
    [HYBVP_SEGMENT_COLLAPSED] = "segment_collapsed",
    [HYBVP_NO_LIMIT_AT_INFINITY] = "no_limit_at_infinity",
    [HYBVP_REQUIREMENT_VIOLATED] = "requirement_violated",
    [HYBVP_PLUGIN_FAILED] = "plugin_failed",
    [HYBVP_TOO_LARGE] = "too_large",
    [HYBVP_CANCELLED] = "cancelled",
    [HYBVP_TIME_LIMIT] = "time_limit",
};

enum {
    N_NAMES = sizeof names / sizeof *names
};

const char *hybvp_status_name(hybvp_status status)
{
    size_t index = (size_t)status;
    return index < N_NAMES && names[index] ? names[index] : "unknown";
}

bool hv_status_from_name(const char *name, hybvp_status *status)
{
    for (size_t i = 0; i < N_NAMES; i++) {
        if (names[i] && strcmp(names[i], name) == 0) {
            *status = (hybvp_status)i;
            return true;
        }
    }
    return false;
}
