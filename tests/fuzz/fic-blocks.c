/* .fic files of the block model, in the current format. */
#include "fic.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return fuzz_fic(FRACTILE_MODEL_BLOCKS, FR_FORMAT_VERSION, data, size);
}
