#include <stdio.h>
#include <stdlib.h>

#include "criterion/criterion.h"

static plain_test *tests;

void plain_register(plain_test *test)
{
    test->next = tests;
    tests = test;
}

void plain_fail(const char *path, int line)
{
    fprintf(stderr, "%s:%d: the assertion failed\n", path, line);
    exit(EXIT_FAILURE);
}

int main(void)
{
    for (const plain_test *test = tests; test; test = test->next) {
        fprintf(stderr, "%s\n", test->name);
        test->suite->init();
        test->run();
        test->suite->fini();
    }
    return tests ? EXIT_SUCCESS : EXIT_FAILURE;
}
