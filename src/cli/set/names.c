/* Outputs get the plainest names that keep them apart: x.png becomes x.fic, unless x.jpg is there
 * too, or another folder's x.png. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "set/plan.h"
#include "text.h"

/* Of a file's repeats, the one that keeps most of its tree comes first. */
static int by_absolute_path(const void *first, const void *second)
{
    const set_job *a = first;
    const set_job *b = second;
    int order = strcmp(a->absolute, b->absolute);
    return order != 0 ? order : (int)strlen(b->name) - (int)strlen(a->name);
}

/* Jobs without an output come last. */
static int by_output(const void *first, const void *second)
{
    const set_job *a = first;
    const set_job *b = second;
    if (a->output && b->output)
        return strcmp(a->output, b->output);
    return a->output || b->output ? !a->output - !b->output : strcmp(a->absolute, b->absolute);
}

static void drop_repeats(set_plan *plan)
{
    qsort(plan->jobs, plan->count, sizeof *plan->jobs, by_absolute_path);
    size_t kept = 1;
    for (size_t i = 1; i < plan->count; i++) {
        if (strcmp(plan->jobs[i].absolute, plan->jobs[kept - 1].absolute) == 0)
            free_job(&plan->jobs[i]);
        else
            plan->jobs[kept++] = plan->jobs[i];
    }
    plan->count = kept;
}

static size_t folder_length(const char *path)
{
    return (size_t)(base_name(path) - path);
}

static bool share_folder(const set_job *a, const set_job *b)
{
    size_t length = folder_length(a->absolute);
    return length == folder_length(b->absolute) && memcmp(a->absolute, b->absolute, length) == 0;
}

/* Lets every name begin at the deepest folder that holds all the inputs. */
static void lengthen_names(set_plan *plan)
{
    const char *first = plan->jobs[0].absolute;
    size_t common = folder_length(first);
    for (size_t i = 1; i < plan->count && plan->jobs[i].output; i++)
        while (common > 0 &&
               (first[common - 1] != '/' || strncmp(first, plan->jobs[i].absolute, common) != 0))
            common--;
    for (size_t i = 0; i < plan->count && plan->jobs[i].output; i++)
        plan->jobs[i].name = plan->jobs[i].absolute + common;
}

static bool set_output(set_job *job, const char *folder, const char *name, const char *extension)
{
    if (job->error != 0)
        return true;
    size_t length = job->keeps_extension ? strlen(name) : (size_t)(extension_of(name) - name);
    char number[24] = "";
    if (job->number > 0)
        (void)snprintf(number, sizeof number, "~%zu", job->number);
    free(job->output);
    job->output = format_text("%s%s%.*s%s%s", folder, *base_name(folder) ? "/" : "", (int)length,
                              name, number, extension);
    return job->output != NULL;
}

/* The jobs are sorted by output. Returns whether any names had to change. */
static bool separate_clashes(set_plan *plan)
{
    bool changed = false;
    for (size_t i = 1; i < plan->count && plan->jobs[i].output; i++) {
        set_job *a = &plan->jobs[i - 1];
        set_job *b = &plan->jobs[i];
        if (strcmp(a->output, b->output) != 0)
            continue;
        if (!share_folder(a, b)) {
            lengthen_names(plan);
            return true;
        }
        /* In one folder, whole names differ. */
        a->keeps_extension = b->keeps_extension = changed = true;
    }
    return changed;
}

bool name_outputs(set_plan *plan, const char *folder, const char *extension)
{
    if (plan->count == 0)
        return true;
    drop_repeats(plan);
    do {
        for (set_job *job = plan->jobs; job < plan->jobs + plan->count; job++)
            if (!set_output(job, "", folder ? job->name : job->absolute, extension))
                return false;
        qsort(plan->jobs, plan->count, sizeof *plan->jobs, by_output);
    } while (separate_clashes(plan));
    for (bool changed = true; changed;) {
        for (set_job *job = plan->jobs; job < plan->jobs + plan->count; job++)
            if (!set_output(job, folder ? folder : "", folder ? job->name : job->input, extension))
                return false;
        if (!separate_letter_cases(plan, &changed))
            return false;
    }
    return true;
}
