/* A stream's images, to and from the wire. */
#ifndef VGB_STREAM_IMAGES_H
#define VGB_STREAM_IMAGES_H

#include "stream/wire.h"

#include <vgb/image.h>

/* *fd is the caller's. */
vgb_result vgb__export_to_message(const vgb_image *image, uint32_t slot, struct message *message, int *fd);

/* flags may have VGB_IMAGE_VULKAN_ONLY and VGB_IMAGE_GL_SAMPLE_ONLY. */
vgb_result vgb__import_from_message(vgb_bridge *bridge, const struct message *message, int fd, uint32_t flags,
                                    vgb_image **out);

#endif
