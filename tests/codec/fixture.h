/* Short ways to encode and decode. Whatever these return is freed when the test ends. */
#ifndef FR_TESTS_CODEC_FIXTURE_H
#define FR_TESTS_CODEC_FIXTURE_H

#include "support/support.h"

extern fractile_context *codec;

void set_up(void);
void tear_down(void);

const fractile_image *keep(fractile_image image);

fractile_encode_settings aiming_at(fractile_target target, double value);
fractile_encode_settings at_quality(double quality);
fractile_encode_settings classic(int block, int step);
fractile_encode_settings with_residual(fractile_encode_settings settings);

fractile_decode_settings plainly(void);
fractile_decode_settings after(int iterations, fractile_start start);
fractile_decode_settings at_scale(double scale);

const fractile_encoded *encode(const fractile_image *image, fractile_encode_settings settings);
const fractile_image *decode(const fractile_encoded *file, fractile_decode_settings settings);
const fractile_info *inspect(const fractile_encoded *file);

size_t count_leaves(const fractile_info *info, const char *kind);

#endif
