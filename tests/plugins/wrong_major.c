/* Built for an ABI of the future. */
#include "tests/plugins/decay.h"

const hybvp_plugin hybvp_plugin_descriptor = {
    .abi_major = 7, .struct_size = sizeof(hybvp_plugin), .name = "wrong_major", DECAY_FIELDS};
