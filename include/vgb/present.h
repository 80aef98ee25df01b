/* A presenter shows GL's frames in a window through a Vulkan swapchain.
 *
 * Draw each frame between two calls:
 *
 *     vgb_presenter_begin(presenter, width, height, NULL);
 *     draw_with_gl();
 *     vgb_presenter_present(presenter, NULL);
 *
 * Only one thread at a time may use a presenter. In this header, "Thread: GL" means that the context in which you
 * created the presenter must be current, because contexts do not share framebuffers. So a presenter does not follow
 * vgb_bridge_move_to_current_context. Destroy the presenter before the move, and create a new presenter afterwards.
 *
 * With VGB_SOURCE_NONE, you can call the presenter on any thread. If no context of the bridge is current on that
 * thread, you must make GL's halves of the hand-offs yourself.
 *
 * Since 1.1. */
#ifndef VGB_PRESENT_H
#define VGB_PRESENT_H

#include <vgb/handoff.h>
#include <vgb/headless.h>
#include <vgb/stream.h>

/* The swapchain of one window, and the frame that GL draws for it. */
typedef struct vgb_presenter vgb_presenter;

/* Says where GL draws. */
typedef enum vgb_presenter_source {
    /* GL draws to framebuffer 0, which costs a copy in GL.
     *
     * If the context has no window, framebuffer 0 is a pbuffer that follows the frame's size. vgb_presenter_begin makes
     * the pbuffer current. If the context has no surface, creation makes it current too. Destroying the presenter then
     * leaves the context with no surface.
     *
     * An EGL context keeps its window, and a GLX context keeps any drawable of yours. The frame then has that
     * drawable's format, and a larger frame is cropped. Mesa may resize a window's buffers only on a swap. So if your
     * context has a window, use VGB_SOURCE_SHARED_FRAMEBUFFER. */
    VGB_SOURCE_FRAMEBUFFER_0 = 0,
    /* GL draws to the frame's gl_framebuffer. Vulkan reads it in place, or after a resolve if it is multisampled. */
    VGB_SOURCE_SHARED_FRAMEBUFFER = 1,
    /* GL draws no frame. Each picture comes from the vgb_present_desc. This is the default on a bridge without GL. */
    VGB_SOURCE_NONE = 2,
} vgb_presenter_source;

/* Says when frames reach the display. If the surface lacks a mode, the presenter takes the mode before it here. */
typedef enum vgb_present_mode {
    VGB_PRESENT_MODE_FIFO = 0,      /* Waits for the display, like a swap interval of 1. */
    VGB_PRESENT_MODE_MAILBOX = 1,   /* Does not wait, and does not tear. */
    VGB_PRESENT_MODE_IMMEDIATE = 2, /* Does not wait, and may tear, like a swap interval of 0. */
} vgb_present_mode;

/* The flags of a vgb_presenter_desc. */
enum vgb_presenter_flags {
    /* GL's framebuffer needs no depth or stencil. By default, it has 24 bits of depth and 8 bits of stencil. */
    VGB_PRESENTER_NO_DEPTH = 1 << 0,
    /* Each frame has a depth_stencil image that Vulkan can use. Since 1.2. */
    VGB_PRESENTER_SHARE_DEPTH = 1 << 1,
    /* The frame's alpha, which must be premultiplied, lets the desktop show through the window. On X11, the window
     * needs a visual with alpha. Since 1.2. */
    VGB_PRESENTER_TRANSPARENT = 1 << 2,
    /* Framebuffer 0 has an accumulation buffer. Only GLX has accumulation buffers, so a context that the presenter
     * makes is then a GLX context. Since 1.2. */
    VGB_PRESENTER_ACCUMULATION = 1 << 3,
    /* The bridge and the context that the presenter makes outlive the presenter, so you can replace the window. Give
     * that bridge to the next presenter. At the end, call vgb_bridge_destroy, which destroys the context too.
     * Since 1.2. */
    VGB_PRESENTER_KEEP_BRIDGE = 1 << 4,
    /* Framebuffer 0 is a drawable of your own, such as a pbuffer, and the presenter makes no pbuffer. Whenever you call
     * the presenter, that drawable must be current for drawing and for reading, and must have the frame's size. The
     * drawable keeps its contents from one frame to the next. Since 1.2. */
    VGB_PRESENTER_KEEP_DRAWABLE = 1 << 5,
};

