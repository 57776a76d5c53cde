/* The main and the assertions that all CUnit programs share. A program defines its tests:
 *
 *     HV_TESTS(HV_TEST(first), HV_TEST(second));
 *
 * Given arguments, it runs only the tests whose names contain one of them. */
#ifndef HV_HARNESS_H
#define HV_HARNESS_H

#include <hybvp/hybvp.h>

#include <CUnit/CUnit.h>
#include <stdbool.h>

typedef struct hv_test {
    const char *name;
    void (*run)(void);
} hv_test;

extern const hv_test hv_tests[];

#define HV_TEST(function)                                                                          \
    {                                                                                              \
#function, function                                                                        \
    }
#define HV_TESTS(...) const hv_test hv_tests[] = {__VA_ARGS__, {NULL, NULL}}

/* Record an assertion, with the formatted text if it fails. Returns `holds`. */
bool hv_check(bool holds, const char *file, unsigned line, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
bool hv_check_near(double got, double want, double tolerance, const char *text, const char *file,
                   unsigned line);
bool hv_check_status(hybvp_status got, hybvp_status want, const hybvp_error *error,
                     const char *file, unsigned line);
bool hv_check_contains(const char *text, const char *part, const char *file, unsigned line);
/* Leave the current test. */
_Noreturn void hv_abandon(const char *text, const char *file, unsigned line);

/* CHECK goes on after a failure; REQUIRE leaves the test. NaN is near nothing. */
#define CHECK(condition) hv_check(condition, __FILE__, __LINE__, "%s", #condition)
#define CHECK_THAT(condition, ...) hv_check(condition, __FILE__, __LINE__, __VA_ARGS__)
#define CHECK_NEAR(got, want, tolerance)                                                           \
    hv_check_near(got, want, tolerance, #got, __FILE__, __LINE__)
#define CHECK_STATUS(got, want, error) hv_check_status(got, want, error, __FILE__, __LINE__)
#define CHECK_CONTAINS(text, part) hv_check_contains(text, part, __FILE__, __LINE__)
#define REQUIRE(condition)                                                                         \
    ((condition) ? (void)CHECK(true) : hv_abandon(#condition, __FILE__, __LINE__))
#define REQUIRE_OK(call, error) REQUIRE(CHECK_STATUS(call, HYBVP_OK, error))

/* A path from the top of the source or build tree. It lasts until the function's next call. */
const char *hv_source_path(const char *relative);
const char *hv_build_path(const char *relative);

#endif
