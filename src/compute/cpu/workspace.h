/* A workspace in the host's memory. Every call does its work at once. */
#ifndef FR_COMPUTE_CPU_WORKSPACE_H
#define FR_COMPUTE_CPU_WORKSPACE_H

#include "compute/cpu/tier.h"
#include "compute/workspace.h"

fractile_status fr_cpu_workspace_open(fractile_context *context, const fr_tier *tier,
                                      const fr_layout *layout, fr_workspace **space);

#endif
