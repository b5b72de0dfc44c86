/* What a back end implements. Only compute.c calls these. */
#ifndef FR_COMPUTE_BACKEND_H
#define FR_COMPUTE_BACKEND_H

#include "compute/compute.h"

/* A back end's own state begins with this struct. */
typedef struct fr_backend fr_backend;
struct fr_backend {
    char name[192];

    /* The plane of the searches that follow. It stays unchanged and alive until the last. */
    fractile_status (*set_plane)(fr_backend *backend, const fr_plane *plane);
    fractile_status (*search)(fr_backend *backend, const fr_search *search);

    /* Several may be open. A device that has no room for `need` gives none, and no error. */
    fractile_status (*open_workspace)(fr_backend *backend, const fr_layout *layout,
                                      fr_memory_need need, fr_workspace **space);

    void (*destroy)(fr_backend *backend);
};

/* It follows the context's settings. */
fractile_status fr_cpu_backend_create(fractile_context *context, fr_backend **backend);

#endif
