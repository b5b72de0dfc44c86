/* .fic files of the block model. */
#include "fic.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return fuzz_fic(FRACTILE_MODEL_BLOCKS, data, size);
}
