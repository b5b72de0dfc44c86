#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "format/container.h"
#include "training.h"

enum { MAX_FILE_SIZE = 1 << 24 };

_Noreturn void fail(const char *subject, const char *cause)
{
    (void)fprintf(stderr, "train: %s: %s\n", subject, cause);
    exit(1);
}

static void read_code(fractile_context *context, const char *path, fr_code *code)
{
    static uint8_t data[MAX_FILE_SIZE];
    FILE *file = fopen(path, "rb");
    if (!file)
        fail(path, "cannot be opened");
    const size_t size = fread(data, 1, sizeof data, file);
    (void)fclose(file);
    fr_container container;
    if (fr_container_read(context, data, size, &container) != FRACTILE_OK)
        fail(path, fractile_detail(context));
    const fr_payload payload = fr_container_payload(&container);
    if (fr_read_payload(context, &payload, FR_ALL_MAPS, code) != FRACTILE_OK)
        fail(path, fractile_detail(context));
}

int main(int argc, char **argv)
{
    if (argc < 3 || (strcmp(argv[1], "priors") != 0 && strcmp(argv[1], "prices") != 0))
        fail("usage", "train priors|prices FILE.fic...");
    fractile_context *context;
    if (fractile_context_create(NULL, &context) != FRACTILE_OK)
        fail("the context", "cannot be made");
    const size_t count = (size_t)argc - 2;
    fr_code *codes = calloc(count, sizeof *codes);
    if (!codes)
        fail("the codes", "no room for them");
    for (size_t i = 0; i < count; i++)
        read_code(context, argv[2 + i], &codes[i]);
    if (strcmp(argv[1], "priors") == 0)
        print_priors(codes, count);
    else
        print_prices(codes, count);
    for (size_t i = 0; i < count; i++)
        fr_code_free(&codes[i]);
    free(codes);
    fractile_context_destroy(context);
    return 0;
}
