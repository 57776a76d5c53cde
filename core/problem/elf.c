/* Looking at a plugin's file before the system's loader does. */
#include "core/problem/library.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <link.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef ElfW(Ehdr) file_header;
typedef ElfW(Phdr) program_header;

bool hv_locate_self(const char **file, const void **base)
{
    static const char inside = 0;
    Dl_info info;
    if (!dladdr(&inside, &info))
        return false;
    *file = info.dli_fname;
    *base = info.dli_fbase;
    return true;
}

static bool suits_this_machine(const file_header *header)
{
    const char *file = NULL;
    const void *base = NULL;
    if (!hv_locate_self(&file, &base))
        return true;
    const file_header *own = base;
    return header->e_ident[EI_CLASS] == own->e_ident[EI_CLASS] &&
           header->e_ident[EI_DATA] == own->e_ident[EI_DATA] && header->e_machine == own->e_machine;
}

static bool lies_within(uint64_t offset, uint64_t length, uint64_t size)
{
    return offset <= size && length <= size - offset;
}

static bool is_whole(int file, const file_header *header, uint64_t size)
{
    if (!lies_within(header->e_shoff, (uint64_t)header->e_shnum * header->e_shentsize, size) ||
        !lies_within(header->e_phoff, header->e_phnum * sizeof(program_header), size))
        return false;
    for (size_t i = 0; i < header->e_phnum; i++) {
        program_header part;
        off_t offset = (off_t)(header->e_phoff + i * sizeof part);
        if (pread(file, &part, sizeof part, offset) != (ssize_t)sizeof part ||
            !lies_within(part.p_offset, part.p_filesz, size))
            return false;
    }
    return true;
}

static const char *fault_of(int file)
{
    static const char *const truncated = "the file is truncated: build or copy it again";
    struct stat facts;
    if (fstat(file, &facts) != 0 || !S_ISREG(facts.st_mode))
        return "it is not a regular file, so not a shared library";
    file_header header;
    ssize_t count = read(file, &header, sizeof header);
    if (count < SELFMAG || memcmp(header.e_ident, ELFMAG, SELFMAG) != 0)
        return "the file is not a shared library for this system: build one with "
               "`cc -shared -fPIC`";
    if (count < (ssize_t)sizeof header)
        return truncated;
    if (!suits_this_machine(&header))
        return "it was built for another architecture: compile it again on this machine";
    if (header.e_type != ET_DYN)
        return "the file is an object file or a program, not a shared library: link it with "
               "`cc -shared -fPIC`";
    return is_whole(file, &header, (uint64_t)facts.st_size) ? NULL : truncated;
}

bool hv_check_library_file(const char *path, char cause[HV_CAUSE_SIZE])
{
    /* Without O_NONBLOCK, opening a named pipe would wait for a writer. */
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0) {
        if (errno == ENOENT || errno == ENOTDIR)
            (void)snprintf(cause, HV_CAUSE_SIZE, "not found: there is no such file; is it built?");
        else
            (void)snprintf(cause, HV_CAUSE_SIZE, "the file cannot be read: %m");
        return false;
    }
    const char *fault = fault_of(file);
    (void)close(file);
    if (fault)
        (void)snprintf(cause, HV_CAUSE_SIZE, "%s", fault);
    return !fault;
}
