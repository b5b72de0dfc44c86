/* Making sense of the settings of an encode. */
#ifndef FR_API_ENCODE_SETTINGS_H
#define FR_API_ENCODE_SETTINGS_H

#include <fractile/fractile.h>

/* Why they make none, or NULL. */
const char *fr_fault_of_settings(const fractile_encode_settings *settings);

/* Not automatic. */
fractile_tune fr_tune_for(const fractile_encode_settings *settings, const fractile_image *image);

#endif
