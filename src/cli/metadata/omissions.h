/* What a file holds that is not kept. All of it is reported, as people delete their originals. */
#ifndef CLI_METADATA_OMISSIONS_H
#define CLI_METADATA_OMISSIONS_H

#include "input.h"

typedef enum omission {
    OMITTED_GAIN_MAP,
    OMITTED_VIDEO,
    OMITTED_PICTURES,
    OMITTED_THUMBNAIL,
    OMITTED_ANIMATION,
    OMITTED_DATA,
    OMITTED_PROFILE,
    OMITTED_METADATA,
    OMISSION_KINDS
} omission;

enum { MAX_WARNINGS_A_KIND = 16 };

/* Starts zeroed but for `file`. */
typedef struct omission_list {
    const char *file; /* for the warnings */
    size_t counts[OMISSION_KINDS];
    uint32_t said[OMISSION_KINDS][MAX_WARNINGS_A_KIND]; /* checksums, to say nothing twice */
} omission_list;

/* Records it, and prints the message as a warning. */
void leave_out(omission_list *list, omission kind, const char *format, ...) PRINTF_LIKE(3);

/* For the thumbnail of a picture that was turned upright. */
void leave_out_turned_thumbnail(omission_list *list);

/* For the rest of the input, which follows the picture, unless that is only padding. */
bool leave_out_appended(omission_list *list, input *in, problem *why);

bool has_omissions(const omission_list *list);

/* As JSON spells it, such as "gain_map". */
const char *name_of_omission(omission kind);

#endif
