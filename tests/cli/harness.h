/* Runs the real program through the shell, in a scratch folder of the test's own. */
#ifndef TESTS_CLI_HARNESS_H
#define TESTS_CLI_HARNESS_H

#include <string.h>

#include "support/support.h"

#define CLI_SUITE(name)                                                                            \
    TestSuite(name, .init = enter_scratch, .fini = leave_scratch, .timeout = 300)

void enter_scratch(void);
void leave_scratch(void);

/* Runs a command line in which `fractile` is the program under test. Returns its exit status, or
 * 128 plus the signal that ended it. */
int run(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* What the last run wrote. */
const char *last_output(void);
const char *last_errors(void);

/* The last command line and all that it wrote, for a failed assertion. */
const char *last_run(void);

/* Whether a jq filter is true of the array of all objects that the last run printed. */
bool json_holds(const char *format, ...) __attribute__((format(printf, 1, 2)));

#define RUN_OK(...) cr_assert_eq(run(__VA_ARGS__), 0, "%s", last_run())

/* The command exits with `status`, and its messages contain `text`. */
#define RUN_FAILS(status, text, ...)                                                               \
    cr_assert(run(__VA_ARGS__) == (status) && strstr(last_errors(), text),                         \
              "expected status %d and \"%s\" of %s", status, text, last_run())

#define ASSERT_SAID(text)                                                                          \
    cr_assert(strstr(last_errors(), text), "no \"%s\" in %s", text, last_run())
#define ASSERT_SILENT() cr_assert_str_empty(last_errors(), "%s", last_run())
#define ASSERT_PRINTED(text)                                                                       \
    cr_assert(strstr(last_output(), text), "no \"%s\" in %s", text, last_run())
#define ASSERT_JSON(...) cr_assert(json_holds(__VA_ARGS__), "%s", last_run())

/* The files under a folder are exactly these: sorted by bytes, and each followed by a space. */
#define ASSERT_FILES(folder, names)                                                                \
    do {                                                                                           \
        RUN_OK("cd %s && find . -type f | cut -c3- | LC_ALL=C sort | tr '\\n' ' '", folder);       \
        cr_assert_str_eq(last_output(), names);                                                    \
    } while (0)

/* Two files show the same pixels, or come within a PSNR of each other with equal alpha. */
void assert_identical(const char *first, const char *second);
void assert_close(const char *first, const char *second, int psnr);

bool exists(const char *path);

/* Creates missing folders. */
void write_bytes(const char *path, const void *data, size_t size);
void write_text(const char *path, const char *text);

/* With a zero byte after them. The caller frees the bytes. */
uint8_t *read_bytes(const char *path, size_t *size);

/* Writes a PAM file, whatever the path's extension, and frees the image. */
void save_image(const char *path, fractile_image image);

/* A 48x32 colour crop of a photo, different for each `variant` from 0 to 40. */
void save_photo(const char *path, int variant);

#endif
