#include "sights.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    LONGEST_PAUSE_US = 10000000
};

void assert_comes_to_show(const struct gl_window *window, bool (*is_right)(const struct shot *shot, uint32_t key),
                          uint32_t key) {
    for (useconds_t pause = 10000; stack_has(PIXELS); pause *= 2) {
        const struct shot shot = look(window);
        if (is_right(&shot, key))
            return;
        assert_true(pause < LONGEST_PAUSE_US);
        usleep(pause);
    }
}

void assert_shows(const struct gl_window *window, uint32_t frame) {
    assert_comes_to_show(window, shows_tiles, frame);
}

bool holds_tiles(uint32_t frame, VkExtent2D extent) {
    uint32_t *const pixels = allocate((size_t)extent.width * extent.height, sizeof *pixels);
    for (uint32_t y = 0; y < extent.height; y++)
        glReadPixels(0, (GLint)y, (GLsizei)extent.width, 1, GL_RGBA, GL_UNSIGNED_BYTE,
                     pixels + (size_t)(extent.height - 1 - y) * extent.width);
    const bool is_right = shows_tiles(&(const struct shot){pixels, extent, VK_FORMAT_R8G8B8A8_UNORM}, frame);
    free(pixels);
    return is_right;
}

static unsigned read_notes(const char *event, unsigned *last_number) {
    FILE *const notes = fopen(getenv("VGB_TEST_PRESENTS"), "re");
    unsigned count = 0;
    char line[64];
    assert_non_null(notes);
    while (fgets(line, sizeof line, notes)) {
        if (strncmp(line, event, strlen(event)) == 0) {
            *last_number = (unsigned)strtoul(line + strlen(event), NULL, 10);
            count++;
        }
    }
    assert_int_equal(fclose(notes), 0);
    return count;
}

unsigned count_presents(void) {
    return read_notes("present", &(unsigned){0});
}

VkPresentModeKHR last_present_mode(void) {
    unsigned mode = 0;
    assert_true(read_notes("swapchain", &mode));
    return (VkPresentModeKHR)mode;
}

struct scene open_scene(struct wishes wishes) {
    struct gl_window *const window = open_window(wishes);
    const struct scene scene = {window, create_context(window)};
    assert_non_null(scene.context);
    make_current(window, scene.context);
    return scene;
}

void close_scene(struct scene scene) {
    assert_int_equal(glGetError(), GL_NO_ERROR);
    make_current(NULL, NULL);
    destroy_context(scene.context);
    close_window(scene.window);
}

void show_tiles(const struct gl_window *window, uint32_t frame, VkExtent2D extent) {
    const unsigned presents = count_presents();
    draw_tiles(frame, extent);
    swap(window);
    assert_int_equal(count_presents(), presents + 1);
    assert_shows(window, frame);
}

int close_display_after_test(void **state) {
    (void)state;
    close_display();
    return 0;
}
