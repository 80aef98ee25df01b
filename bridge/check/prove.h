/* The checks that the library runs by itself: on a bridge's paths, and on the first resource of each kind. */
#ifndef VGB_CHECK_PROVE_H
#define VGB_CHECK_PROVE_H

#include "core/resource.h"

/* The content check that suits the image's sample count. */
vgb_result vgb__verify_image(vgb_image *image);

/* The first time for each kind, they check a small resource of that kind; and for each size of image, the edges of an
 * image of that size. They turn wrong contents into a refusal. */
vgb_result vgb__prove_image_kind(vgb_bridge *bridge, const vgb_image *prepared);
vgb_result vgb__prove_buffers(vgb_bridge *bridge, const struct memory_path *path);

/* Checks the bridge's paths, and frees a queue that is left waiting for GL. */
vgb_result vgb__prove_paths(vgb_bridge *bridge);

/* The bridge's list of the checks that have passed. It takes the bridge's lock. */
bool vgb__is_proven(vgb_bridge *bridge, struct kind kind);
vgb_result vgb__remember_kind(vgb_bridge *bridge, struct kind kind);

#endif
