/* The public calls that describe a problem. They check what can be checked at once. */
#include "core/formula/parser.h"
#include "core/problem/problem.h"

#include <math.h>

static const char *or_empty(const char *text)
{
    return text ? text : "";
}

hybvp_status hybvp_problem_set_title(hybvp_problem *problem, const char *title, hybvp_error *error)
{
    const char *copy = hv_intern(problem, or_empty(title));
    if (!copy)
        return hv_no_memory(error);
    problem->model.title = copy;
    return HYBVP_OK;
}

hybvp_status hybvp_problem_set_variable(hybvp_problem *problem, const char *name,
                                        hybvp_error *error)
{
    const char *copy = NULL;
    hybvp_status status = hv_accept_name(problem, name, problem->text_place, &copy, error);
    if (status != HYBVP_OK)
        return status;
    hv_discard_compiled(problem);
    problem->model.variable = copy;
    return HYBVP_OK;
}

static hybvp_status declare_named(hybvp_problem *problem, hybvp_segment *segment, const char *name,
                                  hv_entry draft, hybvp_error *error)
{
    hybvp_status status = hv_accept_name(problem, name, problem->name_place, &draft.name, error);
    return status == HYBVP_OK ? hv_declare(problem, segment, draft, error) : status;
}

static hv_entry formula_entry(hv_entry_kind kind, const char *text)
{
    return (hv_entry){.kind = (uint8_t)kind, .source.text = or_empty(text)};
}

hybvp_status hybvp_problem_add_state(hybvp_problem *problem, const char *name, size_t order,
                                     hybvp_error *error)
{
    if (order > HV_MAX_ORDER)
        return hv_refuse(error, problem, problem->text_place,
                         "the order of '%.200s' is %zu, above the limit of %d", or_empty(name),
                         order, HV_MAX_ORDER);
    if (problem->entries[HV_ENTRY_STATE].count == HV_MAX_STATES)
        return hv_refuse(error, problem, problem->name_place, "more states than the limit of %d",
                         HV_MAX_STATES);
    hv_entry draft = {.kind = HV_ENTRY_STATE, .source.value = (double)order};
    return declare_named(problem, NULL, name, draft, error);
}

hybvp_status hybvp_problem_add_parameter(hybvp_problem *problem, const char *name,
                                         const char *start, hybvp_error *error)
{
    if (problem->entries[HV_ENTRY_PARAMETER].count == HV_MAX_PARAMETERS)
        return hv_refuse(error, problem, problem->name_place,
                         "more parameters than the limit of %d", HV_MAX_PARAMETERS);
    return declare_named(problem, NULL, name, formula_entry(HV_ENTRY_PARAMETER, start), error);
}

hybvp_status hybvp_problem_add_constant(hybvp_problem *problem, hybvp_segment *segment,
                                        const char *name, const char *formula, hybvp_error *error)
{
    return declare_named(problem, segment, name, formula_entry(HV_ENTRY_CONSTANT, formula), error);
}

hybvp_status hybvp_problem_add_constant_value(hybvp_problem *problem, hybvp_segment *segment,
                                              const char *name, double value, hybvp_error *error)
{
    if (!isfinite(value))
        return hv_refuse(error, problem, problem->text_place, "constant '%.200s' is not finite",
                         or_empty(name));
    hv_entry draft = {.kind = HV_ENTRY_CONSTANT, .source.value = value, .fixed = true};
    return declare_named(problem, segment, name, draft, error);
}

hybvp_status hybvp_problem_add_definition(hybvp_problem *problem, hybvp_segment *segment,
                                          const char *name, const char *formula, hybvp_error *error)
{
    return declare_named(problem, segment, name, formula_entry(HV_ENTRY_DEFINITION, formula),
                         error);
}

