#include "core/cli/sweep_ledger.h"

#include "core/cli/signals.h"
#include "core/cli/sweep_resume.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

/* A lock and a write take microseconds. */
static const double SECONDS_A_BATCH = 2e-3;
static const double SECONDS_A_FRAME = 0.1;
static const char ERASE_LINE[] = "\r\033[K";

enum {
    MINOR_NOTES_SHOWN = 5,
    BAR_WIDTH = 24,
    TAIL_SHARES = 8 /* no deal takes more than one of so many shares of what is left */
};

typedef struct hv_waiting {
    hv_batch batch;
    TAILQ_ENTRY(hv_waiting) links;
} hv_waiting;

static size_t count_converged(const hv_text *rows)
{
    size_t count = 0;
    const char *end = rows->bytes + rows->size;
    static const char cell[] = ",converged";
    for (const char *c = rows->bytes; (c = memmem(c, (size_t)(end - c), cell, sizeof cell - 1));
         c++)
        count++;
    return count;
}

static void record(hv_ledger *ledger, const hv_text *rows, size_t count)
{
    if (count == 0)
        return;
    ledger->n_written += count;
    ledger->n_converged += count_converged(rows);
    if (ledger->sweep->run.plot.kind)
        hv_text_add_bytes(&ledger->rows, rows->bytes, rows->size);
}

