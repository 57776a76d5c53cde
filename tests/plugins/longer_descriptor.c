/* Built against a later header, with fields that this host does not know. */
#define hybvp_plugin_descriptor descriptor_of_this_header
#include "tests/plugins/decay.h"
#undef hybvp_plugin_descriptor

typedef struct later_plugin {
    hybvp_plugin known;
    const char *later[3];
} later_plugin;

HYBVP_PLUGIN_VISIBLE const later_plugin hybvp_plugin_descriptor = {
    {.abi_major = HYBVP_PLUGIN_ABI_MAJOR,
     .struct_size = sizeof(later_plugin),
     .name = "longer_descriptor",
     DECAY_FIELDS},
    {"three", "later", "fields"}};
