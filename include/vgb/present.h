/* A presenter shows GL's frames in a window through a Vulkan swapchain. Since 1.1.
 *
 *     vgb_presenter_begin(presenter, width, height, NULL)
 *     draw with GL
 *     vgb_presenter_present(presenter, NULL)
 *
 * A presenter serves one thread at a time. "Thread: GL" here means the very context that it was created in, since
 * contexts share no framebuffers. With VGB_SOURCE_NONE any thread will do, and where none of the bridge's is
 * current, GL's halves of the hand-offs are the app's to make. */
#ifndef VGB_PRESENT_H
#define VGB_PRESENT_H

#include <vgb/handoff.h>
#include <vgb/headless.h>
#include <vgb/stream.h>

typedef struct vgb_presenter vgb_presenter;

/* Where GL draws. */
typedef enum vgb_presenter_source {
    /* To framebuffer 0, which costs a copy in GL. A context without a window gets a pbuffer for it, which follows the
     * frame's size. vgb_presenter_begin makes the pbuffer current, and so does creation if the context has no surface;
     * destroying the presenter then leaves the context with no surface. An EGL context on a window, or a GLX context on
     * any drawable of the app's, keeps that drawable and its format, and a larger frame is cropped to it. Mesa may
     * resize a window's buffers only on a swap, so with a window's context, use VGB_SOURCE_SHARED_FRAMEBUFFER. */
    VGB_SOURCE_FRAMEBUFFER_0 = 0,
    /* To the frame's gl_framebuffer, which Vulkan reads in place, or after a resolve if it is multisampled. */
    VGB_SOURCE_SHARED_FRAMEBUFFER = 1,
    /* Nowhere: each picture comes from the vgb_present_desc. This is the default on a bridge without GL. */
    VGB_SOURCE_NONE = 2,
} vgb_presenter_source;

/* A mode that the surface lacks gives way to the one before it here. */
typedef enum vgb_present_mode {
    VGB_PRESENT_MODE_FIFO = 0,      /* waits for the display, like a swap interval of 1 */
    VGB_PRESENT_MODE_MAILBOX = 1,   /* neither waits nor tears */
    VGB_PRESENT_MODE_IMMEDIATE = 2, /* may tear, like a swap interval of 0 */
} vgb_present_mode;

enum vgb_presenter_flags {
    /* GL's framebuffer needs no depth or stencil. By default it has 24 and 8 bits. */
    VGB_PRESENTER_NO_DEPTH = 1 << 0,
    /* Each frame has a depth_stencil image for Vulkan. Since 1.2. */
    VGB_PRESENTER_SHARE_DEPTH = 1 << 1,
    /* The frame's alpha, which must be premultiplied, lets the desktop show through the window. On X11, the window
     * needs a visual with alpha. Since 1.2. */
    VGB_PRESENTER_TRANSPARENT = 1 << 2,
    /* Framebuffer 0 has an accumulation buffer. Only GLX has those, so a context that the presenter makes is then a GLX
     * context. Since 1.2. */
    VGB_PRESENTER_ACCUMULATION = 1 << 3,
    /* The bridge and the context that the presenter makes outlive the presenter, for a video restart. Give that bridge
     * to the next presenter. In the end, call vgb_bridge_destroy, which destroys the context too. Since 1.2. */
    VGB_PRESENTER_KEEP_BRIDGE = 1 << 4,
    /* Framebuffer 0 is a drawable of your own, such as a pbuffer, and the presenter makes no pbuffer. Whenever you call
     * the presenter, that drawable must be current for drawing and for reading, and must have the frame's size. The
     * drawable keeps its contents from one frame to the next. Since 1.2. */
    VGB_PRESENTER_KEEP_DRAWABLE = 1 << 5,
};

#define VGB_MAX_FRAMES_IN_FLIGHT 8

