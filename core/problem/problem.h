/* The problem object. It has three layers, each rebuilt only when the one before has changed:
 * declarations (text, as given), compiled forms (programs, plugins), and numbers that follow from
 * the constants (breakpoints, points, releases, plugin arguments). */
#ifndef HV_PROBLEM_H
#define HV_PROBLEM_H

#include "core/formula/program.h"
#include "core/problem/containers.h"
#include "core/problem/model.h"

#include <stdatomic.h>

enum {
    HV_MAX_STATES = 1000,
    HV_MAX_PARAMETERS = 1000,
    HV_MAX_SEGMENTS = 2000000,
    HV_MAX_PROBES = 2000 /* in one formula */
};

/* As many as the highest order needs. */
#define HV_PRIMES "''''''''''''"
_Static_assert(sizeof HV_PRIMES > HV_MAX_ORDER, "one prime for each order");

typedef enum hv_entry_kind {
    /* These four share one set of names. */
    HV_ENTRY_STATE,
    HV_ENTRY_PARAMETER,
    HV_ENTRY_CONSTANT,
    HV_ENTRY_DEFINITION,
    HV_ENTRY_SCALE,
    HV_ENTRY_GUESS,
    HV_ENTRY_EXACT,
    /* These have no name. */
    HV_ENTRY_EQUATION,
    HV_ENTRY_CONDITION,
    HV_ENTRY_RELEASE,
    HV_ENTRY_REQUIREMENT,
    HV_N_ENTRY_KINDS
} hv_entry_kind;

/* A formula as written, or with no text a number. Equal texts are one pointer. */
typedef struct hv_formula_source {
    const char *text;
    hv_place place;
    double value;
} hv_formula_source;

/* A guess or a condition given as code. */
typedef struct hv_callback {
    hybvp_guess_callback guess;
    hybvp_condition_callback condition;
    void *user_data;
    size_t n_terms;
    const char **terms;
} hv_callback;

/* One declaration. A constant keeps its current value in its source, and a state its order. */
typedef struct hv_entry {
    struct hv_entry *next;        /* in its segment */
    const hybvp_segment *segment; /* NULL at the top level */
    const char *name;
    hv_place name_place;
    hv_formula_source source;
    const hv_callback *callback;
    uint32_t index; /* among those of its kind in its segment, or at the top level */
    uint8_t kind;
    bool used;      /* some formula has named it */
    bool fixed;     /* a constant whose value depends on nothing */
    bool owns_text; /* a replaced constant */
    /* A definition's node, while the parse with this stamp lasts. */
    uint64_t stamp;
    hv_node node;
    bool being_parsed;
} hv_entry;

/* What a state's `guess` and `exact` are in a segment. */
typedef struct hv_profile {
    const hv_entry *guess_entry; /* NULL without a guess */
    const hv_program *guess;     /* NULL for a callback */
    const hv_program *exact;     /* the value and derivatives, or NULL */
} hv_profile;

struct hybvp_segment {
    hybvp_problem *problem;
    hv_entry *first, *last;
    uint32_t index, n_constants, n_definitions, n_equations;
    hv_place place, equations_place;
    bool has_from;
    hv_formula_source from, to, plugin;
    const hybvp_plugin *descriptor;
    void *user_data;

    size_t first_value; /* of its constants, in hv_compiled.values */
    const hv_profile *profiles;
    struct hv_binding *binding;
    double *arguments; /* the plugin's constants, then its parameters where they are constants */
    void *instance;
    bool owns_instance;
};

/* A formula for a value of the independent variable. */
typedef struct hv_point {
    const hv_program *program; /* NULL for a plain number */
    double value;              /* of a plain number */
    uint64_t key;              /* of the expression if it depends on parameters, else 0 */
    bool affine;               /* in the parameters */
} hv_point;

typedef enum hv_written_side {
    HV_NO_SIDE,
    HV_MINUS_SIDE,
    HV_PLUS_SIDE
} hv_written_side;

/* How a probe was written. */
typedef struct hv_probe_source {
    hv_point at, to;
    const hv_entry *entry;
    const char *text;
    uint32_t offset, length; /* in the text */
    uint32_t state;
    uint8_t side;
    bool whole_domain;
} hv_probe_source;

typedef struct hv_compiled_condition {
    const hv_program *program;   /* the residual, or a callback's terms; with derivatives */
    const hv_callback *callback; /* or NULL */
    double *scratch;             /* for a callback: terms, their weights, their derivatives */
} hv_compiled_condition;

/* greater >= lesser, over a run of segments, or over none if it is about single numbers. */
typedef struct hv_inequality {
    const hv_entry *entry;
    const hv_program *sides; /* greater, lesser; then the difference by slots, parameters, probes */
    size_t first_segment, n_segments;
    size_t first_probe, n_probes;
    bool strict;
} hv_inequality;

