/* It raises a signal while it is loaded, as a crash would; but one that is ignored by default. */
#include "tests/plugins/decay.h"

#include <signal.h>

__attribute__((constructor)) static void on_load(void)
{
    (void)raise(SIGURG);
}

const hybvp_plugin hybvp_plugin_descriptor = {HYBVP_PLUGIN_HEADER, .name = "signals_on_load",
                                              DECAY_FIELDS};
