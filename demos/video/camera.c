/* A V4L2 camera's dma-bufs become GL textures: vgb-example-camera [DEVICE [FOURCC]]
 *
 * It saves a few frames as PNGs. FOURCC is NV12 (the default), YU12 or YUYV, which V4L2 and DRM spell alike. */
#include "canvas.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/videodev2.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum {
    BUFFERS = 2,
    FRAMES = 3,
    PATIENCE_MS = 10000
};

#define ASK(camera, request, argument) ask(camera, request, argument, #request)

static void ask(int camera, unsigned long request, void *argument, const char *name) {
    if (ioctl(camera, request, argument) < 0)
        die("the camera failed %s: %s", name, strerror(errno));
}

/* A driver may leave the matrix and the range to be derived from its colour space. V4L2 does not tell the siting. */
static vgb_yuv_color color_of(const struct v4l2_pix_format *format) {
    const uint32_t encoding = format->ycbcr_enc ? format->ycbcr_enc : V4L2_MAP_YCBCR_ENC_DEFAULT(format->colorspace);
    const uint32_t range = format->quantization ? format->quantization
                                                : V4L2_MAP_QUANTIZATION_DEFAULT(false, format->colorspace, encoding);
    return (vgb_yuv_color){.matrix = encoding == V4L2_YCBCR_ENC_601      ? VGB_YUV_MATRIX_BT601
                                     : encoding == V4L2_YCBCR_ENC_709    ? VGB_YUV_MATRIX_BT709
                                     : encoding == V4L2_YCBCR_ENC_BT2020 ? VGB_YUV_MATRIX_BT2020
                                                                         : VGB_YUV_MATRIX_UNKNOWN,
                           .range = range == V4L2_QUANTIZATION_FULL_RANGE ? VGB_YUV_RANGE_FULL : VGB_YUV_RANGE_LIMITED};
}

/* V4L2's single-planar API puts the planes one after another. */
static vgb_dma_buf describe(const struct v4l2_pix_format *format, int fd) {
    vgb_dma_buf dma_buf = *VGB_DESC(vgb_dma_buf, .fourcc = format->pixelformat, .width = format->width,
                                    .height = format->height, .color = color_of(format));
    dma_buf.plane_count = dma_buf.fourcc == V4L2_PIX_FMT_YUV420 ? 3 : dma_buf.fourcc == V4L2_PIX_FMT_NV12 ? 2 : 1;
    for (uint32_t i = 0, offset = 0; i < dma_buf.plane_count; i++) {
        const uint32_t stride = format->bytesperline / (i && dma_buf.plane_count == 3 ? 2 : 1);
        dma_buf.planes[i] = (vgb_plane){fd, offset, stride};
        offset += stride * format->height / (i ? 2 : 1);
    }
    return dma_buf;
}

static struct v4l2_pix_format choose_format(int camera, const char *fourcc) {
    const uint32_t wanted = v4l2_fourcc(fourcc[0], fourcc[1], fourcc[2], fourcc[3]);
    struct v4l2_format format = {.type = V4L2_BUF_TYPE_VIDEO_CAPTURE};
    ASK(camera, VIDIOC_G_FMT, &format);
    format.fmt.pix.pixelformat = wanted;
    format.fmt.pix.bytesperline = 0;
    ASK(camera, VIDIOC_S_FMT, &format);
    if (format.fmt.pix.pixelformat != wanted)
        die("the camera does not give %s; try YUYV", fourcc);
    return format.fmt.pix;
}

/* Each buffer is imported once, and given to the camera to fill. */
static uint32_t import_buffers(vgb_bridge *bridge, int camera, const struct v4l2_pix_format *format,
                               vgb_video *videos[VIDEO_MAX_FRAME]) {
    struct v4l2_requestbuffers request = {
        .count = BUFFERS, .type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = V4L2_MEMORY_MMAP};
    ASK(camera, VIDIOC_REQBUFS, &request);
    for (uint32_t i = 0; i < request.count && i < VIDEO_MAX_FRAME; i++) {
        struct v4l2_exportbuffer exported = {.type = request.type, .index = i, .flags = O_RDWR | O_CLOEXEC};
        ASK(camera, VIDIOC_EXPBUF, &exported);
        const vgb_dma_buf dma_buf = describe(format, exported.fd);
        check(vgb_video_import_dma_buf(bridge, &dma_buf, &videos[i]));
        close(exported.fd);
        struct v4l2_buffer buffer = {.type = request.type, .memory = request.memory, .index = i};
        ASK(camera, VIDIOC_QBUF, &buffer);
    }
    return request.count;
}

/* V4L2 has no fences. A buffer that it gives is complete, and a buffer that it gets must no longer be read. */
static void convert_next_frame(vgb_bridge *bridge, int camera, vgb_video *const videos[], GLuint texture) {
    struct v4l2_buffer buffer = {.type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = V4L2_MEMORY_MMAP};
    if (poll(&(struct pollfd){.fd = camera, .events = POLLIN}, 1, PATIENCE_MS) <= 0)
        die("the camera gave no frame in %d ms", PATIENCE_MS);
    ASK(camera, VIDIOC_DQBUF, &buffer);
    vgb_video *const video = videos[buffer.index];
    const vgb_video_info *const info = vgb_video_get_info(video);
    check(vgb_video_to_gl(video, NULL));
    check(vgb_video_to_rgb(video, texture, VGB_VIDEO_FLIP));
    check(vgb_to_external(bridge, info->items, info->item_count, NULL));
    ASK(camera, VIDIOC_QBUF, &buffer);
}

int main(int argc, char **argv) {
    const char *const path = argc > 1 ? argv[1] : "/dev/video0";
    const char *const fourcc = argc > 2 ? argv[2] : "NV12";
    if (argc > 3 || strlen(fourcc) != 4)
        die("usage: vgb-example-camera [DEVICE [NV12|YU12|YUYV]]");
    const int camera = open(path, O_RDWR | O_CLOEXEC);
    if (camera < 0)
        die("cannot open %s: %s", path, strerror(errno));
    const struct v4l2_pix_format format = choose_format(camera, fourcc);
    vgb_headless *headless = NULL;
    vgb_bridge *bridge = NULL;
    vgb_video *videos[VIDEO_MAX_FRAME] = {0};
    check(vgb_headless_create(NULL, &headless));
    check(vgb_bridge_create(NULL, &bridge));
    if (!import_buffers(bridge, camera, &format, videos))
        die("the camera gave no buffers");
    print_sharing(videos[0]);
    const struct canvas canvas = create_canvas(format.width, format.height);
    int type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
    ASK(camera, VIDIOC_STREAMON, &type);
    for (int number = 1; number <= FRAMES; number++) {
        convert_next_frame(bridge, camera, videos, canvas.texture);
        save_canvas(&canvas, "camera", number);
    }
    ASK(camera, VIDIOC_STREAMOFF, &type);
    vgb_bridge_destroy(bridge);
    vgb_headless_destroy(headless);
    close(camera);
    return EXIT_SUCCESS;
}
