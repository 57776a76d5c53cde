#include "tests/allocation/counting.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>

enum {
    MOST_BLOCKS = 1 << 14
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static size_t n_allocations;
static size_t failing_allocation = (size_t)-1;
static void *live[MOST_BLOCKS];
static size_t n_live;

void counting_start(size_t failing)
{
    n_allocations = 0;
    failing_allocation = failing;
    n_live = 0;
}

bool counting_failed(void)
{
    return n_allocations > failing_allocation;
}

size_t counting_live_blocks(void)
{
    return n_live;
}

static bool fails_now(void)
{
    pthread_mutex_lock(&lock);
    bool fails = n_allocations++ == failing_allocation;
    pthread_mutex_unlock(&lock);
    if (fails)
        errno = ENOMEM;
    return fails;
}

static void *remember(void *block)
{
    pthread_mutex_lock(&lock);
    if (n_live == MOST_BLOCKS)
        abort();
    if (block)
        live[n_live++] = block;
    pthread_mutex_unlock(&lock);
    return block;
}

/* The project also frees blocks that the C library gave it, which are not listed. */
static void forget(const void *block)
{
    pthread_mutex_lock(&lock);
    for (size_t i = n_live; i-- > 0;) {
        if (live[i] == block) {
            live[i] = live[--n_live];
            break;
        }
    }
    pthread_mutex_unlock(&lock);
}

/* The linker dictates these names. The formula plugin's copy finds them in this program. */
/* NOLINTBEGIN(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp) */
#pragma GCC visibility push(default)

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_aligned_alloc(size_t alignment, size_t size);
void *__real_realloc(void *block, size_t size);
char *__real_strdup(const char *text);
char *__real_strndup(const char *text, size_t size);
void __real_free(void *block);

void *__wrap_malloc(size_t size)
{
    return fails_now() ? NULL : remember(__real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size)
{
    return fails_now() ? NULL : remember(__real_calloc(count, size));
}

void *__wrap_aligned_alloc(size_t alignment, size_t size)
{
    return fails_now() ? NULL : remember(__real_aligned_alloc(alignment, size));
}

void *__wrap_realloc(void *block, size_t size)
{
    if (fails_now())
        return NULL;
    forget(block);
    return remember(__real_realloc(block, size));
}

char *__wrap_strdup(const char *text)
{
    return fails_now() ? NULL : remember(__real_strdup(text));
}

char *__wrap_strndup(const char *text, size_t size)
{
    return fails_now() ? NULL : remember(__real_strndup(text, size));
}

void __wrap_free(void *block)
{
    forget(block);
    __real_free(block);
}

#pragma GCC visibility pop
/* NOLINTEND(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp) */
