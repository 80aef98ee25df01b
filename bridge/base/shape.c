#include "base/shape.h"

#include "base/video_format.h"

/* Vulkan wants a buffer offset to be a multiple of 4 and of the block size; this is one for every format. */
enum {
    LEVEL_ALIGNMENT = 48
};

static const uint32_t largest_dimension = INT32_MAX; /* GLsizei */
static const uint64_t largest_image = UINT64_C(1) << 48;

const char *vgb__type_name(vgb_image_type type) {
    static const char *const names[] = {"2D", "2D array", "1D", "1D array", "3D", "cube", "cube array"};
    return names[type];
}

static uint32_t at_least_1(uint32_t value) {
    return value ? value : 1;
}

static uint32_t larger(uint32_t a, uint32_t b) {
    return a > b ? a : b;
}

static vgb_result check_extent(vgb_image_desc *desc) {
    const char *const type = vgb__type_name(desc->type);
    if (type_is_1d(desc->type))
        desc->height = at_least_1(desc->height);
    if (desc->type != VGB_IMAGE_3D)
        desc->depth = at_least_1(desc->depth);
    if (!desc->layers)
        desc->layers = type_is_cube(desc->type) ? 6 : 1;

    const struct {
        const char *name;
        uint32_t value;
        uint32_t limit;
    } fields[] = {
        {"width", desc->width, largest_dimension},
        {"height", desc->height, type_is_1d(desc->type) ? 1 : largest_dimension},
        {"depth", desc->depth, desc->type == VGB_IMAGE_3D ? largest_dimension : 1},
        {"layers", desc->layers,
         type_is_array(desc->type)  ? largest_dimension
         : type_is_cube(desc->type) ? 6
                                    : 1},
    };
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        if (!fields[i].value)
            return REFUSE(DESC, "%s is 0; a %s image needs at least 1", fields[i].name, type);
        if (fields[i].value > fields[i].limit)
            return REFUSE(DESC, "%s is %u, over the limit of %u for an image whose type is %s", fields[i].name,
                          fields[i].value, fields[i].limit, type);
    }
    if (type_is_cube(desc->type) && desc->width != desc->height)
        return REFUSE(DESC, "width is %u and height is %u, but a cube's faces must be square", desc->width,
                      desc->height);
    if (type_is_cube(desc->type) && desc->layers % 6)
        return REFUSE(DESC, "layers is %u, but it counts a cube's faces, so must be a multiple of 6", desc->layers);
    return VGB_OK;
}

static vgb_result check_levels_and_samples(vgb_image_desc *desc, const struct format *format) {
    desc->mip_levels = at_least_1(desc->mip_levels);
    desc->samples = at_least_1(desc->samples);
    const uint32_t most_levels = 32 - (uint32_t)__builtin_clz(larger(desc->width, larger(desc->height, desc->depth)));
    if (desc->mip_levels > most_levels)
        return REFUSE(DESC, "mip_levels is %u, over the limit of %u for %ux%ux%u", desc->mip_levels, most_levels,
                      desc->width, desc->height, desc->depth);
    if (desc->samples > 64 || (desc->samples & (desc->samples - 1)))
        return REFUSE(DESC, "samples is %u, but must be a power of two up to 64", desc->samples);
    if (desc->samples == 1)
        return VGB_OK;

    const char *obstacle = NULL;
    if (desc->type != VGB_IMAGE_2D && desc->type != VGB_IMAGE_2D_ARRAY)
        obstacle = "a type other than 2D and 2D array";
    else if (desc->mip_levels > 1)
        obstacle = "mip_levels above 1";
    else if (desc->tiling == VK_IMAGE_TILING_LINEAR)
        obstacle = "linear tiling";
    else if (format->info.flags & VGB_FORMAT_COMPRESSED)
        obstacle = "a compressed format";
    return obstacle ? REFUSE(DESC, "samples is %u, over the limit of 1 for %s", desc->samples, obstacle) : VGB_OK;
}