/* The largest value of frames_in_flight. */
#define VGB_MAX_FRAMES_IN_FLIGHT 8

/* Describes a presenter. Set either surface or create_surface. */
typedef struct vgb_presenter_desc {
    uint32_t struct_size;
    uint32_t flags; /* Any of vgb_presenter_flags. */

    /* A surface that you have made. It stays yours, and must outlive the presenter. */
    VkSurfaceKHR surface;
    /* Makes a surface on the bridge's instance. The presenter calls this function once for each device that it tries,
     * and owns the surfaces. */
    VkResult (*create_surface)(void *window, VkInstance instance, VkSurfaceKHR *out);
    void *window; /* The first argument of create_surface. */

    vgb_presenter_source source; /* Where GL draws. The default is framebuffer 0. */
    /* The format of GL's frame. It is VK_FORMAT_R8G8B8A8_UNORM, which is the default, or R8G8B8A8_SRGB,
     * A2B10G10R10_UNORM_PACK32 or R16G16B16A16_SFLOAT. The screen gets the nearest format that the surface has, and the
     * values reach the screen unchanged. */
    VkFormat format;
    VkColorSpaceKHR color_space; /* The screen's colour space, which the surface must have. The default is sRGB. */
    uint32_t samples;            /* The smallest number of samples that you accept. The default is 1. */
    vgb_present_mode mode;       /* When frames reach the display. The default is FIFO. */
    uint32_t frames_in_flight;   /* How many frames the CPU may run ahead. The default is 2. */
    /* Further usages that record_screen needs. The swapchain's images always have TRANSFER_DST and COLOR_ATTACHMENT. */
    VkImageUsageFlags screen_usage;
    uint32_t reserved;

    /* Describes the context that the presenter makes. Here, VGB_GL_ANY means the compatibility profile if the driver
     * has that profile. If you set this field, the bridge must be NULL, and no context may be current. Since 1.2. */
    const vgb_headless_desc *context;
} vgb_presenter_desc;
#define VGB_PRESENTER_DESC_INIT VGB_INIT(vgb_presenter_desc)

/* What a presenter has chosen. Later releases may add fields at the end. */
typedef struct vgb_presenter_info {
    vgb_bridge *bridge;     /* The bridge that you gave, or the bridge that the presenter made. */
    VkFormat screen_format; /* The format of the swapchain's images. */
    vgb_present_mode mode;  /* The mode in use. */
} vgb_presenter_info;

/* Creates a presenter for a window.
 *
 * If you give a bridge, it needs VGB_BRIDGE_PRESENT, or a device of your own with VK_KHR_swapchain.
 *
 * If bridge is NULL, the presenter makes a bridge for the current GL context. If no context is current, it first makes
 * a headless context, with the compatibility profile if the driver has that profile. If that context's GPU cannot
 * present to the window, and the desc has not chosen a device, the presenter tries the other devices in turn. A bridge
 * or a context that a presenter has made is destroyed with the last presenter that uses it.
 *
 * Errors: WRONG_CONTEXT; UNSUPPORTED if the device cannot present to this window, or GL cannot make such a framebuffer;
 * IN_USE, on some drivers, if GL presents to the window; SURFACE_LOST; the errors of vgb_bridge_create.
 * Thread: GL.
 * Lifetime: the presenter does not keep desc. */
VGB_API vgb_result vgb_presenter_create(vgb_bridge *bridge, const vgb_presenter_desc *desc, vgb_presenter **out);

/* Waits for the bridge's queue, and frees the presenter. Call this before you destroy the window. vgb_bridge_destroy
 * does this too.
 *
 * Thread: GL. If the context is not current, the GL objects stay until the context is destroyed. */
