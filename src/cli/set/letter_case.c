/* On FAT, NTFS, APFS and most shares, A.fic and a.fic are one file. */
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <wctype.h>

#include "disk/folders.h"
#include "set/plan.h"
#include "text.h"

typedef struct folded_job {
    set_job *job;
    locale_t letters; /* 0 where no locale knows Unicode's */
} folded_job;

/* Steps over a character. A byte that is not UTF-8 gives a number that no character has. */
static uint32_t next_folded(const char **text, locale_t letters)
{
    enum { PAST_UNICODE = 0x110000 };
    uint32_t code = 0;
    size_t length = utf8_decode(*text, &code);
    *text += length > 0 ? length : 1;
    if (length == 0)
        return PAST_UNICODE + code;
    return letters ? towlower_l(towupper_l(code, letters), letters) : towlower(code);
}

static int compare_folded(const char *first, const char *second, locale_t letters)
{
    for (;;) {
        uint32_t a = next_folded(&first, letters);
        uint32_t b = next_folded(&second, letters);
        if (a != b || a == 0)
            return (a > b) - (a < b);
    }
}

static int compare_outputs(const folded_job *a, const folded_job *b)
{
    return compare_folded(a->job->output, b->job->output, a->letters);
}

static int by_folded_output(const void *first, const void *second)
{
    const folded_job *a = first;
    const folded_job *b = second;
    int order = compare_outputs(a, b);
    return order != 0 ? order : (a->job > b->job) - (a->job < b->job);
}

/* The folder in which the paths first differ decides. */
static bool are_one_file(const char *first, const char *second)
{
    int common = 0;
    while (first[common] && first[common] == second[common])
        common++;
    if (!first[common] && !second[common])
        return true;
    char path[PATH_MAX];
    (void)snprintf(path, sizeof path, "%.*s", common, first);
    return ignores_letter_case(path);
}

static bool any_clash(const folded_job *group, size_t count)
{
    for (size_t i = 1; i < count; i++)
        if (are_one_file(group[i - 1].job->output, group[i].job->output))
            return true;
    return false;
}

static bool extensions_would_help(const folded_job *group, size_t count)
{
    bool differ = false;
    bool unused = false;
    for (size_t i = 0; i < count; i++) {
        differ |= compare_folded(extension_of(group[i].job->name), extension_of(group->job->name),
                                 group->letters) != 0;
        unused |= !group[i].job->keeps_extension;
    }
    return differ && unused;
}

/* None keeps the plain name: an earlier run may have given it to any of them. The numbers only
 * grow, so naming ends even if a numbered name is taken. */
static void mark_group(const folded_job *group, size_t count)
{
    bool by_extension = extensions_would_help(group, count);
    size_t highest = 0;
    for (size_t i = 0; i < count; i++)
        highest = group[i].job->number > highest ? group[i].job->number : highest;
    for (size_t i = 0; i < count; i++) {
        if (by_extension)
            group[i].job->keeps_extension = true;
        else
            group[i].job->number = highest + i + 1;
    }
}

/* The jobs are sorted. Returns whether it marked any. */
static bool mark_clashes(const folded_job *jobs, size_t count)
{
    bool marked = false;
    for (size_t first = 0, end = 1; first < count; first = end++) {
        while (end < count && compare_outputs(&jobs[first], &jobs[end]) == 0)
            end++;
        if (any_clash(&jobs[first], end - first)) {
            mark_group(&jobs[first], end - first);
            marked = true;
        }
    }
    return marked;
}

bool separate_letter_cases(set_plan *plan, bool *changed)
{
    *changed = false;
    if (plan->count < 2)
        return true;
    folded_job *jobs = calloc(plan->count, sizeof *jobs);
    if (!jobs)
        return false;
    locale_t letters = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    size_t count = 0;
    for (size_t i = 0; i < plan->count; i++)
        if (plan->jobs[i].output)
            jobs[count++] = (folded_job){&plan->jobs[i], letters};
    qsort(jobs, count, sizeof *jobs, by_folded_output);
    *changed = mark_clashes(jobs, count);
    if (letters)
        freelocale(letters);
    free(jobs);
    return true;
}
