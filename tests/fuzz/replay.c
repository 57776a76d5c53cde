/* Runs a fuzz target without libFuzzer: on the files given, or else on its seeds. Each seed is
 * also cut short at every length. */
#include "tests/fuzz/target.h"

#include <glob.h>
#include <limits.h>
#include <string.h>

enum {
    LARGEST_INPUT = 1 << 20
};

/* From a copy of the exact size, so that AddressSanitizer sees a read past the end. */
static void run(const uint8_t *data, size_t size)
{
    uint8_t *copy = malloc(size ? size : 1);
    fuzz_require(copy, "memory for the input");
    memcpy(copy, data, size);
    LLVMFuzzerTestOneInput(copy, size);
    free(copy);
}

static void replay(const char *path, bool cut)
{
    static uint8_t data[LARGEST_INPUT];
    printf("%s\n", path);
    fflush(stdout);
    FILE *file = fopen(path, "rb");
    fuzz_require(file, "the input opens");
    size_t size = fread(data, 1, sizeof data, file);
    fclose(file);
    for (size_t length = cut ? 0 : size; length <= size; length++)
        run(data, length);
}

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++)
        replay(argv[i], false);
    if (argc > 1)
        return EXIT_SUCCESS;

    /* The program replay_NAME has its seeds in seeds/NAME. */
    const char *top = getenv("HYBVP_SOURCE");
    const char *name = strrchr(argv[0], '_');
    fuzz_require(name, "the program is named after its target");
    char pattern[PATH_MAX];
    snprintf(pattern, sizeof pattern, "%s/tests/fuzz/seeds/%s/*", top ? top : ".", name + 1);
    glob_t seeds;
    fuzz_require(glob(pattern, 0, NULL, &seeds) == 0, "there are seeds");
    for (size_t i = 0; i < seeds.gl_pathc; i++)
        replay(seeds.gl_pathv[i], true);
    printf("%zu passed, 0 failed\n", seeds.gl_pathc);
    globfree(&seeds);
    return EXIT_SUCCESS;
}
