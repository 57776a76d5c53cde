/* What an interrupted sweep left behind. */
#ifndef HV_CLI_SWEEP_RESUME_H
#define HV_CLI_SWEEP_RESUME_H

#include "core/cli/sweep.h"

/* The whole rows in the sweep's CSV; a torn last line is left out. Refuses another sweep's file. */
bool hv_read_earlier_rows(const hv_sweep *sweep, hv_text *rows, size_t *count);

#endif
