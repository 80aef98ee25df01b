/* A video frame's hand-offs, with the barriers and copies between its sources and its planes. */
#ifndef VGB_VIDEO_HANDOFF_H
#define VGB_VIDEO_HANDOFF_H

#include "video/frame.h"

/* Whether GL owns every plane. */
bool vgb__video_is_with_gl(const vgb_video *video);

/* Notes that GL has written planes that are copies, so that their dma-buf cannot leave without the copy back. */
void vgb__video_note_written(vgb_video *video);

#endif
