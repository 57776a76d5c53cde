/* hybvp: boundary-value problems of hybrid systems.
 *
 * Describe a problem, by calls or from a file, solve it, and evaluate the solution. The library
 * never exits, aborts or prints. Strings are UTF-8 and are copied. Formulas are written as in a
 * problem file. Indices count from 0; slots are described in plugin.h.
 *
 * One thread at a time may use a problem; any number may read a solution. */
#ifndef HYBVP_H
#define HYBVP_H

#include <hybvp/plugin.h>

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#pragma GCC visibility push(default)
#endif

typedef struct hybvp_problem hybvp_problem;
typedef struct hybvp_segment hybvp_segment; /* owned by its problem, and valid as long */
typedef struct hybvp_solution hybvp_solution;

const char *hybvp_version(void); /* "MAJOR.MINOR.PATCH" */

/* ---- Statuses ---- */

/* Later releases may add statuses: treat an unknown one as a failure. */
typedef enum hybvp_status {
    HYBVP_OK = 0, /* of a solve: converged */
    /* The call could not be carried out. */
    HYBVP_BAD_INPUT = 1,
    HYBVP_BAD_PLUGIN = 2,
    HYBVP_IO_ERROR = 3,
    HYBVP_NO_MEMORY = 4,
    /* The solve ran and did not converge. */
    HYBVP_STALLED = 16,
    HYBVP_ITERATION_LIMIT = 17,
    HYBVP_MESH_LIMIT = 18,
    HYBVP_ROUNDING_LIMIT = 19,
    HYBVP_SINGULAR = 20,
    HYBVP_NOT_FINITE = 21,
    HYBVP_SEGMENT_COLLAPSED = 22,
    HYBVP_NO_LIMIT_AT_INFINITY = 23,
    HYBVP_REQUIREMENT_VIOLATED = 24,
    HYBVP_PLUGIN_FAILED = 25,
    HYBVP_TOO_LARGE = 26,
    HYBVP_CANCELLED = 27,
    HYBVP_TIME_LIMIT = 28
} hybvp_status;

/* The word used in results: "converged", "singular", "mesh_limit", ... */
const char *hybvp_status_name(hybvp_status status);

/* Filled on failure. Every `hybvp_error *` argument may be NULL. */
typedef struct hybvp_error {
    hybvp_status status;
    uint32_t line, column; /* from 1; 0 when the fault has no place in a file */
    char message[1024];    /* starts with "file:line:column: " when it has one */
} hybvp_error;

/* ---- Describing a problem ----
 * Declarations may come in any order, except that states, segments and constants keep theirs.
 * Names are resolved by hybvp_problem_prepare. Where a hybvp_problem_ function takes a segment,
 * NULL means the top level. */

hybvp_status hybvp_problem_create(hybvp_problem **out, hybvp_error *error);
void hybvp_problem_free(hybvp_problem *problem);

/* Fill an empty problem from a problem file, or from its bytes. `name` is for messages and
 * relative plugin paths. After a failure the problem can only be freed. */
hybvp_status hybvp_problem_read_file(hybvp_problem *problem, const char *path, hybvp_error *error);
hybvp_status hybvp_problem_read_text(hybvp_problem *problem, const char *name, const char *bytes,
                                     size_t size, hybvp_error *error);

/* From now on refuse every plugin but the installed `formula`. A file cannot undo this. */
void hybvp_problem_forbid_plugins(hybvp_problem *problem);

hybvp_status hybvp_problem_set_title(hybvp_problem *problem, const char *title, hybvp_error *error);
hybvp_status hybvp_problem_set_variable(hybvp_problem *problem, const char *name,
                                        hybvp_error *error);
hybvp_status hybvp_problem_add_state(hybvp_problem *problem, const char *name, size_t order,
                                     hybvp_error *error);
hybvp_status hybvp_problem_add_parameter(hybvp_problem *problem, const char *name,
                                         const char *start, hybvp_error *error);
hybvp_status hybvp_problem_add_constant(hybvp_problem *problem, hybvp_segment *segment,
                                        const char *name, const char *formula, hybvp_error *error);
hybvp_status hybvp_problem_add_constant_value(hybvp_problem *problem, hybvp_segment *segment,
                                              const char *name, double value, hybvp_error *error);
hybvp_status hybvp_problem_add_definition(hybvp_problem *problem, hybvp_segment *segment,
                                          const char *name, const char *formula,
                                          hybvp_error *error);

/* Replace an existing top-level constant, also between solves. What depends on it follows. */
hybvp_status hybvp_problem_set_constant(hybvp_problem *problem, const char *name,
                                        const char *formula, hybvp_error *error);
