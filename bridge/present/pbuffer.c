#include "present/pbuffer.h"

#include "gl/state.h"
#include "gl/state_features.h"
#include "gl/surface.h"
#include "present/pbuffer_egl.h"
#include "present/pbuffer_glx.h"

struct surface_wishes vgb__surface_wishes(const vgb_presenter_desc *desc) {
    const bool is_float = desc->format == VK_FORMAT_R16G16B16A16_SFLOAT;
    return (struct surface_wishes){.color_bits = is_float                                             ? 16
                                                 : desc->format == VK_FORMAT_A2B10G10R10_UNORM_PACK32 ? 10
                                                                                                      : 8,
                                   .samples = desc->samples > 1 && desc->samples <= INT32_MAX ? (int)desc->samples : 0,
                                   .is_srgb = desc->format == VK_FORMAT_R8G8B8A8_SRGB,
                                   .has_depth = !(desc->flags & VGB_PRESENTER_NO_DEPTH),
                                   .has_accumulation = desc->flags & VGB_PRESENTER_ACCUMULATION};
}

vgb_result vgb__pbuffers_init(struct pbuffers *pbuffers, const struct gl *gl, const vgb_presenter_desc *desc) {
    const struct pbuffer_api *const api = gl->display ? &vgb__egl_pbuffers : &vgb__glx_pbuffers;
    *pbuffers = (struct pbuffers){.gl = gl, .wishes = vgb__surface_wishes(desc)};
    if (!(desc->flags & VGB_PRESENTER_KEEP_DRAWABLE))
        TRY(api->configure(pbuffers));
    pbuffers->api = pbuffers->display ? api : NULL;
    return VGB_OK;
}

struct bindings {
    GLuint draw;
    GLuint read;
};

static struct bindings bind_framebuffer_0(void) {
    const struct bindings before = {(GLuint)gl_integer(GL_DRAW_FRAMEBUFFER_BINDING),
                                    (GLuint)gl_integer(GL_READ_FRAMEBUFFER_BINDING)};
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    return before;
}

static void rebind(struct bindings bindings) {
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, bindings.draw);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, bindings.read);
}

/* Framebuffer 0's draw and read buffers are GL_NONE in a context without a surface, and a surface need not change that.
 */
static void select_buffer(const struct gl *gl, GLenum buffer) {
    const struct bindings before = bind_framebuffer_0();
    if (gl->is_es)
        glDrawBuffers(1, &buffer);
    else if (gl_integer(GL_DRAW_BUFFER) == GL_NONE)
        glDrawBuffer(buffer);
    if (gl->is_es || gl_integer(GL_READ_BUFFER) == GL_NONE)
        glReadBuffer(buffer);
    rebind(before);
}

struct drawables vgb__pbuffers_current(const struct pbuffers *pbuffers) {
    return pbuffers->api ? vgb__gl_current_drawables(pbuffers->gl->display) : (struct drawables){0};
}

static bool switch_to(const struct pbuffers *pbuffers, struct drawables drawables) {
    const struct gl *const gl = pbuffers->gl;
    const struct drawables before = vgb__pbuffers_current(pbuffers);
    if (!pbuffers->api || (before.draw == drawables.draw && before.read == drawables.read))
        return true;
    /* ANGLE crashes later if it still has a draw buffer when its surface goes. */
    if (!drawables.draw && gl->is_es)
        select_buffer(gl, GL_NONE);
    if (!vgb__gl_make_current(gl->display, gl->context, drawables))
        return false;
    if (!before.draw)
        select_buffer(gl, vgb__gl_window_buffer(gl));
    return true;
}

vgb_result vgb__pbuffer_make_current(const struct pbuffers *pbuffers, uintptr_t pbuffer) {
    if (switch_to(pbuffers, (struct drawables){pbuffer, pbuffer}))
        return VGB_OK;
    return pbuffers->gl->display ? vgb__egl_fail("eglMakeCurrent")
                                 : FAIL(VGB_ERROR_DRIVER, "glXMakeContextCurrent failed");
}

