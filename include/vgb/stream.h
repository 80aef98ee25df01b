/* Sending frames to other threads and processes.
 *
 * A stream is a ring of shared images, or of video frames. One producer draws the frames, and up to 8 consumers read
 * them. The producer and the consumers are the stream's ends. They may be in any threads and processes of one user.
 * Each end uses GL or Vulkan, on a bridge of its own or on the same bridge.
 *
 * If an end's side is GL, make its calls on the GL thread. Otherwise, any thread will do. Make only one call at a time
 * on each end. Each end also has a thread of its own for its socket and its fences, which never touches GL or the
 * queue. In a forked child, destroying an inherited end does nothing, and no other call on that end is allowed. */
#ifndef VGB_STREAM_H
#define VGB_STREAM_H

#include <vgb/image.h>
#include <vgb/video.h>

#define VGB_MAX_CONSUMERS 8     /* The largest number of consumers of one stream. */
#define VGB_MAX_STREAM_IMAGES 8 /* The largest image_count of a producer. */
#define VGB_MAX_STREAM_NAME 63  /* The largest length of a stream's name, in bytes. */

/* The end of a stream that draws frames. */
typedef struct vgb_producer vgb_producer;

/* An end of a stream that reads frames. */
typedef struct vgb_consumer vgb_consumer;

/* Which frames a consumer gets. */
typedef enum vgb_stream_mode {
    /* A consumer gets every frame from the time when it joins. The slowest consumer holds the producer back. */
    VGB_STREAM_FIFO = 0,
    /* A consumer gets the newest frame, and never holds the producer back. */
    VGB_STREAM_LATEST = 1,
} vgb_stream_mode;

/* Which row of the picture is row 0 of the image. */
typedef enum vgb_origin {
    VGB_ORIGIN_TOP_LEFT = 0,    /* Row 0 is the top of the picture, as Vulkan draws. */
    VGB_ORIGIN_BOTTOM_LEFT = 1, /* Row 0 is the bottom of the picture, as GL draws. */
} vgb_origin;

/* One frame of a stream.
 *
 * An acquire fills this struct in, and leaves it alone if it fails. The producer may change timestamp_ns, origin and
 * layout before it publishes the frame. */
typedef struct vgb_frame {
    uint32_t struct_size;
    vgb_origin origin; /* Which way up the picture is. It starts as the origin of the producer's side. */
    /* The image, or NULL in a video stream. It belongs to the stream, and you may use it only on this end's side.
     * vgb_image_get_desc gives its size. */
    vgb_image *image;
    uint64_t number;       /* The frame's number. The first frame is number 1. */
    uint64_t timestamp_ns; /* If the producer leaves this at zero, it becomes the CLOCK_MONOTONIC time of publishing. */
    VkImageLayout layout;  /* The layout, which is GENERAL after an acquire. A consumer must not change it. */
    uint32_t reserved;
    vgb_video *video; /* In a video stream, the video frame, with the same rules as image. Since 1.2. */
} vgb_frame;
#define VGB_FRAME_INIT VGB_INIT(vgb_frame)

/* The description of a producer. */
typedef struct vgb_producer_desc {
    uint32_t struct_size;
    vgb_side side;        /* The API that draws. The default is Vulkan. */
    vgb_stream_mode mode; /* Which frames the consumers get. The default is every frame. */
    uint32_t image_count; /* How many frames may be in flight, up to VGB_MAX_STREAM_IMAGES. The default is 3. */
    /* The stream's name, which is any text without control characters. With NULL the stream has no name, and a consumer
     * can reach it only through vgb_consumer_desc.producer. */
    const char *name;
    const vgb_image_desc *image; /* The description of the images. Set either this or video. */
    const vgb_video_desc *video; /* The description of the frames of a video stream. Since 1.2. */
} vgb_producer_desc;
#define VGB_PRODUCER_DESC_INIT VGB_INIT(vgb_producer_desc)

/* Creates a stream and its producer.
 * Errors: IN_USE if a living producer has the name; UNSUPPORTED if the streams' directory or sockets cannot be used;
 * those of vgb_image_query. */
VGB_API vgb_result vgb_producer_create(vgb_bridge *bridge, const vgb_producer_desc *desc, vgb_producer **out);

/* Sends the frames that have been published, frees the name, and destroys the producer. Consumers can still read those
 * frames. */
VGB_API void vgb_producer_destroy(vgb_producer *producer);

/* Gives later frames another size or format. Frames that are already acquired or published stay as they are.
 * Errors: WRONG_STATE for a video stream; those of vgb_image_query. */
