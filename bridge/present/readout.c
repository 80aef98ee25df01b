#include "present/readout.h"

#include "gl/state.h"
#include "gl/state_features.h"

GLenum vgb__readout_format(const struct gl_frame *frame, VkFormat screen_format) {
    const bool is_blue_first = screen_format == VK_FORMAT_B8G8R8A8_UNORM || screen_format == VK_FORMAT_B8G8R8A8_SRGB;
    const bool is_red_first = screen_format == VK_FORMAT_R8G8B8A8_UNORM || screen_format == VK_FORMAT_R8G8B8A8_SRGB;
    /* A drawable that is smaller than the frame would be cropped at the wrong edge. */
    const bool has_frames_size = frame->pbuffers.api || (frame->desc.flags & VGB_PRESENTER_KEEP_DRAWABLE);
    const bool is_plain = has_frames_size && frame->pbuffers.wishes.color_bits == 8 && frame->desc.samples == 1;
    if (!vgb__bridge_has_quirk(frame->bridge, QUIRK_SLOW_BLITS) || !is_plain || !(is_blue_first || is_red_first) ||
        vgb_bridge_get_info(frame->bridge)->memory_path != VGB_MEMORY_OPAQUE_FD ||
        !(frame->gl.state_features & (HAS_PACK_INVERT | HAS_REVERSE_ROW_ORDER)))
        return GL_NONE;
    return is_blue_first ? GL_BGRA : GL_RGBA;
}

static vgb_result read_pixels(const struct gl_frame *frame) {
    const struct gl *const gl = &frame->gl;
    const vgb_image_desc *const size = vgb_image_get_desc(frame->target.color.image);
    const struct gl_surface window = {.target = GL_FRAMEBUFFER, .aspects = VK_IMAGE_ASPECT_COLOR_BIT};
    struct gl_state saved;
    TRY(vgb__gl_save_state(gl, STATE_PIXEL_TRANSFER, &saved));
    const struct surface_binding read = vgb__gl_bind_surface(gl, GL_READ_FRAMEBUFFER, &window);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, vgb_buffer_gl(frame->target.readout));
    glPixelStorei(gl->is_es ? GL_PACK_REVERSE_ROW_ORDER_ANGLE : GL_PACK_INVERT_MESA, GL_TRUE);
    glReadPixels(0, 0, (GLsizei)size->width, (GLsizei)size->height, frame->readout_format, GL_UNSIGNED_BYTE, NULL);
    vgb__gl_unbind_surface(gl, &read);
    vgb__gl_restore_state(&saved);
    return VGB_OK;
}

vgb_result vgb__read_out(const struct gl_frame *frame) {
    TRY(vgb_to_gl(frame->bridge, &(const vgb_item){.buffer = frame->target.readout, .flags = VGB_ITEM_DISCARD}, 1));
    const struct drawables before = vgb__pbuffers_current(&frame->pbuffers);
    TRY(vgb__pbuffer_make_current(&frame->pbuffers, frame->target.pbuffer));
    const vgb_result result = read_pixels(frame);
    vgb__pbuffers_go_back_to(&frame->pbuffers, before);
    return result;
}
