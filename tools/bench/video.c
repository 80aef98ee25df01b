#include "video.h"

#include "raw_image.h"
#include "raw_sync.h"
#include "results.h"
#include "rounds.h"

#include <stdlib.h>

enum {
    UHD_WIDTH = 3840,
    UHD_HEIGHT = 2160,
    PLANES = 2
};

static const VkFormat plane_formats[PLANES] = {VK_FORMAT_R8_UNORM, VK_FORMAT_R8G8_UNORM};

/* The decoder's frame, and either vgb's way to GL or the hand-written one. */
struct player {
    struct vk_kit *kit;
    VkExtent2D size;
    struct raw_image decoded[PLANES];
    bool converts;
    GLuint rgb;
    GLuint framebuffer;

    vgb_video *video;

    struct raw_image planes[PLANES];
    struct raw_sync sync;
    VkCommandBuffer copy;
    VkFence fence;
    bool has_gl_signalled;
    GLuint program;
};

/* The shortest shader that a player would use, for one size and one matrix. Its sampler has vgb's wrap mode, without
 * which llvmpipe's colours are less exact. */
static const char vertex_shader[] = "attribute vec2 position; void main() { gl_Position = vec4(position, 0, 1); }";
static const char fragment_shader[] =
    "#ifdef GL_ES\nprecision highp float;\n#endif\n"
    "uniform sampler2D luma, chroma;\n"
    "void main() {\n"
    "    vec2 size = vec2(3840, 2160), at = gl_FragCoord.xy;\n"
    "    float y = (texture2D(luma, at / size).r - 0.062745) * 1.164384;\n"
    "    vec2 c = texture2D(chroma, (at + vec2(0.5, 0)) / size).rg - 0.501961;\n"
    "    gl_FragColor = vec4(y + 1.792741 * c.y, y - 0.213249 * c.x - 0.532909 * c.y, y + 2.112402 * c.x, 1);\n"
    "}\n";

static void create_planes(struct vk_kit *kit, VkExtent2D size, struct raw_image planes[PLANES]) {
    for (uint32_t i = 0; i < PLANES; i++)
        planes[i] = raw_image_create(kit, plane_formats[i], size.width >> i, size.height >> i);
}

static struct player *create_player(struct vk_kit *kit, uint32_t width, uint32_t height) {
    struct player *const player = allocate(1, sizeof *player);
    *player = (struct player){.kit = kit, .size = {width, height}};
    create_planes(kit, player->size, player->decoded);
    glGenTextures(1, &player->rgb);
    glBindTexture(GL_TEXTURE_2D, player->rgb);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, (GLsizei)width, (GLsizei)height, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glGenFramebuffers(1, &player->framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, player->framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, player->rgb, 0);
    return player;
}

static struct player *wrap(struct player *player, bool may_share) {
    vgb_allocation allocations[PLANES];
    vgb_video_wrap_desc images = *VGB_DESC(
        vgb_video_wrap_desc, .usage = player->decoded[0].info.usage, .create_flags = player->decoded[0].info.flags,
        .handle_types = may_share ? VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT : 0);
    for (uint32_t i = 0; i < PLANES; i++) {
        allocations[i] =
            *VGB_DESC(vgb_allocation, .flags = VGB_ALLOCATION_DEDICATED, .memory = player->decoded[i].memory,
                      .size = player->decoded[i].size, .memory_type = VGB_UNKNOWN);
        images.images[i] = player->decoded[i].handle;
        images.allocations[i] = &allocations[i];
    }
    const vgb_video_desc *const desc =
        VGB_DESC(vgb_video_desc, .format = VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, .width = player->size.width,
                 .height = player->size.height, .color.matrix = VGB_YUV_MATRIX_BT709);
    check(vgb_video_wrap(player->kit->bridge, desc, &images, &player->video));
    return player;
}

static void record_transfers(const struct player *player, VkCommandBuffer commands, vgb_side to) {
    const VkImageMemoryBarrier barriers[] = {raw_image_transfer(player->kit, player->planes[0].handle, to),
                                             raw_image_transfer(player->kit, player->planes[1].handle, to)};
    record_barriers(commands, barriers, PLANES);
}

