/* A program for releases 1.0 and 1.1: tests/release/check-compat compiles it against a release's headers, and runs it
 * on either library. Every struct that it passes ends at an unreadable page, so a library that goes past that release's
 * size crashes. */
#define VK_USE_PLATFORM_XLIB_KHR
#include <X11/Xutil.h>
#include <epoxy/gl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <vgb/vgb.h>
#include <vulkan/vulkan.h>

enum {
    WIDTH = 45,
    HEIGHT = 27,
    FRAMES = 30,
    PATIENCE_MS = 60000
};

static void must(int is_true, const char *what) {
    if (is_true)
        return;
    (void)fprintf(stderr, "old_app on vgb %s: %s (%s)\n", vgb_version(), what, vgb_last_error());
    _exit(EXIT_FAILURE);
}
#define MUST(condition) must(condition, #condition)
#define OK(call) must((call) == 0, #call)

static void *at_end_of_page(const void *contents, size_t size) {
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *const pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    MUST(pages != MAP_FAILED && mprotect(pages + page, page, PROT_NONE) == 0);
    return memcpy(pages + page - size, contents, size);
}
#define GUARDED(type, ...) ((type *)at_end_of_page(&(type){__VA_ARGS__}, sizeof(type)))
#define SIZED(type, ...) GUARDED(type, .struct_size = sizeof(type), __VA_ARGS__)

static const vgb_image_desc *image_desc(uint32_t width) {
    return SIZED(vgb_image_desc, .format = VK_FORMAT_R8G8B8A8_UNORM, .width = width, .height = HEIGHT);
}

static const uint32_t *pattern(uint32_t frame) {
    static uint32_t pixels[WIDTH * HEIGHT];
    for (uint32_t i = 0; i < WIDTH * HEIGHT; i++)
        pixels[i] = (i + 1) * 2654435761U + frame * 40503;
    return pixels;
}

static void draw(const vgb_image *image, uint32_t frame) {
    glBindTexture(GL_TEXTURE_2D, vgb_image_gl(image));
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, (GLsizei)vgb_image_get_desc(image)->width, HEIGHT, GL_RGBA,
                    GL_UNSIGNED_BYTE, pattern(frame));
}

static int shows(const vgb_image *image, uint32_t frame) {
    uint32_t pixels[WIDTH * HEIGHT];
    const uint32_t width = vgb_image_get_desc(image)->width;
    GLuint framebuffer = 0;
    MUST(width <= WIDTH);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, vgb_image_gl(image), 0);
    glReadPixels(0, 0, (GLsizei)width, HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    glDeleteFramebuffers(1, &framebuffer);
    return memcmp(pixels, pattern(frame), sizeof pixels[0] * width * HEIGHT) == 0;
}

/* Vulkan copies the image into the buffer, between the halves, in a submit of the app's. */
static void download(vgb_bridge *bridge, const vgb_item *image, const vgb_buffer *buffer) {
    const vgb_vulkan *const vulkan = vgb_bridge_vulkan(bridge);
    VkCommandPool pool = VK_NULL_HANDLE;
    VkCommandBuffer commands = VK_NULL_HANDLE;
    const VkCommandPoolCreateInfo pool_info = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                               .queueFamilyIndex = vulkan->queue_family};
    OK(vkCreateCommandPool(vulkan->device, &pool_info, NULL, &pool));
    const VkCommandBufferAllocateInfo allocation = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = pool, .commandBufferCount = 1};
    const VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    OK(vkAllocateCommandBuffers(vulkan->device, &allocation, &commands));
    OK(vkBeginCommandBuffer(commands, &begin));
    vgb_submit *const submit = SIZED(vgb_submit, .wait_count = 0);
    const VkBufferImageCopy region = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                      .imageExtent = {WIDTH, HEIGHT, 1}};
    OK(vgb_vulkan_acquire(bridge, image, 1, commands, submit));
    vkCmdCopyImageToBuffer(commands, vgb_image_vk(image->image), VK_IMAGE_LAYOUT_GENERAL, vgb_buffer_vk(buffer), 1,
                           &region);
    OK(vgb_vulkan_release(bridge, image, 1, commands, submit));
    OK(vkEndCommandBuffer(commands));
    const VkSubmitInfo info = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                               .waitSemaphoreCount = submit->wait_count,
                               .pWaitSemaphores = submit->waits,
                               .pWaitDstStageMask = submit->wait_stages,
                               .commandBufferCount = 1,
                               .pCommandBuffers = &commands,
                               .signalSemaphoreCount = submit->signal_count,
                               .pSignalSemaphores = submit->signals};
    OK(vkQueueSubmit(vulkan->queue, 1, &info, submit->fence));
    OK(vgb_submit_commit(bridge, submit, submit->fence));
    OK(vgb_bridge_finish(bridge));
    vkDestroyCommandPool(vulkan->device, pool, NULL);
}

