#include "tests/support/harness.h"

#include <CUnit/Basic.h>
#include <gsl/gsl_errno.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool hv_check(bool holds, const char *file, unsigned line, const char *format, ...)
{
    char text[2048];
    text[0] = '\0';
    if (!holds) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(text, sizeof text, format, arguments);
        va_end(arguments);
    }
    CU_assertImplementation(holds, line, text, file, "", CU_FALSE);
    return holds;
}

bool hv_check_near(double got, double want, double tolerance, const char *text, const char *file,
                   unsigned line)
{
    return hv_check(fabs(got - want) <= tolerance, file, line,
                    "%s is %.17g, not %.17g: off by %.2g, allowed %.2g", text, got, want,
                    fabs(got - want), tolerance);
}

bool hv_check_status(hybvp_status got, hybvp_status want, const hybvp_error *error,
                     const char *file, unsigned line)
{
    return hv_check(got == want, file, line, "status %d, not %d: %s", (int)got, (int)want,
                    error && got != HYBVP_OK ? error->message : "no message");
}

bool hv_check_contains(const char *text, const char *part, const char *file, unsigned line)
{
    return hv_check(text && strstr(text, part), file, line, "\"%s\" is not in \"%s\"", part,
                    text ? text : "(null)");
}

void hv_abandon(const char *text, const char *file, unsigned line)
{
    CU_assertImplementation(CU_FALSE, line, text, file, "", CU_TRUE);
    abort();
}

static const char *path_below(const char *variable, const char *relative, char path[PATH_MAX])
{
    const char *top = getenv(variable);
    snprintf(path, PATH_MAX, "%s/%s", top ? top : ".", relative);
    return path;
}

const char *hv_source_path(const char *relative)
{
    static char path[PATH_MAX];
    return path_below("HYBVP_SOURCE", relative, path);
}

const char *hv_build_path(const char *relative)
{
    static char path[PATH_MAX];
    return path_below("HYBVP_BUILD", relative, path);
}

static bool is_selected(const char *name, int argc, char **argv)
{
    for (int i = 1; i < argc; i++)
        if (strstr(name, argv[i]))
            return true;
    return argc == 1;
}

int main(int argc, char **argv)
{
    gsl_set_error_handler_off();
    if (CU_initialize_registry() != CUE_SUCCESS)
        return EXIT_FAILURE;
    CU_pSuite suite = CU_add_suite(argv[0], NULL, NULL);
    bool ok = suite != NULL;
    for (const hv_test *test = hv_tests; ok && test->name; test++)
        if (is_selected(test->name, argc, argv))
            ok = CU_add_test(suite, test->name, test->run) != NULL;

    CU_basic_set_mode(CU_BRM_VERBOSE);
    /* CU_basic_run_tests reports success when tests fail, and when none ran. */
    ok = ok && CU_basic_run_tests() == CUE_SUCCESS && CU_get_number_of_failure_records() == 0 &&
         CU_get_number_of_tests_run() > 0 && CU_get_number_of_asserts() > 0;
    unsigned failed = CU_get_number_of_tests_failed();
    printf("%u passed, %u failed\n", CU_get_number_of_tests_run() - failed, failed);
    CU_cleanup_registry();
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
