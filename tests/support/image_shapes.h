/* The shapes in which every format is tried on AMD's and Intel's drivers. */
#ifndef TEST_IMAGE_SHAPES_H
#define TEST_IMAGE_SHAPES_H

#include <vgb/vgb.h>

struct image_shape {
    const char *name;
    char letter; /* names its column in docs/gpu-formats.md; 0 for a shape that has no column */
    vgb_image_desc desc;
};

/* NULL past the end. */
const struct image_shape *image_shape_at(uint32_t index);
const struct image_shape *image_shape_named(const char *name);

/* With all its dimensions stated, and as near to size as the shape's type allows. */
vgb_image_desc desc_in_shape(const struct image_shape *shape, VkFormat format, VkExtent2D size);

#endif