static void hand_off(vgb_bridge *bridge, const vgb_item *item) {
    const size_t size = sizeof(uint32_t[WIDTH * HEIGHT]);
    vgb_buffer *buffer = NULL;
    OK(vgb_buffer_create(bridge, SIZED(vgb_buffer_desc, .flags = VGB_BUFFER_MAPPED, .size = size), &buffer));
    OK(vgb_to_gl(bridge, item, 1));
    for (uint32_t frame = 1; frame <= 3; frame++) {
        draw(item->image, frame);
        OK(vgb_gl_release(bridge, item, 1));
        download(bridge, item, buffer);
        MUST(memcmp(vgb_buffer_mapping(buffer), pattern(frame), size) == 0);
        OK(vgb_gl_acquire(bridge, item, 1));
    }
    vgb_payload *const payload = SIZED(vgb_payload, .flags = 0);
    OK(vgb_buffer_export(buffer, payload));
    OK(vgb_buffer_import(bridge, payload, 0, &buffer));
    MUST(vgb_buffer_get_desc(buffer)->size == size && close(payload->handle.fd) == 0);
}

static void export_and_import(vgb_bridge *bridge, const vgb_item *item) {
    vgb_payload *const payload = SIZED(vgb_payload, .flags = 0);
    vgb_item *const import = GUARDED(vgb_item, .image = NULL);
    draw(item->image, 9);
    OK(vgb_to_external(bridge, item, 1, NULL));
    OK(vgb_image_export(item->image, payload));
    OK(vgb_image_import(bridge, payload, 0, &import->image));
    OK(vgb_to_gl(bridge, import, 1));
    MUST(shows(import->image, 9) && close(payload->handle.fd) == 0);
    if (!(vgb_bridge_get_info(bridge)->capabilities & VGB_CAN_SEMAPHORE_FD))
        return;
    vgb_semaphore *semaphores[2];
    vgb_fd *const fd = GUARDED(vgb_fd, .fd = -1);
    OK(vgb_semaphore_create(bridge, &semaphores[0]));
    OK(vgb_semaphore_export(semaphores[0], fd));
    OK(vgb_semaphore_import(bridge, fd, &semaphores[1]));
    draw(import->image, 10);
    OK(vgb_semaphore_signal(semaphores[0], VGB_SIDE_GL, import, 1));
    OK(vgb_semaphore_wait(semaphores[1], VGB_SIDE_GL, item, 1));
    MUST(shows(item->image, 10));
}

#if VGB_VERSION_MINOR >= 1
static void adopt_copy_and_submit(vgb_bridge *bridge, vgb_image *other) {
    vgb_item *const item = GUARDED(vgb_item, .image = NULL);
    GLuint name = 0;
    glGenTextures(1, &name);
    glBindTexture(GL_TEXTURE_2D, name);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, WIDTH, HEIGHT, 0, GL_RGBA, GL_UNSIGNED_BYTE, pattern(11));
    OK(vgb_image_adopt_gl(bridge, GL_TEXTURE_2D, name, &item->image));
    OK(vgb_queue_submit(bridge, SIZED(vgb_queue_submit_desc, .acquires = item, .acquire_count = 1, .releases = item,
                                      .release_count = 1)));
    MUST(shows(item->image, 11));
    OK(vgb_image_copy_from_gl(other, SIZED(vgb_gl_copy_desc, .target = GL_TEXTURE_2D, .name = name)));
    MUST(shows(other, 11));
}

