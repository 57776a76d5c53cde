/* The allocator as the project's code sees it when linked with `ld --wrap`. Libraries that the
 * project uses keep the real one. */
#ifndef HV_COUNTING_H
#define HV_COUNTING_H

#include <stdbool.h>
#include <stddef.h>

/* Start counting, and fail the allocation with this number, from 0. */
void counting_start(size_t failing);

/* Whether that allocation was reached. */
bool counting_failed(void);

/* Blocks allocated since the start and not yet freed. */
size_t counting_live_blocks(void);

#endif
