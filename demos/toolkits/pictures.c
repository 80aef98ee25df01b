#include "pictures.h"

#include "gl_kit.h"
#include "png.h"
#include "vk_kit.h"

#include <stdio.h>
#include <stdlib.h>

vgb_image *create_picture(vgb_bridge *bridge, int width, int height) {
    const vgb_image_desc *const desc = VGB_DESC(vgb_image_desc, .format = VK_FORMAT_R8G8B8A8_UNORM,
                                                .width = (uint32_t)width, .height = (uint32_t)height);
    vgb_image *image = NULL;
    check(vgb_image_create(bridge, desc, &image));
    return image;
}

static void save(const uint8_t *pixels, uint32_t width, uint32_t height, vgb_origin origin, const char *name,
                 int number) {
    char path[64];
    (void)snprintf(path, sizeof path, "%s-%03d.png", name, number);
    write_png(path, pixels, width, height, origin);
    printf("wrote %s\n", path);
}

void save_with_vulkan(vgb_bridge *bridge, const vgb_image *image, const char *name, int number) {
    const vgb_image_desc *const desc = vgb_image_get_desc(image);
    struct vk_kit kit;
    vk_kit_init(&kit, bridge);
    struct host_buffer buffer = host_buffer_create(&kit, (VkDeviceSize)desc->width * desc->height * 4);
    vk_download(vk_begin(&kit), vgb_image_vk(image), &buffer, desc->width, desc->height);
    vk_submit(&kit);
    vk_wait(&kit);
    save(buffer.data, desc->width, desc->height, VGB_ORIGIN_TOP_LEFT, name, number);
    host_buffer_destroy(&kit, &buffer);
    vk_kit_finish(&kit);
}

void save_with_gl(vgb_bridge *bridge, vgb_image *image, const char *name, int number) {
    const vgb_image_desc *const desc = vgb_image_get_desc(image);
    GLuint framebuffer = 0;
    check(vgb_gl_framebuffer_create(bridge, &image, 1, &framebuffer));
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
    save_framebuffer(desc->width, desc->height, VGB_ORIGIN_TOP_LEFT, name, number);
    glDeleteFramebuffers(1, &framebuffer);
}

void save_framebuffer(uint32_t width, uint32_t height, vgb_origin origin, const char *name, int number) {
    uint8_t *const pixels = allocate((size_t)width * height, 4);
    glReadPixels(0, 0, (GLsizei)width, (GLsizei)height, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    save(pixels, width, height, origin, name, number);
    free(pixels);
}
