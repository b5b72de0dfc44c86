#include "input.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "text.h"

enum { FIRST_CAPACITY = 4096, USUAL_CAPACITY = 65536 };

bool input_open(input *in, const char *path, problem *why)
{
    *in = (input){0};
    in->descriptor =
        is_standard_stream(path) ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    struct stat file;
    if (in->descriptor < 0 || fstat(in->descriptor, &file) != 0) {
        explain(why, "cannot open: %s", strerror(errno));
        input_close(in);
        return false;
    }
    in->regular = S_ISREG(file.st_mode) && file.st_size > 0;
    off_t position = in->regular ? lseek(in->descriptor, 0, SEEK_CUR) : 0; /* of standard input */
    in->unread =
        position >= 0 && position <= file.st_size ? (uint64_t)(file.st_size - position) : 0;
    return true;
}

input input_from_memory(const uint8_t *data, size_t size)
{
    return (input){
        .next = data, .end = data + size, .descriptor = -1, .regular = true, .fetched = size};
}

void input_close(input *in)
{
    if (in->descriptor >= 0)
        close(in->descriptor);
    free(in->buffer);
    *in = (input){.descriptor = -1};
}

static size_t buffered(const input *in)
{
    return (size_t)(in->end - in->next);
}

/* Returns 0 at the end, and after an error. */
static size_t read_some(input *in, uint8_t *data, size_t size)
{
    while (in->descriptor >= 0 && in->error == 0) {
        ssize_t count = read(in->descriptor, data, size);
        if (count >= 0) {
            in->unread -= (uint64_t)count < in->unread ? (uint64_t)count : in->unread;
            in->fetched += (uint64_t)count;
            return (size_t)count;
        }
        if (errno != EINTR)
            in->error = errno;
    }
    return 0;
}

/* Moves what is left to the buffer's start, and sees to it that there is room after it. The buffer
 * grows with what has arrived, never with what a header claims. */
static bool make_room(input *in)
{
    size_t kept = buffered(in);
    if (kept > 0 && in->next != in->buffer)
        memmove(in->buffer, in->next, kept);
    if (kept == in->capacity || in->capacity < USUAL_CAPACITY) {
        size_t capacity = in->capacity ? 2 * in->capacity : FIRST_CAPACITY;
        uint8_t *larger = capacity > in->capacity ? realloc(in->buffer, capacity) : NULL;
        if (larger) {
            in->buffer = larger;
            in->capacity = capacity;
        } else {
            in->error = ENOMEM;
        }
    }
    in->next = in->buffer;
    in->end = kept ? in->buffer + kept : in->buffer;
    return in->error == 0;
}

size_t input_peek(input *in, size_t count)
{
    while (buffered(in) < count && in->descriptor >= 0 && make_room(in)) {
        size_t added = read_some(in, in->buffer + buffered(in), in->capacity - buffered(in));
        if (added == 0)
            break;
        in->end += added;
    }
    return buffered(in);
}

bool input_peek_all(input *in, size_t *size, problem *why)
{
    *size = input_peek(in, SIZE_MAX);
    return in->error == 0 || input_ended(in, why);
}

bool input_holds(input *in, uint64_t count)
{
    if (in->regular)
        return buffered(in) + in->unread >= count;
    return input_peek(in, count < SIZE_MAX ? (size_t)count : SIZE_MAX) >= count;
}

bool input_read(input *in, void *data, size_t count)
{
    if (count < FIRST_CAPACITY)
        input_peek(in, count);
    size_t done = buffered(in) < count ? buffered(in) : count;
    if (done > 0) {
        memcpy(data, in->next, done);
        in->next += done;
    }
    while (done < count) {
        size_t added = read_some(in, (uint8_t *)data + done, count - done);
        if (added == 0)
            return false;
        done += added;
    }
    return true;
}

bool input_ended(const input *in, problem *why)
{
    if (in->error == ENOMEM)
        return OUT_OF_MEMORY(why);
    if (in->error != 0)
        return FAIL(why, "cannot read: %s", strerror(in->error));
    return FAIL(why, "the file is cut short (truncated)");
}

bool input_open_whole(input *in, const char *path, size_t *size, problem *why)
{
    if (!input_open(in, path, why))
        return false;
    if (input_peek_all(in, size, why))
        return true;
    input_close(in);
    return false;
}
