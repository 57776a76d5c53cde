/* The search path of plugins: HYBVP_PLUGIN_PATH, then the folder hybvp-plugins beside the library,
 * then the folder chosen when it was built. The current directory is never implied. */
#include "core/problem/library.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define SUFFIX ".so"

/* Start with `listed` NULL to leave out HYBVP_PLUGIN_PATH. */
typedef struct folder_search {
    const char *listed; /* the rest of the variable */
    int n_installed;    /* of the two installed folders, how many were given */
    char folder[PATH_MAX];
} folder_search;

static const char *listed_folders(void)
{
    return secure_getenv("HYBVP_PLUGIN_PATH");
}

static bool fits(int length)
{
    return length > 0 && length < PATH_MAX;
}

/* The length of a path's folder with its slash; 0 if it has none. */
static int folder_length(const char *path)
{
    const char *slash = path ? strrchr(path, '/') : NULL;
    return slash ? (int)(slash - path) + 1 : 0;
}

static bool next_folder(folder_search *search)
{
    while (search->listed && *search->listed) {
        const char *start = search->listed;
        size_t length = strcspn(start, ":");
        search->listed += length + (start[length] == ':');
        if (length < PATH_MAX &&
            fits(snprintf(search->folder, PATH_MAX, "%.*s", (int)length, start)))
            return true;
    }
    const char *self = NULL;
    const void *base = NULL;
    if (search->n_installed == 0) {
        search->n_installed++;
        if (hv_locate_self(&self, &base) && folder_length(self) &&
            fits(
                snprintf(search->folder, PATH_MAX, "%.*shybvp-plugins", folder_length(self), self)))
            return true;
    }
    return search->n_installed++ == 1 &&
           fits(snprintf(search->folder, PATH_MAX, "%s", HV_PLUGIN_DIR));
}

static bool has_suffix(const char *name)
{
    size_t length = strlen(name);
    return length > strlen(SUFFIX) && strcmp(name + length - strlen(SUFFIX), SUFFIX) == 0;
}

static bool search_for(const char *listed, const char *name, char path[PATH_MAX])
{
    folder_search search = {.listed = listed};
    struct stat facts;
    while (next_folder(&search))
        if (fits(snprintf(path, PATH_MAX, "%s/%s%s", search.folder, name,
                          has_suffix(name) ? "" : SUFFIX)) &&
            stat(path, &facts) == 0)
            return true;
    return false;
}

/* Called with each plugin's name and path. */
typedef void (*file_visitor)(const char *name, const char *path, void *context);

static int is_plugin_file(const struct dirent *entry)
{
    return has_suffix(entry->d_name);
}

static int by_name(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

static bool visit_folder(const char *folder, file_visitor visit, void *context)
{
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_plugin_file, by_name);
    if (count < 0)
        return errno != ENOMEM;
    for (int i = 0; i < count; i++) {
        char path[PATH_MAX];
        char *name = entries[i]->d_name;
        if (fits(snprintf(path, sizeof path, "%s/%s", folder, name))) {
            name[strlen(name) - strlen(SUFFIX)] = '\0';
            visit(name, path, context);
        }
        free(entries[i]);
    }
    free((void *)entries);
    return true;
}

static bool was_seen(const hv_array *seen, const struct stat *folder)
{
    const struct stat *earlier = seen->items;
    for (size_t i = 0; i < seen->count; i++)
        if (earlier[i].st_dev == folder->st_dev && earlier[i].st_ino == folder->st_ino)
            return true;
    return false;
}

/* Returns false without memory. */
static bool visit_files(file_visitor visit, void *context)
{
    folder_search search = {.listed = listed_folders()};
    hv_array seen = {0};
    bool sound = true;
    while (sound && next_folder(&search)) {
        struct stat facts;
        if (stat(search.folder, &facts) == 0 && !was_seen(&seen, &facts))
            sound = hv_array_append(&seen, &facts, sizeof facts) &&
                    visit_folder(search.folder, visit, context);
    }
    hv_array_release(&seen);
    return sound;
}

typedef struct nearest_plugin {
    hv_suggestion suggestion;
    char name[NAME_MAX + 1];
} nearest_plugin;

static void offer_plugin(const char *name, const char *path, void *context)
{
    (void)path;
    nearest_plugin *nearest = context;
    hv_suggestion_offer(&nearest->suggestion, name);
    if (nearest->suggestion.best == name) {
        (void)snprintf(nearest->name, sizeof nearest->name, "%s", name);
        nearest->suggestion.best = nearest->name;
    }
}

bool hv_find_plugin(const char *name, const char *origin, char path[PATH_MAX],
                    char cause[HV_CAUSE_SIZE])
{
    if (strchr(name, '/')) {
        int length = name[0] == '/' ? 0 : folder_length(origin);
        const char *rest = length && strncmp(name, "./", 2) == 0 ? name + 2 : name;
        (void)snprintf(cause, HV_CAUSE_SIZE, "the path is too long");
        return fits(snprintf(path, PATH_MAX, "%.*s%s", length, length ? origin : "", rest));
    }
    if (search_for(listed_folders(), name, path))
        return true;
    nearest_plugin nearest = {.suggestion.wanted = hv_span_of(name)};
    visit_files(offer_plugin, &nearest);
    (void)snprintf(cause, HV_CAUSE_SIZE,
                   "not found in HYBVP_PLUGIN_PATH or among the installed plugins%s; for a file "
                   "beside the problem, write ./%.200s%s",
                   hv_suggestion_hint(&nearest.suggestion), name, has_suffix(name) ? "" : SUFFIX);
    return false;
}

bool hv_find_formula_plugin(bool only_installed, char path[PATH_MAX], char cause[HV_CAUSE_SIZE])
{
    if (search_for(NULL, HV_FORMULA_PLUGIN, path) ||
        (!only_installed && search_for(listed_folders(), HV_FORMULA_PLUGIN, path)))
        return true;
    (void)snprintf(cause, HV_CAUSE_SIZE,
                   "not found, and `equations` need it: it should be installed in %.400s",
                   HV_PLUGIN_DIR);
    return false;
}

typedef struct listing {
    hybvp_plugin_visitor visitor;
    void *user_data;
} listing;

static void list_plugin(const char *name, const char *path, void *context)
{
    const listing *list = context;
    char cause[HV_CAUSE_SIZE];
    hybvp_plugin descriptor;
    void *handle = hv_open_plugin(path, &descriptor, cause);
    list->visitor(name, path, handle ? &descriptor : NULL, handle ? NULL : cause, list->user_data);
    if (handle)
        (void)dlclose(handle);
}

hybvp_status hybvp_plugins_visit(hybvp_plugin_visitor visitor, void *user_data, hybvp_error *error)
{
    listing list = {visitor, user_data};
    return visit_files(list_plugin, &list) ? HYBVP_OK : hv_no_memory(error);
}