void vgb__pbuffers_go_back_to(const struct pbuffers *pbuffers, struct drawables drawables) {
    (void)switch_to(pbuffers, drawables);
}

vgb_result vgb__pbuffer_create(struct pbuffers *pbuffers, VkExtent2D extent, uintptr_t *out) {
    if (!pbuffers->api)
        return VGB_OK;
    TRY(pbuffers->api->create(pbuffers, extent, out));
    return vgb__pbuffer_make_current(pbuffers, *out);
}

void vgb__pbuffer_destroy(const struct pbuffers *pbuffers, uintptr_t pbuffer) {
    if (!pbuffer)
        return;
    /* Where a context cannot be without a surface, this pbuffer lives for as long as it is current. */
    if (vgb__pbuffers_current(pbuffers).draw == pbuffer)
        (void)switch_to(pbuffers, (struct drawables){0});
    pbuffers->api->destroy(pbuffers, pbuffer);
}

/* On its surfaceless platform, llvmpipe 25 makes a multisampled pbuffer and calls it complete, but gives it no memory.
 * This query then fails. */
static bool has_color_buffer(const struct gl *gl) {
    struct gl_state state;
    if (!vgb__gl_has(gl, 41, 20, "GL_ARB_ES2_compatibility") || vgb__gl_save_state(gl, STATE_DEBUG_OUTPUT, &state))
        return true;
    const bool has_one = gl_integer(GL_IMPLEMENTATION_COLOR_READ_FORMAT) != 0;
    vgb__gl_clear_errors(NULL);
    vgb__gl_restore_state(&state);
    return has_one;
}

static bool encodes_srgb(const struct gl *gl) {
    const GLenum buffer = gl->is_es ? GL_BACK : vgb__gl_window_buffer(gl) == GL_BACK ? GL_BACK_LEFT : GL_FRONT_LEFT;
    GLint encoding = GL_LINEAR;
    glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, buffer, GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING, &encoding);
    return encoding == GL_SRGB;
}

vgb_result vgb__pbuffers_check(const struct pbuffers *pbuffers, const struct logger *logger) {
    const struct gl *const gl = pbuffers->gl;
    const struct surface_wishes *const wishes = &pbuffers->wishes;
    const struct bindings before = bind_framebuffer_0();
    const bool has_color = !pbuffers->api || has_color_buffer(gl);
    const bool has_encoding = !pbuffers->api || !wishes->is_srgb || pbuffers->asks_for_srgb || encodes_srgb(gl);
    const bool has_accumulation = vgb__gl_is_compatibility_profile() && gl_integer(GL_ACCUM_RED_BITS);
    const GLint samples = gl_integer(GL_SAMPLES);
    rebind(before);
    if (!has_color)
        return FAIL(VGB_ERROR_UNSUPPORTED, "this GL's pbuffer, which was to be framebuffer 0, has no colour buffer; "
                                           "let the presenter make the context, or use VGB_SOURCE_SHARED_FRAMEBUFFER");
    if (!has_encoding)
        return FAIL(VGB_ERROR_UNSUPPORTED,
                    "this GL has no sRGB pbuffer, to be framebuffer 0; use VGB_SOURCE_SHARED_FRAMEBUFFER");
    if (wishes->has_accumulation && !has_accumulation)
        return FAIL(VGB_ERROR_UNSUPPORTED, "framebuffer 0 has no accumulation buffer, which needs a GLX context of the "
                                           "compatibility profile; let the presenter make the context");
    /* Release 1.1 took a context's own configuration as it was, so only GLX's pbuffers can be refused for it. */
    if (samples < wishes->samples && pbuffers->api == &vgb__glx_pbuffers)
        return FAIL(VGB_ERROR_UNSUPPORTED,
                    "samples is %d, but the GLX context was made for %d; let the presenter make "
                    "the context, or use VGB_SOURCE_SHARED_FRAMEBUFFER",
                    wishes->samples, samples ? samples : 1);
    if (samples < wishes->samples)
        vgb__log(logger, VGB_LOG_WARNING, "samples is %d, but the context's own framebuffer 0 has %d", wishes->samples,
                 samples ? samples : 1);
    return VGB_OK;
}
