/* Short ways to encode and decode. Whatever these return is freed when the test ends. */
#ifndef FR_TESTS_CODEC_FIXTURE_H
#define FR_TESTS_CODEC_FIXTURE_H

#include "support/support.h"

extern fractile_context *codec;

void set_up(void);
void tear_down(void);

const fractile_image *keep(fractile_image image);

/* Smaller by `factor`: each sample is the mean of a square. */
const fractile_image *averaged(const fractile_image *image, int factor);

fractile_encode_settings aiming_at(fractile_target target, double value);
fractile_encode_settings at_quality(double quality);
fractile_encode_settings classic(int block, int step);
fractile_encode_settings with_residual(fractile_encode_settings settings);
fractile_encode_settings tuned(fractile_tune tune, fractile_encode_settings settings);
fractile_encode_settings with_chroma(fractile_chroma chroma, fractile_encode_settings settings);

fractile_decode_settings plainly(void);
fractile_decode_settings after(int iterations, fractile_start start);
fractile_decode_settings at_scale(double scale);

const fractile_encoded *encode(const fractile_image *image, fractile_encode_settings settings);
const fractile_image *decode(const fractile_encoded *file, fractile_decode_settings settings);
const fractile_info *inspect(const fractile_encoded *file);

size_t count_leaves(const fractile_info *info, const char *kind);
bool files_equal(const fractile_encoded *first, const fractile_encoded *second);

/* Of the file's default decode from the image. */
fractile_difference difference_of(const fractile_image *image, const fractile_encoded *file);

/* Replaces `codec`. */
void use_context(fractile_context *context);

#endif
