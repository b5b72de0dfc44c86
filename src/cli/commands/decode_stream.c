#include "commands/decode_stream.h"

#include "image/formats.h"

typedef struct stream {
    const decode_run *run;
    output out;
    bool is_open, has_failed;
    problem *why;
} stream;

/* Not before the first rows, so that a damaged file leaves no trace, even in a pipe. */
static bool open_stream(stream *to)
{
    const set_task *task = to->run->task;
    to->is_open = check_pnm_loss(to->run, task->output, to->why) &&
                  output_open(&to->out, &task->outputs, task->output, to->why);
    if (to->is_open)
        begin_pnm(&to->out, &to->run->image, to->run->format);
    return to->is_open;
}

static bool take_rows(void *user, uint32_t top, const fractile_image *rows)
{
    stream *to = user;
    to->has_failed = (top == 0 && !open_stream(to)) ||
                     !write_pnm_rows(&to->out, rows, to->run->format, to->why) ||
                     !output_succeeded(&to->out, to->why);
    return !to->has_failed;
}

bool stream_decode(decode_run *run, const fractile_decode_settings *settings, size_t size,
                   problem *why)
{
    fractile_context *context = run->task->context;
    const uint8_t *data = run->task->in.next;
    if (!succeeded(fractile_probe(context, data, size, settings, &run->image), context, why))
        return false;
    stream to = {.run = run, .why = why};
    fractile_status status = fractile_decode_rows(context, data, size, settings, take_rows, &to);
    if (!to.has_failed && succeeded(status, context, why))
        return output_commit(&to.out, why);
    if (to.is_open)
        output_discard(&to.out);
    return false;
}
