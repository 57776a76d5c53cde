#include "core/io/source.h"

#include "core/io/encoding.h"
#include "core/io/limits.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    CHUNK_SIZE = 1 << 14
};

static const hv_place NOWHERE = {0, 0};

static hybvp_status too_large(const char *name, size_t max_bytes, hybvp_error *error)
{
    return hv_fail_at(error, HYBVP_BAD_INPUT, name, ((hv_place){1, 1}),
                      "the file is larger than the limit of %zu MiB", max_bytes / HV_MEBIBYTE);
}

static hybvp_status unreadable(const char *path, int cause, hybvp_error *error)
{
    char words[128];
    return hv_fail_at(error, HYBVP_IO_ERROR, path, NOWHERE, "cannot read the file: %s",
                      strerror_r(cause, words, sizeof words));
}

/* Read to the end: a pipe has no size to trust. */
static hybvp_status read_all(int file, const char *path, size_t max_bytes, hv_buffer *raw,
                             hybvp_error *error)
{
    struct stat facts;
    if (fstat(file, &facts) != 0)
        return unreadable(path, errno, error);
    if (facts.st_size > (off_t)max_bytes)
        return too_large(path, max_bytes, error);
    size_t expected = (size_t)facts.st_size;
    while (hv_buffer_reserve(raw, raw->size ? CHUNK_SIZE : expected + CHUNK_SIZE)) {
        ssize_t count = read(file, raw->bytes + raw->size, raw->capacity - raw->size - 1);
        if (count == 0)
            return HYBVP_OK;
        if (count < 0 && errno != EINTR)
            return unreadable(path, errno, error);
        raw->size += count > 0 ? (size_t)count : 0;
        if (raw->size > max_bytes)
            return too_large(path, max_bytes, error);
    }
    return hv_no_memory(error);
}

hybvp_status hv_source_read(const hv_source *source, size_t max_bytes, hv_buffer *text,
                            hybvp_error *error)
{
    if (source->bytes)
        return source->size > max_bytes
                   ? too_large(source->name, max_bytes, error)
                   : hv_decode(source->name, source->bytes, source->size, text, error);
    if (!source->name)
        return hv_fail(error, HYBVP_BAD_INPUT, "no file is named");
    int file = open(source->name, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return unreadable(source->name, errno, error);
    hv_buffer raw = {0};
    hybvp_status status = read_all(file, source->name, max_bytes, &raw, error);
    (void)close(file);
    if (status == HYBVP_OK)
        status = hv_decode(source->name, raw.bytes, raw.size, text, error);
    free(raw.bytes);
    return status;
}
