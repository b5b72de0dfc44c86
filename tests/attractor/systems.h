/* Systems for the tests, from text or from samples/. */
#ifndef FR_TESTS_ATTRACTOR_SYSTEMS_H
#define FR_TESTS_ATTRACTOR_SYSTEMS_H

#include <fractile/attractor.h>

#include "support/support.h"

#define SYSTEM_SUITE(name) TestSuite(name, .init = open_systems, .fini = close_systems)

/* The example of Valantinas and Zumbakis, which fills a rectangle 200 by 100 sqrt(2). */
#define RECTANGLE_SYSTEM                                                                           \
    "0 -0.7071067811865476 0.7071067811865476 0 100 0\n"                                           \
    "0 -0.7071067811865476 0.7071067811865476 0 200 0\n"

extern fractile_context *suite_context;
extern fractile_ifs_file *parsed; /* by the latest of the calls below */
extern char last_warning[256];

void open_systems(void);
void close_systems(void);

fractile_status parse_bytes(const void *data, size_t size);

/* The text of a file in samples/, until the next call. */
const char *sample_text(const char *name, const char *extension);

/* These return the first system. */
const fractile_ifs *system_of(const char *text);
const fractile_ifs *sample_system(const char *name);

void assert_detail(const char *part);

#endif
