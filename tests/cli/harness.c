#include "cli/harness.h"

#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

enum { LINE_SIZE = 4096 };

/* Criterion gives each test a process. The shell's output is kept above the working folder. */
static struct {
    char root[LINE_SIZE];
    char line[LINE_SIZE];
    char filter[LINE_SIZE];
    char *output, *errors;
    int status;
} scratch;

static int run_shell(const char *script, const char *argument)
{
    char *const arguments[] = {"sh", "-c", (char *)script, "sh", (char *)argument, NULL};
    pid_t child = 0;
    int status = 0;
    cr_assert_eq(posix_spawn(&child, "/bin/sh", NULL, NULL, arguments, environ), 0);
    cr_assert_eq(waitpid(child, &status, 0), child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

void enter_scratch(void)
{
    const char *temporary = getenv("TMPDIR");
    snprintf(scratch.root, sizeof scratch.root, "%s/fractile-test-XXXXXX",
             temporary ? temporary : "/tmp");
    cr_assert(mkdtemp(scratch.root) && chdir(scratch.root) == 0);
    cr_assert(mkdir("work", 0777) == 0 && chdir("work") == 0);
    char path[2 * LINE_SIZE];
    snprintf(path, sizeof path, "%s:%s", PROGRAM_FOLDER, getenv("PATH"));
    setenv("PATH", path, 1);
    setenv("XDG_CACHE_HOME", scratch.root, 1);
}

void leave_scratch(void)
{
    run_shell("rm -rf \"$1\"", scratch.root);
    free(scratch.output);
    free(scratch.errors);
}

int run(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(scratch.line, sizeof scratch.line, format, arguments);
    va_end(arguments);
    cr_assert_lt(length, LINE_SIZE);
    scratch.filter[0] = '\0';
    scratch.status = run_shell("exec </dev/null >../output 2>../errors; eval \"$1\"", scratch.line);
    size_t size = 0;
    free(scratch.output);
    free(scratch.errors);
    scratch.output = (char *)read_bytes("../output", &size);
    scratch.errors = (char *)read_bytes("../errors", &size);
    return scratch.status;
}

const char *last_output(void)
{
    return scratch.output;
}

const char *last_errors(void)
{
    return scratch.errors;
}

const char *last_run(void)
{
    static char text[4 * LINE_SIZE];
    snprintf(text, sizeof text, "`%s`: status %d\n%.3000s%.3000s%s", scratch.line, scratch.status,
             scratch.errors, scratch.output, scratch.filter);
    for (char *byte = text; *byte; byte++) /* Criterion's reports must be UTF-8 */
        if ((uint8_t)*byte > 127)
            *byte = '?';
    return text;
}

bool json_holds(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(scratch.filter, sizeof scratch.filter, format, arguments);
    va_end(arguments);
    return run_shell("test \"$(jq --slurp \"$1\" ../output)\" = true", scratch.filter) == 0;
}

void assert_identical(const char *first, const char *second)
{
    RUN_OK("fractile compare --json %s %s", first, second);
    ASSERT_PRINTED("\"identical\":true");
}

void assert_close(const char *first, const char *second, int psnr)
{
    RUN_OK("fractile compare --json %s %s", first, second);
    ASSERT_JSON(".[0] | .identical or (.psnr >= %d and .max_alpha_error == 0)", psnr);
}

bool exists(const char *path)
{
    return access(path, F_OK) == 0;
}

void write_bytes(const char *path, const void *data, size_t size)
{
    char folder[LINE_SIZE];
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        snprintf(folder, sizeof folder, "%.*s", (int)(slash - path), path);
        mkdir(folder, 0777);
    }
    FILE *file = fopen(path, "wb");
    cr_assert(file && fwrite(data, 1, size, file) == size && fclose(file) == 0);
}

void write_text(const char *path, const char *text)
{
    write_bytes(path, text, strlen(text));
}

uint8_t *read_bytes(const char *path, size_t *size)
{
    struct stat status;
    cr_assert_eq(stat(path, &status), 0, "%s is missing", path);
    *size = (size_t)status.st_size;
    uint8_t *data = calloc(*size + 1, 1);
    FILE *file = fopen(path, "rb");
    cr_assert(data && file && fread(data, 1, *size, file) == *size && fclose(file) == 0);
    return data;
}

void save_image(const char *path, fractile_image image)
{
    char *data = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&data, &size);
    fprintf(stream, "P7\nWIDTH %u\nHEIGHT %u\nDEPTH %u\nMAXVAL %u\nENDHDR\n", image.width,
            image.height, image.channels, (1U << image.depth) - 1);
    for (uint32_t y = 0; y < image.height; y++) {
        const void *row = (const uint8_t *)image.pixels + y * image.stride;
        for (uint32_t i = 0; i < image.width * image.channels; i++) {
            if (image.depth == 16)
                fputc(((const uint16_t *)row)[i] >> 8, stream);
            fputc(image.depth == 16 ? ((const uint16_t *)row)[i] : ((const uint8_t *)row)[i],
                  stream);
        }
    }
    fclose(stream);
    write_bytes(path, data, size);
    free(data);
    fractile_image_free(&image);
}

void save_photo(const char *path, int variant)
{
    save_image(path, test_photo_crop("chelsea", 3, 120 + 4 * variant, 90, 48, 32));
}
