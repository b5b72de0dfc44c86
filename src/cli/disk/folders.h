/* The folders that outputs go into. Functions that return an int return an errno. */
#ifndef CLI_DISK_FOLDERS_H
#define CLI_DISK_FOLDERS_H

#include <limits.h>
#include <stdbool.h>
#include <sys/stat.h>

/* Sets `folder` to the real path of the one that holds `path`, and creates it if it is missing. */
int prepare_folder(const char *path, char folder[PATH_MAX]);

/* Whether this run has created any. */
bool folders_were_created(void);

/* Shortens a real path by its last name. Returns false if it is the root. */
bool go_up(char *real_path);

/* Whether the first real path is the second, or lies below it. */
bool lies_within(const char *real_path, const char *real_folder);

/* A hidden file with a new name, open for writing. The caller frees `path`. */
int create_temporary(const char *folder, mode_t mode, char **path, int *descriptor);

/* Whether the name is one of such a file, as SIGKILL may leave behind. */
bool is_temporary_name(const char *name);

/* Whether "a" and "A" are one name in the folder that is to hold `path`. It finds out by trying. */
bool ignores_letter_case(const char *path);

#endif
