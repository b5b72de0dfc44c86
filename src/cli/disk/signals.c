#include "disk/signals.h"

#include <signal.h>
#include <stdatomic.h>

#include "problem.h"

static atomic_int pending_signal;
static atomic_int holds;

static void deliver_pending_signal(void)
{
    int number = pending_signal;
    if (number != 0 && holds == 0) {
        (void)signal(number, SIG_DFL);
        (void)raise(number);
    }
}

static void on_fatal_signal(int number)
{
    pending_signal = number;
    deliver_pending_signal();
}

void guard_outputs_against_signals(void)
{
    static const int fatal[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};
    struct sigaction action = {.sa_handler = on_fatal_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(fatal); i++) {
        struct sigaction before;
        if (sigaction(fatal[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(fatal[i], &action, NULL);
    }
    (void)signal(SIGXFSZ, SIG_IGN); /* a file size limit becomes an ordinary write error */
}

void hold_signals(void)
{
    holds++;
}

void release_signals(void)
{
    holds--;
    deliver_pending_signal();
}

bool signal_is_pending(void)
{
    return pending_signal != 0;
}
