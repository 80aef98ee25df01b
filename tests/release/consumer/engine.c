/* A small hybrid renderer with its own loaders (volk and GLEW), device, queue lock and submits. Vulkan paints the sky,
 * GL stamps a sun on it, and Vulkan checks the frame. It is C and C++, and the docs quote it. */
#include <GL/glew.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define VOLK_IMPLEMENTATION
#include <volk.h>

#include <vgb/vgb.h>

enum {
    SIZE = 64,
    FRAMES = 20
};

static void check(vgb_result result) {
    if (result != VGB_OK) {
        (void)fprintf(stderr, "%s\n", vgb_last_error());
        _Exit(1);
    }
}

static void check_vk(VkResult result) {
    if (result != VK_SUCCESS) {
        (void)fprintf(stderr, "Vulkan failed with %d\n", result);
        _Exit(1);
    }
}

/* Vulkan's structs, zeroed and typed, in words that C and C++ both take. */
#define DECLARE(type, name, tag)                                                                                       \
    type name;                                                                                                         \
    memset(&(name), 0, sizeof(name));                                                                                  \
    (name).sType = VK_STRUCTURE_TYPE_##tag

static pthread_mutex_t queue_lock = PTHREAD_MUTEX_INITIALIZER;

static void lock_queue(void *mutex) {
    pthread_mutex_lock((pthread_mutex_t *)mutex);
}

static void unlock_queue(void *mutex) {
    pthread_mutex_unlock((pthread_mutex_t *)mutex);
}

static VkInstance create_instance(void) {
    DECLARE(VkApplicationInfo, application, APPLICATION_INFO);
    DECLARE(VkInstanceCreateInfo, info, INSTANCE_CREATE_INFO);
    VkInstance instance = VK_NULL_HANDLE;
    application.apiVersion = VK_API_VERSION_1_1;
    info.pApplicationInfo = &application;
    check_vk(volkInitialize());
    check_vk(vkCreateInstance(&info, NULL, &instance));
    volkLoadInstance(instance);
    return instance;
}

static VkDevice create_device(VkPhysicalDevice physical, const char *const *extensions, uint32_t count) {
    const float priority = 1;
    DECLARE(VkDeviceQueueCreateInfo, queue, DEVICE_QUEUE_CREATE_INFO);
    DECLARE(VkDeviceCreateInfo, info, DEVICE_CREATE_INFO);
    VkDevice device = VK_NULL_HANDLE;
    queue.queueCount = 1;
    queue.pQueuePriorities = &priority;
    info.queueCreateInfoCount = 1;
    info.pQueueCreateInfos = &queue;
    info.enabledExtensionCount = count;
    info.ppEnabledExtensionNames = extensions;
    check_vk(vkCreateDevice(physical, &info, NULL, &device));
    volkLoadDevice(device);
    return device;
}

static vgb_bridge *adopt_own_device(VkInstance instance) {
    const char *extensions[VGB_MAX_DEVICE_EXTENSIONS];
    vgb_bridge_desc desc = VGB_BRIDGE_DESC_INIT;
    desc.get_instance_proc_addr = vkGetInstanceProcAddr; /* volk's */
    desc.instance = instance;
    check(vgb_device_find(vkGetInstanceProcAddr, instance, &desc.physical_device));
    check(vgb_device_extensions(vkGetInstanceProcAddr, instance, desc.physical_device, extensions,
                                &desc.device_extension_count));
    desc.device_extensions = extensions;
    desc.device = create_device(desc.physical_device, extensions, desc.device_extension_count);
    vkGetDeviceQueue(desc.device, desc.queue_family, 0, &desc.queue);
    desc.lock_queue = lock_queue;
    desc.unlock_queue = unlock_queue;
    desc.user = &queue_lock;
    vgb_bridge *bridge = NULL;
    check(vgb_bridge_create(&desc, &bridge));
    return bridge;
}

static void submit_frame(vgb_bridge *bridge, VkCommandBuffer commands, vgb_submit *submit) {
    check_vk(vkEndCommandBuffer(commands));
    DECLARE(VkSubmitInfo, info, SUBMIT_INFO);
    info.commandBufferCount = 1;
    info.pCommandBuffers = &commands;
    info.waitSemaphoreCount = submit->wait_count;
    info.pWaitSemaphores = submit->waits;
    info.pWaitDstStageMask = submit->wait_stages;
    info.signalSemaphoreCount = submit->signal_count;
    info.pSignalSemaphores = submit->signals;
    lock_queue(&queue_lock);
    check_vk(vkQueueSubmit(vgb_bridge_vulkan(bridge)->queue, 1, &info, submit->fence));
    unlock_queue(&queue_lock);
    check(vgb_submit_commit(bridge, submit, submit->fence));
}

