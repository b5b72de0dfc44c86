#include "console.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "text.h"

static struct {
    pthread_mutex_t lock;
    verbosity level;
    char status[256];
} console = {.lock = PTHREAD_MUTEX_INITIALIZER, .level = VERBOSITY_NORMAL};

void set_verbosity(verbosity level)
{
    console.level = level;
}

void lock_console(void)
{
    pthread_mutex_lock(&console.lock);
    if (console.status[0])
        (void)fputs("\r\033[K", stderr);
    (void)fflush(stderr);
}

void unlock_console(void)
{
    (void)fputs(console.status, stderr);
    (void)fflush(stderr);
    pthread_mutex_unlock(&console.lock);
}

static void print_escaped(FILE *stream, const char *text, bool keep_lines)
{
    while (*text) {
        size_t length = utf8_length(text);
        uint8_t first = (uint8_t)text[0];
        bool control = first < ' ' || first == 0x7F || (first == 0xC2 && (uint8_t)text[1] < 0xA0);
        if (length == 0 || (control && !(keep_lines && first == '\n'))) {
            (void)fprintf(stream, "\\x%02x", first);
            length = 1;
        } else {
            (void)fwrite(text, 1, length, stream);
        }
        text += length;
    }
}

void print_name(FILE *stream, const char *name)
{
    print_escaped(stream, name, false);
}

static void print_line(const char *prefix, const char *subject, const char *format,
                       va_list arguments)
{
    char text[sizeof(problem)];
    (void)vsnprintf(text, sizeof text, format, arguments);
    lock_console();
    (void)fputs(prefix, stderr);
    if (subject) {
        print_name(stderr, is_standard_stream(subject) ? "standard input" : subject);
        (void)fputs(": ", stderr);
    }
    print_escaped(stderr, text, *prefix != '\0'); /* an error may bring a build log */
    (void)fputc('\n', stderr);
    unlock_console();
}

void print_error(const char *subject, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_line("fractile: ", subject, format, arguments);
    va_end(arguments);
}

void print_warning(const char *subject, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_line("fractile: warning: ", subject, format, arguments);
    va_end(arguments);
}

void print_note(const char *subject, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (console.level >= VERBOSITY_NORMAL)
        print_line("", subject, format, arguments);
    va_end(arguments);
}

void print_detail(const char *subject, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (console.level >= VERBOSITY_VERBOSE)
        print_line("", subject, format, arguments);
    va_end(arguments);
}

int status_line_columns(void)
{
    const char *terminal = getenv("TERM");
    if (console.level == VERBOSITY_QUIET || !isatty(STDERR_FILENO) ||
        (terminal && strcmp(terminal, "dumb") == 0))
        return 0;
    struct winsize size = {0};
    bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    return (known ? size.ws_col : 80) - 1;
}

void set_status_line(const char *text)
{
    lock_console();
    (void)snprintf(console.status, sizeof console.status, "%s", text);
    unlock_console();
}

double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
