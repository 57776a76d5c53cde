/* Parsing a problem's formulas: what each name means, what may be used where, and how a mistake is
 * reported. One scope is open at a time, since all share the problem's graph. */
#ifndef HV_SCOPE_H
#define HV_SCOPE_H

#include "core/formula/parser.h"
#include "core/problem/problem.h"

enum {
    HV_USES_FIELD = HV_USES_PARAMETERS | HV_USES_VARIABLE | HV_USES_SLOTS
};

/* A point value or an integral, as parsed. */
typedef struct hv_probe_draft {
    hv_probe_source source;
    size_t slot;
    bool is_integral;
    hv_node at, to, integrand;
} hv_probe_draft;

/* Set the first group of fields, then open the scope. */
typedef struct hv_scope {
    hybvp_problem *problem;
    const hybvp_segment *segment; /* whose names come first, or NULL */
    const hv_entry *entry;        /* what is parsed, for messages; or NULL */
    const char *role;             /* for messages: "a guess" */
    unsigned allowed;             /* inputs besides the constants; with none, those are numbers */
    bool allows_infinity;
    hv_array *named; /* unless NULL, takes each constant and definition used, operands first */

    hv_parser parser;
    hv_fault fault;
    hv_formula_source faulty; /* the formula being parsed, or the definition that holds the fault */
    uint64_t stamp;
    bool has_names;         /* some name was met */
    bool varies_by_segment; /* some name was met that a segment declares */
    hv_array probes;        /* of hv_probe_draft; hv_keep_probes releases it */
} hv_scope;

hybvp_status hv_scope_open(hv_scope *scope, hybvp_error *error);
/* The parser, about to read this formula. */
hv_parser *hv_scope_parser(hv_scope *scope, const hv_formula_source *source);
hv_node hv_scope_formula(hv_scope *scope, const hv_formula_source *source);
/* The node of a definition, whatever it depends on. */
hv_node hv_scope_definition(hv_scope *scope, hv_entry *definition);
/* Forget the definitions' nodes, because names are about to mean something else. */
void hv_scope_switch_segment(hv_scope *scope, const hybvp_segment *segment);
/* Whether what was parsed, or its fault, may differ in some segment. */
bool hv_scope_varies(const hv_scope *scope);
/* Report the scope's first fault, or the graph's. */
hybvp_status hv_scope_status(hv_scope *scope, hybvp_error *error);

/* Refuse a formula for `cause`, at a byte of its text. `entry` and `segment` may be NULL. */
hybvp_status hv_refuse_formula(const hybvp_problem *problem, const hybvp_segment *segment,
                               const hv_entry *entry, const hv_formula_source *source,
                               size_t offset, const char *cause, hybvp_error *error);

/* ---- probes.c ---- */

/* The vocabulary's `call`: y(a), y'(a+) and integral(...). */
bool hv_parse_probe(hv_parser *parser, const hv_token *name, hv_node *node);
/* Add the scope's probes to the problem's, unless parsing has failed. */
void hv_keep_probes(hv_scope *scope);

/* ---- keep.c ---- These return NULL on failure, which hv_scope_status reports. */

const hv_program *hv_keep_values(hv_scope *scope, size_t n_roots, const hv_node *roots);

/* Values to compile, and what to differentiate by what. */
typedef struct hv_differentiated {
    size_t n_values, n_roots, n_runs;
    const hv_node *values, *roots;
    const hv_input_run *runs;
} hv_differentiated;

const hv_program *hv_keep_differentiated(hv_scope *scope, const hv_differentiated *wanted);
hv_point hv_keep_point(hv_scope *scope, hv_node node);

/* The Jacobian that hv_keep_differentiated has put behind the values. */
static inline const hv_program *hv_jacobian_of(const hv_program *values)
{
    return (const void *)((const char *)values + values->size);
}

#endif
