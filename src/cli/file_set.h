/* A set of files, known by what they are rather than by any of their names. */
#ifndef CLI_FILE_SET_H
#define CLI_FILE_SET_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>

/* Starts zeroed. */
typedef struct file_set {
    struct file_slot *slots;
    size_t count, capacity;
} file_set;

/* Returns false if out of memory. */
bool file_set_add(file_set *set, const struct stat *file);
bool file_set_has(const file_set *set, const struct stat *file);
void file_set_free(file_set *set);

#endif
