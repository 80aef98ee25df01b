#include "hud.h"

#include <stb_easy_font.h>
#include <stdio.h>
#include <string.h>

enum {
    MARGIN = 5,
    LINE_HEIGHT = 12
};

struct corner {
    float x, y, z;
    uint8_t color[4];
};

static void write_line(struct hud *hud, int line, const char *text, const uint8_t color[4]) {
    static struct corner quads[2048][4];
    char copy[160];
    (void)snprintf(copy, sizeof copy, "%s", text);
    const int count =
        stb_easy_font_print(MARGIN, (float)(MARGIN + line * LINE_HEIGHT), copy, NULL, quads, sizeof quads);
    for (int i = 0; i < count; i++)
        for (int y = (int)quads[i][0].y; y < (int)quads[i][2].y && y < HUD_HEIGHT; y++)
            for (int x = (int)quads[i][0].x; x < (int)quads[i][2].x && x < HUD_MAX_WIDTH; x++)
                memcpy(hud->pixels[y][x], color, 4);
    const uint32_t width = (uint32_t)stb_easy_font_width(copy) + 2 * MARGIN;
    if (width > hud->width)
        hud->width = width < HUD_MAX_WIDTH ? width : HUD_MAX_WIDTH;
}

void hud_write(struct hud *hud, const char *title, const char *status, const char *keys) {
    static const uint8_t panel[] = {14, 16, 26, 255};
    for (size_t y = 0; y < HUD_HEIGHT; y++)
        for (size_t x = 0; x < HUD_MAX_WIDTH; x++)
            memcpy(hud->pixels[y][x], panel, sizeof panel);
    hud->width = 0;
    write_line(hud, 0, title, (const uint8_t[]){255, 255, 255, 255});
    write_line(hud, 1, status, (const uint8_t[]){255, 196, 96, 255});
    write_line(hud, 2, keys, (const uint8_t[]){150, 165, 190, 255});
}
