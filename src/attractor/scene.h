/* A system placed in a picture. */
#ifndef FR_ATTRACTOR_SCENE_H
#define FR_ATTRACTOR_SCENE_H

#include "attractor/system.h"

/* Everything is in pixels: x to the right, y down, z towards the viewer. Pixel (0, 0) is the
 * square from 0 to 1. */
typedef struct fr_scene {
    fr_system system;
    int width, height;
    fr_affine from_world; /* takes the system's own coordinates to these */
    fr_affine box;        /* takes the unit cube to the bounding box, along the system's own axes */
    fr_vector centre;     /* of a ball that holds the attractor */
    double radius;
} fr_scene;

/* Free the scene whether or not this succeeds. */
fractile_status fr_scene_create(fractile_context *context, const fractile_ifs *given,
                                const fractile_render_settings *settings, fr_scene *scene);
void fr_scene_free(fr_scene *scene);

#endif
