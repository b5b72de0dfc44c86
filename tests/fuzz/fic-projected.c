/* .fic files of the projected model, which is the same in both formats. */
#include "fic.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return fuzz_fic(FRACTILE_MODEL_PROJECTED, FR_FORMAT_VERSION, data, size);
}
