/* The panel of text in a window's corner, as pixels for either API to blit. */
#ifndef DEMO_HUD_H
#define DEMO_HUD_H

#include <stdint.h>

enum {
    HUD_MAX_WIDTH = 480,
    HUD_HEIGHT = 42
};

struct hud {
    uint8_t pixels[HUD_HEIGHT][HUD_MAX_WIDTH][4]; /* row 0 is the top */
    uint32_t width;
};

void hud_write(struct hud *hud, const char *title, const char *status, const char *keys);

#endif