VGB_API void vgb_presenter_destroy(vgb_presenter *presenter);

/* Gives the presenter's bridge, the screen's format and the mode.
 *
 * Thread: any.
 * Lifetime: the struct lasts as long as the presenter. */
VGB_API const vgb_presenter_info *vgb_presenter_get_info(const vgb_presenter *presenter);

/* Changes the mode. The change takes effect with the next present.
 *
 * Errors: SURFACE_LOST.
 * Thread: any. */
VGB_API vgb_result vgb_presenter_set_mode(vgb_presenter *presenter, vgb_present_mode mode);

/* The frame that you are drawing. vgb_presenter_begin fills this struct. */
typedef struct vgb_presenter_frame {
    uint32_t struct_size;
    /* This is 0 while the window has no area. You can still draw and present the frame, but nothing shows it, and
     * nothing slows your loop. It is better to wait for the window's events. */
    uint32_t is_visible;
    /* This is 1 in the first frame, and whenever the size, the images and gl_framebuffer are new. No earlier frame is
     * in flight then, so you can destroy what you made for the old images. */
    uint32_t is_resized;
    /* A number below frames_in_flight. The last frame with this slot has finished, so you can reuse its objects. */
    uint32_t slot;
    uint32_t width;  /* The frame's width in pixels. */
    uint32_t height; /* The frame's height in pixels. */
    /* GL's picture, with one sample and with row 0 at the bottom. It is NULL with VGB_SOURCE_NONE. The presenter hands
     * this image to Vulkan, in the layout GENERAL, for record_passes and record_screen. The presenter also destroys it.
     *
     * Since 1.2, you can also hand the image to Vulkan and back in mid-frame, wherever GL draws. Vulkan then sees what
     * GL has drawn so far, and GL continues to draw over Vulkan's result. In a multisampled frame, Vulkan's result
     * replaces all the samples of each pixel, unless you hand the image back with VGB_ITEM_UNCHANGED. */
    vgb_image *color;
    uint32_t gl_framebuffer; /* The GL framebuffer to draw to. */
    uint32_t reserved;
    /* The frame's depth and stencil, which you can use in the same ways as color. It is NULL unless you set
     * VGB_PRESENTER_SHARE_DEPTH. Its format is D24_UNORM_S8_UINT if the drivers share that format, and otherwise
     * D32_SFLOAT_S8_UINT. Since 1.2. */
    vgb_image *depth_stencil;
} vgb_presenter_frame;
#define VGB_PRESENTER_FRAME_INIT VGB_INIT(vgb_presenter_frame)

/* Starts a frame for a window of this size in pixels. frame may be NULL.
 *
 * - If width or height is 0, the frame keeps its last size, and is not visible.
 * - The framebuffer's contents are undefined at the start of the frame.
 * - With VGB_SOURCE_SHARED_FRAMEBUFFER, the call binds the framebuffer to GL_FRAMEBUFFER.
 * - If the context has never had a drawable, the first frame sets the viewport and the scissor box, as a window would.
 * - The call waits for the last frame that had the same slot. After a resize, it waits for the whole queue.
 *
 * Errors: WRONG_CONTEXT; TIMEOUT; UNSUPPORTED for a size that is too large; IN_USE if the window has another swapchain;
 * SURFACE_LOST, after which you can only destroy the presenter.
 * Thread: GL. */
VGB_API vgb_result vgb_presenter_begin(vgb_presenter *presenter, int32_t width, int32_t height,
                                       vgb_presenter_frame *frame);

/* In a program that runs under vgb-run, gives the presenter of the window that is current, and the frame that you are
 * drawing. frame may be NULL. Call it in each frame, and run your passes on the frame's images before you swap. The
 * frame has depth_stencil if the window has a depth buffer. vgb-run begins and presents the frames, and destroys the
 * presenter; do not make those calls yourself.
 *
 * Errors: NOT_FOUND if the program does not run under vgb-run; WRONG_CONTEXT if no window is current; UNSUPPORTED if
 * the window runs on plain GL or has no back buffer, or if the program links vgb statically.
 * Thread: GL.
 * Lifetime: the presenter and the frame's images last until the next swap. The presenter's bridge, and all that you
 * create on that bridge, last as long as the GL context.
 * Since 1.2. */
