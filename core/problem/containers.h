/* An arena, a growing array and a hash table. Each starts zeroed. */
#ifndef HV_CONTAINERS_H
#define HV_CONTAINERS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct hv_arena {
    struct hv_arena_block *last;
    size_t used, capacity;
} hv_arena;

/* Zeroed, aligned for doubles and pointers, and kept until the release. NULL without memory. */
void *hv_arena_take(hv_arena *arena, size_t count, size_t size);
char *hv_arena_copy_text(hv_arena *arena, const char *text);
void hv_arena_release(hv_arena *arena);

typedef struct hv_array {
    void *items;
    size_t count, capacity;
} hv_array;

/* Both may move the items, and return false without memory. */
bool hv_array_append(hv_array *array, const void *item, size_t size);
bool hv_array_append_pointer(hv_array *array, void *pointer);
void *hv_array_pointer(const hv_array *array, size_t index);
void hv_array_release(hv_array *array);

typedef struct hv_hash_table {
    struct hv_hash_entry *entries;
    size_t count, capacity;
} hv_hash_table;

typedef bool (*hv_matcher)(const void *item, const void *key);

void *hv_hash_table_find(const hv_hash_table *table, uint64_t hash, hv_matcher matches,
                         const void *key);
bool hv_hash_table_add(hv_hash_table *table, uint64_t hash, void *item);
void hv_hash_table_release(hv_hash_table *table);

#endif
