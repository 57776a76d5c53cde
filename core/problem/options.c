/* The keys of the `solver` section. */
#include "core/formula/lexer.h"
#include "core/problem/problem.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef enum option_id {
    METHOD,
    BASIS,
    NODES,
    KERNELS,
    TOLERANCE,
    TERMS,
    POINTS,
    MAX_ITERATIONS,
    MAX_MESHES,
    MAX_PIECES,
    MAX_SECONDS,
    SCAN_POINTS,
    THREADS,
    N_OPTIONS
} option_id;

enum {
    MAX_WORDS = 5
};

/* A word stands for its index: the words follow the order of their enum, and "auto" is 0. */
typedef struct option {
    const char *key;
    const char *words[MAX_WORDS];
    double least, most; /* both 0 if it takes no number */
    bool whole;
} option;

static const option known_options[N_OPTIONS] = {
    [METHOD] = {.key = "method", .words = {"relative", "cascade"}},
    [BASIS] = {.key = "basis", .words = {"legendre", "chebyshev"}},
    [NODES] = {.key = "nodes", .words = {"gauss", "chebyshev-lobatto", "legendre-lobatto"}},
    [KERNELS] = {.key = "kernels", .words = {"auto", "gsl", "portable", "avx2", "avx512"}},
    [TOLERANCE] = {"tolerance", {NULL}, 1e-300, 0.5, false},
    [TERMS] = {"terms", {"auto"}, 1, HV_MAX_TERMS, true},
    [POINTS] = {"points", {"auto"}, 1, HV_MAX_POINTS, true},
    [MAX_ITERATIONS] = {"max_iterations", {NULL}, 1, 1e6, true},
    [MAX_MESHES] = {"max_meshes", {NULL}, 1, 1e6, true},
    [MAX_PIECES] = {"max_pieces", {NULL}, 0, 1e7, true},
    [MAX_SECONDS] = {"max_seconds", {NULL}, 0, 1e9, false},
    [SCAN_POINTS] = {"scan_points", {NULL}, 1, 1e6, true},
    [THREADS] = {"threads", {"auto"}, 1, 1024, true},
};

hv_options hv_default_options(void)
{
    return (hv_options){.tolerance = 1e-10,
                        .max_iterations = HV_USUAL_ITERATIONS,
                        .max_meshes = 60,
                        .max_pieces = 20000,
                        .scan_points = 100};
}

static void store(hybvp_problem *problem, option_id id, double value)
{
    hv_options *options = &problem->model.options;
    size_t *const counts[N_OPTIONS] = {[TERMS] = &options->terms,
                                       [POINTS] = &options->points,
                                       [MAX_ITERATIONS] = &options->max_iterations,
                                       [MAX_MESHES] = &options->max_meshes,
                                       [MAX_PIECES] = &options->max_pieces,
                                       [SCAN_POINTS] = &options->scan_points,
                                       [THREADS] = &options->threads};
    if (counts[id])
        *counts[id] = (size_t)value;
    else if (id == METHOD)
        options->method = (hv_method)value;
    else if (id == BASIS)
        options->basis = (hv_basis)value;
    else if (id == NODES)
        options->nodes = (hv_nodes)value;
    else if (id == KERNELS)
        options->kernels = (hv_kernels)value;
    else if (id == TOLERANCE)
        options->tolerance = value;
    else
        options->max_seconds = value;
    if (id == POINTS)
        problem->points_place = problem->text_place;
}

/* Letter case, the spaces around, and the choice of '-', '_' or a space between do not matter. */
static bool is_word(const char *text, const char *word)
{
    hv_span rest = hv_span_of(hv_next_token(hv_span_of(text)).text.start);
    for (; *word && rest.length; word++) {
        size_t length = 0;
        uint32_t given = hv_character(rest, &length);
        rest = (hv_span){rest.start + length, rest.length - length};
        given += given >= 'A' && given <= 'Z' ? 'a' - 'A' : 0;
        bool joins = given == '-' || given == '_' || given == ' ';
        if (*word == '-' || *word == '_' ? !joins : given != (uint32_t)*word)
            return false;
    }
    return !*word && hv_next_token(rest).kind == HV_TOKEN_END;
}

