/* A progress bar with the time left. It shows on a terminal only. */
#ifndef CLI_SET_PROGRESS_H
#define CLI_SET_PROGRESS_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct progress_bar {
    pthread_mutex_t lock;
    bool shown;
    double started, drawn; /* times */
    double work, work_done;
    size_t files, files_done;
} progress_bar;

/* `work` is in any unit. The bar comes with its lock initialised, and otherwise zeroed. */
void start_progress(progress_bar *bar, size_t files, double work);
void advance_progress(progress_bar *bar, size_t files, double work);
void end_progress(progress_bar *bar);

#endif
