#include "core/cli/sweep_ranks.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Rank 0 sleeps between looks at its messages, since a waiting MPI call would spin on the core
 * that solves cases. A batch is long enough to hide the delay. */
static const struct timespec NAP = {.tv_nsec = 200000};
static const double SECONDS_A_BATCH = 0.02;

/* Ranks are taken to run the same build, so structs travel as they are. */
enum {
    TAG_START,  /* from rank 0: a start_message */
    TAG_WANTED, /* to rank 0: a size_t */
    TAG_CASES,  /* its answer: hv_cases, empty to stop */
    TAG_BATCH,  /* to rank 0: a batch_head, the rows, the notes */
    TAG_DONE    /* to rank 0: nothing */
};

typedef struct start_message {
    size_t n_cases; /* 0: do not start */
    size_t n_kept;
} start_message;

typedef struct batch_head {
    hv_cases cases;
    size_t rows_size;
} batch_head;

typedef struct channel {
    const hv_ranks *ranks;
    const hv_dealer *dealer; /* on rank 0 */
    pthread_mutex_t lock;    /* on the others */
} channel;

/* The module lies beside the library, installed or not. */
static char *module_path(void)
{
    Dl_info library;
    const char *slash = dladdr(hybvp_version(), &library) ? strrchr(library.dli_fname, '/') : NULL;
    if (slash && strncmp(slash, "/libhybvp", strlen("/libhybvp")) == 0)
        return hv_format("%.*s/hybvp-mpi.so", (int)(slash - library.dli_fname), library.dli_fname);
    return hv_format("%s/../hybvp-mpi.so", HV_PLUGIN_DIR);
}

bool hv_ranks_start(hv_ranks *ranks)
{
    char *path = module_path();
    /* Open MPI's own components look for its symbols globally. */
    void *module = dlopen(path, RTLD_NOW | RTLD_GLOBAL);
    free(path);
    ranks->transport = module ? dlsym(module, "hv_mpi_transport") : NULL;
    if (!ranks->transport)
        return HV_REFUSE("--mpi needs a hybvp built with MPI (on Debian: libopenmpi-dev): %s",
                         dlerror());
    return ranks->transport->start(&ranks->rank, &ranks->count) ||
           HV_REFUSE("--mpi: this MPI does not offer MPI_THREAD_SERIALIZED");
}

void hv_ranks_finish(const hv_ranks *ranks)
{
    if (ranks->transport)
        ranks->transport->finish();
}

static void accept_batch(const channel *link, hv_envelope envelope)
{
    char *bytes = hv_allocate(envelope.size + 1, 1);
    link->ranks->transport->receive(envelope, bytes);
    batch_head head;
    memcpy(&head, bytes, sizeof head);
    hv_batch batch = {.cases = head.cases, .rows = {bytes + sizeof head, head.rows_size, 0}};
    batch.notes.bytes = batch.rows.bytes + head.rows_size;
    batch.notes.size = envelope.size - sizeof head - head.rows_size;
    link->dealer->collect(link->dealer->context, &batch);
    free(bytes);
}

static void answer_request(const channel *link, hv_envelope envelope)
{
    size_t wanted = 0;
    link->ranks->transport->receive(envelope, &wanted);
    hv_cases cases = {0};
    link->dealer->deal(link->dealer->context, wanted, &cases);
    link->ranks->transport->send((hv_envelope){envelope.rank, TAG_CASES, sizeof cases}, &cases);
}

static void *serve_ranks(void *argument)
{
    const channel *link = argument;
    for (int n_working = link->ranks->count - 1; n_working > 0;) {
        hv_envelope envelope;
        if (!link->ranks->transport->poll(&envelope)) {
            nanosleep(&NAP, NULL);
        } else if (envelope.tag == TAG_WANTED) {
            answer_request(link, envelope);
        } else if (envelope.tag == TAG_BATCH) {
            accept_batch(link, envelope);
        } else {
            link->ranks->transport->receive(envelope, NULL);
            n_working--;
        }
    }
    return NULL;
}

bool hv_ranks_lead(const hv_ranks *ranks, const hv_sweep *sweep, const hv_dealer *dealer)
{
    start_message start = {dealer ? sweep->plan.n_cases : 0, sweep->n_kept};
    for (int rank = 1; rank < ranks->count; rank++)
        ranks->transport->send((hv_envelope){rank, TAG_START, sizeof start}, &start);
    if (!dealer)
        return false;
    channel link = {.ranks = ranks, .dealer = dealer};
    pthread_t server;
    bool serving = ranks->count > 1 && pthread_create(&server, NULL, serve_ranks, &link) == 0;
    if (!serving)
        serve_ranks(&link);
    bool ok = hv_sweep_work(sweep, dealer);
    if (serving)
        pthread_join(server, NULL);
    return ok;
}

static bool ask_for_cases(void *context, size_t wanted, hv_cases *cases)
{
    channel *link = context;
    pthread_mutex_lock(&link->lock);
    link->ranks->transport->send((hv_envelope){0, TAG_WANTED, sizeof wanted}, &wanted);
    link->ranks->transport->receive((hv_envelope){0, TAG_CASES, sizeof *cases}, cases);
    pthread_mutex_unlock(&link->lock);
    return cases->count > 0;
}

static bool send_batch(void *context, const hv_batch *batch)
{
    channel *link = context;
    batch_head head = {batch->cases, batch->rows.size};
    hv_text message = {0};
    hv_text_add_bytes(&message, (const char *)&head, sizeof head);
    hv_text_add_bytes(&message, batch->rows.bytes, batch->rows.size);
    hv_text_add_bytes(&message, batch->notes.bytes, batch->notes.size);
    pthread_mutex_lock(&link->lock);
    link->ranks->transport->send((hv_envelope){0, TAG_BATCH, message.size}, message.bytes);
    pthread_mutex_unlock(&link->lock);
    hv_text_release(&message);
    return true;
}

bool hv_ranks_follow(const hv_ranks *ranks, hv_sweep *sweep, bool (*load)(hv_sweep *sweep))
{
    start_message start;
    ranks->transport->receive((hv_envelope){0, TAG_START, sizeof start}, &start);
    if (start.n_cases == 0)
        return true;
    sweep->n_kept = start.n_kept;
    channel link = {.ranks = ranks, .lock = PTHREAD_MUTEX_INITIALIZER};
    bool ok = load(sweep) &&
              (sweep->plan.n_cases == start.n_cases ||
               HV_REFUSE("rank %d sees other cases than rank 0", ranks->rank)) &&
              hv_sweep_work(sweep, &(hv_dealer){ask_for_cases, send_batch, &link, SECONDS_A_BATCH});
    ranks->transport->send((hv_envelope){0, TAG_DONE, 0}, NULL);
    return ok;
}
