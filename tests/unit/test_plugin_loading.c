/* Finding plugins, and what is said of files that are not sound ones. */
#include "tests/unit/problem_text.h"

#include <elf.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define FOLDER "tests/plugins/.libs"

static const char *text_naming(const char *plugin)
{
    static char text[2 * PATH_MAX];
    (void)snprintf(text, sizeof text,
                   "states: {y: 1}\nsegments: [{from: 0, to: 1, plugin: '%s'}]\n"
                   "conditions: [y(0) = 1]",
                   plugin);
    return text;
}

static void search_in(const char *folders)
{
    CHECK((folders ? setenv("HYBVP_PLUGIN_PATH", folders, 1) : unsetenv("HYBVP_PLUGIN_PATH")) == 0);
}

static void check_refused(const char *plugin, const char *part)
{
    hybvp_error error = refusal_of(text_naming(plugin), HYBVP_BAD_PLUGIN, part);
    CHECK_CONTAINS(error.message, "p.yaml:2:38: segment 1: plugin '");
    CHECK_CONTAINS(error.message, plugin);
}

static void faulty_libraries_are_named(void)
{
    search_in(hv_build_path(FOLDER));
    check_refused("wrong_major", "ABI version 7, and this hybvp has version 1");
    check_refused("missing_symbol", "does not export the symbol hybvp_plugin_descriptor");
    check_refused("missing_function", "never_defined");
    check_refused("wrong_mayor", "did you mean 'wrong_major'");
    check_refused("./absent.so", "no such file");
    check_refused(hv_build_path(FOLDER), "not a regular file");
    check_refused("forced_oscillator", "does not fit the states");
}

static void descriptors_of_other_sizes_work(void)
{
    search_in(hv_build_path(FOLDER));
    static const char *const names[] = {"short_descriptor", "longer_descriptor.so"};
    for (size_t i = 0; i < 2; i++) {
        const hv_model *model = model_from(text_naming(names[i]));
        double scratch[16];
        double partials[2] = {0, 0};
        const double ones[] = {1, 1};
        hv_points point = {0, 1, ones, ones, NULL};
        CHECK(hv_model_partials(model, &point, ones, scratch, partials, NULL) == HYBVP_OK);
        CHECK_NEAR(partials[0], 1, 1e-9);
        CHECK_CONTAINS(hybvp_problem_plugin_file(model->problem, 0), names[i]);
        hybvp_problem_free(model->problem);
    }
}

static void check_damaged(const unsigned char *bytes, size_t size, const char *part)
{
    char path[PATH_MAX];
    (void)snprintf(path, sizeof path, "%s", hv_build_path("tests/plugins/damaged-XXXXXX"));
    int file = mkstemp(path);
    REQUIRE(file >= 0);
    CHECK(write(file, bytes, size) == (ssize_t)size);
    CHECK(close(file) == 0);
    check_refused(path, part);
    CHECK(unlink(path) == 0);
}

static void damaged_files_are_not_loaded(void)
{
    static unsigned char bytes[1 << 22];
    FILE *file = fopen(hv_build_path(FOLDER "/longer_descriptor.so"), "rb");
    REQUIRE(file);
    size_t size = fread(bytes, 1, sizeof bytes, file);
    CHECK(fclose(file) == 0);
    check_damaged((const unsigned char *)"int main(void);\n", 16, "not a shared library");
    check_damaged(bytes, 0, "not a shared library");
    const size_t lengths[] = {20, 100, 1000, 5000, size - 1};
    for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++)
        check_damaged(bytes, lengths[i], "truncated");
    bytes[offsetof(Elf64_Ehdr, e_type)] ^= 2U;
    check_damaged(bytes, size, "not a shared library");
    bytes[offsetof(Elf64_Ehdr, e_machine)] ^= 0x89U;
    check_damaged(bytes, size, "another architecture");
}

static void paths_start_from_the_problem_file(void)
{
    search_in(NULL);
    hybvp_problem *problem = new_problem();
    hybvp_error error;
    CHECK_STATUS(read_and_prepare(problem, hv_build_path("tests/plugins/p.yaml"),
                                  text_naming("./.libs/short_descriptor.so"), &error),
                 HYBVP_OK, &error);
    hybvp_problem_free(problem);
}

