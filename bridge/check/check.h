/* The content check: whether both sides really see the same values. It runs on the GL thread, waits for both sides,
 * and fails with VGB_ERROR_WRONG_CONTENTS. */
#ifndef VGB_CHECK_CHECK_H
#define VGB_CHECK_CHECK_H

#include "resource.h"

/* Each overwrites a resource that Vulkan owns, in GENERAL, and leaves it so. */
vgb_result vgb__check_image(vgb_image *image, uint32_t seed);
vgb_result vgb__check_multisampled_image(vgb_image *image);
vgb_result vgb__check_buffer(vgb_buffer *buffer);

/* The first time for each kind, check a small resource of that kind. They turn wrong contents into a refusal. */
vgb_result vgb__prove_image_kind(vgb_bridge *bridge, const vgb_image *prepared);
vgb_result vgb__prove_buffers(vgb_bridge *bridge, const struct memory_path *path);

/* Checks the bridge's paths, and frees a queue that is left waiting for GL. */
vgb_result vgb__prove_paths(vgb_bridge *bridge);

/* Hands a resource to GL, and waits with a time limit, which a read-back would not have. */
vgb_result vgb__show_to_gl(vgb_bridge *bridge, const vgb_item *items, uint32_t count);

#define MISMATCH(...) (vgb__set_error(VGB_OBJECTOR_PAIR, __VA_ARGS__), VGB_ERROR_WRONG_CONTENTS)

#endif
