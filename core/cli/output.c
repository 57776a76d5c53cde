#include "core/cli/output.h"

#include "core/cli/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MOST_LINKS = 40
};

bool hv_output_fault(const hv_output *output)
{
    const char *name = strcmp(output->path, "-") == 0 ? "to standard output" : output->path;
    return HV_REFUSE("--%s: cannot write %s: %s", output->option, name, strerror(errno));
}

/* The length of a path's folder, with its last slash. */
static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash - path) + 1 : 0;
}

static bool names_descriptor(const char *path)
{
    return strncmp(path, "/dev/fd/", 8) == 0 || strncmp(path, "/proc/self/fd/", 14) == 0;
}

/* Unlike realpath, this also follows a link to a file that does not exist yet. */
static char *follow_links(const char *path)
{
    char *followed = hv_format("%s", path);
    for (int hop = 0; hop < MOST_LINKS && !names_descriptor(followed); hop++) {
        char link[PATH_MAX];
        ssize_t length = readlink(followed, link, sizeof link);
        if (length <= 0)
            break;
        char *next = hv_format("%.*s%.*s", link[0] == '/' ? 0 : folder_length(followed), followed,
                               (int)length, link);
        free(followed);
        followed = next;
    }
    return followed;
}

static bool plan_file(hv_output *output, const char *path)
{
    char *folder = hv_format("%.*s.", folder_length(path), path);
    char absolute[PATH_MAX];
    bool ok = (realpath(folder, absolute) && access(absolute, W_OK | X_OK) == 0) ||
              hv_output_fault(output);
    free(folder);
    if (ok)
        output->target = hv_format("%s/%s", absolute, path + folder_length(path));
    output->kind = HV_OUTPUT_FILE;
    return ok;
}

static bool plan_standard(hv_output *output)
{
    output->exists = fstat(STDOUT_FILENO, &output->file) == 0;
    output->standard = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    if (output->standard < 0)
        return hv_output_fault(output);
    output->kind = HV_OUTPUT_STANDARD;
    dup2(STDERR_FILENO, STDOUT_FILENO);
    return true;
}

static bool same_file(const struct stat *first, const struct stat *second)
{
    return first->st_dev == second->st_dev && first->st_ino == second->st_ino;
}

static bool names_standard_output(const char *path)
{
    return strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0 ||
           strcmp(path, "/dev/fd/1") == 0 || strcmp(path, "/proc/self/fd/1") == 0;
}

bool hv_output_plan(hv_output *output, const char *option, const char *path)
{
    *output = (hv_output){.option = option, .path = path};
    if (!path)
        return true;
    if (names_standard_output(path))
        return plan_standard(output);
    output->exists = stat(path, &output->file) == 0;
    if (output->exists ? access(path, W_OK) != 0 : errno != ENOENT)
        return hv_output_fault(output);
    if (output->exists && S_ISDIR(output->file.st_mode)) {
        errno = EISDIR;
        return hv_output_fault(output);
    }
    char *followed = follow_links(path);
    bool ok = true;
    if (names_standard_output(followed))
        ok = plan_standard(output);
    else if (output->exists && (names_descriptor(followed) || !S_ISREG(output->file.st_mode)))
        output->kind = HV_OUTPUT_STREAM;
    else
        ok = plan_file(output, followed);
    free(followed);
    return ok;
}

void hv_output_release(hv_output *output)
{
    if (output->kind == HV_OUTPUT_STANDARD)
        close(output->standard);
    free(output->target);
    *output = (hv_output){0};
}

static bool would_overwrite(const hv_output *output, const struct stat *file)
{
    return output->exists && S_ISREG(file->st_mode) && same_file(&output->file, file);
}

bool hv_output_spares(const hv_output *output, const char *input)
{
    struct stat file;
    if (input && stat(input, &file) == 0 && would_overwrite(output, &file))
        return HV_REFUSE("--%s %s would overwrite the input %s; choose another path",
                         output->option, output->path, input);
    return true;
}

bool hv_output_differs(const hv_output *output, const hv_output *other)
{
    if ((output->kind == HV_OUTPUT_STANDARD && other->kind == HV_OUTPUT_STANDARD) ||
        (output->target && other->target && strcmp(output->target, other->target) == 0) ||
        (other->exists && would_overwrite(output, &other->file)))
        return HV_REFUSE("--%s %s and --%s %s are the same output; give each its own",
                         output->option, output->path, other->option, other->path);
    return true;
}

int hv_output_open(const hv_output *output)
{
    int descriptor = output->kind == HV_OUTPUT_STANDARD
                         ? fcntl(output->standard, F_DUPFD_CLOEXEC, 0)
                         : open(output->path, O_WRONLY | O_APPEND | O_CLOEXEC | O_NOCTTY);
    if (descriptor < 0)
        hv_output_fault(output);
    return descriptor;
}

bool hv_output_append(const hv_output *output, int descriptor, const char *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t written = write(descriptor, bytes + done, size - done);
        if (written < 0 && errno != EINTR)
            return hv_output_fault(output);
        done += written > 0 ? (size_t)written : 0;
    }
    return true;
}

bool hv_output_close(const hv_output *output, int descriptor)
{
    /* A network file system may report a full disk only now. */
    bool ok = output->kind != HV_OUTPUT_FILE || fsync(descriptor) == 0 || errno == EINVAL ||
              hv_output_fault(output);
    return close(descriptor) == 0 ? ok : ok && hv_output_fault(output);
}

static bool write_and_close(const hv_output *output, int descriptor, const char *bytes, size_t size)
{
    if (hv_output_append(output, descriptor, bytes, size))
        return hv_output_close(output, descriptor);
    close(descriptor);
    return false;
}

static mode_t permissions(const hv_output *output)
{
    if (output->exists)
        return output->file.st_mode & 0777;
    mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

static bool replace_file(const hv_output *output, const char *bytes, size_t size)
{
    char *draft = hv_format("%.*s.hybvp-XXXXXX", folder_length(output->target), output->target);
    int descriptor = mkostemp(draft, O_CLOEXEC);
    bool ok = descriptor >= 0 || hv_output_fault(output);
    if (descriptor >= 0) {
        fchmod(descriptor, permissions(output));
        ok = write_and_close(output, descriptor, bytes, size) &&
             (rename(draft, output->target) == 0 || hv_output_fault(output));
        if (!ok)
            unlink(draft);
    }
    free(draft);
    return ok;
}

bool hv_output_write(const hv_output *output, const char *bytes, size_t size)
{
    if (output->kind == HV_OUTPUT_FILE)
        return replace_file(output, bytes, size);
    int descriptor = hv_output_open(output);
    return descriptor >= 0 && write_and_close(output, descriptor, bytes, size);
}