/* Where the file system has no locks, go on without. */
static bool open_alone(hv_ledger *ledger, const hv_output *csv)
{
    ledger->descriptor = hv_output_open(csv);
    if (ledger->descriptor < 0)
        return false;
    if (flock(ledger->descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return HV_REFUSE("--csv %s: another sweep is still writing it", csv->path);
    return true;
}

static bool start_file(hv_ledger *ledger, hv_sweep *sweep)
{
    const hv_output *csv = &sweep->run.csv;
    if (csv->exists && !open_alone(ledger, csv))
        return false;
    if (csv->exists && sweep->run.arguments->value[HV_OPT_RESUME]) {
        hv_text rows = {0};
        bool ok = hv_read_earlier_rows(sweep, &rows, &sweep->n_kept);
        if (ok && sweep->n_kept) {
            record(ledger, &rows, sweep->n_kept);
            ok = ftruncate(ledger->descriptor, (off_t)(sweep->header.size + rows.size)) == 0 ||
                 hv_output_fault(csv);
        }
        hv_text_release(&rows);
        if (!ok || sweep->n_kept)
            return ok;
    }
    if (csv->exists)
        close(ledger->descriptor);
    ledger->descriptor = -1;
    return hv_output_write(csv, sweep->header.bytes, sweep->header.size) && open_alone(ledger, csv);
}

bool hv_ledger_open(hv_ledger *ledger, hv_sweep *sweep)
{
    *ledger = (hv_ledger){.sweep = sweep, .lock = PTHREAD_MUTEX_INITIALIZER, .descriptor = -1};
    TAILQ_INIT(&ledger->waiting);
    const hv_output *csv = &sweep->run.csv;
    bool ok = csv->kind == HV_OUTPUT_FILE
                  ? start_file(ledger, sweep)
                  : (ledger->descriptor = hv_output_open(csv)) >= 0 &&
                        hv_output_append(csv, ledger->descriptor, sweep->header.bytes,
                                         sweep->header.size);
    ledger->n_dealt =
        sweep->n_kept - (sweep->continuing ? sweep->n_kept % sweep->plan.line_length : 0);
    ledger->has_bar = ok && isatty(STDERR_FILENO) && !isatty(ledger->descriptor);
    ledger->started_at = hv_now();
    return ok;
}

static void draw_bar(hv_ledger *ledger)
{
    double now = hv_now();
    size_t done = ledger->n_written;
    size_t all = ledger->sweep->plan.n_cases;
    size_t new_rows = done - ledger->sweep->n_kept;
    if (!ledger->has_bar || new_rows == 0 || now - ledger->bar_drawn_at < SECONDS_A_FRAME)
        return;
    ledger->bar_drawn_at = now;
    char bar[BAR_WIDTH + 1] = "";
    memset(bar, '#', BAR_WIDTH * done / all);
    double left = (now - ledger->started_at) * (double)(all - done) / (double)new_rows;
    fprintf(stderr, "%s[%-*s] %zu/%zu, %zu failed, %.0f s left", ERASE_LINE, BAR_WIDTH, bar, done,
            all, done - ledger->n_converged, left);
}

static void erase_bar(hv_ledger *ledger)
{
    if (ledger->bar_drawn_at > 0)
        fputs(ERASE_LINE, stderr);
    ledger->bar_drawn_at = 0;
}

static void print_notes(hv_ledger *ledger, const hv_text *notes)
{
    for (size_t at = 0, length = 0; at < notes->size; at += length + 1) {
        const char *note = notes->bytes + at;
        length = strcspn(note, "\n");
        size_t rank = note[0] == HV_NOTE_ALWAYS ? 0 : ++ledger->n_minor_notes;
        if (rank > MINOR_NOTES_SHOWN + 1)
            continue;
        erase_bar(ledger);
        if (rank > MINOR_NOTES_SHOWN)
            hv_say("more cases have messages; --verbose shows them all");
        else
            hv_say("%.*s", (int)length - 1, note + 1);
    }
}

static void write_batch(hv_ledger *ledger, const hv_batch *batch)
{
    ledger->broken =
        ledger->broken || !hv_output_append(&ledger->sweep->run.csv, ledger->descriptor,
                                            batch->rows.bytes, batch->rows.size);
    if (ledger->broken)
        return;
    record(ledger, &batch->rows, batch->cases.count);
    print_notes(ledger, &batch->notes);
}

static void hold(hv_ledger *ledger, const hv_batch *batch)
{
    hv_waiting *held = hv_allocate(1, sizeof *held);
    held->batch.cases = batch->cases;
    hv_text_add_bytes(&held->batch.rows, batch->rows.bytes, batch->rows.size);
    hv_text_add_bytes(&held->batch.notes, batch->notes.bytes, batch->notes.size);
    hv_waiting *before = TAILQ_LAST(&ledger->waiting, hv_waiting_list);
    while (before && before->batch.cases.first > batch->cases.first)
        before = TAILQ_PREV(before, hv_waiting_list, links);
    if (before)
        TAILQ_INSERT_AFTER(&ledger->waiting, before, held, links);
    else
        TAILQ_INSERT_HEAD(&ledger->waiting, held, links);
}

/* Write the waiting batches whose turn has come; with `discard`, drop the rest. */
static void catch_up(hv_ledger *ledger, bool discard)
{
    hv_waiting *next = NULL;
    for (hv_waiting *held = TAILQ_FIRST(&ledger->waiting); held; held = next) {
        if (held->batch.cases.first == ledger->n_written)
            write_batch(ledger, &held->batch);
        else if (!discard)
            return;
        next = TAILQ_NEXT(held, links);
        TAILQ_REMOVE(&ledger->waiting, held, links);
        hv_text_release(&held->batch.rows);
        hv_text_release(&held->batch.notes);
        free(held);
    }
}

static bool collect(void *context, const hv_batch *batch)
{
    hv_ledger *ledger = context;
    pthread_mutex_lock(&ledger->lock);
    if (batch->cases.first == ledger->n_written)
        write_batch(ledger, batch);
    else
        hold(ledger, batch);
    catch_up(ledger, false);
    draw_bar(ledger);
    bool go_on = !ledger->broken;
    pthread_mutex_unlock(&ledger->lock);
    return go_on;
}

static bool deal(void *context, size_t wanted, hv_cases *cases)
{
    hv_ledger *ledger = context;
    const hv_sweep *sweep = ledger->sweep;
    pthread_mutex_lock(&ledger->lock);
    size_t left = sweep->plan.n_cases - ledger->n_dealt;
    size_t share = left / TAIL_SHARES + 1;
    size_t count = sweep->continuing ? sweep->plan.line_length : wanted < share ? wanted : share;
    bool stop = left == 0 || ledger->broken || hv_interrupted();
    *cases = (hv_cases){ledger->n_dealt, stop ? 0 : count};
    ledger->n_dealt += cases->count;
    pthread_mutex_unlock(&ledger->lock);
    return !stop;
}

hv_dealer hv_ledger_dealer(hv_ledger *ledger)
{
    return (hv_dealer){deal, collect, ledger, SECONDS_A_BATCH};
}

bool hv_ledger_close(hv_ledger *ledger)
{
    catch_up(ledger, true);
    erase_bar(ledger);
    pthread_mutex_destroy(&ledger->lock);
    return ledger->descriptor >= 0 &&
           hv_output_close(&ledger->sweep->run.csv, ledger->descriptor) && !ledger->broken;
}
