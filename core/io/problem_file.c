/* Reading a problem file: each entry becomes one call of the public API, told its place. */
#include "core/io/limits.h"
#include "core/io/mapping.h"
#include "core/io/problem_keys.h"
#include "core/io/source.h"
#include "core/io/typography.h"
#include "core/problem/origin.h"
#include "core/support/c_locale.h"
#include "core/support/utf8.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct reader {
    hv_tree tree;
    hybvp_problem *problem;
    hybvp_segment *segment; /* the one being read, or NULL */
    hybvp_error *error;
} reader;

static const hv_place NOWHERE = {0, 0};

/* YAML and JSON spell infinity in their own ways. */
static const char *formula_of(const char *text)
{
    const char *word = text + (*text == '-' || *text == '+');
    if (strcasecmp(word, ".inf") != 0 && strcmp(word, "Infinity") != 0)
        return text;
    return *text == '-' ? "-inf" : "inf";
}

static hybvp_status check_scalar(const reader *in, const hv_key *key, const hv_tree_node *owner,
                                 const hv_tree_node *value)
{
    if (!hv_node_is_scalar(value))
        return hv_tree_fail(&in->tree, value, in->error, "%s", key->form);
    if (hv_tree_is_null(&in->tree, value))
        return hv_tree_fail(&in->tree, owner, in->error, "a value is missing: %s", key->form);
    return HYBVP_OK;
}

static hybvp_status declare(const reader *in, const hv_key *key, const hv_mapping_entry *named,
                            const char *text, hv_place place)
{
    hybvp_error fault;
    hv_declaration entry = {in->problem, in->segment, named ? named->name : NULL,
                            named ? formula_of(text) : text, &fault};
    hv_problem_set_places(in->problem, named ? named->key->place : place, place);
    hybvp_status status = key->declare(&entry);
    if (status == HYBVP_BAD_INPUT && fault.line == 0)
        return hv_fail_at(in->error, status, in->tree.file, place, "%s", fault.message);
    if (status != HYBVP_OK && in->error)
        *in->error = fault;
    return status;
}

static hybvp_status read_scalar(const reader *in, const hv_key *key, const hv_mapping_entry *named,
                                const hv_tree_node *value)
{
    hybvp_status status = check_scalar(in, key, named ? named->key : value, value);
    if (status != HYBVP_OK)
        return status;
    return declare(in, key, named, hv_tree_text(&in->tree, value), value->place);
}

/* Under `|`, each line is an entry. */
static hybvp_status read_lines(const reader *in, const hv_key *key, const hv_tree_node *block)
{
    char *lines = strdup(hv_tree_text(&in->tree, block));
    if (!lines)
        return hv_no_memory(in->error);
    hybvp_status status = HYBVP_OK;
    hv_place place = block->place;
    for (char *rest = lines; rest && status == HYBVP_OK; place.line++) {
        char *line = strsep(&rest, "\n");
        line[strcspn(line, "#")] = '\0';
        if (strncmp(line, "- ", 2) == 0)
            status = hv_fail_at(in->error, HYBVP_BAD_INPUT, in->tree.file, place,
                                "under '|' a dash would be a minus sign; remove the '|'");
        else if (line[strspn(line, " \t")])
            status = declare(in, key, NULL, line, place);
    }
    free(lines);
    return status;
}

static hybvp_status read_list(const reader *in, const hv_key *key, const hv_tree_node *list)
{
    if (list->kind == HV_NODE_LITERAL)
        return read_lines(in, key, list);
    if (list->kind != HV_NODE_LIST)
        return read_scalar(in, key, NULL, list);
    hybvp_status status = HYBVP_OK;
    for (const hv_tree_node *item = list + 1; item < hv_node_next(list) && status == HYBVP_OK;
         item = hv_node_next(item))
        status = read_scalar(in, key, NULL, hv_tree_resolve(&in->tree, item));
    return status;
}