VGB_API vgb_result vgb_presenter_from_launcher(vgb_presenter **out, vgb_presenter_frame *frame);

/* The swapchain's image for one frame. Later releases may add fields at the end. */
typedef struct vgb_screen {
    VkImage image;        /* The image, with row 0 at the top. It is in the layout GENERAL, and must stay so. */
    VkImageView view;     /* A view of the image. */
    VkExtent2D extent;    /* The image's size. While the window is being resized, it can differ from the frame's. */
    uint32_t index;       /* The image's index in the swapchain. */
    uint32_t image_count; /* The number of images in the swapchain. */
    /* The number of the swapchain, from 1. When it changes, no work on the old swapchain's images is in flight. */
    uint32_t generation;
} vgb_screen;

/* The flags of a vgb_present_desc. */
enum vgb_present_flags {
    /* Promises that record_screen draws every pixel, so the presenter does not blit the picture first. */
    VGB_PRESENT_NO_BLIT = 1 << 0,
    /* Blends GL's frame, the right way up, over the picture from image, vk_image or record_screen. Use it for a UI.
     * Clear the frame to (0, 0, 0, 0), and draw the UI with premultiplied alpha. Since 1.2. */
    VGB_PRESENT_OVERLAY = 1 << 1,
};

/* Adds Vulkan work to the end of a frame.
 *
 * One vkQueueSubmit runs these things in order: the acquires, record_passes, the blit of the picture, record_screen,
 * the overlay, and the releases. Each callback records outside any render pass, after a barrier on all earlier work. A
 * callback must not call the presenter.
 *
 * By default, the picture is GL's frame. To show another picture, set image or vk_image. The presenter stretches that
 * picture to fill the window. */
typedef struct vgb_present_desc {
    uint32_t struct_size;
    uint32_t flags; /* Any of vgb_present_flags. */

    const vgb_item *acquires; /* Other resources that your passes use, to hand to Vulkan before the passes. */
    const vgb_item *releases; /* The resources to hand to GL after the passes. */
    uint32_t acquire_count;   /* The length of acquires. */
    uint32_t release_count;   /* The length of releases. */

    /* Records your passes. */
    void (*record_passes)(void *user, VkCommandBuffer command_buffer);
    /* Records your drawing on the swapchain's image. It is not called for a frame that is not shown. */
    void (*record_screen)(void *user, VkCommandBuffer command_buffer, const vgb_screen *screen);
    void *user; /* The first argument of the two callbacks. */

    vgb_image *image;        /* A 2D image of the bridge. The presenter hands it to Vulkan, in the layout GENERAL. */
    VkImage vk_image;        /* Any VkImage that has one sample and the usage TRANSFER_SRC. */
    VkExtent2D vk_extent;    /* The size of vk_image. */
    VkFormat vk_format;      /* The format of vk_image. */
    VkImageLayout vk_layout; /* The layout of vk_image: GENERAL, which is the default, or TRANSFER_SRC_OPTIMAL. */
    vgb_origin origin;       /* Says which way up image or vk_image is. */
    uint32_t reserved;
} vgb_present_desc;
#define VGB_PRESENT_DESC_INIT VGB_INIT(vgb_present_desc)

/* Ends the frame, and shows it the right way up. desc may be NULL.
 *
 * If the window is hidden or has just changed, it may not take the frame. The presenter then drops the frame with no
 * error, but the hand-offs and record_passes still run.
 *
 * A failure may lose the frame. It may also leave items between the two sides, as a failure of vgb_to_gl can. Go on
 * with the next frame.
 *
 * Errors: WRONG_CONTEXT; WRONG_STATE if you have not called vgb_presenter_begin; TIMEOUT; SURFACE_LOST.
 * Thread: GL. */
VGB_API vgb_result vgb_presenter_present(vgb_presenter *presenter, const vgb_present_desc *desc);

#endif