hybvp_status hybvp_problem_set_constant_value(hybvp_problem *problem, const char *name,
                                              double value, hybvp_error *error);

/* Append a segment. `from` is required for the first; later it is NULL or the previous `to`. */
hybvp_status hybvp_problem_add_segment(hybvp_problem *problem, const char *from, const char *to,
                                       hybvp_segment **out, hybvp_error *error);
/* The same with numbers, which may be infinite. */
hybvp_status hybvp_problem_add_segment_between(hybvp_problem *problem, double from, double to,
                                               hybvp_segment **out, hybvp_error *error);

/* A segment takes one of: a formula equation per state, a plugin's path or bare name, or a
 * descriptor in this program, which must outlive the problem. */
hybvp_status hybvp_segment_add_equation(hybvp_segment *segment, const char *equation,
                                        hybvp_error *error);
hybvp_status hybvp_segment_set_plugin(hybvp_segment *segment, const char *plugin,
                                      hybvp_error *error);
hybvp_status hybvp_segment_set_callbacks(hybvp_segment *segment, const hybvp_plugin *descriptor,
                                         void *user_data, hybvp_error *error);

hybvp_status hybvp_problem_add_condition(hybvp_problem *problem, const char *equation,
                                         hybvp_error *error);

/* A condition as code: *residual = g(terms). `gradient`, unless NULL, takes dg/d(term).
 * Returns HYBVP_DONE, HYBVP_OUTSIDE_DOMAIN or HYBVP_FATAL. */
typedef int32_t (*hybvp_condition_callback)(const double *terms, double *residual, double *gradient,
                                            void *user_data);
/* Each term is a formula as in a condition: "y(0)", "y'(a+)", "integral(y^2)", "period". */
hybvp_status hybvp_problem_add_condition_callback(hybvp_problem *problem, size_t n_terms,
                                                  const char *const *terms,
                                                  hybvp_condition_callback callback,
                                                  void *user_data, hybvp_error *error);

hybvp_status hybvp_problem_add_release(hybvp_problem *problem, const char *quantity,
                                       hybvp_error *error);
hybvp_status hybvp_problem_add_requirement(hybvp_problem *problem, hybvp_segment *segment,
                                           const char *inequality, hybvp_error *error);
/* `name` is a state, one of its derivatives ("y'") or a parameter. */
hybvp_status hybvp_problem_set_scale(hybvp_problem *problem, const char *name,
                                     const char *magnitude, hybvp_error *error);

hybvp_status hybvp_problem_set_guess(hybvp_problem *problem, hybvp_segment *segment,
                                     const char *state, const char *formula, hybvp_error *error);
typedef double (*hybvp_guess_callback)(double x, void *user_data);
hybvp_status hybvp_problem_set_guess_callback(hybvp_problem *problem, hybvp_segment *segment,
                                              const char *state, hybvp_guess_callback callback,
                                              void *user_data, hybvp_error *error);
hybvp_status hybvp_problem_set_exact(hybvp_problem *problem, hybvp_segment *segment,
                                     const char *state, const char *formula, hybvp_error *error);

/* A key of the file's `solver` section, as text ("method", "cascade") or as a number. */
hybvp_status hybvp_problem_set_option(hybvp_problem *problem, const char *key, const char *value,
                                      hybvp_error *error);
hybvp_status hybvp_problem_set_option_value(hybvp_problem *problem, const char *key, double value,
                                            hybvp_error *error);

/* Validate, compile and load plugins. Solving does this itself when something has changed. */
hybvp_status hybvp_problem_prepare(hybvp_problem *problem, hybvp_error *error);

/* Prepare, then compare each plugin's partials with differences around the starting guess.
 * A wrong one gives HYBVP_BAD_PLUGIN and is named. `n_compared` may be NULL. */
hybvp_status hybvp_problem_check(hybvp_problem *problem, size_t *n_compared, hybvp_error *error);

/* ---- Asking a problem ---- Names are NULL past the last. */

const char *hybvp_problem_title(const hybvp_problem *problem);
const char *hybvp_problem_variable(const hybvp_problem *problem);
size_t hybvp_problem_n_segments(const hybvp_problem *problem);
const char *hybvp_problem_state_name(const hybvp_problem *problem, size_t state);
size_t hybvp_problem_state_order(const hybvp_problem *problem, size_t state);
const char *hybvp_problem_parameter_name(const hybvp_problem *problem, size_t parameter);
const char *hybvp_problem_constant_name(const hybvp_problem *problem, size_t constant);
hybvp_status hybvp_problem_constant_value(hybvp_problem *problem, const char *name, double *value,
                                          hybvp_error *error);