static hybvp_status read_names(const reader *in, const hv_key *key, const hv_tree_node *node)
{
    hv_mapping names;
    hv_key_case key_case = key->shape == HV_KEY_OPTIONS ? HV_ANY_CASE : HV_EXACT_CASE;
    hybvp_status status = hv_mapping_read(&in->tree, node, key_case, key->form, &names, in->error);
    for (size_t i = 0; i < names.n_entries && status == HYBVP_OK; i++)
        status = read_scalar(in, key, &names.entries[i], names.entries[i].value);
    free(names.entries);
    return status;
}

/* Any key but `segments`, `from` and `to`. One with nothing under it is as good as absent. */
static hybvp_status read_key(const reader *in, const hv_key *key, const hv_mapping_entry *entry)
{
    if (strcmp(key->name, "conditions") == 0)
        hv_problem_set_conditions_place(in->problem, entry->key->place);
    if (strcmp(key->name, "equations") == 0)
        hv_segment_set_equations_place(in->segment, entry->key->place);
    if (hv_tree_is_null(&in->tree, entry->value))
        return HYBVP_OK;
    if (key->shape == HV_KEY_TEXT)
        return read_scalar(in, key, NULL, entry->value);
    if (key->shape == HV_KEY_LIST)
        return read_list(in, key, entry->value);
    return read_names(in, key, entry->value);
}

static hybvp_status find_key(const reader *in, const hv_mapping_entry *entry, int level,
                             const hv_key **key)
{
    return hv_key_find(entry->name, level, in->tree.file, entry->key->place, key, in->error);
}

static hybvp_status start_segment(reader *in, const hv_tree_node *node, const hv_mapping *keys)
{
    const char *ends[2] = {NULL, NULL};
    hv_place places[2] = {node->place, node->place};
    for (size_t i = 0; i < keys->n_entries; i++) {
        const hv_mapping_entry *entry = &keys->entries[i];
        const hv_key *key = NULL;
        hybvp_status status = find_key(in, entry, HV_IN_SEGMENT, &key);
        if (status == HYBVP_OK && key->shape == HV_KEY_END)
            status = check_scalar(in, key, entry->key, entry->value);
        if (status != HYBVP_OK)
            return status;
        size_t end = strcmp(key->name, "to") == 0;
        /* A merged `from` is where the segment that was copied starts. */
        bool copied = end == 0 && entry->owner != 0 && hybvp_problem_n_segments(in->problem) > 0;
        if (key->shape == HV_KEY_END && !copied) {
            ends[end] = formula_of(hv_tree_text(&in->tree, entry->value));
            places[end] = entry->value->place;
        }
    }
    if (!ends[1])
        return hv_tree_fail(&in->tree, node, in->error, "segment %zu has no 'to'",
                            hybvp_problem_n_segments(in->problem) + 1);
    hv_problem_set_segment_places(in->problem, node->place, places[0], places[1]);
    return hybvp_problem_add_segment(in->problem, ends[0], ends[1], &in->segment, in->error);
}

static hybvp_status read_segment(reader *in, const hv_tree_node *node, const char *form)
{
    if (hv_tree_resolve(&in->tree, node)->kind != HV_NODE_MAPPING)
        return hv_tree_fail(&in->tree, node, in->error, "%s", form);
    hv_mapping keys;
    hybvp_status status = hv_mapping_read(&in->tree, node, HV_ANY_CASE, form, &keys, in->error);
    if (status == HYBVP_OK)
        status = start_segment(in, node, &keys);
    for (size_t i = 0; i < keys.n_entries && status == HYBVP_OK; i++) {
        const hv_key *key = NULL;
        status = find_key(in, &keys.entries[i], HV_IN_SEGMENT, &key);
        if (status == HYBVP_OK && key->shape != HV_KEY_END)
            status = read_key(in, key, &keys.entries[i]);
    }
    in->segment = NULL;
    free(keys.entries);
    return status;
}

static hybvp_status read_segments(reader *in, const hv_tree_node *list, const char *form)
{
    if (list->kind != HV_NODE_LIST)
        return read_segment(in, list, form);
    hybvp_status status = HYBVP_OK;
    for (const hv_tree_node *item = list + 1; item < hv_node_next(list) && status == HYBVP_OK;
         item = hv_node_next(item))
        status = read_segment(in, item, form);
    return status;
}

