/* Allocation for the program, which exits with a message when memory runs out. */
#ifndef HV_CLI_MEMORY_H
#define HV_CLI_MEMORY_H

#include <stddef.h>

/* The result of an allocation, unless that is NULL. */
void *hv_or_exit(void *memory) __attribute__((returns_nonnull));
/* Zeroed. */
void *hv_allocate(size_t count, size_t size) __attribute__((returns_nonnull));
void *hv_resize(void *array, size_t count, size_t size) __attribute__((returns_nonnull));

#endif
