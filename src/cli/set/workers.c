#include "set/workers.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "console.h"
#include "set/progress.h"
#include "set/resources.h"
#include "text.h"

/* What coding a picture stays under, the picture itself included. */
enum { BYTES_A_PIXEL = 40 };

/* So that the host works on one picture while the device works on the next. */
enum { LEAST_WORKERS_ON_A_DEVICE = 2 };

typedef struct worker_pool {
    command_line *line;
    const conversion *job;
    const set_plan *plan;
    int threads;
    atomic_size_t next;
    memory_budget budget;
    progress_bar bar;
    report_queue *queue;
} worker_pool;

typedef struct set_worker {
    worker_pool *pool;
    pthread_t thread;
    fractile_context_settings settings;
    fractile_context *context;
    /* Of the current task: */
    uint64_t reserved;
    double work, share_done, phase_from, phase_to;
} set_worker;

/* A file's size is the best guess at its work that is known beforehand. */
static double work_of(const set_job *job)
{
    return (double)job->file.st_size + 1;
}

static bool on_progress(void *user, double done)
{
    set_worker *worker = user;
    double share = worker->phase_from + done * (worker->phase_to - worker->phase_from);
    if (share > worker->share_done) {
        advance_progress(&worker->pool->bar, 0, (share - worker->share_done) * worker->work);
        worker->share_done = share;
    }
    return true;
}

void set_task_phase(set_task *task, double from, double to)
{
    task->worker->phase_from = from;
    task->worker->phase_to = to;
    on_progress(task->worker, 0);
}

void admit_task(void *task, uint64_t pixels)
{
    set_task *waiting = task;
    set_worker *worker = waiting->worker;
    double before = seconds_now();
    worker->reserved = BYTES_A_PIXEL * pixels;
    reserve_memory(&worker->pool->budget, worker->reserved);
    waiting->started += seconds_now() - before;
}

bool fit_task_threads(set_task *task, problem *why)
{
    const set_worker *worker = task->worker;
    double share = fmin((double)worker->reserved / (double)worker->pool->budget.limit, 1);
    fractile_context_settings settings = worker->settings;
    settings.threads = (int)(share * worker->pool->threads);
    return settings.threads <= worker->settings.threads ||
           create_context(&settings, &task->context, why);
}

static bool convert(set_worker *worker, const set_job *job, set_task *task, problem *why)
{
    const conversion *common = worker->pool->job;
    if (job->error != 0)
        return FAIL(why, "cannot open: %s", strerror(job->error));
    if ((job->output && !may_write(&task->outputs, job->output, why)) ||
        (!worker->context && !create_context(&worker->settings, &worker->context, why)) ||
        !input_open(&task->in, job->input, why))
        return false;
    task->context = worker->context;
    task->started = seconds_now();
    set_task_phase(task, 0, 1);
    bool done = common->convert(task, common->settings, why);
    input_close(&task->in);
    if (task->context != worker->context)
        fractile_context_destroy(task->context);
    return done;
}

static void run_job(set_worker *worker, const set_job *job)
{
    worker_pool *pool = worker->pool;
    worker->reserved = 0;
    worker->work = work_of(job);
    worker->share_done = 0;
    output written = NO_OUTPUT;
    set_task task = {.line = pool->line,
                     .input = job->input,
                     .output = job->output,
                     .outputs = pool->line->outputs,
                     .report = {.input = job->input, .input_size = (uint64_t)job->file.st_size},
                     .worker = worker};
    task.outputs.access.input = (origin){job->input, job->file};
    task.outputs.deferred = &written;
    problem why;
    bool done = convert(worker, job, &task, &why);
    release_memory(&pool->budget, worker->reserved);
    submit_report(pool->queue, &task.report, &written, done ? NULL : &why);
    advance_progress(&pool->bar, 1, (1 - worker->share_done) * worker->work);
}

/* Returns false if there was none left. */
static bool run_next_job(worker_pool *pool, set_worker *worker)
{
    size_t index = pool->next++;
    if (index >= pool->plan->count || signal_is_pending())
        return false;
    run_job(worker, &pool->plan->jobs[index]);
    return true;
}

