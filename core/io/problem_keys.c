#include "core/io/problem_keys.h"

#include "core/basis/kinds.h"
#include "core/support/nearest.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static hybvp_status title(const hv_declaration *entry)
{
    return hybvp_problem_set_title(entry->problem, entry->text, entry->error);
}

static hybvp_status variable(const hv_declaration *entry)
{
    return hybvp_problem_set_variable(entry->problem, entry->text, entry->error);
}

static hybvp_status constant(const hv_declaration *entry)
{
    return hybvp_problem_add_constant(entry->problem, entry->segment, entry->name, entry->text,
                                      entry->error);
}

static hybvp_status definition(const hv_declaration *entry)
{
    return hybvp_problem_add_definition(entry->problem, entry->segment, entry->name, entry->text,
                                        entry->error);
}

static hybvp_status parameter(const hv_declaration *entry)
{
    return hybvp_problem_add_parameter(entry->problem, entry->name, entry->text, entry->error);
}

static hybvp_status state(const hv_declaration *entry)
{
    char *end = NULL;
    double order = strtod(entry->text, &end);
    if (*end || end == entry->text || !(order >= 0 && order <= HV_MAX_ORDER) ||
        order != floor(order))
        return hv_fail(entry->error, HYBVP_BAD_INPUT,
                       "the order of '%.60s' must be a whole number from 0 to the limit of %d, "
                       "not '%.60s'",
                       entry->name, HV_MAX_ORDER, entry->text);
    return hybvp_problem_add_state(entry->problem, entry->name, (size_t)order, entry->error);
}

static hybvp_status plugin(const hv_declaration *entry)
{
    return hybvp_segment_set_plugin(entry->segment, entry->text, entry->error);
}

static hybvp_status equation(const hv_declaration *entry)
{
    return hybvp_segment_add_equation(entry->segment, entry->text, entry->error);
}

static hybvp_status condition(const hv_declaration *entry)
{
    return hybvp_problem_add_condition(entry->problem, entry->text, entry->error);
}

static hybvp_status release(const hv_declaration *entry)
{
    return hybvp_problem_add_release(entry->problem, entry->text, entry->error);
}

static hybvp_status requirement(const hv_declaration *entry)
{
    return hybvp_problem_add_requirement(entry->problem, entry->segment, entry->text, entry->error);
}

static hybvp_status scale(const hv_declaration *entry)
{
    return hybvp_problem_set_scale(entry->problem, entry->name, entry->text, entry->error);
}

static hybvp_status guess(const hv_declaration *entry)
{
    return hybvp_problem_set_guess(entry->problem, entry->segment, entry->name, entry->text,
                                   entry->error);
}

static hybvp_status exact(const hv_declaration *entry)
{
    return hybvp_problem_set_exact(entry->problem, entry->segment, entry->name, entry->text,
                                   entry->error);
}

static hybvp_status option(const hv_declaration *entry)
{
    return hybvp_problem_set_option(entry->problem, entry->name, entry->text, entry->error);
}

enum {
    ANYWHERE = HV_AT_TOP | HV_IN_SEGMENT
};

static const hv_key keys[] = {
    {"from", HV_KEY_END, HV_IN_SEGMENT, NULL, "'from' takes one number or formula"},
    {"to", HV_KEY_END, HV_IN_SEGMENT, NULL, "'to' takes one number or formula"},
    {"equations", HV_KEY_LIST, HV_IN_SEGMENT, equation,
     "'equations' takes entries like \"- y'' = -y\""},
    {"plugin", HV_KEY_TEXT, HV_IN_SEGMENT, plugin, "'plugin' takes one path or name"},
    {"title", HV_KEY_TEXT, HV_AT_TOP, title,
     "'title' takes one text, in double quotes if it starts with a bracket"},
    {"variable", HV_KEY_TEXT, HV_AT_TOP, variable, "'variable' takes one name"},
    {"constants", HV_KEY_NAMES, ANYWHERE, constant, "'constants' takes entries like \"k: 2*pi\""},
    {"define", HV_KEY_NAMES, ANYWHERE, definition, "'define' takes entries like \"drag: c*y'^2\""},
    {"parameters", HV_KEY_NAMES, HV_AT_TOP, parameter,
     "'parameters' takes names with starting values, like \"period: 6\""},
    {"states", HV_KEY_NAMES, HV_AT_TOP, state, "'states' takes names with orders, like \"y: 2\""},
    {"segments", HV_KEY_SEGMENTS, HV_AT_TOP, NULL,
     "'segments' takes entries like \"- {from: 0, to: 1, equations: [y'' = -y]}\""},
    {"conditions", HV_KEY_LIST, HV_AT_TOP, condition,
     "'conditions' takes entries like \"- y(0) = 1\""},
    {"release", HV_KEY_LIST, HV_AT_TOP, release, "'release' takes entries like \"- y'(a)\""},
    {"require", HV_KEY_LIST, ANYWHERE, requirement, "'require' takes entries like \"- y >= 0\""},
    {"scale", HV_KEY_NAMES, HV_AT_TOP, scale, "'scale' takes entries like \"y: 1e-3\""},
    {"guess", HV_KEY_NAMES, ANYWHERE, guess, "'guess' takes entries like \"y: sin(x)\""},
    {"exact", HV_KEY_NAMES, ANYWHERE, exact, "'exact' takes entries like \"y: sin(x)\""},
    {"solver", HV_KEY_OPTIONS, HV_AT_TOP, option,
     "'solver' takes entries like \"tolerance: 1e-8\""},
};

enum {
    N_KEYS = sizeof keys / sizeof *keys
};

static hybvp_status unknown_key(const char *name, int level, const char *file, hv_place place,
                                hybvp_error *error)
{
    hv_nearest nearest = {.word = name};
    char known[256] = "";
    for (size_t i = 0; i < N_KEYS; i++) {
        if (!(keys[i].levels & level))
            continue;
        hv_nearest_offer(&nearest, keys[i].name);
        size_t used = strlen(known);
        (void)snprintf(known + used, sizeof known - used, "%s%s", used ? ", " : "", keys[i].name);
    }
    if (nearest.best)
        return hv_fail_at(error, HYBVP_BAD_INPUT, file, place,
                          "unknown key '%.60s' (did you mean '%s'?)", name, nearest.best);
    return hv_fail_at(error, HYBVP_BAD_INPUT, file, place, "unknown key '%.60s'; %s takes %s", name,
                      level == HV_AT_TOP ? "the top level" : "a segment", known);
}

hybvp_status hv_key_find(const char *name, int level, const char *file, hv_place place,
                         const hv_key **out, hybvp_error *error)
{
    for (size_t i = 0; i < N_KEYS; i++) {
        if (strcasecmp(name, keys[i].name) != 0)
            continue;
        if (!(keys[i].levels & level))
            return hv_fail_at(error, HYBVP_BAD_INPUT, file, place,
                              "the key '%s' belongs %s; check its indentation", keys[i].name,
                              level == HV_AT_TOP ? "in a segment" : "at the top level");
        *out = &keys[i];
        return HYBVP_OK;
    }
    return unknown_key(name, level, file, place, error);
}
