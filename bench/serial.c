/* Linked into a copy of the command, whose parallel loops the linker sends through here. Run on one
 * thread, it prints as JSON how long it took, how much of that was outside the loops, and how long
 * the loops would take on many cores if only their longest tasks held them up. */
#include <math.h>
#include <stdio.h>

#include "core/context.h"

enum { CORES = 16 };

static double started, in_loops, in_loops_on_many_cores;

/* NOLINTBEGIN: the linker chooses this name */
void __wrap_fr_parallel_for(fr_threads *threads, size_t count, fr_task *task, void *job);

void __wrap_fr_parallel_for(fr_threads *threads, size_t count, fr_task *task, void *job)
/* NOLINTEND */
{
    (void)threads;
    const double start = fr_seconds();
    double now = start, longest = 0;
    for (size_t index = 0; index < count; index++) {
        const double before = now;
        task(job, index, 0);
        now = fr_seconds();
        longest = fmax(longest, now - before);
    }
    in_loops += now - start;
    in_loops_on_many_cores += fmax((now - start) / CORES, longest);
}

__attribute__((constructor)) static void start_clock(void)
{
    started = fr_seconds();
}

__attribute__((destructor)) static void report(void)
{
    const double seconds = fr_seconds() - started, serial = seconds - in_loops;
    printf("{\"cores\": %d, \"serial_share\": %f, \"speedup\": %f}\n", CORES, serial / seconds,
           seconds / (serial + in_loops_on_many_cores));
}
