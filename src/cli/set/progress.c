#include "set/progress.h"

#include <math.h>

#include "console.h"

#define REDRAW_SECONDS 0.1

static void format_time_left(char *text, size_t size, double elapsed, double share)
{
    double left = share > 0 ? ceil(elapsed * (1 - share) / share) : INFINITY;
    long seconds = left < 1e9 ? (long)left : -1;
    if (seconds < 0)
        (void)snprintf(text, size, "-:--");
    else if (seconds < 3600)
        (void)snprintf(text, size, "%ld:%02ld", seconds / 60, seconds % 60);
    else
        (void)snprintf(text, size, "%ld:%02ld:%02ld", seconds / 3600, seconds / 60 % 60,
                       seconds % 60);
}

static void draw(const progress_bar *bar, double now)
{
    static const char filled[] = "##############################";
    enum { WIDTH = sizeof filled - 1 };
    double share = fmin(bar->work_done / bar->work, 1);
    char files[64] = "";
    if (bar->files > 1)
        (void)snprintf(files, sizeof files, "%zu/%zu  ", bar->files_done, bar->files);
    char left[48];
    format_time_left(left, sizeof left, now - bar->started, share);
    char text[192];
    int length = snprintf(text, sizeof text, "%3d%%  %s%s left  [%-*.*s]", (int)(100 * share),
                          files, left, WIDTH, (int)(WIDTH * share), filled);
    int columns = status_line_columns();
    if (length > columns) /* a line that wraps could not be erased */
        text[columns] = '\0';
    set_status_line(text);
}

void start_progress(progress_bar *bar, size_t files, double work)
{
    bar->shown = status_line_columns() > 0;
    bar->started = seconds_now();
    bar->files = files;
    bar->work = work;
    if (bar->shown)
        draw(bar, bar->started);
}

void advance_progress(progress_bar *bar, size_t files, double work)
{
    if (!bar->shown)
        return;
    pthread_mutex_lock(&bar->lock);
    bar->files_done += files;
    bar->work_done += work;
    double now = seconds_now();
    if (files > 0 || now - bar->drawn >= REDRAW_SECONDS) {
        bar->drawn = now;
        draw(bar, now);
    }
    pthread_mutex_unlock(&bar->lock);
}

void end_progress(progress_bar *bar)
{
    if (bar->shown)
        set_status_line("");
}