typedef struct vgb_presenter_desc {
    uint32_t struct_size;
    uint32_t flags; /* vgb_presenter_flags */

    /* Give one of these. A surface stays the app's, and must outlive the presenter. create_surface is called with
     * window and the bridge's instance, once for each device that is tried, and what it makes is the presenter's. */
    VkSurfaceKHR surface;
    VkResult (*create_surface)(void *window, VkInstance instance, VkSurfaceKHR *out);
    void *window;

    vgb_presenter_source source;
    /* Of GL's frame: VK_FORMAT_R8G8B8A8_UNORM (the default), R8G8B8A8_SRGB, A2B10G10R10_UNORM_PACK32 or
     * R16G16B16A16_SFLOAT. The screen gets the nearest format that the surface has, and values reach it unchanged. */
    VkFormat format;
    VkColorSpaceKHR color_space; /* default: sRGB. The surface must have it. */
    uint32_t samples;            /* at least this many; default 1 */
    vgb_present_mode mode;
    uint32_t frames_in_flight; /* how far the CPU may run ahead; default 2 */
    /* What record_screen needs of the swapchain's images, beyond TRANSFER_DST and COLOR_ATTACHMENT. */
    VkImageUsageFlags screen_usage;
    uint32_t reserved; /* 0 */

    /* Describes the context that the presenter makes; VGB_GL_ANY there means the compatibility profile if the driver
     * has it. With this set, bridge must be NULL, and no context may be current. Since 1.2. */
    const vgb_headless_desc *context;
} vgb_presenter_desc;
#define VGB_PRESENTER_DESC_INIT VGB_INIT(vgb_presenter_desc)

typedef struct vgb_presenter_info {
    vgb_bridge *bridge;
    VkFormat screen_format;
    vgb_present_mode mode; /* the one in use */
} vgb_presenter_info;

/* The bridge needs VGB_BRIDGE_PRESENT, or the app's own device with VK_KHR_swapchain. If bridge is NULL, the presenter
 * makes one for the current GL context, and first a headless context, of the compatibility profile where there is one,
 * if none is current. What it made is destroyed with the last presenter that uses it. If that context's GPU cannot
 * present to the window, and the desc chose no device, the presenter tries the other devices in turn. Errors:
 * WRONG_CONTEXT; UNSUPPORTED, if the device cannot present to this window, or GL cannot make such a framebuffer;
 * IN_USE, on some drivers, if the window is GL's; SURFACE_LOST; those of vgb_bridge_create. Thread: GL. Lifetime: desc
 * is not kept. */
VGB_API vgb_result vgb_presenter_create(vgb_bridge *bridge, const vgb_presenter_desc *desc, vgb_presenter **out);

/* Waits for the bridge's queue, and frees the presenter. Call it before the window is destroyed. vgb_bridge_destroy
 * does this too. Thread: GL; without the context, the GL objects stay until the context is destroyed. */
VGB_API void vgb_presenter_destroy(vgb_presenter *presenter);

/* Thread: any. Lifetime: the presenter's. Later releases may add fields at the end. */
VGB_API const vgb_presenter_info *vgb_presenter_get_info(const vgb_presenter *presenter);

/* Takes effect with the next present. Errors: SURFACE_LOST. Thread: any. */
VGB_API vgb_result vgb_presenter_set_mode(vgb_presenter *presenter, vgb_present_mode mode);

typedef struct vgb_presenter_frame {
    uint32_t struct_size;
    /* 0 while the window has no area. The frame may still be drawn and presented, but nothing shows it or paces it,
     * so it is better to wait for the window's events. */
    uint32_t is_visible;
    /* 1 on the first frame, and whenever the size, the images and gl_framebuffer are new. No earlier frame is in flight
     * then, so what the app has made for them can be destroyed. */
    uint32_t is_resized;
    /* Below frames_in_flight. The last frame with this slot is over, so the app can reuse what that one used. */
    uint32_t slot;
    uint32_t width;
    uint32_t height;
    /* GL's picture, with row 0 at the bottom, and one sample. NULL with VGB_SOURCE_NONE. The presenter destroys it,
     * and hands it to Vulkan in GENERAL for record_passes and record_screen.
     * Since 1.2, the app may also hand it to Vulkan and back in mid-frame, with any source: Vulkan then sees what GL
     * has drawn so far, and GL draws on over Vulkan's result. With samples, Vulkan's result replaces all samples of
     * each pixel, unless the item goes back with VGB_ITEM_UNCHANGED. */
    vgb_image *color;
    uint32_t gl_framebuffer;
    uint32_t reserved;
    /* With VGB_PRESENTER_SHARE_DEPTH, the frame's depth and stencil, for the same uses as color; otherwise NULL. It is
     * D24_UNORM_S8_UINT where the drivers share that format, and D32_SFLOAT_S8_UINT elsewhere. Since 1.2. */
    vgb_image *depth_stencil;
} vgb_presenter_frame;
#define VGB_PRESENTER_FRAME_INIT VGB_INIT(vgb_presenter_frame)

