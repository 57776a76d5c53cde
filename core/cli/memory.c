#include "core/cli/memory.h"

#include "core/cli/message.h"

#include <stdlib.h>

void *hv_or_exit(void *memory)
{
    if (!memory) {
        hv_say("out of memory");
        _Exit(HV_EXIT_NOT_SOLVED);
    }
    return memory;
}

void *hv_allocate(size_t count, size_t size)
{
    return hv_or_exit(calloc(count ? count : 1, size));
}

void *hv_resize(void *array, size_t count, size_t size)
{
    return hv_or_exit(reallocarray(array, count ? count : 1, size));
}
