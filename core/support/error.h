/* Filling a hybvp_error. */
#ifndef HV_ERROR_H
#define HV_ERROR_H

#include <hybvp/hybvp.h>

/* Where something was written. Line 0 means nowhere: it came through the C API. */
typedef struct hv_place {
    uint32_t line, column;
} hv_place;

/* Record a failure, with numbers formatted as in the C locale. `error` may be NULL. */
void hv_error_set(hybvp_error *error, hybvp_status status, const char *file, hv_place place,
                  const char *format, ...) __attribute__((format(printf, 5, 6)));

/* Macros, so that static analysis sees which status comes back. `status` is evaluated twice. */
#define hv_fail_at(error, status, file, place, ...)                                                \
    (hv_error_set(error, status, file, place, __VA_ARGS__), (status))
#define hv_fail(error, status, ...) hv_fail_at(error, status, NULL, ((hv_place){0, 0}), __VA_ARGS__)
#define hv_no_memory(error) hv_fail(error, HYBVP_NO_MEMORY, "out of memory")

#endif
