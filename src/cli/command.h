/* What every command is made of: a command line, the options that all share, and a context. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include <limits.h>

#include "options.h"
#include "output.h"

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_USAGE = 2 };

/* The groups of shared options. Every command has --json, --quiet, --verbose and --help. */
enum {
    TAKES_THREADS = 1 << 0, /* --threads */
    TAKES_DEVICE = 1 << 1,  /* --device, --simd, --kernel-cache */
    TAKES_LIMIT = 1 << 2,   /* --max-pixels */
    TAKES_FORCE = 1 << 3,   /* --force, --skip-existing */
    TAKES_SET = 1 << 4      /* --shard, --memory, --preserve */
};

#define ANY_NUMBER INT_MAX

typedef struct command_line command_line;

typedef struct command {
    const char *name;
    const char *operands; /* as the usage line shows them */
    const char *summary;
    int min_inputs, max_inputs;
    unsigned takes;
    int (*run)(command_line *line); /* returns the exit status */
} command;

typedef struct shard {
    uint64_t index, count; /* the index is from 0 */
} shard;

struct command_line {
    const command *command;
    char **inputs; /* all arguments, until parse_command_line() takes out the options */
    int input_count;
    int status; /* to exit with, after one of the functions below returned false or NULL */

    bool json, quiet, verbose;
    fractile_context_settings settings;
    output_policy outputs; /* protects the inputs; its permissions follow the first one's */
    file_ledger ledger;
    shard shard;
    uint64_t memory; /* 0 unless given */

    fractile_context *context; /* see open_context() */
    char cache_path[PATH_MAX];
};

/* Runs a command on its arguments and frees what its command line came to own. */
int run_command(const command *chosen, char **arguments, int count);

/* Reads the command's own options and the shared ones. Returns false if there is nothing more to
 * do: after --help, --version or wrong usage. */
bool parse_command_line(command_line *line, const option *options);

/* A device that the settings name is opened at once, so that its absence shows before any work. */
bool create_context(const fractile_context_settings *settings, fractile_context **context,
                    problem *why);

/* The same, as the options ask. The command line owns it. Prints why if it returns NULL. */
fractile_context *open_context(command_line *line);

/* For a command with one output, before its work. Returns false, having said why, if the file
 * must not be written or is to be skipped. */
bool claim_output(command_line *line, const char *path);

/* These print the message and return the exit status. With --json, a failure is also an object. */
int usage_error(const command_line *line, const char *format, ...) PRINTF_LIKE(2);
int report_failure(const command_line *line, const char *input, const problem *why);

/* Wrong usage if the output and --json would share standard output. */
int check_json_output(const command_line *line, const char *path);

void report_skipped(const command_line *line, const char *input, const char *path);

void print_version(void);

#endif
