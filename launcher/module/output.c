#include "output.h"

#include "bridges.h"
#include "current.h"
#include "names.h"
#include "settings.h"

#include <GL/gl.h>
#include <vgb/framebuffer.h>

#define TRY(call)                                                                                                      \
    do {                                                                                                               \
        const vgb_result failure = (call);                                                                             \
        if (failure != VGB_OK)                                                                                         \
            return failure;                                                                                            \
    } while (0)

/* sRGB needs no format of its own, since the values reach the screen unchanged. */
static VkFormat format_of(const struct window *window) {
    return window->traits.red_bits > 10  ? VK_FORMAT_R16G16B16A16_SFLOAT
           : window->traits.red_bits > 8 ? VK_FORMAT_A2B10G10R10_UNORM_PACK32
                                         : VK_FORMAT_R8G8B8A8_UNORM;
}

/* Drawing to a window's only buffer never waits for the display. */
static vgb_present_mode mode_of(const struct window *window) {
    if (settings()->has_present_mode)
        return settings()->present_mode;
    if (!window->traits.is_double_buffered)
        return VGB_PRESENT_MODE_MAILBOX;
    return window->interval ? VGB_PRESENT_MODE_FIFO : VGB_PRESENT_MODE_IMMEDIATE;
}

static vgb_result open_bridge(struct window *window) {
    struct output *const output = &window->output;
    if (!output->bridge)
        TRY(take_bridge(window->display, current.program.context, &output->bridge));
    output->context = current.program.context;
    update_effects(&output->effects, output->bridge);
    return VGB_OK;
}

static vgb_result create_presenter(struct window *window, uint32_t flags) {
    struct output *const output = &window->output;
    flags |= window->native->shows_alpha && window->traits.has_alpha ? VGB_PRESENTER_TRANSPARENT : 0U;
    output->mode = mode_of(window);
    return vgb_presenter_create(output->bridge,
                                VGB_DESC(vgb_presenter_desc, .flags = flags | VGB_PRESENTER_KEEP_DRAWABLE,
                                         .create_surface = window->native->system->create_surface,
                                         .window = window->native, .format = format_of(window),
                                         .samples = (uint32_t)window->traits.samples, .mode = output->mode),
                                &output->presenter);
}

/* Depth that cannot be shared is no reason to give up the window. */
static vgb_result open_presenter(struct window *window) {
    struct output *const output = &window->output;
    const bool wants_depth = window->traits.has_depth && (output->is_lent || effects_need_depth(&output->effects));
    if (output->presenter && (output->has_asked_for_depth || !wants_depth))
        return VGB_OK;
    close_presenter(output);
    output->has_asked_for_depth = wants_depth;
    if (wants_depth && create_presenter(window, VGB_PRESENTER_SHARE_DEPTH) == VGB_OK)
        return VGB_OK;
    return create_presenter(window, 0);
}

static bool has_extent(const vgb_presenter_frame *frame, VkExtent2D extent) {
    return frame->width == extent.width && frame->height == extent.height;
}

static vgb_result begin_frame(struct window *window) {
    struct output *const output = &window->output;
    const VkExtent2D extent = current.draw.backing->extent;
    if (output->has_begun && has_extent(&output->frame, extent))
        return VGB_OK;
    if (output->mode != mode_of(window)) {
        output->mode = mode_of(window);
        TRY(vgb_presenter_set_mode(output->presenter, output->mode));
    }
    output->frame = (vgb_presenter_frame)VGB_PRESENTER_FRAME_INIT;
    TRY(vgb_presenter_begin(output->presenter, (int32_t)extent.width, (int32_t)extent.height, &output->frame));
    output->has_begun = true;
    output->owes_resize |= output->frame.is_resized != 0;
    return VGB_OK;
}

static vgb_result open_and_begin(struct window *window) {
    TRY(open_bridge(window));
    TRY(open_presenter(window));
    return begin_frame(window);
}

/* vgb creates its GL objects in the first frame of each size. */
static struct held_names *hold_names_if_new(const struct output *output) {
    const bool is_new = !output->presenter || !has_extent(&output->frame, current.draw.backing->extent);
    return is_new ? hold_low_names() : NULL;
}

