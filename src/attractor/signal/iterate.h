/* The iterates and the attractor of a system with grey-level maps. */
#ifndef FR_ATTRACTOR_SIGNAL_ITERATE_H
#define FR_ATTRACTOR_SIGNAL_ITERATE_H

#include "attractor/signal/operator.h"

/* fractile_ifsm_render() without its checks. */
fractile_status fr_ifsm_iterate(fractile_context *context, const fractile_ifsm *system,
                                int iterations, size_t count, fractile_signal *signal);

#endif
