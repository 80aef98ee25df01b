/* Pictures in host memory, and their conversion between RGB and YUV. It shares no code with the library's conversion:
 * it works in doubles, from the coefficients that the standards print. */
#ifndef TEST_YUV_H
#define TEST_YUV_H

#include "rig.h"

#define NV12 VK_FORMAT_G8_B8R8_2PLANE_420_UNORM
#define P010 VK_FORMAT_G10X6_B10X6R10X6_2PLANE_420_UNORM_3PACK16
#define I420 VK_FORMAT_G8_B8_R8_3PLANE_420_UNORM
#define YUYV VK_FORMAT_G8B8G8R8_422_UNORM

enum {
    MOST_YUV_WIDTH = 256,
    MOST_YUV_HEIGHT = 64
};

struct rgb_picture {
    uint8_t at[MOST_YUV_HEIGHT][MOST_YUV_WIDTH][4];
};

struct yuv_picture {
    vgb_video_desc desc;
    uint16_t at[3][MOST_YUV_HEIGHT][MOST_YUV_WIDTH]; /* Y, Cb and Cr, each at its own resolution */
};

const vgb_video_format_info *video_format(VkFormat format);
VkExtent2D plane_size(const vgb_video_desc *desc, uint32_t plane);

/* In BT.709 with limited range. */
vgb_video_desc video_desc(VkFormat format, uint32_t width, uint32_t height);

/* Whether the stack's GL has the planes' formats. */
bool stack_has_video(VkFormat format);

/* Colour bars at 75 % and 100 %, in an order that varies by row and by frame. The pictures are static. */
const struct rgb_picture *rgb_bars(uint32_t frame);
const struct yuv_picture *yuv_bars(const vgb_video_desc *desc, uint32_t frame);

void pack_plane(const struct yuv_picture *picture, uint32_t plane, uint8_t *bytes, size_t stride);

/* Asserts that each value is within 1/255 of the bars. */
void assert_plane_has_bars(const vgb_video_desc *desc, uint32_t plane, const uint8_t *bytes, size_t stride,
                           uint32_t frame);

/* A texture with the bars, or with no contents for frame 0. */
GLuint new_rgb_texture(const vgb_video_desc *desc, GLenum format, uint32_t frame, bool is_flipped);

/* Asserts that each pixel is within 2/255 of what the bars give in the desc's format. */
void assert_texture_has_bars(const vgb_video_desc *desc, GLuint texture, uint32_t frame, bool is_flipped);

/* These convert a frame that GL owns. */
void assert_gl_sees_bars(vgb_video *video, uint32_t frame);
void write_bars_in_gl(vgb_video *video, uint32_t frame);

/* A frame in Vulkan: one image in its format, or one for each plane. */
struct yuv_images {
    vgb_video_desc desc;
    VkImage at[VGB_MAX_VIDEO_PLANES];
    bool is_whole;
    uint32_t layer;
};

struct yuv_images planes_of(const vgb_video *video);

/* The images are in GENERAL. Both wait for the queue. */
void write_bars_in_vulkan(struct rig *rig, const struct yuv_images *images, uint32_t frame);
void assert_vulkan_sees_bars(struct rig *rig, const struct yuv_images *images, uint32_t frame);

#endif