static hybvp_status append_segment(hybvp_problem *problem, hybvp_segment draft, hybvp_segment **out,
                                   hybvp_error *error)
{
    size_t index = problem->segments.count;
    if (index == HV_MAX_SEGMENTS)
        return hv_refuse(error, problem, problem->name_place, "more segments than the limit of %d",
                         HV_MAX_SEGMENTS);
    hv_discard_compiled(problem);
    hybvp_segment *segment = hv_arena_take(&problem->arena, 1, sizeof *segment);
    if (!segment || !hv_array_append_pointer(&problem->segments, segment))
        return hv_no_memory(error);
    *segment = draft;
    segment->problem = problem;
    segment->index = (uint32_t)index;
    segment->place = segment->equations_place = problem->name_place;
    segment->from.place = problem->from_place;
    segment->to.place = problem->text_place;
    if (out)
        *out = segment;
    return HYBVP_OK;
}

hybvp_status hybvp_problem_add_segment(hybvp_problem *problem, const char *from, const char *to,
                                       hybvp_segment **out, hybvp_error *error)
{
    if (!to || (!from && !problem->segments.count))
        return hv_refuse(error, problem, problem->name_place, "segment %zu needs `%s`",
                         problem->segments.count + 1, to ? "from" : "to");
    hybvp_segment draft = {.has_from = from != NULL,
                           .from.text = from ? hv_intern(problem, from) : NULL,
                           .to.text = hv_intern(problem, to)};
    if (!draft.to.text || (from && !draft.from.text))
        return hv_no_memory(error);
    return append_segment(problem, draft, out, error);
}

hybvp_status hybvp_problem_add_segment_between(hybvp_problem *problem, double from, double to,
                                               hybvp_segment **out, hybvp_error *error)
{
    if (isnan(from) || isnan(to))
        return hv_refuse(error, problem, problem->name_place, "segment %zu: an end is not a number",
                         problem->segments.count + 1);
    hybvp_segment draft = {.has_from = true, .from.value = from, .to.value = to};
    return append_segment(problem, draft, out, error);
}

static hybvp_status refuse_second_source(const hybvp_segment *segment, hybvp_error *error)
{
    return hv_refuse(error, segment->problem, segment->problem->name_place,
                     "segment %u takes either `equations` or a `plugin`, not both",
                     segment->index + 1);
}

hybvp_status hybvp_segment_add_equation(hybvp_segment *segment, const char *equation,
                                        hybvp_error *error)
{
    if (segment->plugin.text || segment->descriptor)
        return refuse_second_source(segment, error);
    return hv_declare(segment->problem, segment, formula_entry(HV_ENTRY_EQUATION, equation), error);
}

hybvp_status hybvp_segment_set_plugin(hybvp_segment *segment, const char *plugin,
                                      hybvp_error *error)
{
    hybvp_problem *problem = segment->problem;
    if (segment->n_equations)
        return refuse_second_source(segment, error);
    if (!plugin || !*plugin)
        return hv_refuse(error, problem, problem->text_place,
                         "segment %u: the plugin's name is empty", segment->index + 1);
    const char *copy = hv_intern(problem, plugin);
    if (!copy)
        return hv_no_memory(error);
    hv_discard_compiled(problem);
    segment->plugin = (hv_formula_source){.text = copy, .place = problem->text_place};
    segment->descriptor = NULL;
    segment->user_data = NULL;
    return HYBVP_OK;
}

hybvp_status hybvp_segment_set_callbacks(hybvp_segment *segment, const hybvp_plugin *descriptor,
                                         void *user_data, hybvp_error *error)
{
    if (segment->n_equations)
        return refuse_second_source(segment, error);
    if (!descriptor)
        return hv_fail(error, HYBVP_BAD_INPUT, "segment %u: the descriptor is NULL",
                       segment->index + 1);
    hv_discard_compiled(segment->problem);
    segment->plugin = (hv_formula_source){0};
    segment->descriptor = descriptor;
    segment->user_data = user_data;
    return HYBVP_OK;
}

hybvp_status hybvp_problem_add_condition(hybvp_problem *problem, const char *equation,
                                         hybvp_error *error)
{
    return hv_declare(problem, NULL, formula_entry(HV_ENTRY_CONDITION, equation), error);
}

