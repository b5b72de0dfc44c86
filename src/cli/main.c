#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "commands/commands.h"
#include "console.h"
#include "set/resources.h"
#include "text.h"

/* In the order of the help. */
/* clang-format off */
static const command *const commands[] = {
    &encode_command,
    &decode_command,
    &info_command,
    &compare_command,
    &devices_command,
    &render_command,
    &fit_command,
    &analyze_command,
    &denoise_command,
    &bench_command,
};
/* clang-format on */

static void print_overview(FILE *stream)
{
    (void)fputs("Usage: fractile COMMAND [OPTION...] [INPUT...]\nA fractal image codec.\n\n",
                stream);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        (void)fprintf(stream, "  %-9s %s\n", commands[i]->name, commands[i]->summary);
    (void)fputs("\n  fractile encode photo.png -q 70\n"
                "  fractile decode photo.fic -o back.png\n\n"
                "'fractile COMMAND --help' lists a command's options.\n",
                stream);
}

static const command *find_command(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (strcmp(commands[i]->name, name) == 0)
            return commands[i];
    return NULL;
}

static int run_without_command(const char *first)
{
    if (strcmp(first, "--version") == 0) {
        print_version();
        return EXIT_DONE;
    }
    if (strcmp(first, "--help") == 0 || strcmp(first, "-h") == 0) {
        print_overview(stdout);
        return EXIT_DONE;
    }
    print_error(NULL, "%s '%s'\nTry 'fractile --help'.",
                first[0] == '-' ? "no command goes with the option" : "unknown command", first);
    return EXIT_USAGE;
}

static int dispatch(char **arguments, int count)
{
    if (count < 1) {
        print_overview(stderr);
        return EXIT_USAGE;
    }
    if (strcmp(arguments[0], "help") == 0)
        arguments[0] = "--help";
    /* Options may come before the command. */
    int candidates = arguments[0][0] == '-' ? count : 1;
    for (int i = 0; i < candidates; i++) {
        const command *chosen = find_command(arguments[i]);
        if (chosen) {
            memmove(arguments + 1, arguments, (size_t)i * sizeof *arguments);
            return run_command(chosen, arguments + 1, count - 1);
        }
    }
    return run_without_command(arguments[0]);
}

/* If a standard stream is closed, an output could get its number, and messages with it. The
 * stand-in is opened the wrong way round, so that using the stream still fails. */
static void occupy_closed_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0)
            (void)open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

int main(int argc, char **argv)
{
    /* A message leaves in one write, so that those of parallel runs do not mingle. */
    static char message_buffer[BUFSIZ];
    (void)setvbuf(stderr, message_buffer, _IOLBF, sizeof message_buffer);
    occupy_closed_streams();
    use_c_locale();
    prepare_heap();
    guard_outputs_against_signals();

    int status = dispatch(argv + 1, argc - 1);
    bool flushed = fflush(stdout) == 0;
    if (flushed && !ferror(stdout))
        return status;
    print_error(NULL, "cannot write standard output: %s", strerror(flushed ? EIO : errno));
    return EXIT_FAILED;
}