static VkResult create_surface(void *info, VkInstance instance, VkSurfaceKHR *out) {
    return vkCreateXlibSurfaceKHR(instance, info, NULL, out);
}

static int has_color(Display *display, Window window, unsigned long color) {
    XImage *const image = XGetImage(display, window, 1, 1, 1, 1, AllPlanes, ZPixmap);
    const int is_right = (XGetPixel(image, 0, 0) & 0xffffff) == color;
    XDestroyImage(image);
    return is_right;
}

static void present(void) {
    Display *const display = XOpenDisplay(NULL);
    const Window window = XCreateSimpleWindow(display, DefaultRootWindow(display), 0, 0, WIDTH, HEIGHT, 0, 0, 0);
    VkXlibSurfaceCreateInfoKHR surface = {
        .sType = VK_STRUCTURE_TYPE_XLIB_SURFACE_CREATE_INFO_KHR, .dpy = display, .window = window};
    XMapWindow(display, window);
    for (vgb_presenter_source source = VGB_SOURCE_FRAMEBUFFER_0; source < VGB_SOURCE_NONE; source++) {
        vgb_presenter *presenter = NULL;
        vgb_presenter_frame *const frame = SIZED(vgb_presenter_frame, .width = 0);
        OK(vgb_presenter_create(
            NULL, SIZED(vgb_presenter_desc, .create_surface = create_surface, .window = &surface, .source = source),
            &presenter));
        OK(vgb_presenter_begin(presenter, WIDTH, HEIGHT, frame));
        MUST(frame->width == WIDTH && frame->color);
        glBindFramebuffer(GL_FRAMEBUFFER, frame->gl_framebuffer);
        glClearColor(1, (float)source, 0, 1);
        glClear(GL_COLOR_BUFFER_BIT);
        OK(vgb_presenter_present(presenter, SIZED(vgb_present_desc, .flags = 0)));
        for (int waited_ms = 0; !has_color(display, window, source ? 0xffff00 : 0xff0000);
             waited_ms += 10, usleep(10000))
            MUST(waited_ms < PATIENCE_MS);
        vgb_presenter_destroy(presenter);
    }
    XCloseDisplay(display);
}
#endif

static void use_the_api(vgb_bridge *bridge) {
    vgb_item *const item = GUARDED(vgb_item, .image = NULL);
    vgb_image_recipe *const image_recipe = SIZED(vgb_image_recipe, .dedicated = 0);
    vgb_buffer_recipe *const buffer_recipe = SIZED(vgb_buffer_recipe, .create_info.size = 0);
    OK(vgb_image_verify(bridge, image_desc(WIDTH)));
    MUST(vgb_image_query(bridge, image_desc(0), NULL) == VGB_ERROR_INVALID_ARGUMENT);
    OK(vgb_image_get_recipe(bridge, image_desc(WIDTH), image_recipe));
    OK(vgb_buffer_get_recipe(bridge, SIZED(vgb_buffer_desc, .size = 64), buffer_recipe));
    MUST(image_recipe->create_info.extent.width == WIDTH && buffer_recipe->create_info.size >= 64);
    OK(vgb_image_create(bridge, image_desc(WIDTH), &item->image));
    MUST(vgb_image_export_dma_buf(item->image, SIZED(vgb_dma_buf, .plane_count = 0)) != VGB_OK);
    hand_off(bridge, item);
    export_and_import(bridge, item);
#if VGB_VERSION_MINOR >= 1
    adopt_copy_and_submit(bridge, item->image);
    /* SwiftShader has no Xlib surfaces. */
    if (!strstr(vgb_bridge_get_info(bridge)->vulkan->name, "SwiftShader"))
        present();
#endif
}

static uint32_t width_of_frame(uint64_t number) {
    return number <= FRAMES / 2 ? WIDTH : WIDTH - 8;
}

