/* Its descriptor has the wrong name. */
#include "tests/plugins/decay.h"

HYBVP_PLUGIN_VISIBLE const hybvp_plugin my_descriptor = {HYBVP_PLUGIN_HEADER,
                                                         .name = "missing_symbol", DECAY_FIELDS};
