/* A prepared problem, as the solver sees it: sizes, and functions to evaluate. It holds no
 * `exact` formula. No function here allocates.
 *
 * Evaluations return HYBVP_OK; HYBVP_NOT_FINITE for NaN, overflow or "outside my domain", after
 * which the solver may try other values; or HYBVP_PLUGIN_FAILED. The message names the plugin or
 * condition, the segment and the point. */
#ifndef HV_MODEL_H
#define HV_MODEL_H

#include "core/basis/table.h"
#include "core/support/error.h"

#include <stdbool.h>

typedef enum hv_method {
    HV_RELATIVE,
    HV_CASCADE
} hv_method;

typedef enum hv_kernels {
    HV_KERNELS_AUTO,
    HV_KERNELS_GSL,
    HV_KERNELS_PORTABLE,
    HV_KERNELS_AVX2,
    HV_KERNELS_AVX512
} hv_kernels;

enum {
    HV_USUAL_ITERATIONS = 50
};

typedef struct hv_options {
    hv_method method;
    hv_basis basis;
    hv_nodes nodes;
    hv_kernels kernels;
    double tolerance;
    size_t terms;          /* 0: adaptive */
    size_t points;         /* 0: chosen by the solver */
    size_t max_iterations; /* Newton steps on one mesh */
    size_t max_meshes;
    size_t max_pieces;  /* that refinement may add to the one a segment */
    double max_seconds; /* 0: no limit */
    size_t scan_points; /* over the domain, at which the residual is checked */
    size_t threads;     /* 0: as many as pay */
    hybvp_progress_callback progress;
    void *progress_data;
} hv_options;

typedef struct hv_state {
    const char *name;
    size_t order;
    size_t first_slot;
} hv_state;

typedef struct hv_program hv_program;

#define HV_NO_BREAKPOINT SIZE_MAX

/* A value of the independent variable. */
typedef struct hv_position {
    size_t breakpoint;         /* the breakpoint that this is, or HV_NO_BREAKPOINT */
    double value;              /* at the parameters' starting values; may be infinite */
    const hv_program *formula; /* NULL unless it depends on parameters */
} hv_position;

/* One number that a condition reads from the solution. */
typedef struct hv_probe {
    const hv_program *integrand; /* NULL for a point value */
    hv_position at;              /* the point, or the integral's lower limit */
    hv_position to;              /* the integral's upper limit */
    size_t slot;                 /* of a point value; may be a state's highest derivative */
    hybvp_side side;             /* on a breakpoint, a side that has a segment: left if unsaid */
} hv_probe;

typedef struct hv_condition {
    size_t first_probe, n_probes; /* its own run of hv_model.probes */
    bool linear;                  /* affine in its probes while the parameters are held */
    const char *text;
    hv_place place;
} hv_condition;

typedef struct hv_model {
    hybvp_problem *problem;
    const char *file; /* NULL without one */
    const char *title;
    const char *variable;
    hv_options options;
    hv_tables *tables; /* the only thing that a solve leaves for the next */

    size_t n_states, n_slots;
    const hv_state *states;
    size_t n_parameters;
    const char *const *parameter_names;
    const double *parameter_starts;
    const double *scales; /* [n_slots + n_parameters]: the user's magnitudes, 0 where none */

    size_t n_segments;
    const hv_position *breakpoints; /* [n_segments + 1], increasing at the starting values */
    const bool *released;           /* [breakpoint * n_slots + slot]: may jump there */

    size_t n_conditions, n_probes;
    const hv_condition *conditions;
    const hv_probe *probes;
} hv_model;

/* Points of one segment, laid out as in a hybvp_batch. */
typedef struct hv_points {
    size_t segment;
    size_t count;
    const double *x;
    const double *y;          /* [slot * count + point] */
    const double *parameters; /* all of the problem's */
} hv_points;

/* Prepare the problem if it has changed; otherwise this costs nothing. The model lasts until the
 * next change. */
hybvp_status hv_problem_model(hybvp_problem *problem, const hv_model **out, hybvp_error *error);

/* residual[equation * count + point] */
hybvp_status hv_model_residual(const hv_model *model, const hv_points *points, double *residual,
                               hybvp_error *error);

/* Doubles of scratch that hv_model_partials needs for `count` points. */
size_t hv_model_scratch_size(const hv_model *model, size_t count);

/* partials[(equation * (n_slots + n_parameters) + variable) * count + point], over all of the
 * problem's parameters. Where the plugin has none they are differenced, with steps relative to
 * fmax(|value|, typical[variable]); `typical` is positive. */
hybvp_status hv_model_partials(const hv_model *model, const hv_points *points,
                               const double *typical, double *scratch, double *partials,
                               hybvp_error *error);

/* Points strictly inside (from, to), ascending and distinct, where the segment's equations may have
 * a kink or a feature too narrow for sampling to find. Returns how many were written, at most
 * `room`; 0 if the plugin does not say. */
size_t hv_model_features(const hv_model *model, size_t segment, double from, double to,
                         const double *parameters, size_t room, double *x);

/* `gradient`, unless NULL, takes the n_parameters derivatives. The result may be NaN. */
double hv_model_position(const hv_model *model, const hv_position *position,
                         const double *parameters, double *gradient);

/* Left side minus right side, from the values of the condition's own probes. `gradient`, unless
 * NULL, takes the derivatives by those probes and then by all parameters. */
hybvp_status hv_model_condition(const hv_model *model, size_t condition, const double *probe_values,
                                const double *parameters, double *residual, double *gradient,
                                hybvp_error *error);

/* values[point] and, unless NULL, partials[variable * count + point] over the slots, the
 * parameters and, last, the independent variable. */
hybvp_status hv_model_integrand(const hv_model *model, const hv_probe *probe,
                                const hv_points *points, double *values, double *partials,
                                hybvp_error *error);

bool hv_model_has_guess(const hv_model *model, size_t segment, size_t state);
hybvp_status hv_model_guess(const hv_model *model, size_t segment, size_t state, size_t count,
                            const double *x, double *values, hybvp_error *error);

#endif
