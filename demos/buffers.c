/* A GL engine keeps its own buffer, by name. Vulkan reads that buffer in each frame, after the engine has refilled it.
 */
#include "fatal.h"

#include <epoxy/gl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan.h>

enum {
    COUNT = 1000,
    SIZE = COUNT * sizeof(uint32_t),
    FRAMES = 3,
};

static GLuint load_buffer(vgb_bridge *bridge) {
    GLuint name = 0;
    vgb_buffer *buffer = NULL;
    glGenBuffers(1, &name);
    glBindBuffer(GL_ARRAY_BUFFER, name);
    glBufferData(GL_ARRAY_BUFFER, SIZE, NULL, GL_DYNAMIC_DRAW);
    check(vgb_buffer_adopt(bridge, VGB_DESC(vgb_adopt_desc, .name = name, .flags = VGB_ADOPT_KEEP_NAME), &buffer));
    return name;
}

/* The engine called glBufferSubData here. */
static void refill_buffer(vgb_bridge *bridge, GLuint name, const uint32_t *values) {
    check(vgb_buffer_write(vgb_buffer_find_gl(bridge, name), 0, SIZE, values));
}

static void unload_buffer(vgb_bridge *bridge, GLuint name) {
    vgb_buffer_destroy(vgb_buffer_find_gl(bridge, name));
    glDeleteBuffers(1, &name);
}

static void copy_with_vulkan(vgb_bridge *bridge, vgb_buffer *from, const vgb_buffer *to) {
    const VkMemoryBarrier for_the_cpu = {.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                                         .srcAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
                                         .dstAccessMask = VK_ACCESS_HOST_READ_BIT};
    VkCommandBuffer commands = VK_NULL_HANDLE;
    check(vgb_commands_begin(bridge, &commands));
    vkCmdCopyBuffer(commands, vgb_buffer_vk(from), vgb_buffer_vk(to), 1, &(const VkBufferCopy){.size = SIZE});
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &for_the_cpu, 0,
                         NULL, 0, NULL);
    check(vgb_commands_submit(bridge, commands, &(const vgb_item){.buffer = from}, 1));
    check(vgb_bridge_finish(bridge));
}

int main(int argc, char **argv) {
    const int uses_glx = argc == 2 && strcmp(argv[1], "--glx") == 0;
    if (argc > 1 && !uses_glx) {
        printf("usage: %s [--glx]\nWith --glx, it makes a GLX context, as an engine that uses GLEW needs.\n", argv[0]);
        return strcmp(argv[1], "--help") == 0 ? EXIT_SUCCESS : 2;
    }
    vgb_headless *context = NULL;
    vgb_bridge *bridge = NULL;
    vgb_buffer *result = NULL;
    const uint32_t flags = VGB_HEADLESS_ROBUST | (uses_glx ? VGB_HEADLESS_GLX : 0U);
    check(vgb_headless_create(VGB_DESC(vgb_headless_desc, .flags = flags), &context));
    check(vgb_bridge_create(NULL, &bridge));
    check(vgb_buffer_create(bridge, VGB_DESC(vgb_buffer_desc, .flags = VGB_BUFFER_MAPPED, .size = SIZE), &result));

    const GLuint name = load_buffer(bridge);
    for (uint32_t frame = 1; frame <= FRAMES; frame++) {
        uint32_t values[COUNT];
        for (uint32_t i = 0; i < COUNT; i++)
            values[i] = i * i + frame;
        refill_buffer(bridge, name, values);
        copy_with_vulkan(bridge, vgb_buffer_find_gl(bridge, name), result);
        if (memcmp(vgb_buffer_mapping(result), values, SIZE) != 0)
            die("in frame %u, Vulkan read other values than GL wrote", frame);
    }
    printf("Vulkan read GL's %d values in each of %d frames\n", COUNT, FRAMES);
    unload_buffer(bridge, name);
    vgb_bridge_destroy(bridge);
    vgb_headless_destroy(context);
    return EXIT_SUCCESS;
}
