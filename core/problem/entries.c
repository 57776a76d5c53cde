/* Storing and finding declarations. */
#include "core/formula/parser.h"
#include "core/problem/problem.h"

#include <stdio.h>
#include <string.h>

static bool same_text(const void *item, const void *key)
{
    return strcmp(item, key) == 0;
}

const char *hv_intern(hybvp_problem *problem, const char *text)
{
    uint64_t hash = 0;
    for (const char *at = text; *at; at++)
        hash = hash * 0x100000001B3U + (unsigned char)*at;
    hash = hv_hash_mix(hash, 0);
    char *copy = hv_hash_table_find(&problem->texts, hash, same_text, text);
    if (copy)
        return copy;
    copy = hv_arena_copy_text(&problem->arena, text);
    return copy && hv_hash_table_add(&problem->texts, hash, copy) ? copy : NULL;
}

typedef struct name_key {
    const hybvp_segment *segment;
    unsigned set;
    hv_span name;
} name_key;

static unsigned name_set(unsigned kind)
{
    return kind <= HV_ENTRY_DEFINITION ? 0 : kind;
}

static uint64_t hash_of(const name_key *key)
{
    uint64_t owner = key->segment ? key->segment->index + 1U : 0;
    return hv_hash_mix(hv_name_hash(key->name), owner * HV_N_ENTRY_KINDS + key->set);
}

static bool has_name(const void *item, const void *name)
{
    return hv_same_name(*(const hv_span *)name, ((const hv_entry *)item)->name);
}

static bool has_key(const void *item, const void *wanted)
{
    const hv_entry *entry = item;
    const name_key *key = wanted;
    return entry->segment == key->segment && name_set(entry->kind) == key->set &&
           has_name(entry, &key->name);
}

hv_entry *hv_find_entry(const hybvp_problem *problem, const hybvp_segment *segment,
                        hv_entry_kind kind, hv_span name)
{
    name_key key = {segment, name_set(kind), name};
    return hv_hash_table_find(&problem->names, hash_of(&key), has_key, &key);
}

const hv_entry *hv_find_in_any_segment(const hybvp_problem *problem, hv_span name)
{
    return hv_hash_table_find(&problem->segment_names, hv_name_hash(name), has_name, &name);
}

const hv_entry *hv_equation_at(const hybvp_segment *segment, size_t index)
{
    const hv_entry *entry = segment->first;
    while (entry && (entry->kind != HV_ENTRY_EQUATION || entry->index != index))
        entry = entry->next;
    return entry;
}

const char *hv_kind_name(hv_entry_kind kind)
{
    static const char *const names[HV_N_ENTRY_KINDS] = {
        "state",         "parameter", "constant",  "definition", "scale",      "guess",
        "exact formula", "equation",  "condition", "release",    "requirement"};
    return names[kind];
}

void hv_offer_entries(const hybvp_problem *problem, hv_entry_kind kind, hv_suggestion *suggestion)
{
    for (size_t i = 0; i < problem->entries[kind].count; i++)
        hv_suggestion_offer(suggestion, hv_top_entry(problem, kind, i)->name);
}

/* " (expected a, b, c)", with as many names as fit. */
static const char *list_names(const hybvp_problem *problem, hv_entry_kind kind, char *text,
                              size_t size)
{
    size_t count = problem->entries[kind].count;
    if (!count)
        return " (the problem declares none)";
    size_t used = 0;
    for (size_t i = 0; i < count; i++) {
        const char *name = hv_top_entry(problem, kind, i)->name;
        bool fits = used + strlen(name) + sizeof " (expected , ...)" < size;
        used += (size_t)snprintf(text + used, size - used, "%s%s", i ? ", " : " (expected ",
                                 fits ? name : "...");
        if (!fits)
            break;
    }
    (void)snprintf(text + used, size - used, ")");
    return text;
}

hybvp_status hv_require_entry(const hybvp_problem *problem, hv_entry_kind kind, hv_span name,
                              hv_place place, hv_entry **out, hybvp_error *error)
{
    hv_entry *entry = hv_find_entry(problem, NULL, kind, name);
    if (entry && entry->kind == kind) {
        *out = entry;
        return HYBVP_OK;
    }
    if (entry)
        return hv_refuse(error, problem, place, "'%s' is a %s, not a %s", entry->name,
                         hv_kind_name((hv_entry_kind)entry->kind), hv_kind_name(kind));
    if (kind == HV_ENTRY_CONSTANT && hv_find_in_any_segment(problem, name))
        return hv_refuse(error, problem, place,
                         "'%.*s' belongs to a segment, and is not a top-level constant",
                         HV_SPAN_ARGUMENTS(name));
    hv_suggestion suggestion = {.wanted = name};
    hv_offer_entries(problem, kind, &suggestion);
    return hv_refuse(
        error, problem, place, "unknown %s '%.*s'%s", hv_kind_name(kind), HV_SPAN_ARGUMENTS(name),
        suggestion.best ? hv_suggestion_hint(&suggestion)
                        : list_names(problem, kind, suggestion.hint, sizeof suggestion.hint));
}

