/* .fic files of the block model, in format 1. */
#include "fic.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return fuzz_fic(FRACTILE_MODEL_BLOCKS, FR_FIRST_VERSION, data, size);
}
