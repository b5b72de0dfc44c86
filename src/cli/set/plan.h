/* Which files a command line names, and where the result of each goes. */
#ifndef CLI_SET_PLAN_H
#define CLI_SET_PLAN_H

#include "command.h"

typedef struct set_job {
    char *input;      /* as the user would spell it */
    char *output;     /* NULL if there is none */
    char *absolute;   /* the same for every spelling of the input's folder */
    const char *name; /* the end of `absolute` that is kept under the output folder */
    bool keeps_extension;
    size_t number;    /* from 1, if only that keeps its output apart from another; or 0 */
    struct stat file; /* the input before anything read it; zeroed unless it is a plain file */
    int error;        /* the errno of looking for the input, or 0 */
} set_job;

typedef struct set_plan {
    set_job *jobs;
    size_t count, capacity;
    size_t passed_over; /* files in folders that are not what the command reads */
    bool is_set;        /* anything but one named file */
} set_plan;

/* The three functions that make a plan return false if out of memory. */

/* Lists the named files, and the pictures (or, if `coded`, the .fic files) in the named folders.
 * Protects them all from being overwritten. */
bool find_inputs(command_line *line, bool coded, set_plan *plan);

/* Gives each job an output of its own, in `folder`, or beside its input if that is NULL. Drops
 * repeated inputs, and sorts the jobs alike on every machine. */
bool name_outputs(set_plan *plan, const char *folder, const char *extension);

/* A step of name_outputs(). Marks the jobs whose outputs differ only in letter case, if their file
 * system ignores it, and sets `changed` if outputs must be named again. */
bool separate_letter_cases(set_plan *plan, bool *changed);

void free_job(set_job *job);
void free_plan(set_plan *plan);

bool is_folder(const char *path);

#endif
