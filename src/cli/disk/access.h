/* Who may read an output: nobody who could not read what it is made from. */
#ifndef CLI_DISK_ACCESS_H
#define CLI_DISK_ACCESS_H

#include <stdbool.h>
#include <sys/stat.h>

/* An input, as it was before it was read. A zeroed one, or a pipe, restricts nothing. */
typedef struct origin {
    const char *path;
    struct stat file;
} origin;

/* "-" is standard input. */
origin origin_of(const char *path);

typedef struct access_rules {
    origin input;
    origin start;      /* the picture that a decode begins with, which may show in the output */
    bool preserve;     /* the input's permissions, owner and times are copied */
    mode_t usual_mode; /* what the umask leaves of read and write for all */
} access_rules;

/* Call it before there are threads. */
mode_t find_usual_mode(void);

/* Whether a new file in the folder, given by its real path, may be left as it is created. If not,
 * create it for its owner alone, and then call grant_access(). */
bool allows_default_access(const access_rules *rules, const char *folder);

/* Gives the file as much of `wanted` as the rules allow. Returns false if the file system does not
 * obey. */
bool grant_access(const access_rules *rules, const char *folder, mode_t wanted, int descriptor);

/* After the last write. Returns false if the times should be copied, and cannot be. */
bool copy_times(const access_rules *rules, int descriptor);

#endif
