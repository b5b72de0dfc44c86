/* A context and a coded file for each test. */
#ifndef FR_TESTS_LIBRARY_FIXTURE_H
#define FR_TESTS_LIBRARY_FIXTURE_H

#include "support/support.h"

extern fractile_context *context;
extern fractile_encoded *file; /* the last that encode_with() made */

void set_up(void);
void tear_down(void);

fractile_encode_settings quick_encoding(fractile_model model);

/* Frees the image. */
void encode_with(fractile_image image, const fractile_encode_settings *settings);

fractile_decode_settings default_decoding(void);

#endif