static void *work(void *argument)
{
    set_worker *worker = argument;
    use_c_locale();
    while (run_next_job(worker->pool, worker))
        continue;
    return NULL;
}

static bool uses_device(const set_worker *worker)
{
    return strncmp(fractile_backend_name(worker->context), "cpu", strlen("cpu")) != 0;
}

/* The caller is the first worker, so the set is done even if no thread can be started. Workers
 * beyond the count of threads start only once a device is in use. */
static void run_workers(worker_pool *pool, set_worker *workers, int count)
{
    double total_work = 0;
    for (size_t i = 0; i < pool->plan->count; i++)
        total_work += work_of(&pool->plan->jobs[i]);
    start_progress(&pool->bar, pool->plan->count, total_work);
    int started = 1;
    do {
        while (started < count && (started < pool->threads || uses_device(workers)) &&
               pthread_create(&workers[started].thread, NULL, work, &workers[started]) == 0)
            started++;
    } while (run_next_job(pool, workers));
    for (int i = 1; i < started; i++)
        pthread_join(workers[i].thread, NULL);
}

static void prepare_worker(worker_pool *pool, set_worker *worker, int index, int count)
{
    int threads = pool->threads / count + (index < pool->threads % count);
    worker->pool = pool;
    worker->settings = pool->line->settings;
    worker->settings.threads = threads > 0 ? threads : 1;
    worker->settings.pictures = pool->plan->count;
    worker->settings.progress = on_progress;
    worker->settings.user = worker;
}

/* They all share the first one's device. */
static bool prepare_workers(worker_pool *pool, set_worker *workers, int count, problem *why)
{
    prepare_worker(pool, workers, 0, count);
    if (!create_context(&workers[0].settings, &workers[0].context, why))
        return false;
    for (int i = 1; i < count; i++)
        prepare_worker(pool, &workers[i], i, count);
    for (int i = 0; i < count; i++)
        workers[i].settings.partner = workers[0].context;
    return true;
}

static int count_workers(const worker_pool *pool)
{
    int count = pool->threads;
    if (pool->line->settings.device != FRACTILE_DEVICE_CPU && count < LEAST_WORKERS_ON_A_DEVICE)
        count = LEAST_WORKERS_ON_A_DEVICE;
    return pool->plan->count < (size_t)count ? (int)pool->plan->count : count;
}

static void free_workers(set_worker *workers, int count)
{
    for (int i = 0; i < count; i++)
        fractile_context_destroy(workers[i].context);
    free(workers);
}

static int largest_first(const void *first, const void *second)
{
    const set_job *a = first;
    const set_job *b = second;
    if (a->file.st_size == b->file.st_size)
        return strcmp(a->input, b->input);
    return a->file.st_size > b->file.st_size ? -1 : 1;
}

bool run_jobs(command_line *line, const conversion *job, set_plan *plan, set_totals *totals,
              problem *why)
{
    if (plan->count == 0)
        return true;
    int threads = line->settings.threads > 0 ? line->settings.threads : usable_processors();
    worker_pool pool = {line,
                        job,
                        plan,
                        threads,
                        .budget = MEMORY_BUDGET_INITIALIZER,
                        .bar = {.lock = PTHREAD_MUTEX_INITIALIZER}};
    int count = count_workers(&pool);
    if (count > 1)
        pool.budget.limit = line->memory ? line->memory : usable_memory() / 2;
    /* Begun last, a large picture would keep one worker busy long after the others. */
    if (threads > 1)
        qsort(plan->jobs, plan->count, sizeof *plan->jobs, largest_first);
    set_worker *workers = calloc((size_t)count, sizeof *workers);
    pool.queue = workers ? open_report_queue(line, plan->count) : NULL;
    if (!pool.queue) {
        free(workers);
        return OUT_OF_MEMORY(why);
    }
    bool ready = prepare_workers(&pool, workers, count, why);
    if (ready)
        run_workers(&pool, workers, count);
    *totals = close_report_queue(pool.queue);
    if (ready)
        end_progress(&pool.bar);
    free_workers(workers, count);
    return ready;
}
