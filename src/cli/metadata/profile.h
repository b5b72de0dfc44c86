/* ICC profiles, as libpng judges them: it ignores some that the readers of JPEG accept. The data
 * may be anything. */
#ifndef CLI_METADATA_PROFILE_H
#define CLI_METADATA_PROFILE_H

#include "span.h"

/* Whether it describes the colours of a picture with so many channels, alpha included. */
bool profile_suits(span profile, uint32_t channels);

/* Why libpng would ignore it, such as "is cut short"; NULL if it would not. */
const char *profile_fault(span profile, uint32_t channels);

/* Corrects the header's size and rendering intent, which do not change the colours. The bytes are
 * allocated, and may move. Returns false if out of memory. */
bool repair_profile(span *profile);

#endif
