#include "x11.h"

#include "loaded.h"
#include "settings.h"

#include <X11/Xlibint.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan_xcb.h>
#include <xcb/present.h>

struct x11_window {
    struct native native;
    xcb_connection_t *connection;
    xcb_window_t root;
    xcb_visualid_t visual;
    uint8_t depth;
    VkExtent2D extent;
    xcb_present_event_t selection;
    xcb_special_event_t *events;
    xcb_colormap_t twins_colormap;
};

/* Present's events come on the program's own connection, so a new size is known here no later than the program knows
 * it. The program never sees these events. */
static VkExtent2D extent(struct native *native) {
    struct x11_window *const window = (struct x11_window *)native;
    xcb_generic_event_t *event = NULL;
    while (window->events && (event = xcb_poll_for_special_event(window->connection, window->events)) != NULL) {
        const xcb_present_configure_notify_event_t *const notice = (const void *)event;
        if (notice->event_type == XCB_PRESENT_CONFIGURE_NOTIFY && notice->width && notice->height)
            window->extent = (VkExtent2D){notice->width, notice->height};
        free(event);
    }
    return window->extent;
}

static VkResult create_surface(void *native, VkInstance instance, VkSurfaceKHR *out) {
    const struct x11_window *const window = native;
    const VkXcbSurfaceCreateInfoKHR info = {.sType = VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR,
                                            .connection = window->connection,
                                            .window = (xcb_window_t)window->native.handle};
    const PFN_vkCreateXcbSurfaceKHR create =
        (PFN_vkCreateXcbSurfaceKHR)load_instance_function(instance, "vkCreateXcbSurfaceKHR");
    return create ? create(instance, &info, NULL, out) : VK_ERROR_EXTENSION_NOT_PRESENT;
}

/* Every request here is checked, so that no error reaches the program's handler. */
static bool succeeds(const struct x11_window *window, xcb_void_cookie_t request) {
    xcb_generic_error_t *const error = xcb_request_check(window->connection, request);
    free(error);
    return !error;
}

static void ignore_error(const struct x11_window *window, xcb_void_cookie_t request) {
    xcb_discard_reply(window->connection, request.sequence);
}

static uintptr_t create_twin(struct native *native, VkExtent2D size) {
    struct x11_window *const window = (struct x11_window *)native;
    xcb_connection_t *const connection = window->connection;
    if (!window->twins_colormap) {
        window->twins_colormap = xcb_generate_id(connection);
        ignore_error(window, xcb_create_colormap_checked(connection, XCB_COLORMAP_ALLOC_NONE, window->twins_colormap,
                                                         window->root, window->visual));
    }
    const xcb_window_t twin = xcb_generate_id(connection);
    const uint32_t values[] = {0, 1, window->twins_colormap};
    const xcb_void_cookie_t request =
        xcb_create_window_checked(connection, window->depth, twin, window->root, 0, 0, (uint16_t)size.width,
                                  (uint16_t)size.height, 0, XCB_WINDOW_CLASS_INPUT_OUTPUT, window->visual,
                                  XCB_CW_BORDER_PIXEL | XCB_CW_OVERRIDE_REDIRECT | XCB_CW_COLORMAP, values);
    return succeeds(window, request) ? twin : 0;
}

static void destroy_twin(struct native *native, uintptr_t twin) {
    const struct x11_window *const window = (const struct x11_window *)native;
    ignore_error(window, xcb_destroy_window_checked(window->connection, (xcb_window_t)twin));
}

static void *read_pixels(struct native *native, VkExtent2D size) {
    const struct x11_window *const window = (const struct x11_window *)native;
    const size_t bytes = (size_t)size.width * size.height * 4;
    xcb_generic_error_t *error = NULL;
    xcb_get_image_reply_t *const image =
        xcb_get_image_reply(window->connection,
                            xcb_get_image(window->connection, XCB_IMAGE_FORMAT_Z_PIXMAP, (xcb_window_t)native->handle,
                                          0, 0, (uint16_t)size.width, (uint16_t)size.height, UINT32_MAX),
                            &error);
    free(error);
    if (image && (image->depth == 24 || image->depth == 32) && (size_t)xcb_get_image_data_length(image) == bytes)
        return memmove(image, xcb_get_image_data(image), bytes);
    free(image);
    return NULL;
}

static bool read_visual(xcb_connection_t *connection, xcb_window_t id, xcb_visualid_t *out) {
    xcb_generic_error_t *error = NULL;
    xcb_get_window_attributes_reply_t *const attributes =
        xcb_get_window_attributes_reply(connection, xcb_get_window_attributes(connection, id), &error);
    *out = attributes ? attributes->visual : XCB_NONE;
    free(error);
    free(attributes);
    return *out != XCB_NONE;
}

