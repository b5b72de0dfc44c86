/* What `encode` does with each file. */
#ifndef CLI_COMMANDS_ENCODE_FILE_H
#define CLI_COMMANDS_ENCODE_FILE_H

#include "set/set.h"

typedef struct encode_request {
    fractile_encode_settings settings; /* without metadata */
    bool strip, skip_larger;
} encode_request;

/* A conversion's `convert`. `shared` is an encode_request. */
bool encode_file(set_task *task, const void *shared, problem *why);

#endif
