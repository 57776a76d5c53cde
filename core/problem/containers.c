#include "core/problem/containers.h"

#include <stdlib.h>
#include <string.h>

enum {
    FIRST_BLOCK = 2048,
    LARGEST_BLOCK = 1 << 20,
    FIRST_CAPACITY = 16
};

struct hv_arena_block {
    struct hv_arena_block *previous;
    double data[];
};

struct hv_hash_entry {
    uint64_t hash;
    void *item;
};

void *hv_arena_take(hv_arena *arena, size_t count, size_t size)
{
    if (size && count > SIZE_MAX / 2 / size)
        return NULL;
    size_t words = (count * size + sizeof(double) - 1) / sizeof(double);
    if (!arena->last || words > arena->capacity - arena->used) {
        size_t bytes = arena->last ? 2 * arena->capacity * sizeof(double) : FIRST_BLOCK;
        size_t capacity = (bytes < LARGEST_BLOCK ? bytes : LARGEST_BLOCK) / sizeof(double);
        capacity = words > capacity ? words : capacity;
        struct hv_arena_block *block = calloc(1, sizeof *block + capacity * sizeof(double));
        if (!block)
            return NULL;
        block->previous = arena->last;
        *arena = (hv_arena){.last = block, .capacity = capacity};
    }
    arena->used += words;
    return arena->last->data + (arena->used - words);
}

char *hv_arena_copy_text(hv_arena *arena, const char *text)
{
    size_t size = strlen(text) + 1;
    char *copy = hv_arena_take(arena, size, 1);
    return copy ? memcpy(copy, text, size) : NULL;
}

void hv_arena_release(hv_arena *arena)
{
    while (arena->last) {
        struct hv_arena_block *block = arena->last;
        arena->last = block->previous;
        free(block);
    }
    *arena = (hv_arena){0};
}

bool hv_array_append(hv_array *array, const void *item, size_t size)
{
    if (array->count == array->capacity) {
        size_t capacity = array->capacity ? 2 * array->capacity : FIRST_CAPACITY;
        void *items = realloc(array->items, capacity * size);
        if (!items)
            return false;
        array->items = items;
        array->capacity = capacity;
    }
    memcpy((char *)array->items + array->count++ * size, item, size);
    return true;
}

bool hv_array_append_pointer(hv_array *array, void *pointer)
{
    return hv_array_append(array, &pointer, sizeof pointer);
}

void *hv_array_pointer(const hv_array *array, size_t index)
{
    return ((void *const *)array->items)[index];
}

void hv_array_release(hv_array *array)
{
    free(array->items);
    *array = (hv_array){0};
}

void *hv_hash_table_find(const hv_hash_table *table, uint64_t hash, hv_matcher matches,
                         const void *key)
{
    for (uint64_t at = hash; table->count; at++) {
        const struct hv_hash_entry *entry = &table->entries[at & (table->capacity - 1)];
        if (!entry->item || (entry->hash == hash && matches(entry->item, key)))
            return entry->item;
    }
    return NULL;
}

static void place(hv_hash_table *table, struct hv_hash_entry entry)
{
    uint64_t at = entry.hash;
    while (table->entries[at & (table->capacity - 1)].item)
        at++;
    table->entries[at & (table->capacity - 1)] = entry;
    table->count++;
}

bool hv_hash_table_add(hv_hash_table *table, uint64_t hash, void *item)
{
    if (4 * table->count >= 3 * table->capacity) {
        hv_hash_table larger = {.capacity = table->capacity ? 2 * table->capacity : FIRST_CAPACITY};
        larger.entries = calloc(larger.capacity, sizeof *larger.entries);
        if (!larger.entries)
            return false;
        for (size_t i = 0; i < table->capacity; i++)
            if (table->entries[i].item)
                place(&larger, table->entries[i]);
        free(table->entries);
        *table = larger;
    }
    place(table, (struct hv_hash_entry){hash, item});
    return true;
}

void hv_hash_table_release(hv_hash_table *table)
{
    free(table->entries);
    *table = (hv_hash_table){0};
}