/* The plugin files that a prepared problem has loaded. */
const char *hybvp_problem_plugin_file(const hybvp_problem *problem, size_t index);
/* The plugin whose code is being loaded or run, or NULL. Safe in a signal handler. */
const char *hybvp_problem_running_plugin(const hybvp_problem *problem);

/* The value of a formula of numbers and the top-level constants. `problem` may be NULL. */
hybvp_status hybvp_formula_value(hybvp_problem *problem, const char *formula, double *value,
                                 hybvp_error *error);

/* Called for each plugin file on the search path, in search order. `descriptor` is NULL, and
 * `fault` says why, when the file does not load. Pointers expire on return. */
typedef void (*hybvp_plugin_visitor)(const char *name, const char *path,
                                     const hybvp_plugin *descriptor, const char *fault,
                                     void *user_data);
hybvp_status hybvp_plugins_visit(hybvp_plugin_visitor visitor, void *user_data, hybvp_error *error);

/* ---- Solving ---- */

typedef enum hybvp_event {
    HYBVP_EVENT_ITERATION = 0, /* a Newton step: `step`, `damping` */
    HYBVP_EVENT_MESH = 1,      /* a mesh is solved: `error_estimate` */
    HYBVP_EVENT_STRATEGY = 2   /* another way to converge is tried: `note` */
} hybvp_event;

typedef struct hybvp_progress {
    size_t struct_size;
    int32_t event; /* a hybvp_event; ignore unknown ones */
    size_t iterations, pieces, unknowns;
    double step, damping, error_estimate;
    const char *note; /* never NULL */
} hybvp_progress;

/* Return nonzero to cancel the solve. */
typedef int (*hybvp_progress_callback)(const hybvp_progress *progress, void *user_data);
void hybvp_problem_set_progress(hybvp_problem *problem, hybvp_progress_callback callback,
                                void *user_data);

/* HYBVP_OK means converged. With a status from HYBVP_STALLED on, *out holds the last iterate;
 * with any other failure it is NULL. */
hybvp_status hybvp_solve(hybvp_problem *problem, hybvp_solution **out, hybvp_error *error);
/* Start from an earlier solution, matching states and parameters by name. `guess` may be NULL. */
hybvp_status hybvp_solve_from(hybvp_problem *problem, const hybvp_solution *guess,
                              hybvp_solution **out, hybvp_error *error);

/* ---- Solutions ---- A solution does not depend on its problem. Names are NULL past the last. */

void hybvp_solution_free(hybvp_solution *solution);

hybvp_status hybvp_solution_status(const hybvp_solution *solution);
/* Why it did not converge, or else a warning, or else "". */
const char *hybvp_solution_message(const hybvp_solution *solution);
const char *hybvp_solution_title(const hybvp_solution *solution);
const char *hybvp_solution_method(const hybvp_solution *solution);
const char *hybvp_solution_variable(const hybvp_solution *solution);

typedef enum hybvp_figure {
    HYBVP_ITERATIONS = 0,     /* Newton steps, over all meshes */
    HYBVP_UNKNOWNS = 1,       /* of the method, on the last mesh */
    HYBVP_PIECES = 2,         /* polynomials in the last mesh */
    HYBVP_MESHES = 3,         /* meshes solved */
    HYBVP_RESIDUAL = 4,       /* largest, relative to the terms of its equation */
    HYBVP_ERROR_ESTIMATE = 5, /* scaled as the tolerance is */
    HYBVP_TOLERANCE = 6,
    HYBVP_CONDITION = 7,   /* estimate of how much rounding is amplified */
    HYBVP_MATRIX_ROWS = 8, /* the matrix has HYBVP_UNKNOWNS columns */
    HYBVP_MATRIX_FILL = 9, /* share of its entries inside the blocks */
    HYBVP_SECONDS = 10,    /* the solve alone */
    HYBVP_TRUE_ERROR = 11  /* set by hybvp_solution_measure_error */
} hybvp_figure;

/* NAN when the figure is not known. */
double hybvp_solution_figure(const hybvp_solution *solution, hybvp_figure figure);
/* For a caller that times repeated solves. */
void hybvp_solution_set_seconds(hybvp_solution *solution, double seconds);

/* A dense block of the method's matrix: first row, first column, rows, columns. Returns 0 past
 * the last block. Blocks are not saved with a result. */
int hybvp_solution_matrix_block(const hybvp_solution *solution, size_t index, size_t block[4]);