static struct player *by_hand(struct player *player) {
    struct vk_kit *const kit = player->kit;
    create_planes(kit, player->size, player->planes);
    record_transfers(player, vk_begin(kit), VGB_SIDE_GL);
    vk_submit(kit);
    raw_sync_init(&player->sync, kit);
    player->fence = create_fence(kit->device, VK_FENCE_CREATE_SIGNALED_BIT);
    player->copy = begin_reusable(kit, 0);
    vk_barrier(player->copy);
    record_transfers(player, player->copy, VGB_SIDE_VULKAN);
    for (uint32_t i = 0; i < PLANES; i++) {
        const VkImageSubresourceLayers all = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
        const VkImageCopy region = {
            .srcSubresource = all, .dstSubresource = all, .extent = player->planes[i].info.extent};
        vkCmdCopyImage(player->copy, player->decoded[i].handle, VK_IMAGE_LAYOUT_GENERAL, player->planes[i].handle,
                       VK_IMAGE_LAYOUT_GENERAL, 1, &region);
        glBindTexture(GL_TEXTURE_2D, player->planes[i].texture);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, i ? GL_LINEAR : GL_NEAREST);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, i ? GL_LINEAR : GL_NEAREST);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, i ? GL_MIRRORED_REPEAT : GL_CLAMP_TO_EDGE);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    }
    record_transfers(player, player->copy, VGB_SIDE_GL);
    VK(vkEndCommandBuffer(player->copy));
    player->program = gl_link(vertex_shader, fragment_shader);
    glUseProgram(player->program);
    glUniform1i(glGetUniformLocation(player->program, "chroma"), 1);
    return player;
}

static void convert_by_hand(const struct player *player) {
    glBindFramebuffer(GL_FRAMEBUFFER, player->framebuffer);
    glViewport(0, 0, UHD_WIDTH, UHD_HEIGHT);
    glUseProgram(player->program);
    for (uint32_t i = PLANES; i-- > 0;) {
        glActiveTexture(GL_TEXTURE0 + i);
        glBindTexture(GL_TEXTURE_2D, player->planes[i].texture);
    }
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

static void play_by_hand(struct player *player) {
    const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    const GLuint textures[] = {player->planes[0].texture, player->planes[1].texture};
    const VkSubmitInfo submit = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                 .waitSemaphoreCount = player->sync.has_semaphores && player->has_gl_signalled,
                                 .pWaitSemaphores = &player->sync.to_vulkan,
                                 .pWaitDstStageMask = &stage,
                                 .commandBufferCount = 1,
                                 .pCommandBuffers = &player->copy,
                                 .signalSemaphoreCount = player->sync.has_semaphores,
                                 .pSignalSemaphores = &player->sync.to_gl};
    wait_for_fence(player->kit->device, player->fence);
    VK(vkResetFences(player->kit->device, 1, &player->fence));
    VK(vkQueueSubmit(vgb_bridge_vulkan(player->kit->bridge)->queue, 1, &submit, player->fence));
    raw_sync_gl_wait(&player->sync, player->fence, textures, PLANES);
    if (player->converts)
        convert_by_hand(player);
    raw_sync_gl_signal(&player->sync, textures, PLANES);
    player->has_gl_signalled = true;
}

static void play_with_vgb(const struct player *player) {
    check(vgb_video_to_gl(player->video, NULL));
    if (player->converts)
        check(vgb_video_to_rgb(player->video, player->rgb, 0));
    check(vgb_video_to_vulkan(player->video, VGB_DESC(vgb_video_handoff_desc, .flags = VGB_ITEM_UNCHANGED)));
}

struct pixel {
    uint8_t at[4];
};

static struct pixel read_last_pixel(const struct player *player) {
    struct pixel pixel = {0};
    glBindFramebuffer(GL_FRAMEBUFFER, player->framebuffer);
    glReadPixels((GLint)player->size.width - 1, (GLint)player->size.height - 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE,
                 pixel.at);
    return pixel;
}

static double time_frames(void *state, int count) {
    struct player *const player = state;
    const double start = seconds_now();
    for (int i = 0; i < count; i++)
        player->video ? play_with_vgb(player) : play_by_hand(player);
    /* On Zink, glFinish alone leaves the draw to the next sample. */
    if (player->converts)
        (void)read_last_pixel(player);
    glFinish();
    check(vgb_bridge_finish(player->kit->bridge));
    return (seconds_now() - start) * 1e6 / count;
}