static bool is_gone(const struct native *native) {
    xcb_visualid_t visual = XCB_NONE;
    return !read_visual(((const struct x11_window *)native)->connection, (xcb_window_t)native->handle, &visual);
}

/* The round trip lets the last events arrive, which would otherwise go to the program. */
static void destroy(struct native *native) {
    struct x11_window *const window = (struct x11_window *)native;
    if (window->twins_colormap)
        ignore_error(window, xcb_free_colormap_checked(window->connection, window->twins_colormap));
    (void)succeeds(window, xcb_present_select_input_checked(window->connection, window->selection,
                                                            (xcb_window_t)native->handle, 0));
    xcb_unregister_for_special_event(window->connection, window->events);
    free(window);
}

static const struct window_system x11 = {.extent = extent,
                                         .create_surface = create_surface,
                                         .create_twin = create_twin,
                                         .destroy_twin = destroy_twin,
                                         .is_gone = is_gone,
                                         .read_pixels = read_pixels,
                                         .destroy = destroy};

static bool read_geometry(struct x11_window *window) {
    xcb_generic_error_t *error = NULL;
    xcb_get_geometry_reply_t *const geometry = xcb_get_geometry_reply(
        window->connection, xcb_get_geometry(window->connection, (xcb_window_t)window->native.handle), &error);
    free(error);
    if (!geometry)
        return false;
    window->root = geometry->root;
    window->depth = geometry->depth;
    window->extent = (VkExtent2D){geometry->width, geometry->height};
    window->native.shows_alpha = geometry->depth == 32;
    free(geometry);
    return true;
}

struct native *open_x11_window(xcb_connection_t *connection, xcb_window_t id) {
    xcb_visualid_t visual = XCB_NONE;
    if (!read_visual(connection, id, &visual))
        return NULL;
    const xcb_query_extension_reply_t *const present = xcb_get_extension_data(connection, &xcb_present_id);
    struct x11_window *const window = present && present->present ? malloc(sizeof *window) : NULL;
    if (!window) {
        report_plain_gl(present && present->present ? "there is no memory left"
                                                    : "the X server lacks the Present extension");
        return NULL;
    }
    *window = (struct x11_window){.native = {.system = &x11, .handle = id},
                                  .connection = connection,
                                  .visual = visual,
                                  .selection = xcb_generate_id(connection)};
    window->events = xcb_register_for_special_xge(connection, &xcb_present_id, window->selection, NULL);
    ignore_error(window, xcb_present_select_input_checked(connection, window->selection, id,
                                                          XCB_PRESENT_EVENT_MASK_CONFIGURE_NOTIFY));
    if (read_geometry(window))
        return &window->native;
    destroy(&window->native);
    return NULL;
}

xcb_visualid_t x11_visual(const struct native *native) {
    return ((const struct x11_window *)native)->visual;
}

/* It hangs in the display's own list of data, and Xlib frees it with the display. */
struct farewell {
    void (*forget)(void *argument);
    void *argument;
};

static int free_farewell(XExtData *data) {
    free(data->private_data);
    return 0;
}

static XExtData **data_of(Display *display) {
    return XEHeadOfExtensionList((XEDataObject){.display = display});
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the type is Xlib's. */
static int on_close(Display *display, XExtCodes *codes) {
    const XExtData *const data = XFindOnExtensionList(data_of(display), codes->extension);
    const struct farewell *const farewell = (const void *)data->private_data;
    farewell->forget(farewell->argument);
    return 0;
}

/* Mesa uses MIT-SHM when it destroys a drawable. After that extension's own closing, the use would leave a stale record
 * in libXext, for the next display with this address. */
static void start_shared_memory(Display *display) {
    Bool (*const query)(Display *) = (Bool(*)(Display *))loaded_function("libXext.so.6", "XShmQueryExtension");
    if (query)
        query(display);
}

/* Xlib calls the newest extension first, so this one comes before the GL driver's. */
void call_before_closing(Display *display, void (*forget)(void *argument), void *argument) {
    for (const XExtData *at = *data_of(display); at; at = at->next) {
        const struct farewell *const known = (const void *)at->private_data;
        if (at->free_private == free_farewell && known->forget == forget && known->argument == argument)
            return;
    }
    start_shared_memory(display);
    XExtData *const data = malloc(sizeof *data);
    struct farewell *const farewell = malloc(sizeof *farewell);
    const XExtCodes *const codes = data && farewell ? XAddExtension(display) : NULL;
    if (!codes) {
        free(data);
        free(farewell);
        return;
    }
    *farewell = (struct farewell){forget, argument};
    *data = (XExtData){.number = codes->extension, .free_private = free_farewell, .private_data = (XPointer)farewell};
    XAddToExtensionList(data_of(display), data);
    XESetCloseDisplay(display, codes->extension, on_close);
}
