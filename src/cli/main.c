#include <errno.h>
#include <string.h>

#include "commands/commands.h"
#include "console.h"
#include "text.h"

/* In the order of the help. */
/* clang-format off */
static const command *const commands[] = {
    &encode_command,
    &decode_command,
    &info_command,
    &compare_command,
    &devices_command,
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

static int run_named(const char *name, char **arguments, int count)
{
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (strcmp(commands[i]->name, name) == 0)
            return run_command(commands[i], arguments, count);
    print_error(NULL, "%s '%s'\nTry 'fractile --help'.",
                name[0] == '-' ? "a command must come first, not the option" : "unknown command",
                name);
    return EXIT_USAGE;
}

static int dispatch(int argc, char **argv)
{
    if (argc < 2) {
        print_overview(stderr);
        return EXIT_USAGE;
    }
    const char *first = argv[1];
    if (strcmp(first, "--version") == 0) {
        print_version();
        return EXIT_DONE;
    }
    if (strcmp(first, "--help") != 0 && strcmp(first, "-h") != 0 && strcmp(first, "help") != 0)
        return run_named(first, argv + 2, argc - 2);
    if (argc > 2)
        return run_named(argv[2], (char *[]){"--help"}, 1);
    print_overview(stdout);
    return EXIT_DONE;
}

int main(int argc, char **argv)
{
    /* A message leaves in one write, so that those of parallel runs do not mingle. */
    static char message_buffer[BUFSIZ];
    (void)setvbuf(stderr, message_buffer, _IOLBF, sizeof message_buffer);
    use_c_locale();
    guard_outputs_against_signals();

    int status = dispatch(argc, argv);
    bool flushed = fflush(stdout) == 0;
    if (flushed && !ferror(stdout))
        return status;
    print_error(NULL, "cannot write standard output: %s", strerror(flushed ? EIO : errno));
    return EXIT_FAILED;
}
