/* Tells what a file is from its first bytes. */
#ifndef CLI_IMAGE_SNIFF_H
#define CLI_IMAGE_SNIFF_H

#include "input.h"

typedef enum file_kind {
    KIND_UNKNOWN,
    KIND_PNG,
    KIND_JPEG,
    KIND_PNM,
    KIND_FIC,
    KIND_FOREIGN, /* a picture in a format that is not read */
    KIND_SIDECAR  /* no picture, though it is named like one */
} file_kind;

typedef struct file_type {
    file_kind kind;
    const char *name;      /* such as "WebP" */
    const char *converter; /* for a foreign format, a command that makes a PNG of it */
} file_type;

/* Takes nothing from the input. */
file_type sniff(input *in);

/* The kind that a name promises. It only tells a damaged picture from a file that never was one. */
file_kind kind_by_name(const char *path);

/* Says why a file of this type is not the `wanted` one, with a hint. Returns false. */
bool refuse_type(input *in, file_type type, const char *wanted, problem *why);

/* Leaves the whole of a .fic file at `in->next`. */
bool peek_code(input *in, size_t *size, problem *why);

#endif
