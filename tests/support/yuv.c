#include "yuv.h"

#include <stdlib.h>
#include <string.h>

enum {
    PLANE_BYTES = MOST_YUV_WIDTH * MOST_YUV_HEIGHT * 4
};

/* Luma's weights, and then how Cr adds to red, Cb and Cr take from green, and Cb adds to blue. */
static const double coefficients[][7] = {
    [VGB_YUV_MATRIX_BT601] = {0.299, 0.587, 0.114, 1.402, 0.344136, 0.714136, 1.772},
    [VGB_YUV_MATRIX_BT709] = {0.2126, 0.7152, 0.0722, 1.5748, 0.187324, 0.468124, 1.8556},
    [VGB_YUV_MATRIX_BT2020] = {0.2627, 0.678, 0.0593, 1.4746, 0.164553, 0.571353, 1.8814}};

/* Black, the span of luma, no colour, and the span of chroma; by depth and by range. */
static const double *levels_of(const vgb_video_desc *desc) {
    static const double levels[2][2][4] = {{{16, 219, 128, 224}, {0, 255, 128, 255}},
                                           {{64, 876, 512, 896}, {0, 1023, 512, 1023}}};
    return levels[desc->format == P010][desc->color.range];
}

const vgb_video_format_info *video_format(VkFormat format) {
    uint32_t i = 0;
    while (vgb_video_format_at(i)->format != format)
        i++;
    return vgb_video_format_at(i);
}

static uint32_t rows_per_chroma(const vgb_video_desc *desc) {
    return desc->format == YUYV ? 1 : 2;
}

static VkExtent2D chroma_size(const vgb_video_desc *desc) {
    return (VkExtent2D){(desc->width + 1) / 2, (desc->height + rows_per_chroma(desc) - 1) / rows_per_chroma(desc)};
}

VkExtent2D plane_size(const vgb_video_desc *desc, uint32_t plane) {
    return plane || desc->format == YUYV ? chroma_size(desc) : (VkExtent2D){desc->width, desc->height};
}

vgb_video_desc video_desc(VkFormat format, uint32_t width, uint32_t height) {
    return *VGB_DESC(vgb_video_desc, .format = format, .width = width, .height = height,
                     .color.matrix = VGB_YUV_MATRIX_BT709);
}

bool stack_has_video(VkFormat format) {
    return format != P010 || !stack_has(ANGLE);
}

const struct rgb_picture *rgb_bars(uint32_t frame) {
    static struct rgb_picture picture;
    for (uint32_t y = 0; y < MOST_YUV_HEIGHT; y++) {
        for (uint32_t x = 0; x < MOST_YUV_WIDTH; x++) {
            const uint32_t bar = x / 5 + y / 7 * 3 + frame;
            for (uint32_t i = 0; i < 3; i++)
                picture.at[y][x][i] = bar >> i & 1 ? (bar & 8 ? 255 : 191) : 0;
            picture.at[y][x][3] = 255;
        }
    }
    return &picture;
}

static double clamped(double value, double most) {
    return value < 0 ? 0 : value > most ? most : value;
}

/* Where the first chroma sample lies on an axis, with the first pixel at 0. */
static double first_site(const vgb_video_desc *desc, bool is_vertical) {
    static const double sites[][2] = {[VGB_YUV_SITING_LEFT] = {0, 0.5},
                                      [VGB_YUV_SITING_CENTER] = {0.5, 0.5},
                                      [VGB_YUV_SITING_TOP_LEFT] = {0, 0},
                                      [VGB_YUV_SITING_TOP] = {0.5, 0}};
    return is_vertical && desc->format == YUYV ? 0 : sites[desc->color.siting][is_vertical];
}

/* Of the pixels at -1, 0 and 1 from the first that a chroma sample covers. */
static double weight(const vgb_video_desc *desc, bool is_vertical, int offset) {
    if (is_vertical && desc->format == YUYV)
        return offset == 0;
    return first_site(desc, is_vertical) > 0 ? (offset < 0 ? 0 : 0.5) : (offset ? 0.25 : 0.5);
}

static double encode(const vgb_video_desc *desc, const struct rgb_picture *rgb, uint32_t component, int x, int y) {
    const uint8_t *const pixel = rgb->at[(int)clamped(y, desc->height - 1)][(int)clamped(x, desc->width - 1)];
    const double *const k = coefficients[desc->color.matrix];
    const double *const levels = levels_of(desc);
    const double luma = (k[0] * pixel[0] + k[1] * pixel[1] + k[2] * pixel[2]) / 255;
    if (!component)
        return levels[0] + levels[1] * luma;
    return levels[2] +
           levels[3] * (component == 1 ? (pixel[2] / 255.0 - luma) / k[6] : (pixel[0] / 255.0 - luma) / k[3]);
}

