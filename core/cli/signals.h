/* Naming a plugin that crashes, and stopping cleanly on an interrupt. */
#ifndef HV_CLI_SIGNALS_H
#define HV_CLI_SIGNALS_H

#include <hybvp/hybvp.h>

#include <stdbool.h>

/* Catch crashes, and turn a closed pipe or a file too large into an ordinary write error. */
void hv_signals_install(void);

/* The problem whose plugins the calling thread may run. Pass NULL before it is freed. */
void hv_signals_watch(const hybvp_problem *problem);

/* While plugins are listed, they load without a problem. */
void hv_signals_watch_listing(bool listing);

/* From now on SIGINT and SIGTERM only ask the work to stop; a later second one kills. */
void hv_signals_defer_interrupts(void);
bool hv_interrupted(void);

/* Seconds since some fixed time. */
double hv_now(void);

#endif
