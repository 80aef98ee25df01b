#include "sender.h"

#include "udmabuf.h"

#include <pipewire/pipewire.h>
#include <spa/param/video/format-utils.h>
#include <sys/mman.h>
#include <unistd.h>

struct sender {
    struct sender_plan plan;
    struct pw_thread_loop *loop;
    struct pw_stream *stream;
    bool is_dma_buf;
};

static void on_param_changed(void *user, uint32_t id, const struct spa_pod *format) {
    struct sender *const sender = user;
    uint64_t storage[64];
    struct spa_pod_builder builder = SPA_POD_BUILDER_INIT(storage, sizeof storage);
    if (id != SPA_PARAM_Format || !format)
        return;
    sender->is_dma_buf = spa_pod_find_prop(format, NULL, SPA_FORMAT_VIDEO_modifier);
    const struct spa_pod *buffers = spa_pod_builder_add_object(
        &builder, SPA_TYPE_OBJECT_ParamBuffers, SPA_PARAM_Buffers, SPA_PARAM_BUFFERS_buffers, SPA_POD_Int(4),
        SPA_PARAM_BUFFERS_blocks, SPA_POD_Int(1), SPA_PARAM_BUFFERS_dataType,
        SPA_POD_CHOICE_FLAGS_Int(1 << (sender->is_dma_buf ? SPA_DATA_DmaBuf : SPA_DATA_MemFd)));
    pw_stream_update_params(sender->stream, &buffers, 1);
}

static int create_memory(const struct sender *sender, size_t size) {
    if (!sender->plan.is_udmabuf && !sender->is_dma_buf) {
        const int fd = memfd_create("sender", MFD_CLOEXEC);
        assert_int_equal(write(fd, frame_row(0, 0), size), size);
        return fd;
    }
    const struct udmabuf buffer = udmabuf_create(size);
    memcpy(buffer.bytes, frame_row(0, 0), size);
    munmap(buffer.bytes, buffer.size);
    return buffer.fd;
}

static void on_add_buffer(void *user, struct pw_buffer *buffer) {
    const struct sender *const sender = user;
    const struct sender_plan *const plan = &sender->plan;
    struct spa_data *const data = buffer->buffer->datas;
    /* A sender with modifiers lies only about its dma-bufs. */
    const bool lies = plan->true_size && plan->has_modifier == sender->is_dma_buf;
    data->type = sender->is_dma_buf ? SPA_DATA_DmaBuf : SPA_DATA_MemFd;
    data->flags = SPA_DATA_FLAG_READABLE;
    data->fd = create_memory(sender, lies ? plan->true_size : plan->claimed_size);
    data->mapoffset = 0;
    data->maxsize = plan->claimed_size;
    *data->chunk = plan->chunk;
}

static void on_remove_buffer(void *user, struct pw_buffer *buffer) {
    (void)user;
    close((int)buffer->buffer->datas[0].fd);
}

static void on_tick(void *user, uint64_t count) {
    const struct sender *const sender = user;
    (void)count;
    if (pw_stream_get_state(sender->stream, NULL) != PW_STREAM_STATE_STREAMING)
        return;
    struct pw_buffer *const buffer = pw_stream_dequeue_buffer(sender->stream);
    if (buffer)
        pw_stream_queue_buffer(sender->stream, buffer);
    pw_stream_trigger_process(sender->stream);
}

static void on_state_changed(void *user, enum pw_stream_state before, enum pw_stream_state state, const char *error) {
    (void)before, (void)state, (void)error;
    pw_thread_loop_signal(((struct sender *)user)->loop, false);
}

static const struct spa_pod *build_format(struct spa_pod_builder *builder, uint32_t format, bool has_modifier) {
    struct spa_pod_frame object;
    spa_pod_builder_push_object(builder, &object, SPA_TYPE_OBJECT_Format, SPA_PARAM_EnumFormat);
    spa_pod_builder_add(builder, SPA_FORMAT_mediaType, SPA_POD_Id(SPA_MEDIA_TYPE_video), SPA_FORMAT_mediaSubtype,
                        SPA_POD_Id(SPA_MEDIA_SUBTYPE_raw), SPA_FORMAT_VIDEO_format, SPA_POD_Id(format),
                        SPA_FORMAT_VIDEO_size, SPA_POD_Rectangle(&SPA_RECTANGLE(WIDTH, HEIGHT)), 0);
    if (has_modifier) {
        spa_pod_builder_prop(builder, SPA_FORMAT_VIDEO_modifier, SPA_POD_PROP_FLAG_MANDATORY);
        spa_pod_builder_long(builder, 0);
    }
    return spa_pod_builder_pop(builder, &object);
}

struct sender *start_sender(const char *name, struct sender_plan plan) {
    static const struct pw_stream_events events = {PW_VERSION_STREAM_EVENTS, .state_changed = on_state_changed,
                                                   .param_changed = on_param_changed, .add_buffer = on_add_buffer,
                                                   .remove_buffer = on_remove_buffer};
    pw_init(NULL, NULL);
    struct sender *const sender = allocate(1, sizeof *sender);
    sender->plan = plan;
    sender->loop = pw_thread_loop_new("sender", NULL);
    struct pw_loop *const loop = pw_thread_loop_get_loop(sender->loop);
    sender->stream = pw_stream_new_simple(
        loop, name, pw_properties_new(PW_KEY_NODE_NAME, name, PW_KEY_MEDIA_CLASS, "Stream/Output/Video", NULL), &events,
        sender);
    uint64_t storage[128];
    struct spa_pod_builder builder = SPA_POD_BUILDER_INIT(storage, sizeof storage);
    const struct spa_pod *offers[2];
    offers[0] = build_format(&builder, plan.format, plan.has_modifier);
    offers[1] = build_format(&builder, plan.format, false);
    assert_int_equal(pw_stream_connect(sender->stream, PW_DIRECTION_OUTPUT, PW_ID_ANY,
                                       PW_STREAM_FLAG_DRIVER | PW_STREAM_FLAG_ALLOC_BUFFERS | PW_STREAM_FLAG_RT_PROCESS,
                                       offers, 2),
                     0);
    struct timespec period = {.tv_nsec = 20000000};
    pw_loop_update_timer(loop, pw_loop_add_timer(loop, on_tick, sender), &period, &period, false);
    pw_thread_loop_start(sender->loop);
    pw_thread_loop_lock(sender->loop);
    while (pw_stream_get_state(sender->stream, NULL) == PW_STREAM_STATE_CONNECTING)
        pw_thread_loop_wait(sender->loop);
    pw_thread_loop_unlock(sender->loop);
    return sender;
}

void stop_sender(struct sender *sender) {
    pw_thread_loop_stop(sender->loop);
    pw_stream_destroy(sender->stream);
    pw_thread_loop_destroy(sender->loop);
    free(sender);
    pw_deinit();
}