/* A figure counts only if the player shows BT.709's green, and then its red. */
static void prove(struct player *player, const char *name) {
    static const float yuv[2][3] = {{133, 63, 52}, {51, 109, 212}};
    player->converts = true;
    for (int frame = 0; frame < 2; frame++) {
        VkCommandBuffer commands = vk_begin(player->kit);
        for (size_t i = 0; i < PLANES; i++)
            vkCmdClearColorImage(commands, player->decoded[i].handle, VK_IMAGE_LAYOUT_GENERAL,
                                 &(const VkClearColorValue){{yuv[frame][i] / 255, yuv[frame][2] / 255}}, 1,
                                 &(const VkImageSubresourceRange){VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1});
        vk_submit(player->kit);
        (void)time_frames(player, 1);
        const struct pixel last = read_last_pixel(player);
        const uint8_t *const pixel = last.at;
        if (abs(pixel[!frame] - 191) > 2 || pixel[frame] > 2 || pixel[2] > 2)
            die("%s shows %u, %u, %u in frame %d", name, pixel[0], pixel[1], pixel[2], frame);
    }
    player->converts = false;
}

static void destroy_player(struct player *player) {
    vgb_video_destroy(player->video);
    for (uint32_t i = 0; i < PLANES; i++) {
        raw_image_destroy(player->kit, &player->decoded[i]);
        raw_image_destroy(player->kit, &player->planes[i]);
    }
    if (player->program) {
        glUseProgram(0);
        glDeleteProgram(player->program);
        raw_sync_finish(&player->sync);
        vkDestroyFence(player->kit->device, player->fence, NULL);
    }
    glDeleteFramebuffers(1, &player->framebuffer);
    glDeleteTextures(1, &player->rgb);
    free(player);
}

/* A conversion takes long on a software driver, so each sample is one frame. */
static void measure_conversions(struct player *with_vgb, struct player *hand_written, double seconds) {
    const double end = seconds_now() + seconds;
    with_vgb->converts = hand_written->converts = true;
    do {
        add_sample("video_rgb_4k_us", time_frames(with_vgb, 1));
        add_sample("video_rgb_4k_minimal_us", time_frames(hand_written, 1));
    } while (seconds_now() < end);
    with_vgb->converts = hand_written->converts = false;
}

void measure_video(struct vk_kit *kit, double seconds) {
    GLuint triangle = 0;
    GLuint vertex_array = 0;
    glGenVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array);
    glGenBuffers(1, &triangle);
    glBindBuffer(GL_ARRAY_BUFFER, triangle);
    glBufferData(GL_ARRAY_BUFFER, 6 * sizeof(GLfloat), (const GLfloat[]){-1, -1, 3, -1, -1, 3}, GL_STATIC_DRAW);
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray(0);
    struct entrant entrants[] = {
        {"video_copied_4k_us", time_frames, wrap(create_player(kit, UHD_WIDTH, UHD_HEIGHT), false)},
        {"video_copied_4k_minimal_us", time_frames, by_hand(create_player(kit, UHD_WIDTH, UHD_HEIGHT))},
        {"video_shared_4k_us", time_frames, wrap(create_player(kit, UHD_WIDTH, UHD_HEIGHT), true)},
        {"video_shared_64_us", time_frames, wrap(create_player(kit, 64, 64), true)}};
    for (size_t i = 0; i < COUNT_OF(entrants); i++)
        prove(entrants[i].state, entrants[i].series);
    const char *const reason = vgb_video_get_info(((struct player *)entrants[2].state)->video)->copy_reason;
    measure_conversions(entrants[0].state, entrants[1].state, seconds * 0.5);
    run_rounds(entrants, 2, seconds * 0.4);
    if (reason)
        add_note("shared video", reason);
    else
        run_rounds(entrants + 2, 2, seconds * 0.1);
    for (size_t i = 0; i < COUNT_OF(entrants); i++)
        destroy_player(entrants[i].state);
    glDeleteBuffers(1, &triangle);
    glDeleteVertexArrays(1, &vertex_array);
}