static void barrier(VkCommandBuffer commands) {
    DECLARE(VkMemoryBarrier, memory, MEMORY_BARRIER);
    memory.srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT;
    memory.dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &memory, 0, NULL, 0,
                         NULL);
}

/* Saves the frame before, and paints this one's sky. */
static void record_vulkan(VkCommandBuffer commands, VkImage image, VkBuffer saved, int frame) {
    const VkBufferImageCopy region = {0, 0, 0, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, {0, 0, 0}, {SIZE, SIZE, 1}};
    const VkImageSubresourceRange all = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
    const VkClearColorValue sky = {{0, 0, (float)frame / 255, 1}};
    vkCmdCopyImageToBuffer(commands, image, VK_IMAGE_LAYOUT_GENERAL, saved, 1, &region);
    barrier(commands);
    vkCmdClearColorImage(commands, image, VK_IMAGE_LAYOUT_GENERAL, &sky, 1, &all);
}

static void draw_gl(GLuint texture, int frame) {
    const uint8_t sun[] = {255, 255, 0, 255};
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexSubImage2D(GL_TEXTURE_2D, 0, frame, 2 * frame, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, sun);
}

static int count_wrong(const uint8_t *pixel, int frame) {
    int wrong = 0;
    for (int i = 0; i < SIZE * SIZE; i++, pixel += 4)
        wrong += i == 2 * frame * SIZE + frame ? pixel[0] != 255 : pixel[0] != 0 || pixel[2] != frame;
    return wrong;
}

static int render(vgb_bridge *bridge, VkCommandBuffer commands) {
    vgb_image_desc image = VGB_IMAGE_DESC_INIT;
    vgb_buffer_desc buffer = VGB_BUFFER_DESC_INIT;
    vgb_item item = {NULL, NULL, VK_IMAGE_LAYOUT_UNDEFINED, 0, NULL};
    vgb_buffer *saved = NULL;
    image.format = vgb_format_from_gl(GL_RGBA8);
    image.width = SIZE;
    image.height = SIZE;
    buffer.size = (VkDeviceSize)SIZE * SIZE * 4;
    buffer.flags = VGB_BUFFER_MAPPED;
    check(vgb_image_create(bridge, &image, &item.image));
    check(vgb_buffer_create(bridge, &buffer, &saved));
    DECLARE(VkCommandBufferBeginInfo, begin, COMMAND_BUFFER_BEGIN_INFO);
    int wrong = 0;
    for (int frame = 0; frame < FRAMES; frame++) {
        check_vk(vkBeginCommandBuffer(commands, &begin));

        vgb_submit submit = VGB_SUBMIT_INIT;
        check(vgb_vulkan_acquire(bridge, &item, 1, commands, &submit));
        record_vulkan(commands, vgb_image_vk(item.image), vgb_buffer_vk(saved), frame);
        check(vgb_vulkan_release(bridge, &item, 1, commands, &submit));
        submit_frame(bridge, commands, &submit);

        check(vgb_gl_acquire(bridge, &item, 1)); /* from here on, this may be another thread */
        draw_gl(vgb_image_gl(item.image), frame);
        check(vgb_gl_release(bridge, &item, 1));

        check(vgb_bridge_finish(bridge));
        wrong += frame ? count_wrong((const uint8_t *)vgb_buffer_mapping(saved), frame - 1) : 0;
    }
    return wrong;
}

int main(void) {
    vgb_headless *context = NULL;
    check(vgb_headless_create(NULL, &context));
    /* GLEW loads GL, and then finds no GLX display, which does not matter. */
    (void)glewInit();
    if (!GLEW_ARB_framebuffer_object && !GLEW_VERSION_3_0)
        return 1;
    VkInstance instance = create_instance();
    vgb_bridge *const bridge = adopt_own_device(instance);
    VkDevice device = vgb_bridge_vulkan(bridge)->device;

    DECLARE(VkCommandPoolCreateInfo, pool, COMMAND_POOL_CREATE_INFO);
    DECLARE(VkCommandBufferAllocateInfo, one, COMMAND_BUFFER_ALLOCATE_INFO);
    VkCommandBuffer commands = VK_NULL_HANDLE;
    pool.flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT;
    one.commandBufferCount = 1;
    check_vk(vkCreateCommandPool(device, &pool, NULL, &one.commandPool));
    check_vk(vkAllocateCommandBuffers(device, &one, &commands));
    const int wrong = render(bridge, commands);
    printf("%d wrong pixels in %d frames\n", wrong, FRAMES);

    vgb_bridge_destroy(bridge);
    vkDestroyCommandPool(device, one.commandPool, NULL);
    vkDestroyDevice(device, NULL);
    vkDestroyInstance(instance, NULL);
    vgb_headless_destroy(context);
    return wrong != 0;
}
