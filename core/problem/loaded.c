/* The plugins that one problem has loaded. */
#include "core/problem/binding.h"
#include "core/problem/library.h"

#include <dlfcn.h>
#include <stdio.h>

static bool has_key(const void *library, const void *key)
{
    return ((const hv_library *)library)->key == key;
}

static hybvp_status refuse_plugin(const hybvp_segment *segment, const char *name, const char *cause,
                                  hybvp_error *error)
{
    hv_place place = segment->plugin.text ? segment->plugin.place : segment->equations_place;
    return hv_fail_at(error, HYBVP_BAD_PLUGIN, segment->problem->model.file, place,
                      "segment %u: plugin '%.300s': %s", segment->index + 1, name, cause);
}

static bool is_listed(const hv_compiled *compiled, const hv_library *library)
{
    for (size_t i = 0; i + 1 < compiled->libraries.count; i++)
        if (((const hv_library *)hv_array_pointer(&compiled->libraries, i))->handle ==
            library->handle)
            return true;
    return false;
}

static hybvp_status load_file(hybvp_problem *problem, const hybvp_segment *segment,
                              hv_library *library, hybvp_error *error)
{
    hv_compiled *compiled = &problem->compiled;
    const char *name = segment->plugin.text;
    if (name && problem->plugins_forbidden)
        return refuse_plugin(segment, name,
                             "plugins are forbidden here, since they are native code; only "
                             "`equations` are allowed",
                             error);
    char path[PATH_MAX];
    char cause[HV_CAUSE_SIZE];
    if (name ? !hv_find_plugin(name, problem->model.file, path, cause)
             : !hv_find_formula_plugin(problem->plugins_forbidden, path, cause))
        return refuse_plugin(segment, name ? name : HV_FORMULA_PLUGIN, cause, error);
    char *copy = hv_arena_copy_text(&compiled->arena, path);
    if (!copy)
        return hv_no_memory(error);
    library->path = copy;
    hv_set_running(problem, library);
    library->handle = hv_open_plugin(path, &library->plugin, cause);
    hv_set_running(problem, NULL);
    if (!library->handle)
        return refuse_plugin(segment, path, cause, error);
    if (!is_listed(compiled, library) && !hv_array_append_pointer(&compiled->plugin_files, copy))
        return hv_no_memory(error);
    return HYBVP_OK;
}

static hybvp_status load(hybvp_problem *problem, const hybvp_segment *segment, hv_library *library,
                         hybvp_error *error)
{
    char text[HV_CAUSE_SIZE];
    if (segment->descriptor) {
        if (!hv_read_descriptor(segment->descriptor, &library->plugin, text))
            return refuse_plugin(segment, library->plugin.name ? library->plugin.name : "callbacks",
                                 text, error);
        (void)snprintf(text, sizeof text, "plugin '%.100s'", library->plugin.name);
    } else {
        hybvp_status status = load_file(problem, segment, library, error);
        if (status != HYBVP_OK)
            return status;
        (void)snprintf(text, sizeof text, "plugin '%.100s' (%.300s)", library->plugin.name,
                       library->path);
    }
    hv_ask_for_features(problem, library);
    library->label = hv_arena_copy_text(&problem->compiled.arena, text);
    return library->label ? HYBVP_OK : hv_no_memory(error);
}

hybvp_status hv_library_of(hybvp_problem *problem, const hybvp_segment *segment,
                           const hv_library **out, hybvp_error *error)
{
    hv_compiled *compiled = &problem->compiled;
    const void *key =
        segment->descriptor ? (const void *)segment->descriptor : segment->plugin.text;
    uint64_t hash = hv_hash_mix(0, (uintptr_t)key);
    *out = hv_hash_table_find(&compiled->libraries_by_name, hash, has_key, key);
    if (*out)
        return HYBVP_OK;
    hv_library *library = hv_arena_take(&compiled->arena, 1, sizeof *library);
    if (!library || !hv_array_append_pointer(&compiled->libraries, library) ||
        !hv_hash_table_add(&compiled->libraries_by_name, hash, library))
        return hv_no_memory(error);
    library->key = key;
    *out = library;
    return load(problem, segment, library, error);
}

void hv_close_libraries(hybvp_problem *problem)
{
    for (size_t i = 0; i < problem->compiled.libraries.count; i++) {
        const hv_library *library = hv_array_pointer(&problem->compiled.libraries, i);
        if (library->handle) {
            hv_set_running(problem, library);
            (void)dlclose(library->handle);
            hv_set_running(problem, NULL);
        }
    }
}