const struct yuv_picture *yuv_bars(const vgb_video_desc *desc, uint32_t frame) {
    static struct yuv_picture picture;
    const struct rgb_picture *const rgb = rgb_bars(frame);
    picture.desc = *desc;
    for (uint32_t component = 0; component < 3; component++) {
        const VkExtent2D size = component ? chroma_size(desc) : (VkExtent2D){desc->width, desc->height};
        for (int i = 0; i < (int)(size.width * size.height); i++) {
            const int x = i % (int)size.width;
            const int y = i / (int)size.width;
            double value = component ? 0 : encode(desc, rgb, 0, x, y);
            for (int tap = 0; component && tap < 9; tap++)
                value +=
                    weight(desc, false, tap % 3 - 1) * weight(desc, true, tap / 3 - 1) *
                    encode(desc, rgb, component, 2 * x + tap % 3 - 1, (int)rows_per_chroma(desc) * y + tap / 3 - 1);
            picture.at[component][y][x] = (uint16_t)clamped(value + 0.5, desc->format == P010 ? 1023 : 255);
        }
    }
    return &picture;
}

static double chroma_at(const struct yuv_picture *picture, uint32_t component, uint32_t x, uint32_t y) {
    const vgb_video_desc *const desc = &picture->desc;
    const VkExtent2D size = chroma_size(desc);
    const double u = clamped((x - first_site(desc, false)) / 2, size.width - 1);
    const double v = clamped((y - first_site(desc, true)) / rows_per_chroma(desc), size.height - 1);
    double sum = 0;
    for (int i = 0; i < 4; i++) {
        const double share = (i & 1 ? u - (int)u : 1 - (u - (int)u)) * (i & 2 ? v - (int)v : 1 - (v - (int)v));
        const int row = (int)v + i / 2;
        sum += share > 0 ? share * picture->at[component][row][(int)u + i % 2] : 0;
    }
    return (sum - levels_of(desc)[2]) / levels_of(desc)[3];
}

static int decode(const struct yuv_picture *picture, uint32_t channel, uint32_t x, uint32_t y) {
    const double *const k = coefficients[picture->desc.color.matrix];
    const double luma = (picture->at[0][y][x] - levels_of(&picture->desc)[0]) / levels_of(&picture->desc)[1];
    const double cb = chroma_at(picture, 1, x, y);
    const double cr = chroma_at(picture, 2, x, y);
    const double rgba[] = {luma + k[3] * cr, luma - k[4] * cb - k[5] * cr, luma + k[6] * cb, 1};
    return (int)clamped(rgba[channel] * 255 + 0.5, 255);
}

static uint32_t values_per_row(const vgb_video_desc *desc, uint32_t plane) {
    return plane_size(desc, plane).width * (desc->format == YUYV ? 4 : plane && desc->format != I420 ? 2 : 1);
}

/* The value at an index in a row of a plane. */
static uint16_t value_at(const struct yuv_picture *picture, uint32_t plane, uint32_t index, uint32_t y) {
    if (picture->desc.format != YUYV)
        return plane && picture->desc.format != I420 ? picture->at[1 + index % 2][y][index / 2]
                                                     : picture->at[plane][y][index];
    if (index % 2)
        return picture->at[1 + index / 2 % 2][y][index / 4];
    return picture->at[0][y][index / 2 < picture->desc.width ? index / 2 : index / 2 - 1];
}

void pack_plane(const struct yuv_picture *picture, uint32_t plane, uint8_t *bytes, size_t stride) {
    for (uint32_t y = 0; y < plane_size(&picture->desc, plane).height; y++) {
        for (size_t i = 0; i < values_per_row(&picture->desc, plane); i++) {
            const uint16_t value = value_at(picture, plane, (uint32_t)i, y);
            if (picture->desc.format == P010)
                memcpy(bytes + y * stride + 2 * i, &(const uint16_t){(uint16_t)(value << 6)}, 2);
            else
                bytes[y * stride + i] = (uint8_t)value;
        }
    }
}

static void fail_at(const vgb_video_desc *desc, const char *what, uint32_t x, uint32_t y, int seen, int expected) {
    fail_msg("%s %ux%u, matrix %u, range %u, siting %u: %s at %u, %u is %d, and should be %d",
             video_format(desc->format)->name, desc->width, desc->height, desc->color.matrix, desc->color.range,
             desc->color.siting, what, x, y, seen, expected);
}

void assert_plane_has_bars(const vgb_video_desc *desc, uint32_t plane, const uint8_t *bytes, size_t stride,
                           uint32_t frame) {
    const struct yuv_picture *const picture = yuv_bars(desc, frame);
    const bool is_wide = desc->format == P010;
    for (uint32_t y = 0; stack_has(PIXELS) && y < plane_size(desc, plane).height; y++) {
        for (uint32_t i = 0; i < values_per_row(desc, plane); i++) {
            const uint8_t *const at = bytes + y * stride + (is_wide ? 2 * i : i);
            const int seen = is_wide ? at[0] | at[1] << 8 : at[0];
            const int expected = value_at(picture, plane, i, y) << (is_wide ? 6 : 0);
            if (abs(seen - expected) > (is_wide ? 256 : 1) || (is_wide && seen % 64))
                fail_at(desc, plane ? "a chroma plane" : "the first plane", i, y, seen, expected);
        }
    }
}

