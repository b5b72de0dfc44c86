/* Telling the stages about a picture: its weights once, and its steps for each trial. */
#ifndef FR_ENCODE_PLANNING_H
#define FR_ENCODE_PLANNING_H

#include "compute/compute.h"
#include "encode/block_state.h"

/* On a device. */
fr_memory_need fr_encoder_need(const fr_code *code, const fr_layout *layout, size_t kept_roots);

/* Bytes for each root whose findings are stored. */
size_t fr_store_size(const fr_code *code);

/* Makes the arrays, and weighs the cells. It also settles whether the code has copies. */
fractile_status fr_plan_picture(fr_block_encoder *encoder, const fr_encode_request *request);

/* Sets the code's steps and the plan's lambda, and sends the plan. */
void fr_plan_step(fr_block_encoder *encoder, double step);

#endif
