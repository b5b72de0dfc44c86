/* The textbook coder: fixed blocks, each mapped from the best domain of the whole picture. */
#ifndef FR_ENCODE_CLASSIC_H
#define FR_ENCODE_CLASSIC_H

#include "compute/workspace.h"

/* Gives the code its steps and leaves, for the workspace's target. */
fractile_status fr_code_classic(fr_workspace *space, fr_code *code);

#endif
