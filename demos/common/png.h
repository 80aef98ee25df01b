#ifndef DEMO_PNG_H
#define DEMO_PNG_H

#include "fatal.h"

/* Writes RGBA8 pixels as an opaque picture. */
void write_png(const char *path, const uint8_t *pixels, uint32_t width, uint32_t height, vgb_origin origin);

#endif