size_t hybvp_solution_n_states(const hybvp_solution *solution);
const char *hybvp_solution_state_name(const hybvp_solution *solution, size_t state);
size_t hybvp_solution_state_order(const hybvp_solution *solution, size_t state);
size_t hybvp_solution_n_slots(const hybvp_solution *solution);
const char *hybvp_solution_slot_name(const hybvp_solution *solution, size_t slot); /* "y''" */
size_t hybvp_solution_n_parameters(const hybvp_solution *solution);
const char *hybvp_solution_parameter_name(const hybvp_solution *solution, size_t parameter);
const double *hybvp_solution_parameters(const hybvp_solution *solution);
size_t hybvp_solution_n_segments(const hybvp_solution *solution);
/* n_segments + 1 values; the ends may be infinite. */
const double *hybvp_solution_breakpoints(const hybvp_solution *solution);
/* The finite span that the pieces cover. Towards an infinite end the solution has settled there. */
void hybvp_solution_span(const hybvp_solution *solution, double *from, double *to);
/* The ends of the pieces, in order from one end of the span to the other; NAN past the last. */
double hybvp_solution_mesh_point(const hybvp_solution *solution, size_t index);

typedef enum hybvp_side {
    HYBVP_LEFT = 0,
    HYBVP_RIGHT = 1
} hybvp_side;

/* Every slot at x, into values[n_slots]. On a junction, `side` picks the segment. A point outside
 * the domain by more than the error of its end is HYBVP_BAD_INPUT. */
hybvp_status hybvp_solution_evaluate(const hybvp_solution *solution, double x, hybvp_side side,
                                     double *values, hybvp_error *error);

/* Each equation's left side minus its right side at x, into residuals[n_states]. */
hybvp_status hybvp_problem_evaluate_residual(hybvp_problem *problem, const hybvp_solution *solution,
                                             double x, hybvp_side side, double *residuals,
                                             hybvp_error *error);

/* Whether any `exact` formula is given. */
int hybvp_problem_has_exact(const hybvp_problem *problem);
/* The `exact` formulas and their derivatives at x, into values[n_slots]; NAN where none is given.
 * The solution supplies breakpoints and parameters. */
hybvp_status hybvp_problem_evaluate_exact(hybvp_problem *problem, const hybvp_solution *solution,
                                          double x, hybvp_side side, double *values,
                                          hybvp_error *error);
/* Set HYBVP_TRUE_ERROR from the problem's `exact` formulas, scaled as the tolerance is. */
hybvp_status hybvp_solution_measure_error(hybvp_solution *solution, hybvp_problem *problem,
                                          hybvp_error *error);
/* The largest difference between two solutions of one problem, scaled as the tolerance is. */
hybvp_status hybvp_solution_difference(const hybvp_solution *first, const hybvp_solution *second,
                                       double *difference, hybvp_error *error);

/* ---- Results as text ---- Release each text with hybvp_text_free. */

/* Samples are taken at x[0 .. n_samples - 1]. */
hybvp_status hybvp_solution_to_json(const hybvp_solution *solution, size_t n_samples,
                                    const double *x, char **text, hybvp_error *error);
hybvp_status hybvp_solution_to_csv(const hybvp_solution *solution, size_t n_samples,
                                   const double *x, char **text, hybvp_error *error);
void hybvp_text_free(char *text);

/* Open a result saved by this or any earlier release. */
hybvp_status hybvp_solution_read_file(const char *path, hybvp_solution **out, hybvp_error *error);
hybvp_status hybvp_solution_read_text(const char *name, const char *bytes, size_t size,
                                      hybvp_solution **out, hybvp_error *error);

/* ---- Tables of constants ---- A CSV file as spreadsheets save it: a column per constant. */

typedef struct hybvp_table hybvp_table;

hybvp_status hybvp_table_read_file(const char *path, hybvp_table **out, hybvp_error *error);
hybvp_status hybvp_table_read_text(const char *name, const char *bytes, size_t size,
                                   hybvp_table **out, hybvp_error *error);
void hybvp_table_free(hybvp_table *table);
size_t hybvp_table_n_rows(const hybvp_table *table);
size_t hybvp_table_n_columns(const hybvp_table *table);
const char *hybvp_table_column_name(const hybvp_table *table, size_t column);
size_t hybvp_table_header_line(const hybvp_table *table); /* in the file, from 1 */
/* n_columns values, which the table owns; NULL past the last row. */
const double *hybvp_table_row(const hybvp_table *table, size_t row);
/* A column with no number at all, such as remarks, is kept and holds NAN. For such a column this
 * gives HYBVP_BAD_INPUT, with the place of its first cell. */
hybvp_status hybvp_table_check_column(const hybvp_table *table, size_t column, hybvp_error *error);

#if defined(__GNUC__)
#pragma GCC visibility pop
#endif

#ifdef __cplusplus
}
#endif

#endif
