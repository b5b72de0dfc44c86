/* Iterating T on the CPU. */
#ifndef FR_COMPUTE_CPU_ORBIT_H
#define FR_COMPUTE_CPU_ORBIT_H

#include "compute/cpu/tier.h"

typedef struct fr_cpu_orbit fr_cpu_orbit;

fractile_status fr_cpu_orbit_open(fractile_context *context, const fr_tier *tier,
                                  const fr_operator *map, const fr_picture *picture, bool from_flat,
                                  fr_cpu_orbit **orbit);
fractile_status fr_cpu_orbit_step(fr_cpu_orbit *orbit);
void fr_cpu_orbit_close(fr_cpu_orbit *orbit);

#endif