typedef struct hv_compiled {
    hv_arena arena;
    double *values; /* every constant: the top level's, then each segment's */
    double *parameter_starts, *scales;
    hv_point *ends;        /* the first `from`, then each `to` */
    hv_array restatements; /* each later `from` */
    hv_position *breakpoints;
    bool *released;
    hv_condition *conditions;
    hv_compiled_condition *condition_programs;
    hv_array probes, probe_sources; /* of conditions, then of releases, then of requirements */
    hv_array inequalities;
    hv_hash_table libraries_by_name, bindings;
    hv_array libraries, plugin_files;
    size_t scratch_per_point;
} hv_compiled;

struct hybvp_problem {
    hv_model model;
    hv_tables tables;
    hv_arena arena;
    hv_hash_table texts, names, segment_names;
    hv_array entries[HV_N_ENTRY_KINDS]; /* of the top level */
    hv_array segments;
    hv_place name_place, text_place, from_place, conditions_place, points_place;
    bool plugins_forbidden, has_exact;

    bool is_compiled, has_numbers;
    size_t n_current_constants; /* leading top-level constants whose values are up to date */
    hv_compiled compiled;

    hv_graph graph; /* scratch for every parse */
    uint64_t stamp;
    _Atomic(const char *) running_plugin;
};

static inline hv_entry *hv_top_entry(const hybvp_problem *problem, hv_entry_kind kind, size_t index)
{
    return hv_array_pointer(&problem->entries[kind], index);
}

static inline hybvp_segment *hv_segment_at(const hybvp_problem *problem, size_t index)
{
    return ((hybvp_segment *const *)problem->segments.items)[index];
}

#define hv_refuse(error, problem, place, ...)                                                      \
    hv_fail_at(error, HYBVP_BAD_INPUT, (problem)->model.file, place, __VA_ARGS__)

/* "s" unless the count is one. */
static inline const char *hv_plural(size_t count)
{
    return count == 1 ? "" : "s";
}

/* ---- entries.c ---- */

/* The problem's own copy of a text. NULL without memory. */
const char *hv_intern(hybvp_problem *problem, const char *text);
/* Declared in exactly this segment, or at the top level, under a name of this kind's set. */
hv_entry *hv_find_entry(const hybvp_problem *problem, const hybvp_segment *segment,
                        hv_entry_kind kind, hv_span name);
/* A constant or definition of that name in any segment. */
const hv_entry *hv_find_in_any_segment(const hybvp_problem *problem, hv_span name);
/* The top-level entry of exactly this kind, or an error that suggests the nearest. */
hybvp_status hv_require_entry(const hybvp_problem *problem, hv_entry_kind kind, hv_span name,
                              hv_place place, hv_entry **out, hybvp_error *error);
void hv_offer_entries(const hybvp_problem *problem, hv_entry_kind kind, hv_suggestion *suggestion);
/* NULL past the segment's last equation. */
const hv_entry *hv_equation_at(const hybvp_segment *segment, size_t index);
const char *hv_kind_name(hv_entry_kind kind);

/* Declare `draft`, of which the kind, name, source text or value, and callback are set. */
hybvp_status hv_declare(hybvp_problem *problem, hybvp_segment *segment, hv_entry draft,
                        hybvp_error *error);
/* A name must be one word that a formula can hold. Gives the problem's copy, without spaces. */
hybvp_status hv_accept_name(hybvp_problem *problem, const char *name, hv_place place,
                            const char **out, hybvp_error *error);

/* ---- prepare.c ---- */

/* Drop all that was compiled, because a declaration changes. */
void hv_discard_compiled(hybvp_problem *problem);

/* ---- options.c ---- */

hv_options hv_default_options(void);
hybvp_status hv_check_options(const hybvp_problem *problem, hybvp_error *error);

/* ---- constants.c ---- */

/* Evaluate every constant that is out of date, and the starts and scales. */
hybvp_status hv_update_values(hybvp_problem *problem, hybvp_error *error);

/* ---- conditions.c, inequalities.c, profiles.c ---- */

hybvp_status hv_compile_conditions(hybvp_problem *problem, hybvp_error *error);
hybvp_status hv_compile_requirements(hybvp_problem *problem, hybvp_error *error);
hybvp_status hv_compile_profiles(hybvp_problem *problem, hybvp_error *error);

/* ---- breakpoints.c, junctions.c ---- */

hybvp_status hv_compile_breakpoints(hybvp_problem *problem, hybvp_error *error);
hybvp_status hv_place_breakpoints(hybvp_problem *problem, hybvp_error *error);
/* Where a point is at the starting values, and which breakpoint it is, if any. */
hv_position hv_locate_point(const hybvp_problem *problem, const hv_point *point);
/* Place every probe, find what is released, and count the conditions. */
hybvp_status hv_place_probes(hybvp_problem *problem, hybvp_error *error);

/* ---- evaluate.c ---- */

/* Call a condition's callback on its terms, and check what comes back. `gradient` may be NULL. */
hybvp_status hv_call_condition(const hv_model *model, size_t index, const double *terms,
                               double *residual, double *gradient, hybvp_error *error);

#endif
