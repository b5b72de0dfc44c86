#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "console.h"
#include "disk/folders.h"
#include "image/sniff.h"
#include "set/plan.h"
#include "text.h"

typedef struct folder_walk {
    set_plan *plan;
    output_policy *policy;
    bool coded;
    size_t root_length;        /* of the named folder's path, as spelt */
    const char *absolute_root; /* that folder */
    size_t name_offset;        /* where names begin in absolute paths */
    file_set visited;          /* ends loops of links */
    set_plan links;            /* to folders; they wait, so that real names are found first */
} folder_walk;

void free_job(set_job *job)
{
    free(job->input);
    free(job->output);
    free(job->absolute);
}

void free_plan(set_plan *plan)
{
    for (size_t i = 0; i < plan->count; i++)
        free_job(&plan->jobs[i]);
    free(plan->jobs);
    *plan = (set_plan){0};
}

bool is_folder(const char *path)
{
    struct stat file;
    return !is_standard_stream(path) && stat(path, &file) == 0 && S_ISDIR(file.st_mode);
}

/* Returns NULL if out of memory. */
static set_job *append_job(set_plan *plan, const char *path)
{
    if (plan->count == plan->capacity) {
        size_t capacity = 2 * plan->capacity + 1;
        set_job *jobs = realloc(plan->jobs, capacity * sizeof *jobs);
        if (!jobs)
            return NULL;
        plan->jobs = jobs;
        plan->capacity = capacity;
    }
    set_job *job = &plan->jobs[plan->count++];
    *job = (set_job){.input = strdup(path)};
    return job->input ? job : NULL;
}

static bool add_found(folder_walk *walk, const char *path, const struct stat *file, int error)
{
    set_job *job = append_job(walk->plan, path);
    if (!job)
        return false;
    const char *below_root = path + walk->root_length;
    job->absolute = join_path(walk->absolute_root, below_root + strspn(below_root, "/"));
    job->name = job->absolute ? job->absolute + walk->name_offset : NULL;
    if (file)
        job->file = *file;
    job->error = error;
    return job->absolute != NULL;
}

static bool is_wanted(file_kind kind, bool coded)
{
    if (coded)
        return kind == KIND_FIC;
    return kind == KIND_PNG || kind == KIND_JPEG || kind == KIND_PNM || kind == KIND_FOREIGN;
}

/* A picture that cannot be read, be it damaged, foreign or locked, must fail aloud: if it were
 * passed over, it would be missing from the archive unnoticed. */
static bool needs_job(const char *path, bool coded)
{
    input in;
    problem why;
    if (!input_open(&in, path, &why))
        return true;
    file_kind kind = sniff(&in).kind;
    bool unreadable = in.error != 0;
    input_close(&in);
    return unreadable || is_wanted(kind == KIND_UNKNOWN ? kind_by_name(path) : kind, coded);
}

static bool pass_over(folder_walk *walk, const char *path)
{
    print_detail(path, "skipped: not %s", walk->coded ? "a .fic file" : "a picture");
    walk->plan->passed_over++;
    return true;
}

static bool visit_folder(folder_walk *walk, const char *path);

static bool visit_entry(folder_walk *walk, const char *path)
{
    struct stat file;
    if (lstat(path, &file) != 0)
        return add_found(walk, path, NULL, errno);
    bool is_link = S_ISLNK(file.st_mode);
    if (is_link && stat(path, &file) != 0) {
        int error = errno;
        bool promising = is_wanted(kind_by_name(path), walk->coded);
        return promising ? add_found(walk, path, NULL, error) : pass_over(walk, path);
    }
    if (S_ISDIR(file.st_mode))
        return is_link ? append_job(&walk->links, path) != NULL : visit_folder(walk, path);
    if (!S_ISREG(file.st_mode) || !needs_job(path, walk->coded))
        return pass_over(walk, path);
    return file_set_add(&walk->policy->ledger->inputs, &file) && add_found(walk, path, &file, 0);
}

static int is_listed(const struct dirent *entry)
{
    const char *name = entry->d_name;
    return strcmp(name, ".") != 0 && strcmp(name, "..") != 0 && !is_temporary_name(name);
}

static int by_bytes(const struct dirent **first, const struct dirent **second)
{
    return strcmp((*first)->d_name, (*second)->d_name);
}

static bool visit_folder(folder_walk *walk, const char *path)
{
    struct stat folder;
    if (stat(path, &folder) != 0)
        return add_found(walk, path, NULL, errno);
    if (file_set_has(&walk->visited, &folder))
        return true;
    struct dirent **entries = NULL;
    int count = scandir(path, &entries, is_listed, by_bytes);
    if (count < 0)
        return add_found(walk, path, NULL, errno);
    bool done = file_set_add(&walk->visited, &folder);
    for (int i = 0; i < count; i++) {
        char *child = done ? join_path(path, entries[i]->d_name) : NULL;
        done = child && visit_entry(walk, child);
        free(child);
        free(entries[i]);
    }
    free(entries);
    return done;
}

static bool walk_tree(folder_walk *walk, const char *root, bool keeps_own_name)
{
    walk->root_length = strlen(root);
    size_t own_name = strlen(base_name(walk->absolute_root));
    walk->name_offset = strlen(walk->absolute_root);
    if (keeps_own_name)
        walk->name_offset -= own_name;
    else if (own_name > 0)
        walk->name_offset++;
    bool done = visit_folder(walk, root);
    for (size_t i = 0; done && i < walk->links.count; i++)
        done = visit_folder(walk, walk->links.jobs[i].input);
    free_plan(&walk->links);
    file_set_free(&walk->visited);
    return done;
}

/* A link keeps its own name. Returns NULL if out of memory. */
static char *absolute_path(const char *path)
{
    const char *name = base_name(path);
    char *folder = format_text("%.*s.", (int)(name - path), path);
    char *resolved = folder ? realpath(folder, NULL) : NULL;
    char *absolute = folder ? join_path(resolved ? resolved : folder, name) : NULL;
    free(resolved);
    free(folder);
    return absolute;
}

static bool add_named(set_plan *plan, const char *path)
{
    set_job *job = append_job(plan, path);
    if (!job)
        return false;
    origin named = origin_of(path);
    if (!named.path && !is_standard_stream(path))
        job->error = errno;
    if (S_ISREG(named.file.st_mode))
        job->file = named.file;
    job->absolute = absolute_path(is_standard_stream(path) ? "stdin" : path);
    job->name = job->absolute ? base_name(job->absolute) : NULL;
    return job->absolute != NULL;
}

bool find_inputs(command_line *line, bool coded, set_plan *plan)
{
    int folders = 0;
    for (int i = 0; i < line->input_count; i++)
        folders += is_folder(line->inputs[i]);
    plan->is_set = folders > 0 || line->input_count > 1;
    bool done = true;
    for (int i = 0; done && i < line->input_count; i++) {
        const char *path = line->inputs[i];
        char *root = folders > 0 && is_folder(path) ? realpath(path, NULL) : NULL;
        folder_walk walk = {plan, &line->outputs, coded, .absolute_root = root};
        done = root ? walk_tree(&walk, path, folders > 1) : add_named(plan, path);
        free(root);
    }
    return done;
}
