/* Runs a conversion over the files and folders of a command line. */
#ifndef CLI_SET_SET_H
#define CLI_SET_SET_H

#include "command.h"
#include "input.h"
#include "set/reports.h"

/* One file being converted. */
typedef struct set_task {
    command_line *line;
    fractile_context *context; /* this thread's; fit_task_threads() may change it */
    const char *input, *output;
    input in;              /* open */
    output_policy outputs; /* for `output`; it defers the file to the set */
    double started;
    task_report report;
    struct set_worker *worker;
} set_task;

typedef struct conversion {
    const char *verb;        /* "encoded" */
    bool reads_codes;        /* .fic files, rather than pictures */
    const char *destination; /* -o, or NULL */
    const char *extension;   /* of the outputs that get their names here */
    bool without_output;     /* the conversion writes other files, and a task's `output` is NULL */
    /* Describes a success with summarise_task() and begin_task_json(). Threads share `settings`. */
    bool (*convert)(set_task *task, const void *settings, problem *why);
    const void *settings;
} conversion;

bool has_one_input(const command_line *line);

/* Whether -o names the one output, rather than a folder for the outputs. */
bool names_one_output(const command_line *line, const char *destination);

/* Returns the exit status. */
int run_conversion(command_line *line, const conversion *job);

/* Waits until the budget has room for a picture. `task` is a set_task; call this once for it. */
void admit_task(void *task, uint64_t pixels);

/* A picture that takes much of the memory budget gets the same share of the threads. */
bool fit_task_threads(set_task *task, problem *why);

/* The library's progress reports will cover this part of the task, from 0 to 1. */
void set_task_phase(set_task *task, double from, double to);

/* Opens the task's JSON object, with the keys that all conversions have. Like the summary, it is
 * printed once the output is on the disk. */
json begin_task_json(set_task *task, const fractile_image *image, const char *device);

/* "INPUT -> OUTPUT: WxH, facts, time, device". */
void summarise_task(set_task *task, const fractile_image *image, const char *facts,
                    const char *device);

#endif