VGB_API vgb_result vgb_producer_resize(vgb_producer *producer, const vgb_image_desc *image);

/* Gives the later frames of a video stream another size, format or description of their colours.
 * Errors: WRONG_STATE for a stream of images; those of vgb_video_create.
 * Since 1.2. */
VGB_API vgb_result vgb_producer_resize_video(vgb_producer *producer, const vgb_video_desc *video);

/* Gives a frame to draw into, which holds zeros or an earlier frame. If the stream has no consumer, the call waits only
 * for the producer's own drawing.
 * Errors: TIMEOUT; WRONG_STATE if the last frame has not been published; those of vgb_image_create.
 * Lifetime: the frame's image or video frame lasts until you publish it. The same ones come round again until a
 * resize. */
VGB_API vgb_result vgb_producer_acquire(vgb_producer *producer, uint32_t timeout_ms, vgb_frame *frame);

/* Publishes a frame. Call this once you have issued the drawing to GL, or submitted it to the bridge's queue. Consumers
 * get the frame when that work is over.
 * Errors: WRONG_STATE. */
VGB_API vgb_result vgb_producer_publish(vgb_producer *producer, const vgb_frame *frame);

/* Returns the number of consumers.
 * Thread: any. */
VGB_API uint32_t vgb_producer_consumer_count(vgb_producer *producer);

/* The flags of a consumer. Since 1.2. */
enum vgb_consumer_flags {
    /* The consumer takes a video stream as well as a stream of images. In a video stream, each vgb_frame has a video
     * frame in place of an image. */
    VGB_CONSUMER_VIDEO = 1 << 0,
};

/* The description of a consumer. */
typedef struct vgb_consumer_desc {
    uint32_t struct_size;
    vgb_side side;          /* The API that reads. The default is Vulkan. */
    uint32_t image_flags;   /* VGB_IMAGE_GL_SAMPLE_ONLY to accept BGRA frames in GL, or 0. */
    uint32_t timeout_ms;    /* How long to wait for the producer's answer. The default is 5,000. */
    const char *name;       /* The stream's name. Set either this or producer. */
    vgb_producer *producer; /* A producer in this process. Another thread may be using it. */
    uint32_t flags;         /* Any of vgb_consumer_flags. Since 1.2. */
    uint32_t reserved;
} vgb_consumer_desc;
#define VGB_CONSUMER_DESC_INIT VGB_INIT(vgb_consumer_desc)

/* Joins a stream. The consumer's first frame is the last frame that was published, if there is one.
 * Errors: NOT_FOUND; IN_USE if the stream is full; TIMEOUT; DISCONNECTED; UNSUPPORTED for a video stream without
 * VGB_CONSUMER_VIDEO, for another version of the protocol, or as for vgb_producer_create. */
VGB_API vgb_result vgb_consumer_create(vgb_bridge *bridge, const vgb_consumer_desc *desc, vgb_consumer **out);

/* Leaves the stream, which gives back every frame that the consumer holds, and destroys the consumer. */
VGB_API void vgb_consumer_destroy(vgb_consumer *consumer);

/* Gives a complete frame, which you may read but not write. A consumer may hold several frames.
 * Errors: TIMEOUT; DISCONNECTED once the producer has gone and its frames are used up; those of vgb_image_import. After
 * UNSUPPORTED, that frame is skipped.
 * Lifetime: the frame's image or video frame lasts until you release it. */
VGB_API vgb_result vgb_consumer_acquire(vgb_consumer *consumer, uint32_t timeout_ms, vgb_frame *frame);

/* Gives a frame back. Call this once you have issued or submitted the work that reads it.
 * Errors: WRONG_STATE. */
VGB_API vgb_result vgb_consumer_release(vgb_consumer *consumer, const vgb_frame *frame);

/* Returns an fd for event loops, which is readable whenever an acquire would not wait. Poll the fd, and do not read or
 * close it. For NULL, this returns -1.
 * Thread: any.
 * Lifetime: the producer's. */
VGB_API int vgb_producer_poll_fd(const vgb_producer *producer);

/* Returns the same kind of fd as vgb_producer_poll_fd, for a consumer.
 * Thread: any.
 * Lifetime: the consumer's. */
VGB_API int vgb_consumer_poll_fd(const vgb_consumer *consumer);

/* Calls visit with the name of each living stream of this user. It creates no file.
 * Errors: UNSUPPORTED if the streams' directory cannot be used.
 * Thread: any.
 * Lifetime: name lasts until visit returns. */
VGB_API vgb_result vgb_stream_list(void (*visit)(void *user, const char *name), void *user);

#endif
