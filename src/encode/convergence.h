/* Seeing that a code's iterates settle on one picture, from any start. */
#ifndef FR_ENCODE_CONVERGENCE_H
#define FR_ENCODE_CONVERGENCE_H

#include "encode/block_state.h"

/* Sums of squared differences from the target, in samples. */
typedef struct fr_code_errors {
    uint64_t collage;   /* of T applied to the target: what the search went by */
    uint64_t attractor; /* what the decoder gets */
    bool was_repaired;  /* maps had to be weakened */
} fr_code_errors;

/* Weakens maps until the code converges, and sets its iteration count. The attractor is left in
 * FR_ITERATE. */
fractile_status fr_make_convergent(fr_block_encoder *encoder, fr_code_errors *errors);

#endif
