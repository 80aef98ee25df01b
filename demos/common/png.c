#include "png.h"

#include <errno.h>
#include <stb_image_write.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void write_bytes(void *file, void *bytes, int size) {
    (void)fwrite(bytes, 1, (size_t)size, file);
}

void write_png(const char *path, const uint8_t *pixels, uint32_t width, uint32_t height, vgb_origin origin) {
    uint8_t *const rgb = allocate((size_t)width * height, 3);
    for (size_t y = 0; y < height; y++)
        for (size_t x = 0; x < width; x++)
            memcpy(rgb + 3 * (y * width + x),
                   pixels + 4 * ((origin == VGB_ORIGIN_TOP_LEFT ? y : height - 1 - y) * width + x), 3);
    FILE *const file = fopen(path, "wbe");
    if (!file || !stbi_write_png_to_func(write_bytes, file, (int)width, (int)height, 3, rgb, 0) || ferror(file) ||
        fclose(file) != 0)
        die("cannot write %s: %s", path, strerror(errno));
    free(rgb);
}