static void produce(vgb_bridge *bridge) {
    vgb_producer *producer = NULL;
    const vgb_producer_desc *const desc =
        SIZED(vgb_producer_desc, .side = VGB_SIDE_GL, .name = "compat", .image = image_desc(WIDTH));
    OK(vgb_producer_create(bridge, desc, &producer));
    for (int waited_ms = 0; !vgb_producer_consumer_count(producer); waited_ms += 10, usleep(10000))
        MUST(waited_ms < PATIENCE_MS);
    for (uint32_t number = 1; number <= FRAMES; number++) {
        vgb_frame *const frame = SIZED(vgb_frame, .number = 0);
        if (width_of_frame(number) != width_of_frame(number - 1))
            OK(vgb_producer_resize(producer, image_desc(width_of_frame(number))));
        OK(vgb_producer_acquire(producer, PATIENCE_MS, frame));
        draw(frame->image, number);
        frame->timestamp_ns = number;
        OK(vgb_producer_publish(producer, frame));
    }
}

static void note_name(void *is_listed, const char *name) {
    *(int *)is_listed |= strcmp(name, "compat") == 0;
}

static vgb_result join(vgb_bridge *bridge, vgb_consumer **out) {
    const vgb_consumer_desc *const desc =
        SIZED(vgb_consumer_desc, .side = VGB_SIDE_GL, .timeout_ms = PATIENCE_MS, .name = "compat");
    vgb_result result = VGB_ERROR_NOT_FOUND;
    for (int waited_ms = 0; result == VGB_ERROR_NOT_FOUND && waited_ms < PATIENCE_MS; waited_ms += 10, usleep(10000))
        result = vgb_consumer_create(bridge, desc, out);
    return result;
}

static void refuse_video(vgb_bridge *bridge) {
    vgb_consumer *consumer = NULL;
    MUST(join(bridge, &consumer) == VGB_ERROR_UNSUPPORTED && !consumer);
    MUST(strstr(vgb_last_error(), "version 2 of the protocol") != NULL);
}

static void consume(vgb_bridge *bridge) {
    vgb_consumer *consumer = NULL;
    OK(join(bridge, &consumer));
    int is_listed = 0;
    vgb_producer *rival = NULL;
    OK(vgb_stream_list(note_name, &is_listed));
    MUST(is_listed);
    const vgb_result result =
        vgb_producer_create(bridge, SIZED(vgb_producer_desc, .name = "compat", .image = image_desc(8)), &rival);
    MUST(result == VGB_ERROR_IN_USE);
    vgb_frame *const frame = SIZED(vgb_frame, .number = 0);
    for (uint32_t number = 1; number <= FRAMES; number++) {
        OK(vgb_consumer_acquire(consumer, PATIENCE_MS, frame));
        MUST(frame->number == number && frame->timestamp_ns == number && frame->origin == VGB_ORIGIN_BOTTOM_LEFT);
        MUST(vgb_image_get_desc(frame->image)->width == width_of_frame(number) && shows(frame->image, number));
        OK(vgb_consumer_release(consumer, frame));
    }
    MUST(vgb_consumer_acquire(consumer, PATIENCE_MS, frame) == VGB_ERROR_DISCONNECTED);
}

int main(int argc, char **argv) {
    vgb_headless *headless = NULL;
    vgb_bridge *bridge = NULL;
    MUST(argc == 2);
    OK(vgb_headless_create(SIZED(vgb_headless_desc, .flags = 0), &headless));
    OK(vgb_bridge_create(SIZED(vgb_bridge_desc, .flags = 0), &bridge));
    if (strcmp(argv[1], "produce") == 0)
        produce(bridge);
    else if (strcmp(argv[1], "consume") == 0)
        consume(bridge);
    else if (strcmp(argv[1], "refuse-video") == 0)
        refuse_video(bridge);
    else
        use_the_api(bridge);
    MUST(glGetError() == GL_NO_ERROR);
    vgb_bridge_destroy(bridge);
    vgb_headless_destroy(headless);
    return EXIT_SUCCESS;
}
