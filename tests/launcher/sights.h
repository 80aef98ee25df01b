/* What a test under vgb-run can see of the outside: the screen, and the notes of presents_layer.c. */
#ifndef TEST_SIGHTS_H
#define TEST_SIGHTS_H

#include "gl_window.h"

/* Waits until the window shows these tiles, since Vulkan may present from a thread of its own. */
void assert_shows(const struct gl_window *window, uint32_t frame);

/* The same for any test of a shot. */
void assert_comes_to_show(const struct gl_window *window, bool (*is_right)(const struct shot *shot, uint32_t key),
                          uint32_t key);

/* Reads the current read buffer. */
bool holds_tiles(uint32_t frame, VkExtent2D extent);

unsigned count_presents(void);
VkPresentModeKHR last_present_mode(void);

/* A window with a context of its own, current. */
struct scene {
    struct gl_window *window;
    void *context;
};
struct scene open_scene(struct wishes wishes);
void close_scene(struct scene scene);

/* Draws the tiles, swaps, and checks that Vulkan has presented them. */
void show_tiles(const struct gl_window *window, uint32_t frame, VkExtent2D extent);

int close_display_after_test(void **state);
#define WINDOW_TEST(test) cmocka_unit_test_teardown(test, close_display_after_test)

#endif
