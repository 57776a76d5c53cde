/* All that a hybvp plugin needs. Valid as C99 and C++; build with `cc -shared -fPIC`.
 *
 * A plugin gives one segment's equations as residuals F(x, y, y', ..., y^(k), parameters) = 0,
 * one per state, over a batch of points. It exports one constant, `hybvp_plugin_descriptor`.
 *
 * Slots. Each state of order k has k + 1 slots: its value, then its derivatives up to the k-th.
 * States follow one another, so {y: 2, m: 1} has the slots y, y', y'', m, m'.
 *
 * Threads. One thread at a time uses an instance; different instances run concurrently. So keep
 * no mutable globals. No exception, longjmp or exit may leave a callback.
 *
 * Compatibility. Within an ABI major, fields are only appended, and a zero or absent field means
 * the earlier behaviour. Initialise the descriptor by field name, or in order and then zeros. */
#ifndef HYBVP_PLUGIN_H
#define HYBVP_PLUGIN_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define HYBVP_PLUGIN_ABI_MAJOR 1
#define HYBVP_PLUGIN_SYMBOL "hybvp_plugin_descriptor"

/* What a callback returns. Any other number is fatal. */
#define HYBVP_DONE 0           /* every output is written */
#define HYBVP_OUTSIDE_DOMAIN 1 /* these values are unusable: the host tries a shorter step */
#define HYBVP_FATAL 2          /* stop the solve; say why in `message` */

/* Flag: an instance does not depend on the constants' values and callbacks never change it. The
 * host may then serve all segments that differ only in those values with one instance. */
#define HYBVP_SHARED_INSTANCE 1U

/* The next three structs travel in arrays, so they never grow. */
typedef struct hybvp_plugin_state {
    const char *name;
    uint32_t order; /* of its highest derivative; 0 for an algebraic state */
} hybvp_plugin_state;

typedef struct hybvp_plugin_constant {
    const char *name;
    double value;            /* the default; NAN if the problem must give one */
    const char *description; /* may be NULL */
} hybvp_plugin_constant;

typedef struct hybvp_plugin_definition {
    const char *name;
    const char *formula;
} hybvp_plugin_definition;

/* What `create` is told about its segment. Pointers expire on return. */
typedef struct hybvp_plugin_setup {
    size_t struct_size;
    void *user_data;      /* from hybvp_segment_set_callbacks, else NULL */
    const char *variable; /* name of the independent variable */
    size_t n_states;
    const hybvp_plugin_state *states;
    size_t n_parameters; /* names and order of hybvp_batch.parameters */
    const char *const *parameters;
    size_t n_constants; /* names, values and order of hybvp_batch.constants */
    const hybvp_plugin_constant *constants;
    size_t n_definitions; /* `define` entries; each may use earlier ones */
    const hybvp_plugin_definition *definitions;
    size_t n_equations; /* the segment's `equations`, as UTF-8 text */
    const char *const *equations;
    char *message; /* on failure, write the cause here, NUL-terminated */
    size_t message_size;
    /* On a fault in the text, its index (definitions first, then equations) and byte offset. */
    size_t *fault_index;
    size_t *fault_offset;
} hybvp_plugin_setup;

/* The points of one call. Results must depend on these alone: calls may repeat, in any order.
 * Pointers expire on return. */
typedef struct hybvp_batch {
    size_t struct_size;
    size_t n_points;
    size_t n_slots;
    size_t n_parameters;
    const double *x;          /* x[point] */
    const double *y;          /* y[slot * n_points + point] */
    const double *parameters; /* in the descriptor's order */
    const double *constants;  /* in the descriptor's order */
    void *instance;           /* from `create`; without one, the user data or NULL */
    char *message;            /* on HYBVP_FATAL, write the cause here, NUL-terminated */
    size_t message_size;
} hybvp_batch;

/* The values of one slot at every point. */
static inline const double *hybvp_slot(const hybvp_batch *batch, size_t slot)
{
    return batch->y + slot * batch->n_points;
}

/* Where dF[equation] / d(variable) goes, for every point. Variables are the slots, then the
 * parameters: parameter j is variable n_slots + j. */
static inline double *hybvp_partial(const hybvp_batch *batch, double *partials, size_t equation,
                                    size_t variable)
{
    size_t n_variables = batch->n_slots + batch->n_parameters;
    return partials + (equation * n_variables + variable) * batch->n_points;
}

typedef struct hybvp_plugin {
    uint32_t abi_major;    /* HYBVP_PLUGIN_ABI_MAJOR */
    uint32_t struct_size;  /* sizeof(hybvp_plugin) */
    const char *name;      /* required */
    const char *equations; /* for people, as `hybvp plugins` lists them; may be NULL */

    /* The problem's states must have these orders, in this sequence; names may differ.
     * With no states the plugin fits any problem: `create` and the batch then carry all of the
     * problem's states and parameters, and all of the segment's constants. */
    size_t n_states;
    const hybvp_plugin_state *states;
    size_t n_constants;
    const hybvp_plugin_constant *constants;
    /* Unknowns that the equations use. Each is the problem's parameter of that name or, if there
     * is none, its constant. */
    size_t n_parameters;
    const char *const *parameters;

    /* Required. Writes residual[equation * n_points + point]. */
    int32_t (*residual)(const hybvp_batch *batch, double *residual);
    /* Optional; without it the host differences `residual`. Writes every entry that
     * hybvp_partial names, zeros included: the host presets NaN and reports what is left. */
    int32_t (*partials)(const hybvp_batch *batch, double *partials);

    /* Optional, as a pair: state of one segment. The host destroys an instance and creates
     * another when the constants change. */
    int32_t (*create)(const hybvp_plugin_setup *setup, void **instance);
    void (*destroy)(void *instance);

    uint64_t flags;
    /* Optional: the constant table of an extension below, or NULL for any other name. */
    const void *(*extension)(const char *name);
} hybvp_plugin;

/* Extension: where to look for what sampling would miss. The table never grows. */
#define HYBVP_EXTENSION_FEATURES "hybvp.features/1"

typedef struct hybvp_features {
    /* Writes to `x`, in any order, at most `room` points between `from` and `to` at which the
     * equations may have a kink, a jump or a narrow feature in the independent variable, and
     * returns how many it wrote. Both ends are finite, and `room` is at least 1. The batch has no
     * points: it brings the instance, constants and parameters. The host drops repeats and points
     * that are not inside. */
    size_t (*locate)(const hybvp_batch *batch, double from, double to, size_t room, double *x);
} hybvp_features;

#if defined(__GNUC__)
#define HYBVP_PLUGIN_VISIBLE __attribute__((visibility("default")))
#else
#define HYBVP_PLUGIN_VISIBLE
#endif

/* Each plugin defines this:
 *     const hybvp_plugin hybvp_plugin_descriptor = {HYBVP_PLUGIN_HEADER, .name = ...}; */
extern HYBVP_PLUGIN_VISIBLE const hybvp_plugin hybvp_plugin_descriptor;

#define HYBVP_PLUGIN_HEADER .abi_major = HYBVP_PLUGIN_ABI_MAJOR, .struct_size = sizeof(hybvp_plugin)

#ifdef __cplusplus
}
#endif

#endif