static hybvp_status read_document(reader *in)
{
    static const char form[] = "a problem file holds keys such as 'states:', 'segments:' and "
                               "'conditions:', each at the start of a line";
    const hv_tree_node *root = hv_tree_root(&in->tree);
    if (!root || root->kind != HV_NODE_MAPPING)
        return hv_fail_at(in->error, HYBVP_BAD_INPUT, in->tree.file,
                          root ? root->place : ((hv_place){1, 1}), "%s%s",
                          root ? "" : "the file is empty; ", form);
    hv_problem_set_conditions_place(in->problem, root->place);
    hv_mapping keys;
    hybvp_status status = hv_mapping_read(&in->tree, root, HV_ANY_CASE, form, &keys, in->error);
    for (size_t i = 0; i < keys.n_entries && status == HYBVP_OK; i++) {
        const hv_key *key = NULL;
        status = find_key(in, &keys.entries[i], HV_AT_TOP, &key);
        if (status != HYBVP_OK)
            break;
        status = key->shape == HV_KEY_SEGMENTS ? read_segments(in, keys.entries[i].value, key->form)
                                               : read_key(in, key, &keys.entries[i]);
    }
    free(keys.entries);
    return status;
}

static bool follows_to_key(const char *text, size_t colon)
{
    size_t end = colon - (colon > 0 && text[colon - 1] == '"');
    return end > 2 && strncasecmp(text + end - 2, "to", 2) == 0 && strchr(" {,\"", text[end - 3]);
}

/* Parsing takes seconds to reach these limits, and counting a fraction of one. */
static hybvp_status check_size(const char *file, const hv_buffer *text, hybvp_error *error)
{
    size_t n_marks = 0;
    size_t n_segments = 0;
    for (size_t i = 0; i < text->size; i++) {
        char c = text->bytes[i];
        if (c != ',' && c != ':' && c != '\n')
            continue;
        n_segments += c == ':' && follows_to_key(text->bytes, i);
        if (++n_marks <= HV_MAX_MARKS && n_segments <= HV_MAX_ENTRIES)
            continue;
        bool segments = n_segments > HV_MAX_ENTRIES;
        return hv_fail_at(error, HYBVP_BAD_INPUT, file,
                          hv_place_after((hv_place){1, 1}, text->bytes, i),
                          "more than the limit of %d %s", segments ? HV_MAX_ENTRIES : HV_MAX_MARKS,
                          segments ? "segments in a file" : "lines, commas and colons");
    }
    return HYBVP_OK;
}

static hybvp_status parse(const hv_source *source, hv_tree *tree, hybvp_error *error)
{
    hv_buffer text = {0};
    hybvp_status status = hv_source_read(source, HV_MAX_PROBLEM_BYTES, &text, error);
    if (status == HYBVP_OK)
        status = check_size(source->name, &text, error);
    if (status == HYBVP_OK) {
        hv_plain_spacing(&text);
        hv_plain_yaml_marks(&text);
        hv_join_surrogate_escapes(&text);
        status = hv_tree_parse(tree, &text, error);
    }
    free(text.bytes);
    return status;
}

static hybvp_status read_problem(hybvp_problem *problem, hv_source source, hybvp_error *error)
{
    reader in = {.tree.file = source.name, .problem = problem, .error = error};
    /* Letter case depends on the locale too: a Turkish I is no capital i. */
    locale_t previous = hv_c_locale_enter();
    hybvp_status status = parse(&source, &in.tree, error);
    if (status == HYBVP_OK)
        status = hv_problem_set_origin(problem, source.name, error);
    if (status == HYBVP_OK)
        status = read_document(&in);
    hv_problem_set_places(problem, NOWHERE, NOWHERE);
    hv_c_locale_leave(previous);
    hv_tree_free(&in.tree);
    return status;
}

hybvp_status hybvp_problem_read_file(hybvp_problem *problem, const char *path, hybvp_error *error)
{
    return read_problem(problem, hv_source_file(path), error);
}

hybvp_status hybvp_problem_read_text(hybvp_problem *problem, const char *name, const char *bytes,
                                     size_t size, hybvp_error *error)
{
    return read_problem(problem, hv_source_bytes(name, bytes, size), error);
}