vgb_result begin_output(struct window *window) {
    struct held_names *const held = hold_names_if_new(&window->output);
    const vgb_result result = open_and_begin(window);
    free_low_names(held);
    return result;
}

static vgb_result fit_picture(struct window *window, VkExtent2D extent) {
    struct output *const output = &window->output;
    const vgb_image_desc *const size = output->picture ? vgb_image_get_desc(output->picture) : NULL;
    if (size && size->width == extent.width && size->height == extent.height)
        return VGB_OK;
    vgb_image_destroy(output->picture);
    struct held_names *const held = hold_low_names();
    const vgb_result result = vgb_image_create(
        output->bridge,
        VGB_DESC(vgb_image_desc, .format = format_of(window), .width = extent.width, .height = extent.height),
        &output->picture);
    free_low_names(held);
    return result;
}

/* buffer may be 0, for the buffer that a swap shows. */
static vgb_result take_picture(struct window *window, VkExtent2D extent, GLenum buffer) {
    TRY(fit_picture(window, extent));
    return vgb_image_copy_from_gl(window->output.picture, VGB_DESC(vgb_gl_copy_desc, .color_buffer = buffer));
}

struct passes {
    struct output *output;
    vgb_image *color;
    vgb_image *depth;
};

static void record_passes(void *user, VkCommandBuffer commands) {
    const struct passes *const passes = user;
    record_effects(&passes->output->effects, commands, passes->color, passes->depth);
    record_sent_frames(&passes->output->senders, commands, passes->color);
}

static vgb_result present_once(struct window *window, bool is_from_front, bool sends) {
    struct output *const output = &window->output;
    TRY(open_and_begin(window));
    if (is_from_front)
        TRY(take_picture(window, current.draw.backing->extent, GL_FRONT));
    struct passes passes = {output, is_from_front ? output->picture : output->frame.color, output->frame.depth_stencil};
    if (sends)
        acquire_sent_frames(&output->senders, output->bridge, passes.color);
    output->has_begun = false;
    const vgb_result result = vgb_presenter_present(
        output->presenter,
        VGB_DESC(vgb_present_desc, .record_passes = sends || settings()->effect_count ? record_passes : NULL,
                 .user = &passes, .image = is_from_front ? output->picture : NULL, .origin = VGB_ORIGIN_BOTTOM_LEFT));
    publish_sent_frames(&output->senders);
    return result;
}

/* Vulkan has no swap interval, so a frame that is to stay longer is presented again. */
vgb_result present_output(struct window *window, bool is_from_front, int refreshes) {
    struct held_names *const held = hold_names_if_new(&window->output);
    vgb_result result = present_once(window, is_from_front, is_sending(&window->output.senders));
    free_low_names(held);
    for (int i = 1; i < refreshes && result == VGB_OK; i++)
        result = present_once(window, is_from_front, false);
    if (result == VGB_OK && window->native->system->note_presented)
        window->native->system->note_presented(window->native, current.draw.backing->extent);
    return result;
}

vgb_result send_output(struct window *window) {
    struct output *const output = &window->output;
    VkCommandBuffer commands = VK_NULL_HANDLE;
    TRY(open_bridge(window));
    TRY(take_picture(window, window_extent(window), 0));
    TRY(vgb_commands_begin(output->bridge, &commands));
    acquire_sent_frames(&output->senders, output->bridge, output->picture);
    record_passes(&(struct passes){output, output->picture, NULL}, commands);
    const vgb_item item = {.image = output->picture, .layout = VK_IMAGE_LAYOUT_GENERAL};
    const vgb_result result = vgb_commands_submit(output->bridge, commands, &item, 1);
    publish_sent_frames(&output->senders);
    return result;
}

void close_presenter(struct output *output) {
    vgb_presenter_destroy(output->presenter);
    output->presenter = NULL;
    output->has_begun = false;
}

void close_output(struct output *output) {
    close_presenter(output);
    close_senders(&output->senders);
    close_effects(&output->effects);
    vgb_image_destroy(output->picture);
    if (output->bridge)
        release_bridge(output->bridge);
    output->picture = NULL;
    output->bridge = NULL;
    output->context = NULL;
}
