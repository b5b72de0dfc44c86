/* A file or a pipe, read forwards, with as much look-ahead as its reader wants. */
#ifndef CLI_INPUT_H
#define CLI_INPUT_H

#include "problem.h"

typedef struct input {
    const uint8_t *next, *end; /* read ahead, and not yet taken */
    uint8_t *buffer;
    size_t capacity;
    int descriptor;   /* -1 for bytes in memory */
    bool regular;     /* a file, whose `unread` is known */
    uint64_t unread;  /* bytes beyond `end` */
    uint64_t fetched; /* bytes up to `end` */
    int error;        /* the errno of a read that failed */
} input;

/* "-" is standard input. */
bool input_open(input *in, const char *path, problem *why);
input input_from_memory(const uint8_t *data, size_t size);
void input_close(input *in);

/* Reads ahead until `count` bytes stand at `next`, or the input ends. Returns how many do. */
size_t input_peek(input *in, size_t count);

/* Reads ahead to the end: the rest is then the `size` bytes at `next`. */
bool input_peek_all(input *in, size_t *size, problem *why);

/* Opens an input and reads ahead to its end. After a failure, there is nothing to close. */
bool input_open_whole(input *in, const char *path, size_t *size, problem *why);

/* Of a file; of a pipe, as much as has been read. */
static inline uint64_t input_size(const input *in)
{
    return in->fetched + (in->regular ? in->unread : 0);
}

/* Whether `count` more bytes will come, to test a header's claim before allocating for it. */
bool input_holds(input *in, uint64_t count);

/* Returns false if there are fewer than `count` bytes. */
bool input_read(input *in, void *data, size_t count);

/* The next byte, or -1 at the end. */
static inline int input_byte(input *in)
{
    return in->next != in->end || input_peek(in, 1) > 0 ? *in->next++ : -1;
}

/* Says why the input gave too little: it is cut short, or reading it failed. Returns false. */
bool input_ended(const input *in, problem *why);

#endif
