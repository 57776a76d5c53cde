/* hybvp new */
#include "core/cli/commands.h"
#include "core/cli/text.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The build makes these from core/cli/template and the public header. */
extern const unsigned char hv_template_plugin_c[], hv_template_problem_yaml[],
    hv_template_plugin_mk[], hv_template_plugin_h[];

static const char PLACEHOLDER[] = "@NAME@";
static const char HEADER_FOLDER[] = "hybvp";

static const struct {
    const char *name;
    const unsigned char *text;
} files[] = {
    {"@NAME@.c", hv_template_plugin_c},
    {"@NAME@.yaml", hv_template_problem_yaml},
    {"Makefile", hv_template_plugin_mk},
    {"hybvp/plugin.h", hv_template_plugin_h},
};
enum {
    N_FILES = sizeof files / sizeof *files,
    LONGEST_STEM = 64
};

/* The folder's name, in characters that mean nothing to C, make, YAML or a shell. */
static void choose_stem(const char *folder, char stem[LONGEST_STEM + 1])
{
    char absolute[PATH_MAX];
    const char *name = realpath(folder, absolute) ? basename(absolute) : "";
    snprintf(stem, LONGEST_STEM + 1, "%.*s", LONGEST_STEM, name[0] ? name : "plugin");
    for (char *c = stem; *c; c++)
        if (!isalnum((unsigned char)*c) && (*c != '-' || c == stem))
            *c = '_';
}

static void fill_in(hv_text *text, const char *pattern, const char *stem)
{
    for (const char *place = NULL; (place = strstr(pattern, PLACEHOLDER));) {
        hv_text_add(text, "%.*s%s", (int)(place - pattern), pattern, stem);
        pattern = place + strlen(PLACEHOLDER);
    }
    hv_text_add(text, "%s", pattern);
}

static bool make_folder(const char *path)
{
    return mkdir(path, 0777) == 0 || errno == EEXIST ||
           HV_REFUSE("cannot create %s: %s", path, strerror(errno));
}

static bool is_free(const char *path)
{
    struct stat file;
    if (lstat(path, &file) == 0)
        return HV_REFUSE("%s already exists, and `new` never overwrites", path);
    return errno == ENOENT || HV_REFUSE("cannot create %s: %s", path, strerror(errno));
}

static bool create_file(const char *path, const char *pattern, const char *stem)
{
    FILE *stream = fopen(path, "wx");
    if (!stream)
        return HV_REFUSE("cannot create %s: %s", path, strerror(errno));
    hv_text text = {0};
    fill_in(&text, pattern, stem);
    bool written = fputs(text.bytes, stream) >= 0;
    written = fclose(stream) == 0 && written;
    if (!written) {
        hv_say("cannot write %s: %s", path, strerror(errno));
        unlink(path);
    }
    hv_text_release(&text);
    return written;
}

/* All of the files or none. */
static bool create_files(const char *folder, const char *stem)
{
    hv_text paths[N_FILES] = {0};
    bool ok = true;
    for (size_t i = 0; i < N_FILES; i++) {
        hv_text_add(&paths[i], "%s/", folder);
        fill_in(&paths[i], files[i].name, stem);
        ok = ok && is_free(paths[i].bytes);
    }
    char *header_folder = hv_format("%s/%s", folder, HEADER_FOLDER);
    ok = ok && make_folder(header_folder);
    free(header_folder);
    size_t n_created = 0;
    for (; ok && n_created < N_FILES; n_created += ok)
        ok = create_file(paths[n_created].bytes, (const char *)files[n_created].text, stem);
    for (size_t i = 0; i < N_FILES; i++) {
        if (!ok && i < n_created)
            unlink(paths[i].bytes);
        hv_text_release(&paths[i]);
    }
    return ok;
}

/* As one word for a shell, since the next steps are there to be pasted. */
static void add_shell_word(hv_text *word, const char *text)
{
    for (const unsigned char *c = (const unsigned char *)text; *c; c++)
        hv_text_add(word, isalnum(*c) || *c >= 0x80 || strchr("_-./", *c) ? "%c" : "\\%c", *c);
}

static hv_exit create_project(const hv_arguments *arguments)
{
    const char *folder = arguments->operand;
    if (!make_folder(folder))
        return HV_EXIT_BAD_INPUT;
    char stem[LONGEST_STEM + 1];
    choose_stem(folder, stem);
    if (!create_files(folder, stem))
        return HV_EXIT_BAD_INPUT;
    hv_text word = {0};
    add_shell_word(&word, folder);
    hv_print_line(stdout, "Wrote %s.c, %s.yaml and a Makefile into %s. Next:", stem, stem, folder);
    hv_print_line(stdout, "  make -C %s", word.bytes);
    hv_print_line(stdout, "  hybvp check %s/%s.yaml", word.bytes, stem);
    hv_print_line(stdout, "  hybvp solve %s/%s.yaml --plot %s.png", word.bytes, stem, stem);
    hv_text_release(&word);
    return HV_EXIT_OK;
}

const hv_command hv_new_command = {
    .name = "new",
    .operand = "NAME",
    .summary = "start a plugin of your own",
    .description = "Write a working, commented C plugin, its Makefile and a problem file into the\n"
                   "folder NAME. Nothing is ever overwritten.",
    .example = "hybvp new spring && make -C spring && hybvp solve spring/spring.yaml",
    .run = create_project,
};
