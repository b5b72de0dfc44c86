/* Criterion cannot start under ThreadSanitizer, which forbids the addresses that it maps. This is
 * as much of it as the threaded tests use. They run in one process, and the first failure ends it.
 */
#ifndef FR_TESTS_PLAIN_CRITERION_H
#define FR_TESTS_PLAIN_CRITERION_H

#include <stdbool.h>
#include <stddef.h>

typedef struct plain_suite {
    void (*init)(void), (*fini)(void);
} plain_suite;

typedef struct plain_test {
    const char *name;
    const plain_suite *suite;
    void (*run)(void);
    struct plain_test *next;
} plain_test;

void plain_register(plain_test *test);
_Noreturn void plain_fail(const char *path, int line);

#define TestSuite(name, ...) static const plain_suite suite_##name = {__VA_ARGS__}

#define Test(suite, name)                                                                          \
    static void run_##name(void);                                                                  \
    __attribute__((constructor)) static void register_##name(void)                                 \
    {                                                                                              \
        static plain_test test = {#suite "/" #name, &suite_##suite, run_##name, NULL};             \
        plain_register(&test);                                                                     \
    }                                                                                              \
    static void run_##name(void)

/* What follows the operands is a message, which is left out. */
#define PLAIN_HOLDS(condition, ...) ((condition) ? (void)0 : plain_fail(__FILE__, __LINE__))
#define PLAIN_COMPARE(relation, first, second, ...) PLAIN_HOLDS((first)relation(second), 0)

#define cr_assert(...) PLAIN_HOLDS(__VA_ARGS__, 0)
#define cr_assert_eq(...) PLAIN_COMPARE(==, __VA_ARGS__, 0)
#define cr_expect cr_assert
#define cr_expect_eq cr_assert_eq
#define cr_expect_lt(...) PLAIN_COMPARE(<, __VA_ARGS__, 0)

#endif
