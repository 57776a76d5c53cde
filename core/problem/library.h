/* Finding, loading and vetting plugins. */
#ifndef HV_LIBRARY_H
#define HV_LIBRARY_H

#include "core/problem/problem.h"

#include <limits.h>

/* The plugin that serves `equations`. */
#define HV_FORMULA_PLUGIN "formula"

enum {
    HV_CAUSE_SIZE = 700
};

/* ---- search.c ---- Each writes a path, or returns false and says why. */

/* A name with a slash is a path, from the folder of `origin` if that is not NULL. */
bool hv_find_plugin(const char *name, const char *origin, char path[PATH_MAX],
                    char cause[HV_CAUSE_SIZE]);
/* The installed `formula`, or failing that, unless `only_installed`, any on the search path. */
bool hv_find_formula_plugin(bool only_installed, char path[PATH_MAX], char cause[HV_CAUSE_SIZE]);

/* ---- library.c ---- */

/* Check that the file is a whole library for this machine, load it, and read its descriptor.
 * Returns the handle for dlclose, or NULL with the cause. */
void *hv_open_plugin(const char *path, hybvp_plugin *descriptor, char cause[HV_CAUSE_SIZE]);
/* Copy a sound descriptor, of this or another size, with absent fields zero. */
bool hv_read_descriptor(const hybvp_plugin *given, hybvp_plugin *descriptor,
                        char cause[HV_CAUSE_SIZE]);

/* The name of a constant or, counting on, of a parameter. */
const char *hv_argument_name(const hybvp_plugin *plugin, size_t index);

/* ---- elf.c ---- */

/* The system's loader crashes on a truncated file, and calls one for another machine missing. */
bool hv_check_library_file(const char *path, char cause[HV_CAUSE_SIZE]);
/* The file and the load address of the code of hybvp itself. */
bool hv_locate_self(const char **file, const void **base);

#endif
