/* A context and a coded file for each test. */
#ifndef FR_TESTS_LIBRARY_FIXTURE_H
#define FR_TESTS_LIBRARY_FIXTURE_H

#include "support/support.h"

extern fractile_context *context;
extern fractile_encoded *file; /* the last that encode_image() made */

void set_up(void);
void tear_down(void);

/* At a low effort. Frees the image. */
void encode_image(fractile_image image, fractile_model model);

fractile_decode_settings default_decoding(void);

#endif
