#include "present/gl_frame.h"

#include "gl/pending_error.h"
#include "present/readout.h"

#include <string.h>

/* An app may draw to an sRGB framebuffer with GL_FRAMEBUFFER_SRGB off, which on some drivers ends the sharing. */
static bool can_draw_in_place(const vgb_bridge *bridge, const vgb_presenter_desc *desc) {
    return desc->source == VGB_SOURCE_SHARED_FRAMEBUFFER && desc->samples == 1 &&
           !(desc->format == VK_FORMAT_R8G8B8A8_SRGB && vgb__bridge_has_quirk(bridge, QUIRK_LINEAR_VIEW_UNSHARES));
}

static bool is_in_its_context(const struct gl_frame *frame) {
    return frame->context_id && vgb__bridge_context_id(frame->bridge) == frame->context_id;
}

/* Leaves the new pbuffer current. */
static vgb_result replace_target(struct gl_frame *frame, VkExtent2D extent) {
    const struct drawables before = vgb__pbuffers_current(&frame->pbuffers);
    struct gl_target target = {0};
    const vgb_result result = vgb__gl_target_create(frame, extent, &target);
    if (result != VGB_OK) {
        vgb__pbuffers_go_back_to(&frame->pbuffers, before);
        vgb__gl_target_destroy(frame, &target, true, false);
        return result;
    }
    vgb__gl_target_destroy(frame, &frame->target, true, false);
    frame->target = target;
    vgb__proxy_start(&frame->target.color);
    vgb__proxy_start(&frame->target.depth_stencil);
    return VGB_OK;
}

vgb_result vgb__gl_frame_resize(struct gl_frame *frame, VkExtent2D extent) {
    if (frame->desc.source == VGB_SOURCE_NONE)
        return VGB_OK;
    const GLenum pending = glGetError();
    const vgb_result result = replace_target(frame, extent);
    vgb__gl_raise_again(&frame->gl, vgb__bridge_logger(frame->bridge), pending);
    return result;
}

static vgb_result init_framebuffer_0(struct gl_frame *frame, VkFormat screen_format) {
    TRY(vgb__pbuffers_init(&frame->pbuffers, &frame->gl, &frame->desc));
    if (!frame->pbuffers.api && !(frame->desc.flags & VGB_PRESENTER_KEEP_DRAWABLE))
        vgb__log(vgb__bridge_logger(frame->bridge), VGB_LOG_WARNING,
                 "framebuffer 0 is the context's own drawable, which may not grow without a swap; if frames are "
                 "cropped, use VGB_SOURCE_SHARED_FRAMEBUFFER");
    frame->readout_format = vgb__readout_format(frame, screen_format);
    return VGB_OK;
}

vgb_result vgb__gl_frame_init(struct gl_frame *frame, vgb_bridge *bridge, const vgb_presenter_desc *desc,
                              VkExtent2D extent, VkFormat screen_format) {
    *frame = (struct gl_frame){.bridge = bridge, .desc = *desc, .draws_in_place = can_draw_in_place(bridge, desc)};
    if (desc->source == VGB_SOURCE_NONE)
        return VGB_OK;
    /* With no items, this only checks that the context is one of the bridge's. */
    TRY(vgb_gl_acquire(bridge, NULL, 0));
    TRY(vgb__gl_init(&frame->gl, vgb__bridge_logger(bridge)));
    frame->context_id = vgb__bridge_context_id(bridge);
    const uint32_t most_samples = (uint32_t)gl_integer(GL_MAX_SAMPLES);
    if (desc->samples > 1 && desc->samples > most_samples)
        return FAIL(VGB_ERROR_UNSUPPORTED, "samples is %u, but GL has at most %u", desc->samples, most_samples);
    if (desc->source == VGB_SOURCE_FRAMEBUFFER_0)
        TRY(init_framebuffer_0(frame, screen_format));
    glGetIntegerv(GL_VIEWPORT, frame->viewport);
    frame->owes_viewport = frame->viewport[2] == 0 && frame->viewport[3] == 0;
    const struct drawables before = vgb__pbuffers_current(&frame->pbuffers);
    TRY(replace_target(frame, extent));
    /* The app may be in the middle of another window's frame. A context with no surface keeps the new pbuffer. */
    if (before.draw)
        vgb__pbuffers_go_back_to(&frame->pbuffers, before);
    glGetIntegerv(GL_VIEWPORT, frame->viewport);
    return VGB_OK;
}

void vgb__gl_frame_finish(struct gl_frame *frame, bool waits) {
    vgb__gl_target_destroy(frame, &frame->target, is_in_its_context(frame), waits);
}

vgb_result vgb__gl_frame_require_context(const struct gl_frame *frame) {
    const vgb_result result =
        frame->desc.source == VGB_SOURCE_NONE ? VGB_OK : vgb__bridge_require_context(frame->bridge, frame->context_id);
    if (result != VGB_ERROR_WRONG_CONTEXT)
        return result;
    return FAIL(VGB_ERROR_WRONG_CONTEXT,
                "the GL context that the presenter was created in is not current on this thread");
}

/* Programs that never call glViewport count on the one that their window gave them. */
static void set_first_viewport(struct gl_frame *frame) {
    const vgb_image_desc *const size = vgb_image_get_desc(frame->target.color.image);
    GLint viewport[4];
    GLint scissor[4];
    glGetIntegerv(GL_VIEWPORT, viewport);
    glGetIntegerv(GL_SCISSOR_BOX, scissor);
    if (memcmp(viewport, frame->viewport, sizeof viewport) == 0)
        glViewport(0, 0, (GLsizei)size->width, (GLsizei)size->height);
    if (memcmp(scissor, frame->viewport, sizeof scissor) == 0)
        glScissor(0, 0, (GLsizei)size->width, (GLsizei)size->height);
    frame->owes_viewport = false;
}

/* GL need not wait for a proxy until it fills the proxy, so it can draw while Vulkan still reads the last frame. */
static vgb_result give_images_to_gl(struct gl_frame *frame) {
    vgb_image *const images[] = {frame->target.color.image, frame->target.depth_stencil.image};
    vgb_item items[COUNT_OF(images)];
    uint32_t count = 0;
    frame->target.color.is_image_behind = false;
    for (size_t i = 0; i < COUNT_OF(images); i++)
        if (images[i] && (frame->draws_in_place || !vgb__is_free_for_gl(images[i])))
            items[count++] = (vgb_item){.image = images[i], .flags = VGB_ITEM_DISCARD};
    return count ? vgb_to_gl(frame->bridge, items, count) : VGB_OK;
}

vgb_result vgb__gl_frame_begin(struct gl_frame *frame) {
    if (frame->desc.source == VGB_SOURCE_NONE)
        return VGB_OK;
    TRY(give_images_to_gl(frame));
    TRY(vgb__pbuffer_make_current(&frame->pbuffers, frame->target.pbuffer));
    if (frame->target.framebuffer)
        glBindFramebuffer(GL_FRAMEBUFFER, frame->target.framebuffer);
    if (frame->owes_viewport)
        set_first_viewport(frame);
    return VGB_OK;
}