static vgb_result check_total_size(const vgb_image_desc *desc, const struct format *format) {
    const uint32_t factors[] = {desc->width, desc->height, desc->depth, desc->layers, desc->samples};
    uint64_t bytes = format->info.block_bytes;
    for (size_t i = 0; i < COUNT_OF(factors); i++)
        if (__builtin_mul_overflow(bytes, factors[i], &bytes) || bytes > largest_image)
            return REFUSE(DESC,
                          "width %u x height %u x depth %u x layers %u x samples %u overflows the limit of 2^48 bytes",
                          desc->width, desc->height, desc->depth, desc->layers, desc->samples);
    return VGB_OK;
}

static vgb_result refuse_format(VkFormat format) {
    enum {
        FIRST_EXTENSION_VALUE = 1000000000,
        PAST_EXTENSION_VALUES = 1001000000
    };
    const vgb_video_format_info *const video = vgb__video_format(format);
    if (video)
        return REFUSE(
            GL, "%s is a video format, which has no GL equivalent as one image; use vgb_video_create or vgb_video_wrap",
            video->name);
    const uint32_t value = format;
    if (value <= VK_FORMAT_ASTC_12x12_SRGB_BLOCK || (value >= FIRST_EXTENSION_VALUE && value < PAST_EXTENSION_VALUES))
        return REFUSE(GL,
                      "the VkFormat %u has no GL equivalent; vgb_format_at and vgb_video_format_at list the formats "
                      "that vgb shares",
                      value);
    return REFUSE(GL, "format %u has no GL equivalent; it must be a VkFormat (see vgb_format_from_gl)", value);
}

vgb_result vgb__shape_from_desc(vgb_image_desc *desc, struct shape *shape) {
    if ((uint32_t)desc->type > VGB_IMAGE_CUBE_ARRAY)
        return REFUSE(DESC, "type is %u, which is no vgb_image_type", desc->type);
    if (desc->tiling != VK_IMAGE_TILING_OPTIMAL && desc->tiling != VK_IMAGE_TILING_LINEAR)
        return REFUSE(DESC, "tiling is %u, but must be optimal or linear", desc->tiling);
    if (desc->format == VK_FORMAT_UNDEFINED)
        return REFUSE(DESC, "format is VK_FORMAT_UNDEFINED; set one, such as VK_FORMAT_R8G8B8A8_UNORM");
    const struct format *const format = vgb__format(desc->format);
    if (!format)
        return refuse_format(desc->format);
    TRY(check_extent(desc));
    TRY(check_levels_and_samples(desc, format));
    TRY(check_total_size(desc, format));
    *shape = (struct shape){.format = format,
                            .type = desc->type,
                            .width = desc->width,
                            .height = desc->height,
                            .depth = desc->depth,
                            .layers = desc->layers,
                            .levels = desc->mip_levels,
                            .samples = desc->samples};
    return VGB_OK;
}

static uint32_t cropped(uint32_t size, uint32_t crop) {
    return crop && crop < size ? crop : at_least_1(size);
}

struct level vgb__shape_level(const struct shape *shape, uint32_t level) {
    const vgb_format_info *const info = &shape->format->info;
    struct level result = {0};
    for (uint32_t i = 0; i <= level; i++) {
        result.offset += (result.bytes + LEVEL_ALIGNMENT - 1) / LEVEL_ALIGNMENT * LEVEL_ALIGNMENT;
        result.width = cropped(shape->width >> i, shape->crop.width);
        result.height = cropped(shape->height >> i, shape->crop.height);
        result.slices = at_least_1(shape->depth >> i) * shape->layers;
        result.blocks = (uint64_t)((result.width + info->block_width - 1) / info->block_width) *
                        ((result.height + info->block_height - 1) / info->block_height) * result.slices;
        result.bytes = result.blocks * info->block_bytes;
    }
    return result;
}

uint64_t vgb__shape_bytes(const struct shape *shape) {
    return vgb__shape_level(shape, shape->levels).offset;
}
