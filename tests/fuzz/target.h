/* What the fuzz targets share. A target aborts when a promise is broken. */
#ifndef HV_FUZZ_TARGET_H
#define HV_FUZZ_TARGET_H

#include <hybvp/hybvp.h>

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void fuzz_require(bool holds, const char *promise)
{
    if (!holds) {
        fprintf(stderr, "broken: %s\n", promise);
        abort();
    }
}

/* Whether a call succeeded. If not, it must have refused its input and said why. */
static inline bool fuzz_accepted(hybvp_status status, const hybvp_error *error)
{
    if (status == HYBVP_OK)
        return true;
    fuzz_require(status == HYBVP_BAD_INPUT || status == HYBVP_BAD_PLUGIN, error->message);
    fuzz_require(error->status == status && error->message[0], "a refusal has a message");
    return false;
}

#endif
