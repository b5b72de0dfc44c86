#include "commands/text_output.h"

#include <stdlib.h>

bool save_text(output_policy *policy, const char *path,
               void (*print)(FILE *stream, const void *subject), const void *subject, problem *why)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    if (!stream)
        return OUT_OF_MEMORY(why);
    print(stream, subject);
    const bool printed = !ferror(stream);
    const bool saved = fclose(stream) == 0 && printed && text
                           ? write_file(policy, path, text, size, why)
                           : OUT_OF_MEMORY(why);
    free(text);
    return saved;
}
