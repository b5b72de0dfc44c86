/* Options described by tables, from which both the parser and the help work. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "problem.h"

typedef struct dimensions {
    uint32_t width, height;
} dimensions;

/* Set exactly one destination. A table ends with an entry that has no name. */
typedef struct option {
    const char *name;  /* "--effort" */
    const char *value; /* as the help shows it, such as "N"; NULL for a flag */
    const char *help;
    char letter; /* the short form, if any */

    bool *flag;
    int *integer;      /* from `min` to `max`, neither negative */
    double *real;      /* from `min` to `max` */
    uint64_t *whole;   /* any */
    uint64_t *amount;  /* from `min` up; takes k, M, G, Ki, Mi, Gi */
    int *choice;       /* the index of a word in `value`, which reads "one|two|three" */
    const char **text; /* not empty */
    dimensions *size;  /* WxH; with `min` 0, one side may be left out and reads as 0 */
    bool (*parse)(const char *text, void *target); /* any other kind, stored through `target` */

    void *target;
    double min, max;
    bool *given; /* if not NULL, set when the option appears */
} option;

/* Stores the options of `tables`, a list that ends with NULL. Moves the other arguments to the
 * front of `arguments` and leaves their number in `count`. */
bool parse_options(const option *const *tables, char **arguments, int *count, problem *why);

void print_options(const option *table);

#endif
