/* Loading a plugin and checking its descriptor. */
#include "core/problem/library.h"

#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define refuse(cause, ...) ((void)snprintf(cause, HV_CAUSE_SIZE, __VA_ARGS__), false)

enum {
    MAX_CONSTANTS = 10000
};

const char *hv_argument_name(const hybvp_plugin *plugin, size_t index)
{
    return index < plugin->n_constants ? plugin->constants[index].name
                                       : plugin->parameters[index - plugin->n_constants];
}

static bool check_counts(const hybvp_plugin *plugin, char cause[HV_CAUSE_SIZE])
{
    if (plugin->n_states > HV_MAX_STATES || plugin->n_constants > MAX_CONSTANTS ||
        plugin->n_parameters > HV_MAX_PARAMETERS)
        return refuse(cause,
                      "its descriptor counts more than the limit of %d states, %d constants or %d "
                      "parameters",
                      HV_MAX_STATES, MAX_CONSTANTS, HV_MAX_PARAMETERS);
    if ((plugin->n_states && !plugin->states) || (plugin->n_constants && !plugin->constants) ||
        (plugin->n_parameters && !plugin->parameters))
        return refuse(cause, "its descriptor counts states, constants or parameters that it does "
                             "not list");
    if (!plugin->n_states && (plugin->states || plugin->n_constants || plugin->n_parameters))
        return refuse(cause, "its descriptor lists states, constants or parameters, but "
                             "`n_states` is 0");
    if ((plugin->constants && !plugin->n_constants) ||
        (plugin->parameters && !plugin->n_parameters))
        return refuse(cause, "its descriptor lists constants or parameters, but counts none: set "
                             "`n_constants` and `n_parameters`");
    return true;
}

static bool check_names(const hybvp_plugin *plugin, char cause[HV_CAUSE_SIZE])
{
    for (size_t i = 0; i < plugin->n_states; i++)
        if (!plugin->states[i].name || plugin->states[i].order > HV_MAX_ORDER)
            return refuse(cause, "its state %zu needs a name and an order within the limit of %d",
                          i + 1, HV_MAX_ORDER);
    for (size_t i = 0; i < plugin->n_constants + plugin->n_parameters; i++) {
        const char *name = hv_argument_name(plugin, i);
        if (!name || !*name)
            return refuse(cause, "one of its constants or parameters has no name");
        if (i < plugin->n_constants && isinf(plugin->constants[i].value))
            return refuse(cause, "the default of its constant '%.200s' is infinite", name);
        for (size_t j = 0; j < i; j++)
            if (strcmp(name, hv_argument_name(plugin, j)) == 0)
                return refuse(cause, "its descriptor repeats the name '%.200s'", name);
    }
    return true;
}

bool hv_read_descriptor(const hybvp_plugin *given, hybvp_plugin *descriptor,
                        char cause[HV_CAUSE_SIZE])
{
    uint32_t head[2];
    memcpy(head, given, sizeof head);
    if (head[0] != HYBVP_PLUGIN_ABI_MAJOR)
        return refuse(cause,
                      "it was built for plugin ABI version %u, and this hybvp has version %d: "
                      "compile it again, starting the descriptor with HYBVP_PLUGIN_HEADER",
                      head[0], HYBVP_PLUGIN_ABI_MAJOR);
    size_t least = offsetof(hybvp_plugin, partials);
    if (head[1] < least)
        return refuse(cause,
                      "its descriptor is too short: `struct_size` is %u, and the required fields "
                      "take %zu bytes",
                      head[1], least);
    size_t size = head[1] < sizeof *descriptor ? head[1] : sizeof *descriptor;
    *descriptor = (hybvp_plugin){0};
    memcpy(descriptor, given, size - size % sizeof(void *));
    if (!descriptor->name || !*descriptor->name)
        return refuse(cause, "its descriptor has no `name`");
    if (!descriptor->residual)
        return refuse(cause, "its descriptor has no `residual` callback");
    if (!descriptor->create != !descriptor->destroy)
        return refuse(cause, "its descriptor must have both `create` and `destroy`, or neither");
    return check_counts(descriptor, cause) && check_names(descriptor, cause);
}

void *hv_open_plugin(const char *path, hybvp_plugin *descriptor, char cause[HV_CAUSE_SIZE])
{
    if (!hv_check_library_file(path, cause))
        return NULL;
    void *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!handle) {
        const char *reason = dlerror();
        (void)snprintf(cause, HV_CAUSE_SIZE, "it does not load: %s", reason ? reason : "no cause");
        return NULL;
    }
    const hybvp_plugin *given = dlsym(handle, HYBVP_PLUGIN_SYMBOL);
    if (!given)
        (void)snprintf(cause, HV_CAUSE_SIZE,
                       "the library does not export the symbol " HYBVP_PLUGIN_SYMBOL
                       ": define it as <hybvp/plugin.h> declares it, and not static");
    if (given && hv_read_descriptor(given, descriptor, cause))
        return handle;
    (void)dlclose(handle);
    return NULL;
}
