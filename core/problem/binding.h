/* How segments are tied to the plugins that serve them. */
#ifndef HV_BINDING_H
#define HV_BINDING_H

#include "core/problem/problem.h"

enum {
    HV_PLUGIN_MESSAGE_SIZE = 400
};

/* A loaded plugin, or a descriptor in the program. */
typedef struct hv_library {
    const void *key;   /* the name or the descriptor that segments give; NULL for `equations` */
    const char *path;  /* NULL for a descriptor in the program */
    const char *label; /* for messages: "plugin 'name' (path)" */
    void *handle;
    hybvp_plugin plugin;
    hybvp_features features; /* zero if the plugin has no such extension */
} hv_library;

typedef enum hv_argument_source {
    HV_FROM_SEGMENT,
    HV_FROM_TOP_LEVEL,
    HV_FROM_PARAMETERS,
    HV_FROM_DEFAULT
} hv_argument_source;

/* Where one of a plugin's constants or parameters comes from. */
typedef struct hv_argument {
    const char *name;
    hv_argument_source source;
    uint32_t index;
} hv_argument;

/* What segments with the same plugin, text and names of constants have in common. */
typedef struct hv_binding {
    const hv_library *library;
    const hybvp_segment *first; /* the first of them */
    size_t n_constants, n_parameters;
    hv_argument *arguments;  /* the constants, then the parameters unless they are the problem's */
    bool problem_parameters; /* the plugin's parameters are the problem's, in order */
    bool *taken;             /* of a plugin that lists its constants: which of the segment's */
    size_t n_definitions;
    const hv_entry **definitions; /* each uses only earlier ones */
} hv_binding;

static inline size_t hv_argument_count(const hv_binding *binding)
{
    return binding->n_constants + (binding->problem_parameters ? 0 : binding->n_parameters);
}

/* Say whose code runs, for hybvp_problem_running_plugin. NULL when it has returned. */
static inline void hv_set_running(hybvp_problem *problem, const hv_library *library)
{
    const char *name = NULL;
    if (library)
        name = library->path ? library->path : library->plugin.name;
    atomic_store_explicit(&problem->running_plugin, name, memory_order_relaxed);
}

/* ---- loaded.c ---- */

/* The segment's plugin, which is loaded the first time that it is named. */
hybvp_status hv_library_of(hybvp_problem *problem, const hybvp_segment *segment,
                           const hv_library **out, hybvp_error *error);
void hv_close_libraries(hybvp_problem *problem);

/* ---- binding.c ---- */

hybvp_status hv_bind_segments(hybvp_problem *problem, hybvp_error *error);

/* ---- arguments.c ---- */

/* Fill a binding, of which the library and first segment are set. */
hybvp_status hv_match_arguments(hybvp_problem *problem, hv_binding *binding, hybvp_error *error);
/* Once every formula is compiled: refuse a segment's constant that nothing uses. */
hybvp_status hv_check_constants_are_used(hybvp_problem *problem, hybvp_error *error);

/* ---- instances.c ---- */

/* Bring each segment's arguments, and the instances that depend on them, up to date. */
hybvp_status hv_update_instances(hybvp_problem *problem, hybvp_error *error);
void hv_destroy_instances(hybvp_problem *problem);

/* ---- equations.c ---- */

/* Fill `own` with the values of the plugin's parameters, from all of the problem's. Returns it, or
 * NULL if there are none. */
const double *hv_own_parameters(const hybvp_segment *segment, const double *parameters,
                                double own[HV_MAX_PARAMETERS]);

/* ---- features.c ---- */

void hv_ask_for_features(hybvp_problem *problem, hv_library *library);

/* ---- differences.c ---- */

/* hv_model_partials for a plugin without `partials`. */
hybvp_status hv_difference_partials(const hv_model *model, const hv_points *points,
                                    const double *typical, double *scratch, double *partials,
                                    hybvp_error *error);

#endif