hybvp_status hv_accept_name(hybvp_problem *problem, const char *name, hv_place place,
                            const char **out, hybvp_error *error)
{
    hv_token token;
    if (!name || !hv_read_name(name, &token) || token.primes)
        return hv_refuse(error, problem, place,
                         "'%.200s' is not a name: use letters, digits and '_', start with a "
                         "letter, and keep within %d bytes",
                         name ? name : "", HV_MAX_NAME);
    char trimmed[HV_MAX_NAME + 1];
    (void)snprintf(trimmed, sizeof trimmed, "%.*s", HV_SPAN_ARGUMENTS(token.text));
    *out = hv_intern(problem, trimmed);
    return *out ? HYBVP_OK : hv_no_memory(error);
}

static hybvp_status refuse_repeat(const hybvp_problem *problem, const hv_entry *earlier,
                                  hybvp_error *error)
{
    char line[32] = "";
    if (earlier->name_place.line)
        (void)snprintf(line, sizeof line, " on line %u", earlier->name_place.line);
    return hv_refuse(error, problem, problem->name_place,
                     "the name '%s' is repeated: it is already declared as a %s%s", earlier->name,
                     hv_kind_name((hv_entry_kind)earlier->kind), line);
}

static bool index_name(hybvp_problem *problem, hv_entry *entry)
{
    name_key key = {entry->segment, name_set(entry->kind), hv_span_of(entry->name)};
    bool first_in_a_segment =
        entry->segment && key.set == 0 && !hv_find_in_any_segment(problem, key.name);
    if (first_in_a_segment &&
        !hv_hash_table_add(&problem->segment_names, hv_name_hash(key.name), entry))
        return false;
    return hv_hash_table_add(&problem->names, hash_of(&key), entry);
}

static void link_to_segment(hybvp_segment *segment, hv_entry *entry)
{
    if (entry->kind == HV_ENTRY_CONSTANT)
        entry->index = segment->n_constants++;
    else if (entry->kind == HV_ENTRY_DEFINITION)
        entry->index = segment->n_definitions++;
    else if (entry->kind == HV_ENTRY_EQUATION)
        entry->index = segment->n_equations++;
    if (segment->last)
        segment->last->next = entry;
    else
        segment->first = entry;
    segment->last = entry;
}

static bool store(hybvp_problem *problem, hybvp_segment *segment, const hv_entry *draft)
{
    hv_entry *entry = hv_arena_take(&problem->arena, 1, sizeof *entry);
    hv_array *top = &problem->entries[draft->kind];
    if (!entry || (!segment && !hv_array_append_pointer(top, entry)))
        return false;
    *entry = *draft;
    if (entry->name && !index_name(problem, entry)) {
        top->count -= segment ? 0 : 1;
        return false;
    }
    if (segment)
        link_to_segment(segment, entry);
    else
        entry->index = (uint32_t)(top->count - 1);
    return true;
}

hybvp_status hv_declare(hybvp_problem *problem, hybvp_segment *segment, hv_entry draft,
                        hybvp_error *error)
{
    if (segment && segment->problem != problem)
        return hv_fail(error, HYBVP_BAD_INPUT, "the segment belongs to another problem");
    hv_entry_kind kind = (hv_entry_kind)draft.kind;
    draft.segment = segment;
    draft.name_place = problem->name_place;
    draft.source.place = problem->text_place;
    if (draft.source.text) {
        draft.source.text = hv_intern(problem, draft.source.text);
        if (!draft.source.text)
            return hv_no_memory(error);
    }
    hv_entry *earlier =
        draft.name ? hv_find_entry(problem, segment, kind, hv_span_of(draft.name)) : NULL;
    if (earlier && name_set(kind) == 0)
        return refuse_repeat(problem, earlier, error);
    hv_discard_compiled(problem);
    if (!earlier)
        return store(problem, segment, &draft) ? HYBVP_OK : hv_no_memory(error);
    earlier->name_place = draft.name_place;
    earlier->source = draft.source;
    earlier->callback = draft.callback;
    return HYBVP_OK;
}