static void the_current_directory_is_not_searched(void)
{
    char before[PATH_MAX];
    REQUIRE(getcwd(before, sizeof before) && chdir(hv_build_path(FOLDER)) == 0);
    static const char *const paths[] = {NULL, "", ":", "/absent::"};
    for (size_t i = 0; i < 4; i++) {
        search_in(paths[i]);
        check_refused("short_descriptor.so", "write ./short_descriptor.so");
    }
    CHECK(chdir(before) == 0);
}

static hybvp_problem *watched;
static const char *volatile culprit;

static void note_culprit(int signal)
{
    (void)signal;
    culprit = hybvp_problem_running_plugin(watched);
}

static void load_while_watching(bool forbid, hybvp_status expected)
{
    struct sigaction action = {.sa_handler = note_culprit};
    REQUIRE(sigaction(SIGURG, &action, NULL) == 0);
    search_in(hv_build_path(FOLDER));
    culprit = NULL;
    watched = new_problem();
    if (forbid)
        hybvp_problem_forbid_plugins(watched);
    hybvp_error error;
    CHECK_STATUS(read_and_prepare(watched, "p.yaml", text_naming("signals_on_load"), &error),
                 expected, &error);
    CHECK(signal(SIGURG, SIG_DFL) != SIG_ERR);
}

static void a_plugin_is_named_while_it_loads(void)
{
    load_while_watching(false, HYBVP_OK);
    CHECK(culprit && strstr(culprit, "signals_on_load.so"));
    CHECK(!hybvp_problem_running_plugin(watched));
    hybvp_problem_free(watched);
}

static void forbidden_plugins_are_never_loaded(void)
{
    load_while_watching(true, HYBVP_BAD_PLUGIN);
    CHECK(!culprit);
    hybvp_problem_free(watched);

    char impostor[PATH_MAX];
    (void)snprintf(impostor, sizeof impostor, "%s", hv_build_path("tests/plugins/formula.so"));
    (void)unlink(impostor);
    CHECK(symlink(".libs/wrong_major.so", impostor) == 0);
    search_in(hv_build_path("tests/plugins"));
    hybvp_problem *problem = new_problem();
    hybvp_problem_forbid_plugins(problem);
    hybvp_error error;
    const char *text = "states: {y: 0}\nsegments: [{from: 0, to: 1, equations: [y = 1]}]";
    CHECK_STATUS(read_and_prepare(problem, "p.yaml", text, &error), HYBVP_OK, &error);
    hybvp_problem_free(problem);
    CHECK(unlink(impostor) == 0);
}

static void list_plugin(const char *name, const char *path, const hybvp_plugin *descriptor,
                        const char *fault, void *user_data)
{
    char *list = user_data;
    CHECK(!descriptor != !fault && strstr(path, name));
    (void)snprintf(list + strlen(list), 2000 - strlen(list), "%s%s ", descriptor ? "" : "!", name);
}

static void plugins_are_listed_once_in_search_order(void)
{
    char twice[2 * PATH_MAX];
    const char *folder = hv_build_path(FOLDER);
    (void)snprintf(twice, sizeof twice, "%s:%s/.", folder, folder);
    search_in(twice);
    char list[2000] = "";
    CHECK(hybvp_plugins_visit(list_plugin, list, NULL) == HYBVP_OK);
    const char *faulty = strstr(list, "!wrong_major ");
    CHECK_THAT(faulty && !strstr(faulty + 1, "!wrong_major") && strstr(faulty, " formula "), "%s",
               list);
    CHECK_CONTAINS(list, " short_descriptor ");
}

HV_TESTS(HV_TEST(faulty_libraries_are_named), HV_TEST(descriptors_of_other_sizes_work),
         HV_TEST(damaged_files_are_not_loaded), HV_TEST(paths_start_from_the_problem_file),
         HV_TEST(the_current_directory_is_not_searched), HV_TEST(a_plugin_is_named_while_it_loads),
         HV_TEST(forbidden_plugins_are_never_loaded),
         HV_TEST(plugins_are_listed_once_in_search_order));