hybvp_status hybvp_problem_add_condition_callback(hybvp_problem *problem, size_t n_terms,
                                                  const char *const *terms,
                                                  hybvp_condition_callback callback,
                                                  void *user_data, hybvp_error *error)
{
    if (!callback || !terms || !n_terms || n_terms > HV_MAX_PROBES)
        return hv_fail(error, HYBVP_BAD_INPUT,
                       "a condition as code needs a callback and 1 to %d terms", HV_MAX_PROBES);
    hv_callback *code = hv_arena_take(&problem->arena, 1, sizeof *code);
    const char **copies = hv_arena_take(&problem->arena, n_terms, sizeof *copies);
    if (!code || !copies)
        return hv_no_memory(error);
    for (size_t i = 0; i < n_terms; i++) {
        copies[i] = hv_intern(problem, or_empty(terms[i]));
        if (!copies[i])
            return hv_no_memory(error);
    }
    *code = (hv_callback){
        .condition = callback, .user_data = user_data, .n_terms = n_terms, .terms = copies};
    hv_entry draft = formula_entry(HV_ENTRY_CONDITION, "a callback");
    draft.callback = code;
    return hv_declare(problem, NULL, draft, error);
}

hybvp_status hybvp_problem_add_release(hybvp_problem *problem, const char *quantity,
                                       hybvp_error *error)
{
    return hv_declare(problem, NULL, formula_entry(HV_ENTRY_RELEASE, quantity), error);
}

hybvp_status hybvp_problem_add_requirement(hybvp_problem *problem, hybvp_segment *segment,
                                           const char *inequality, hybvp_error *error)
{
    return hv_declare(problem, segment, formula_entry(HV_ENTRY_REQUIREMENT, inequality), error);
}

hybvp_status hybvp_problem_set_scale(hybvp_problem *problem, const char *name,
                                     const char *magnitude, hybvp_error *error)
{
    hv_token token;
    if (!hv_read_name(or_empty(name), &token))
        return hv_refuse(error, problem, problem->name_place,
                         "a scale is for a state, a derivative or a parameter, not for '%.200s'",
                         or_empty(name));
    hv_entry draft = formula_entry(HV_ENTRY_SCALE, magnitude);
    draft.name = hv_intern(problem, name);
    if (!draft.name)
        return hv_no_memory(error);
    return hv_declare(problem, NULL, draft, error);
}

static hybvp_status declare_profile(hybvp_problem *problem, hybvp_segment *segment,
                                    const char *state, hv_entry draft, hybvp_error *error)
{
    hv_token token;
    if (hv_read_name(or_empty(state), &token) && token.primes)
        return hv_refuse(error, problem, problem->name_place,
                         "give the %s of '%.*s' itself: its derivatives follow from that",
                         hv_kind_name((hv_entry_kind)draft.kind), HV_SPAN_ARGUMENTS(token.text));
    return declare_named(problem, segment, state, draft, error);
}

hybvp_status hybvp_problem_set_guess(hybvp_problem *problem, hybvp_segment *segment,
                                     const char *state, const char *formula, hybvp_error *error)
{
    return declare_profile(problem, segment, state, formula_entry(HV_ENTRY_GUESS, formula), error);
}

hybvp_status hybvp_problem_set_guess_callback(hybvp_problem *problem, hybvp_segment *segment,
                                              const char *state, hybvp_guess_callback callback,
                                              void *user_data, hybvp_error *error)
{
    if (!callback)
        return hv_fail(error, HYBVP_BAD_INPUT, "the guess callback is NULL");
    hv_callback *code = hv_arena_take(&problem->arena, 1, sizeof *code);
    if (!code)
        return hv_no_memory(error);
    *code = (hv_callback){.guess = callback, .user_data = user_data};
    hv_entry draft = {.kind = HV_ENTRY_GUESS, .callback = code};
    return declare_profile(problem, segment, state, draft, error);
}

hybvp_status hybvp_problem_set_exact(hybvp_problem *problem, hybvp_segment *segment,
                                     const char *state, const char *formula, hybvp_error *error)
{
    hybvp_status status =
        declare_profile(problem, segment, state, formula_entry(HV_ENTRY_EXACT, formula), error);
    problem->has_exact |= status == HYBVP_OK;
    return status;
}