/* Starts a frame for a window of this many pixels; with a side of 0, the frame keeps its last size and is not visible.
 * The framebuffer's contents start undefined. With VGB_SOURCE_SHARED_FRAMEBUFFER, it binds it to GL_FRAMEBUFFER. The
 * first frame of a context that never had a drawable sets the viewport and the scissor box, as a window would have.
 * It waits for the frame that last had this slot, and after a resize for the queue. frame may be NULL.
 * Errors: WRONG_CONTEXT; TIMEOUT; UNSUPPORTED, for a size that is too large; IN_USE, if the window has another
 * swapchain; SURFACE_LOST, after which the presenter can only be destroyed. Thread: GL. */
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
    VkImage image; /* in GENERAL, and to be left so; row 0 is the top */
    VkImageView view;
    VkExtent2D extent; /* while the window is being resized, not always the frame's size */
    uint32_t index;    /* below image_count */
    uint32_t image_count;
    /* Counts swapchains from 1. When it changes, no work on the earlier one's images is in flight. */
    uint32_t generation;
} vgb_screen;

enum vgb_present_flags {
    /* record_screen draws every pixel, so the picture is not blitted first. */
    VGB_PRESENT_NO_BLIT = 1 << 0,
    /* GL's frame is blended last, right way up, over the picture from image, vk_image or record_screen. It is for a UI
     * that GL draws with premultiplied alpha, on a frame that it has cleared to (0, 0, 0, 0). Since 1.2. */
    VGB_PRESENT_OVERLAY = 1 << 1,
};

/* One vkQueueSubmit runs these in order: acquires, record_passes, the picture's blit, record_screen, the overlay,
 * releases. */
typedef struct vgb_present_desc {
    uint32_t struct_size;
    uint32_t flags; /* vgb_present_flags */

    /* Other resources that the passes use, to bring to Vulkan before them and to give to GL after them. */
    const vgb_item *acquires;
    const vgb_item *releases;
    uint32_t acquire_count;
    uint32_t release_count;

    /* Each records outside any render pass, after a barrier on all earlier work, and must not use the presenter.
     * A frame that is not shown leaves out record_screen. */
    void (*record_passes)(void *user, VkCommandBuffer command_buffer);
    void (*record_screen)(void *user, VkCommandBuffer command_buffer, const vgb_screen *screen);
    void *user;

    /* The picture, stretched to fill the window, if it is not GL's frame. Give a 2D image of the bridge's, which comes
     * to Vulkan in GENERAL; or any VkImage with TRANSFER_SRC usage and one sample, and the three fields after it. */
    vgb_image *image;
    VkImage vk_image;
    VkExtent2D vk_extent;
    VkFormat vk_format;
    VkImageLayout vk_layout; /* GENERAL (the default) or TRANSFER_SRC_OPTIMAL */
    vgb_origin origin;       /* of either */
    uint32_t reserved;       /* 0 */
} vgb_present_desc;
#define VGB_PRESENT_DESC_INIT VGB_INIT(vgb_present_desc)

/* Ends the frame and shows it, right way up. desc may be NULL. A frame that the window cannot take, because it is
 * hidden or has just changed, is dropped without an error; its hand-offs and record_passes still run.
 * Errors: WRONG_CONTEXT; WRONG_STATE, without vgb_presenter_begin; TIMEOUT; SURFACE_LOST. A failure may lose the frame,
 * and leave items on their way as vgb_to_gl's can; go on with the next. Thread: GL. */
VGB_API vgb_result vgb_presenter_present(vgb_presenter *presenter, const vgb_present_desc *desc);

#endif
