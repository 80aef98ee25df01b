#include "helper.h"

#include "current.h"

#include <epoxy/gl.h>

void *helper_of(struct window *window) {
    if (!window->helper)
        window->helper = window->vendor->api->create_context(window);
    return window->helper;
}

void destroy_helper(struct window *window) {
    if (window->helper)
        window->vendor->api->destroy_context(window, window->helper);
    window->helper = NULL;
}

/* Contexts that share nothing have no fence in common, so the CPU waits for the context that it leaves. */
static bool make_current(const struct window *window, const struct binding *binding) {
    const struct binding *const now = &current.program;
    if (now->context == binding->context && now->draw == binding->draw && now->read == binding->read)
        return true;
    if (now->context && now->context != binding->context)
        now->vendor->gl.Finish();
    return window->vendor->api->make_current(binding);
}

static bool switch_with_source(struct window *window, void *context, uintptr_t source, struct binding *before) {
    *before = current.program.context ? current.program : (struct binding){window->vendor, window->display, NULL, 0, 0};
    if (!context || before->vendor->api != window->vendor->api)
        return false;
    if (context == before->context && current.draw.window == window && current.read.window == window)
        return true;
    /* There would be no way back. */
    if (current.is_context_destroyed || current.is_leaving)
        return false;
    return make_current(window,
                        &(const struct binding){window->vendor, window->display, context, window->handle, source});
}

bool switch_to(struct window *window, void *context, struct binding *before) {
    return switch_with_source(window, context, window->handle, before);
}

void go_back_to(const struct window *window, const struct binding *before) {
    (void)make_current(window, before);
}

void copy_buffer(struct window *window, uintptr_t source, unsigned from, unsigned to, VkRect2D area) {
    struct binding before;
    if (!switch_with_source(window, helper_of(window), source, &before))
        return;
    const GLint right = area.offset.x + (GLint)area.extent.width;
    const GLint top = area.offset.y + (GLint)area.extent.height;
    if (epoxy_is_desktop_gl()) {
        glReadBuffer(from);
        glDrawBuffer(to);
    }
    if (epoxy_gl_version() >= 30 || epoxy_has_gl_extension("GL_ARB_framebuffer_object"))
        glBlitFramebuffer(area.offset.x, area.offset.y, right, top, area.offset.x, area.offset.y, right, top,
                          GL_COLOR_BUFFER_BIT, GL_NEAREST);
    go_back_to(window, &before);
}

void draw_into_front(struct window *window, const void *pixels, VkExtent2D extent) {
    struct binding before;
    if (!switch_to(window, helper_of(window), &before))
        return;
    if (epoxy_is_desktop_gl()) {
        glDrawBuffer(GL_FRONT);
        glWindowPos2i(0, (GLint)extent.height);
        glPixelZoom(1, -1);
        glDrawPixels((GLsizei)extent.width, (GLsizei)extent.height, GL_BGRA, GL_UNSIGNED_BYTE, pixels);
    }
    go_back_to(window, &before);
}
