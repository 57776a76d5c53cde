#include "core/cli/gnuplot.h"

#include <ctype.h>
#include <errno.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    LONGEST_LABEL = 120
};

typedef struct format {
    const char *extension, *terminal, *font;
    double pixels_per_unit; /* of its `size` */
} format;

static const format formats[] = {
    {".svg", "svg dynamic", "sans-serif,13", 1},
    {".png", "pngcairo", "sans,10", 1},
    {".pdf", "pdfcairo linewidth 0.6", "sans,12", 120},
};

static const format *format_of(const char *path)
{
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension && i < sizeof formats / sizeof *formats; i++)
        if (strcasecmp(extension, formats[i].extension) == 0)
            return &formats[i];
    return NULL;
}

bool hv_gnuplot_check_format(const char *path)
{
    return format_of(path) || HV_REFUSE("--plot %s: the name must end in .svg, .png or .pdf", path);
}

bool hv_gnuplot_check_installed(void)
{
    const char *folders = getenv("PATH");
    for (folders = folders ? folders : "/bin:/usr/bin"; *folders;) {
        size_t length = strcspn(folders, ":");
        char *program = hv_format("%.*s%sgnuplot", (int)length, folders, length ? "/" : "");
        bool found = access(program, X_OK) == 0;
        free(program);
        if (found)
            return true;
        folders += length + (folders[length] == ':');
    }
    return HV_REFUSE("--plot needs gnuplot, which is not on PATH (on Debian: apt install "
                     "gnuplot-nox); going on without the plot");
}

void hv_gnuplot_add_terminal(hv_text *script, const hv_output *output, size_t width, size_t height)
{
    const format *chosen = format_of(output->path);
    hv_text_add(script,
                "set encoding utf8\nset terminal %s size %g,%g font '%s' background 'white'\n",
                chosen->terminal, (double)width / chosen->pixels_per_unit,
                (double)height / chosen->pixels_per_unit, chosen->font);
}

void hv_gnuplot_add_string(hv_text *script, const char *text)
{
    char label[LONGEST_LABEL + 1];
    snprintf(label, sizeof label, "%s", text);
    hv_make_printable(label);
    /* gnuplot leaves > alone in SVG, where ]]> is not allowed. */
    for (char *end = label; (end = strstr(end, "]]>")); end++)
        end[2] = '?';

    /* Octal escapes are decoded after backticks and macros have been looked for. Digits are
     * escaped too, or they would lengthen the escape before them. */
    hv_text_add(script, "\"");
    for (const unsigned char *c = (const unsigned char *)label; *c; c++)
        hv_text_add(script, isalpha(*c) || *c == ' ' || *c >= 0x80 ? "%c" : "\\%03o", *c);
    hv_text_add(script, "\"");
}

/* Returns an errno value. `streams` become its standard input, output and error. */
static int run_gnuplot(FILE *const streams[3], int *status)
{
    posix_spawn_file_actions_t actions;
    int fault = posix_spawn_file_actions_init(&actions);
    if (fault)
        return fault;
    for (int i = 0; i < 3 && !fault; i++)
        fault = posix_spawn_file_actions_adddup2(&actions, fileno(streams[i]), i);
    char *const words[] = {"gnuplot", "--default-settings", NULL};
    pid_t child = 0;
    if (!fault)
        fault = posix_spawnp(&child, words[0], &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    return fault || waitpid(child, status, 0) == child ? fault : errno;
}

static bool read_back(FILE *stream, hv_text *text)
{
    return fseek(stream, 0, SEEK_SET) == 0 && hv_text_add_stream(text, stream);
}

static bool report_failure(FILE *messages)
{
    hv_text text = {0};
    const char *last = "no reason given";
    char *rest = read_back(messages, &text) ? text.bytes : NULL;
    for (const char *line = NULL; (line = strsep(&rest, "\n"));)
        last = line[strspn(line, " \t^")] ? line + strspn(line, " \t") : last;
    hv_say("--plot: gnuplot failed: %s", last);
    hv_text_release(&text);
    return false;
}

static bool draw_through(FILE *const streams[3], const hv_text *script, const hv_output *output)
{
    int status = 0;
    bool stored = streams[0] && streams[1] && streams[2] &&
                  fwrite(script->bytes, 1, script->size, streams[0]) == script->size &&
                  fflush(streams[0]) == 0 && lseek(fileno(streams[0]), 0, SEEK_SET) == 0;
    int fault = stored ? run_gnuplot(streams, &status) : errno;
    if (!stored || fault)
        return HV_REFUSE("--plot: cannot run gnuplot: %s", strerror(fault));
    hv_text picture = {0};
    bool ok = status == 0 && read_back(streams[1], &picture) && picture.size
                  ? hv_output_write(output, picture.bytes, picture.size)
                  : report_failure(streams[2]);
    hv_text_release(&picture);
    return ok;
}

bool hv_gnuplot_draw(const hv_text *script, const hv_output *output)
{
    FILE *const streams[3] = {tmpfile(), tmpfile(), tmpfile()};
    bool ok = draw_through(streams, script, output);
    for (size_t i = 0; i < 3; i++)
        if (streams[i])
            fclose(streams[i]);
    return ok;
}
