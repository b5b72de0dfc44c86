/* .fic files of the projected model. */
#include "fic.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return fuzz_fic(FRACTILE_MODEL_PROJECTED, data, size);
}
