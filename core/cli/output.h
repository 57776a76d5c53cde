/* Where results go: checked before the work starts, and written whole or not at all. */
#ifndef HV_CLI_OUTPUT_H
#define HV_CLI_OUTPUT_H

#include "core/cli/message.h"

#include <sys/stat.h>

typedef enum hv_output_kind {
    HV_OUTPUT_NONE,
    HV_OUTPUT_FILE,    /* a regular file, replaced atomically */
    HV_OUTPUT_STREAM,  /* a device, a FIFO or an inherited descriptor, written in place */
    HV_OUTPUT_STANDARD /* standard output, under any name */
} hv_output_kind;

typedef struct hv_output {
    hv_output_kind kind;
    const char *option, *path; /* as given */
    char *target;              /* of a file: its absolute path, with links followed */
    int standard;              /* standard output, set aside */
    bool exists;
    struct stat file;
} hv_output;

/* Check that `path` can be written; NULL asks for no output. Once standard output is planned,
 * whatever else is printed there, by a plugin for instance, goes to standard error. */
bool hv_output_plan(hv_output *output, const char *option, const char *path);
void hv_output_release(hv_output *output);

/* Refuse an output that would overwrite an input, or another output. */
bool hv_output_spares(const hv_output *output, const char *input);
bool hv_output_differs(const hv_output *output, const hv_output *other);

bool hv_output_write(const hv_output *output, const char *bytes, size_t size);

/* For an output written bit by bit: a descriptor at its end, or -1. */
int hv_output_open(const hv_output *output);
bool hv_output_append(const hv_output *output, int descriptor, const char *bytes, size_t size);
bool hv_output_close(const hv_output *output, int descriptor);

/* Say why the output cannot be written, from errno, and give false. */
bool hv_output_fault(const hv_output *output);

#endif
