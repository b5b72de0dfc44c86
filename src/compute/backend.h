/* What a back end implements. Only compute.c and the benchmark call these. */
#ifndef FR_COMPUTE_BACKEND_H
#define FR_COMPUTE_BACKEND_H

#include "compute/compute.h"

/* A back end's own state begins with this struct. */
typedef struct fr_backend fr_backend;
struct fr_backend {
    char name[192];
    fr_device_times times; /* kept by devices only */

    /* Sets the planes of the searches that follow. They are equally large, may be the same plane,
     * and stay unchanged and alive for as long as they are searched. */
    fractile_status (*set_planes)(fr_backend *backend, const fr_plane *ranges,
                                  const fr_plane *domains);
    /* The searches are independent of each other. Any of them may have no probes. */
    fractile_status (*search)(fr_backend *backend, const fr_search *searches, size_t count);

    /* An orbit is the sequence of iterates from the one now in `picture`. Several may be open,
     * and searches may run meanwhile. `map` and `picture` outlive the orbit. */
    fractile_status (*orbit_open)(fr_backend *backend, const fr_operator *map,
                                  const fr_picture *picture, void **orbit);
    /* Applies T `count` (at least 1) times and leaves the result in the orbit's picture, which the
     * caller only reads. A device that fails leaves the picture as it was. */
    fractile_status (*orbit_advance)(fr_backend *backend, void *orbit, int count);
    void (*orbit_close)(fr_backend *backend, void *orbit);

    void (*destroy)(fr_backend *backend);
};

/* Both follow the context's settings. With FRACTILE_DEVICE_AUTO, the second looks for a GPU, and
 * if there is none returns FRACTILE_OK and no back end. */
fractile_status fr_cpu_backend_create(fractile_context *context, fr_backend **backend);
fractile_status fr_opencl_backend_create(fractile_context *context, fr_backend **backend);

#endif