GLuint new_rgb_texture(const vgb_video_desc *desc, GLenum format, uint32_t frame, bool is_flipped) {
    static uint8_t pixels[PLANE_BYTES];
    const struct rgb_picture *const bars = rgb_bars(frame);
    const size_t row = (size_t)desc->width * 4;
    for (uint32_t y = 0; y < desc->height; y++)
        memcpy(pixels + y * row, bars->at[is_flipped ? desc->height - 1 - y : y], row);
    GLuint texture = 0;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, (GLint)format, (GLsizei)desc->width, (GLsizei)desc->height, 0, GL_RGBA,
                 GL_UNSIGNED_BYTE, frame ? pixels : NULL);
    glBindTexture(GL_TEXTURE_2D, 0);
    return texture;
}

void assert_texture_has_bars(const vgb_video_desc *desc, GLuint texture, uint32_t frame, bool is_flipped) {
    static uint8_t pixels[PLANE_BYTES];
    GLuint framebuffer = 0;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    glReadPixels(0, 0, (GLsizei)desc->width, (GLsizei)desc->height, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    glDeleteFramebuffers(1, &framebuffer);
    assert_int_equal(glGetError(), GL_NO_ERROR);
    const struct yuv_picture *const picture = yuv_bars(desc, frame);
    for (uint32_t i = 0; stack_has(PIXELS) && i < desc->width * desc->height * 4; i++) {
        const uint32_t x = i / 4 % desc->width;
        const uint32_t y = i / 4 / desc->width;
        const int expected = decode(picture, i % 4, x, is_flipped ? desc->height - 1 - y : y);
        if (abs(pixels[i] - expected) > 2)
            fail_at(desc, (const char *[]){"red", "green", "blue", "alpha"}[i % 4], x, y, pixels[i], expected);
    }
}

struct yuv_images planes_of(const vgb_video *video) {
    const vgb_video_info *const info = vgb_video_get_info(video);
    struct yuv_images images = {.desc = video_desc(info->format->format, info->width, info->height)};
    images.desc.color = info->color;
    for (uint32_t i = 0; i < info->format->plane_count; i++)
        images.at[i] = vgb_image_vk(info->planes[i]);
    return images;
}

void assert_gl_sees_bars(vgb_video *video, uint32_t frame) {
    const vgb_video_desc desc = planes_of(video).desc;
    const GLuint texture = new_rgb_texture(&desc, GL_RGBA8, 0, false);
    assert_ok(vgb_video_to_rgb(video, texture, frame % 2 ? VGB_VIDEO_FLIP : 0));
    assert_texture_has_bars(&desc, texture, frame, frame % 2);
    glDeleteTextures(1, &texture);
}

void write_bars_in_gl(vgb_video *video, uint32_t frame) {
    const vgb_video_desc desc = planes_of(video).desc;
    const GLuint texture = new_rgb_texture(&desc, GL_RGBA8, frame, frame % 2);
    assert_ok(vgb_video_from_rgb(video, texture, frame % 2 ? VGB_VIDEO_FLIP : 0));
    glDeleteTextures(1, &texture);
}

static void transfer(struct rig *rig, const struct yuv_images *images, uint32_t frame, bool is_upload) {
    const vgb_video_desc *const desc = &images->desc;
    const uint32_t count = video_format(desc->format)->plane_count;
    struct host_buffer buffer = host_buffer_create(&rig->kit, PLANE_BYTES);
    for (uint32_t i = 0; i < count; i++) {
        const size_t stride = (size_t)values_per_row(desc, i) * (desc->format == P010 ? 2 : 1);
        const VkExtent2D size = plane_size(desc, i);
        const uint32_t aspect =
            images->is_whole && count > 1 ? (uint32_t)VK_IMAGE_ASPECT_PLANE_0_BIT << i : VK_IMAGE_ASPECT_COLOR_BIT;
        const VkBufferImageCopy region = {
            .imageSubresource = {aspect, 0, images->layer, 1},
            .imageExtent = {size.width * (images->is_whole && count == 1 ? 2 : 1), size.height, 1}};
        VkImage image = images->at[images->is_whole ? 0 : i];
        VkCommandBuffer commands = vk_begin(&rig->kit);
        if (is_upload) {
            pack_plane(yuv_bars(desc, frame), i, buffer.data, stride);
            vkCmdCopyBufferToImage(commands, buffer.handle, image, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
        } else {
            vkCmdCopyImageToBuffer(commands, image, VK_IMAGE_LAYOUT_GENERAL, buffer.handle, 1, &region);
        }
        vk_barrier(commands);
        vk_submit(&rig->kit);
        vk_wait(&rig->kit);
        if (!is_upload)
            assert_plane_has_bars(desc, i, buffer.data, stride, frame);
    }
    host_buffer_destroy(&rig->kit, &buffer);
}

void write_bars_in_vulkan(struct rig *rig, const struct yuv_images *images, uint32_t frame) {
    transfer(rig, images, frame, true);
}

void assert_vulkan_sees_bars(struct rig *rig, const struct yuv_images *images, uint32_t frame) {
    transfer(rig, images, frame, false);
}
