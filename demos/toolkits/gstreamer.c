/* GStreamer's GL frames reach Vulkan. GL's part runs on GStreamer's GL thread, and Vulkan's on the main thread. */
#include "pictures.h"

#include <gst/app/gstappsink.h>
#include <gst/gl/gl.h>
#include <gst/gl/gstglfuncs.h>
#include <stdio.h>

struct receiver {
    GstGLContext *context;
    vgb_bridge *bridge;
    vgb_image *image;
    GstGLMemory *frame;
};

static void copy_on_gl_thread(GstGLContext *context, gpointer user) {
    struct receiver *const receiver = user;
    const int width = gst_gl_memory_get_texture_width(receiver->frame);
    const int height = gst_gl_memory_get_texture_height(receiver->frame);
    if (!receiver->bridge) {
        receiver->context = gst_object_ref(context);
        check(vgb_bridge_create(NULL, &receiver->bridge));
    }
    const vgb_image_desc *const old = receiver->image ? vgb_image_get_desc(receiver->image) : NULL;
    if (!old || (int)old->width != width || (int)old->height != height) {
        vgb_image_destroy_later(receiver->image);
        receiver->image = create_picture(receiver->bridge, width, height);
    }

    /* The texture goes back to GStreamer's pool, so it is copied on the GPU rather than adopted. */
    const GLuint texture = gst_gl_memory_get_texture_id(receiver->frame);
    const vgb_gl_copy_desc *const source = VGB_DESC(vgb_gl_copy_desc, .target = GL_TEXTURE_2D, .name = texture);
    check(vgb_image_copy_from_gl(receiver->image, source));
    check(vgb_to_vulkan(receiver->bridge, &(vgb_item){.image = receiver->image}, 1));
}

static void destroy_on_gl_thread(GstGLContext *context, gpointer bridge) {
    (void)context;
    vgb_bridge_destroy(bridge);
}

static void receive(struct receiver *receiver, GstBuffer *buffer) {
    GstMemory *const memory = gst_buffer_peek_memory(buffer, 0);
    GstMapInfo map;
    /* Mapping for GL finishes an upload that GStreamer has put off. */
    if (!gst_is_gl_memory(memory) || !gst_memory_map(memory, &map, (GstMapFlags)(GST_MAP_READ | GST_MAP_GL)))
        die("GStreamer's frame is not a GL texture");
    receiver->frame = (GstGLMemory *)memory;
    gst_gl_context_thread_add(receiver->frame->mem.context, copy_on_gl_thread, receiver); /* returns when it is done */
    gst_memory_unmap(memory, &map);
}

static GstElement *start_pipeline(const char *source) {
    GError *error = NULL;
    char *const text = g_strconcat(source, " ! glupload ! glcolorconvert",
                                   " ! video/x-raw(memory:GLMemory),format=RGBA,texture-target=2D",
                                   " ! appsink name=frames sync=false max-buffers=2", NULL);
    GstElement *const pipeline = gst_parse_launch(text, &error);
    g_free(text);
    if (error)
        die("GStreamer: %s", error->message);
    gst_element_set_state(pipeline, GST_STATE_PLAYING);
    return pipeline;
}

/* Returns NULL at the end. An error shows only on the bus, and would leave a pull without a limit waiting. */
static GstSample *pull_sample(GstElement *pipeline, GstAppSink *sink) {
    for (;;) {
        GstSample *const sample = gst_app_sink_try_pull_sample(sink, 100 * GST_MSECOND);
        GstMessage *const message = gst_bus_pop_filtered(GST_ELEMENT_BUS(pipeline), GST_MESSAGE_ERROR);
        if (message) {
            GError *error = NULL;
            gst_message_parse_error(message, &error, NULL);
            die("GStreamer: %s", error->message);
        }
        if (sample || gst_app_sink_is_eos(sink))
            return sample;
    }
}

int main(int argc, char **argv) {
    if (argc > 2 || (argc == 2 && argv[1][0] == '-')) {
        printf("usage: %s [SOURCE]\nSends video through GL into Vulkan, and writes gstreamer-NNN.png.\n"
               "SOURCE is the start of a pipeline, as for gst-launch-1.0.\n",
               argv[0]);
        return strcmp(argv[1], "--help") == 0 ? 0 : 2;
    }
    gst_init(NULL, NULL);
    GstElement *const pipeline = start_pipeline(argc == 2 ? argv[1] : "videotestsrc num-buffers=5 horizontal-speed=8");
    GstElement *const sink = gst_bin_get_by_name(GST_BIN(pipeline), "frames");

    struct receiver receiver = {0};
    GstSample *sample = NULL;
    for (int number = 0; (sample = pull_sample(pipeline, GST_APP_SINK(sink))); number++) {
        receive(&receiver, gst_sample_get_buffer(sample));
        gst_sample_unref(sample);
        save_with_vulkan(receiver.bridge, receiver.image, "gstreamer", number);
    }

    if (receiver.context) {
        gst_gl_context_thread_add(receiver.context, destroy_on_gl_thread, receiver.bridge);
        gst_object_unref(receiver.context);
    }
    gst_element_set_state(pipeline, GST_STATE_NULL);
    gst_object_unref(sink);
    gst_object_unref(pipeline);
    return 0;
}