static hybvp_status find_option(const hybvp_problem *problem, const char *key, option_id *id,
                                hybvp_error *error)
{
    key = key ? key : "";
    for (*id = METHOD; *id < N_OPTIONS; ++*id)
        if (is_word(key, known_options[*id].key))
            return HYBVP_OK;
    hv_suggestion suggestion = {.wanted = hv_span_of(key)};
    char keys[256] = " (expected";
    for (size_t i = 0; i < N_OPTIONS; i++) {
        hv_suggestion_offer(&suggestion, known_options[i].key);
        size_t used = strlen(keys);
        (void)snprintf(keys + used, sizeof keys - used, " %s%s", known_options[i].key,
                       i + 1 < N_OPTIONS ? "," : ")");
    }
    if (hv_same_name(suggestion.wanted, "tol"))
        suggestion.best = known_options[TOLERANCE].key;
    return hv_refuse(error, problem, problem->name_place, "unknown solver option '%.200s'%s", key,
                     suggestion.best ? hv_suggestion_hint(&suggestion) : keys);
}

static hybvp_status refuse_word(const hybvp_problem *problem, const option *rule, const char *value,
                                hybvp_error *error)
{
    hv_suggestion suggestion = {.wanted = hv_span_of(value)};
    char words[128] = "";
    for (size_t i = 0; i < MAX_WORDS && rule->words[i]; i++) {
        hv_suggestion_offer(&suggestion, rule->words[i]);
        size_t used = strlen(words);
        (void)snprintf(words + used, sizeof words - used, "%s%s", i ? ", " : "", rule->words[i]);
    }
    return hv_refuse(error, problem, problem->text_place, "`%s` takes %s%s, not '%.200s'%s",
                     rule->key, rule->most > 0 ? "a whole number or " : "one of ", words, value,
                     hv_suggestion_hint(&suggestion));
}

static hybvp_status set_number(hybvp_problem *problem, option_id id, double value,
                               hybvp_error *error)
{
    const option *rule = &known_options[id];
    if (rule->most == 0)
        return refuse_word(problem, rule, "a number", error);
    if (!(value >= rule->least && value <= rule->most) || (rule->whole && value != floor(value)))
        return hv_refuse(error, problem, problem->text_place,
                         "`%s` is %.15g, but must be a %snumber from %.15g to the limit of %.15g",
                         rule->key, value, rule->whole ? "whole " : "", rule->least, rule->most);
    store(problem, id, value);
    return HYBVP_OK;
}

hybvp_status hybvp_problem_set_option_value(hybvp_problem *problem, const char *key, double value,
                                            hybvp_error *error)
{
    option_id id = METHOD;
    hybvp_status status = find_option(problem, key, &id, error);
    return status == HYBVP_OK ? set_number(problem, id, value, error) : status;
}

hybvp_status hybvp_problem_set_option(hybvp_problem *problem, const char *key, const char *value,
                                      hybvp_error *error)
{
    option_id id = METHOD;
    hybvp_status status = find_option(problem, key, &id, error);
    if (status != HYBVP_OK)
        return status;
    const option *rule = &known_options[id];
    value = value ? value : "";
    for (size_t i = 0; i < MAX_WORDS && rule->words[i]; i++) {
        if (is_word(value, rule->words[i])) {
            store(problem, id, (double)i);
            return HYBVP_OK;
        }
    }
    hv_token name;
    if (rule->most == 0 || (rule->words[0] && hv_read_name(value, &name)))
        return refuse_word(problem, rule, value, error);
    double number = 0;
    hybvp_error cause;
    status = hybvp_formula_value(NULL, value, &number, &cause);
    if (status != HYBVP_OK)
        return hv_fail_at(error, status, problem->model.file, problem->text_place, "`%s`: %s",
                          rule->key, cause.message);
    return set_number(problem, id, number, error);
}

void hybvp_problem_set_progress(hybvp_problem *problem, hybvp_progress_callback callback,
                                void *user_data)
{
    problem->model.options.progress = callback;
    problem->model.options.progress_data = user_data;
}

hybvp_status hv_check_options(const hybvp_problem *problem, hybvp_error *error)
{
    const hv_options *options = &problem->model.options;
    if (options->points && options->points < options->terms)
        return hv_refuse(error, problem, problem->points_place,
                         "`points` is %zu, but must be at least `terms`, which is %zu",
                         options->points, options->terms);
    return HYBVP_OK;
}
