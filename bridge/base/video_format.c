#include "base/video_format.h"

#include "base/error.h"
#include "base/format.h"

/* clang-format off */
#define NAMED(format) "VK_FORMAT_" #format, VK_FORMAT_##format
static const vgb_video_format_info formats[] = {
    {NAMED(G8_B8R8_2PLANE_420_UNORM), FOURCC_OF('N', 'V', '1', '2'), 2,
     {{VK_FORMAT_R8_UNORM, 1, 1}, {VK_FORMAT_R8G8_UNORM, 2, 2}}},
    {NAMED(G10X6_B10X6R10X6_2PLANE_420_UNORM_3PACK16), FOURCC_OF('P', '0', '1', '0'), 2,
     {{VK_FORMAT_R16_UNORM, 1, 1}, {VK_FORMAT_R16G16_UNORM, 2, 2}}},
    {NAMED(G8_B8_R8_3PLANE_420_UNORM), FOURCC_OF('Y', 'U', '1', '2'), 3,
     {{VK_FORMAT_R8_UNORM, 1, 1}, {VK_FORMAT_R8_UNORM, 2, 2}, {VK_FORMAT_R8_UNORM, 2, 2}}},
    {NAMED(G8B8G8R8_422_UNORM), FOURCC_OF('Y', 'U', 'Y', 'V'), 1, {{VK_FORMAT_R8G8B8A8_UNORM, 2, 1}}},
};
/* clang-format on */

const vgb_video_format_info *vgb_video_format_at(uint32_t index) {
    return index < COUNT_OF(formats) ? &formats[index] : NULL;
}

const vgb_video_format_info *vgb__video_format(VkFormat format) {
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (formats[i].format == format)
            return &formats[i];
    return NULL;
}
