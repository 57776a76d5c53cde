/* hybvp plugins */
#include "core/cli/commands.h"
#include "core/cli/signals.h"
#include "core/cli/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct listing {
    size_t count;
    char **names;
} listing;

static void print_equations(const char *equations)
{
    for (const char *label = "equations"; equations && *equations; label = "") {
        size_t length = strcspn(equations, "\n");
        hv_print_line(stdout, "  %-11s %.*s", label, (int)length, equations);
        equations += length + (equations[length] != '\0');
    }
}

static void print_descriptor(const hybvp_plugin *plugin)
{
    print_equations(plugin->equations);
    hv_text states = {0};
    for (size_t i = 0; i < plugin->n_states; i++)
        hv_text_add(&states, "%s%s: %u", i ? ", " : "", plugin->states[i].name,
                    (unsigned)plugin->states[i].order);
    hv_print_line(stdout, states.size ? "  states      {%s}" : "  states      %s",
                  states.size ? states.bytes : "any");
    hv_text_release(&states);
    for (size_t i = 0; i < plugin->n_constants; i++) {
        const hybvp_plugin_constant *constant = &plugin->constants[i];
        char value[40] = " (required)";
        if (!isnan(constant->value))
            snprintf(value, sizeof value, " = %.15g", constant->value);
        hv_print_line(stdout, "  %-11s %s%s%s%s", i ? "" : "constants", constant->name, value,
                      constant->description ? ": " : "",
                      constant->description ? constant->description : "");
    }
    for (size_t i = 0; i < plugin->n_parameters; i++)
        hv_print_line(stdout, "  %-11s %s", i ? "" : "parameters", plugin->parameters[i]);
    printf("  partials    %s\n", plugin->partials ? "given" : "by differences");
}

static void print_plugin(const char *name, const char *path, const hybvp_plugin *descriptor,
                         const char *fault, void *user_data)
{
    listing *listed = user_data;
    bool hidden = false;
    for (size_t i = 0; i < listed->count; i++)
        hidden = hidden || strcmp(listed->names[i], name) == 0;
    if (listed->count)
        printf("\n");
    listed->names = hv_resize(listed->names, listed->count + 1, sizeof *listed->names);
    listed->names[listed->count++] = hv_format("%s", name);

    hv_print_line(stdout, "%s%s", name, hidden ? " (hidden by the one above)" : "");
    hv_print_line(stdout, "  file        %s", path);
    if (descriptor)
        print_descriptor(descriptor);
    else
        hv_print_line(stdout, "  unusable    %s", fault);
    fflush(stdout);
}

static hv_exit list_plugins(const hv_arguments *arguments)
{
    (void)arguments;
    listing listed = {0};
    hybvp_error error;
    hv_signals_watch_listing(true);
    hybvp_status status = hybvp_plugins_visit(print_plugin, &listed, &error);
    hv_signals_watch_listing(false);
    if (hv_succeeded(status, &error) && listed.count == 0)
        hv_say("no plugins are installed or on HYBVP_PLUGIN_PATH");
    for (size_t i = 0; i < listed.count; i++)
        free(listed.names[i]);
    free(listed.names);
    return hv_exit_for(status);
}

const hv_command hv_plugins_command = {
    .name = "plugins",
    .summary = "list the plugins that a bare name can find",
    .description = "List the plugins in the folders of HYBVP_PLUGIN_PATH, then the installed\n"
                   "ones, with their files, equations and constants.",
    .example = "HYBVP_PLUGIN_PATH=$HOME/plugins hybvp plugins",
    .run = list_plugins,
};
