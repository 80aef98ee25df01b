/* Sends frames to PipeWire, and receives frames from it. Link with vgb-pipewire.
 *
 * PipeWire carries video between programs, such as OBS, GStreamer, cameras and compositors. It calls each sender and
 * each receiver a node. The calls here create an ordinary vgb_producer or vgb_consumer that is such a node. Everything
 * after that, including the destroy, uses the calls of stream.h. docs/pipewire.md is the guide.
 *
 * Since 1.2. */
#ifndef VGB_PIPEWIRE_H
#define VGB_PIPEWIRE_H

#include <vgb/stream.h>
#include <vgb/video.h>

/* The flags of a PipeWire producer or consumer. */
enum vgb_pipewire_flags {
    /* Do not offer dma-bufs, so that every frame goes through the CPU. */
    VGB_PIPEWIRE_NO_DMA_BUF = 1 << 0,
    /* Do not offer explicit sync, so that dma-bufs use implicit fences. */
    VGB_PIPEWIRE_NO_EXPLICIT_SYNC = 1 << 1,
    /* For a producer: the alpha of your frames means nothing, and receivers get an opaque picture. */
    VGB_PIPEWIRE_OPAQUE = 1 << 2,
    /* For a producer: the node is a camera (Video/Source), and not a program's output (Stream/Output/Video). */
    VGB_PIPEWIRE_CAMERA = 1 << 3,
};

/* The description of a node that sends. */
typedef struct vgb_pipewire_producer_desc {
    uint32_t struct_size;
    uint32_t flags;      /* Any of vgb_pipewire_flags. */
    vgb_side side;       /* The API that draws. The default is Vulkan. */
    uint32_t timeout_ms; /* The limit on the wait for the daemon, and for the device. The default is 5,000. */
    /* The node's name, which is required. It is any text without control characters, but not a number. */
    const char *name;
    /* The description of RGB frames: a plain 2D image in R8G8B8A8 or B8G8R8A8, UNORM or SRGB. Set image or video. */
    const vgb_image_desc *image;
    const vgb_video_desc *video; /* The description of YUV frames. */
} vgb_pipewire_producer_desc;
#define VGB_PIPEWIRE_PRODUCER_DESC_INIT VGB_INIT(vgb_pipewire_producer_desc)

/* Creates a node that sends the frames that you publish.
 *
 * A receiver never holds the producer back. A frame is dropped if no receiver is ready for it. A frame whose origin is
 * the bottom left is turned over, since PipeWire's frames have their top row first.
 * Errors: NOT_FOUND if no daemon runs; IN_USE if a node has this name; TIMEOUT; DISCONNECTED; UNSUPPORTED for another
 * format, or for a bridge without Vulkan; those of vgb_image_create.
 * Thread: GL if side is GL, and otherwise any.
 * Since 1.2. */
VGB_API vgb_result vgb_pipewire_producer_create(vgb_bridge *bridge, const vgb_pipewire_producer_desc *desc,
                                                vgb_producer **out);

/* The description of a node that receives. With neither name nor node_id, it receives from the default camera. */
typedef struct vgb_pipewire_consumer_desc {
    uint32_t struct_size;
    uint32_t flags;      /* VGB_PIPEWIRE_NO_DMA_BUF, VGB_PIPEWIRE_NO_EXPLICIT_SYNC, or 0. */
    vgb_side side;       /* The API that reads. The default is Vulkan. */
    uint32_t timeout_ms; /* The limit on the wait for the daemon, the sender and the device. The default is 5,000. */
    const char *name;    /* The name of the node that sends, or NULL. */
    uint32_t node_id;    /* The id of the node that sends, as the screen-cast portal gives it, or 0. */
    /* A connection from a portal's OpenPipeWireRemote, which serves one consumer. With 0, vgb connects by itself. */
    int32_t fd;
    /* FIFO, the default, gives you every frame that arrives. LATEST gives you the newest frame. */
    vgb_stream_mode mode;
    /* The colours of YUV frames, where the sender does not describe them. Without a matrix, you get RGB frames only. */
    vgb_yuv_color color;
    uint32_t reserved;
} vgb_pipewire_consumer_desc;
#define VGB_PIPEWIRE_CONSUMER_DESC_INIT VGB_INIT(vgb_pipewire_consumer_desc)

/* Creates a node that receives, and waits until it has agreed on a format with the sender.
 *
 * Each frame has its top row first, and has either an image or a video. vgb_consumer_acquire fails with BAD_FD for a
 * frame that does not fit in its buffer, and skips that frame.
 * Errors: NOT_FOUND if no daemon runs, or there is no such node; BAD_FD; TIMEOUT; DISCONNECTED; UNSUPPORTED if the
 * sender has no format in common, or for a bridge without Vulkan.
 * Thread: GL.
 * Since 1.2. */
VGB_API vgb_result vgb_pipewire_consumer_create(vgb_bridge *bridge, const vgb_pipewire_consumer_desc *desc,
                                                vgb_consumer **out);

/* How frames travel between two nodes. The best path comes first. */
typedef enum vgb_pipewire_path {
    VGB_PIPEWIRE_PATH_NONE = 0,          /* No other node is connected now. */
    VGB_PIPEWIRE_PATH_EXPLICIT_SYNC = 1, /* Frames are dma-bufs, which points on DRM syncobjs put in order. */
    VGB_PIPEWIRE_PATH_IMPLICIT_SYNC = 2, /* Frames are dma-bufs, which their own fences put in order. */
    VGB_PIPEWIRE_PATH_MEMFD = 3,         /* The CPU copies each frame through shared memory. */
} vgb_pipewire_path;

/* The state of a node at one moment. */
typedef struct vgb_pipewire_status {
    uint32_t struct_size;
    vgb_pipewire_path path;  /* How frames travel. */
    const char *description; /* The path in words, with the reason why no better path is used. The text is static. */
    uint64_t dropped_frames; /* The number of frames that this end has dropped while another node was connected. */
    uint64_t modifier;       /* The DRM modifier of the dma-bufs. */
    uint32_t fourcc;         /* The DRM format in which the frames travel, or 0 if there is no path. */
    uint32_t node_id;        /* The id of this end's own node. */
} vgb_pipewire_status;
#define VGB_PIPEWIRE_STATUS_INIT VGB_INIT(vgb_pipewire_status)

/* Fills status for a producer that vgb_pipewire_producer_create made.
 * Thread: any.
 * Since 1.2. */
VGB_API vgb_result vgb_pipewire_producer_get_status(const vgb_producer *producer, vgb_pipewire_status *status);

/* Fills status for a consumer that vgb_pipewire_consumer_create made.
 * Thread: any.
 * Since 1.2. */
VGB_API vgb_result vgb_pipewire_consumer_get_status(const vgb_consumer *consumer, vgb_pipewire_status *status);

#endif
