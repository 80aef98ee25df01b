/* Every format in every shape, small and large, on AMD's and Intel's drivers. What they accept must be what the tables
 * in docs/gpu-formats.md say; the second argument is that page. */
#include "image_shapes.h"
#include "rig.h"

#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The letters of the shapes, in the order of the tables' columns. */
static const char all_letters[] = "2ma13sld";
static const char *page_path;

struct letters {
    char chars[sizeof all_letters];
};

vgb_result __real_vgb__prove_image_kind(vgb_bridge *bridge, const vgb_image *prepared);
vgb_result __wrap_vgb__prove_image_kind(vgb_bridge *bridge, const vgb_image *prepared);

/* A sample shows that the drivers take the content check's calls. The period is prime, so every shape is met. */
vgb_result __wrap_vgb__prove_image_kind(vgb_bridge *bridge, const vgb_image *prepared) {
    static uint32_t calls;
    return ++calls % 37 == 0 ? __real_vgb__prove_image_kind(bridge, prepared) : VGB_OK;
}

/* A refusal must come from a rule. One from the driver would be late, and might depend on the size. */
static bool is_accepted(const struct rig *rig, const vgb_image_desc *desc, const char *shape) {
    vgb_image *image = NULL;
    const vgb_result answer = vgb_image_query(rig->bridge, desc, NULL);
    const vgb_result result = vgb_image_create(rig->bridge, desc, &image);
    const bool is_by_rule = (result == VGB_ERROR_UNSUPPORTED || result == VGB_ERROR_INVALID_ARGUMENT) &&
                            !strstr(vgb_last_error(), "refuse") && !strstr(vgb_last_error(), "raised");
    if (answer != result || (result != VGB_OK && !is_by_rule))
        fail_msg("%s, %s, %ux%u: the query gave %s and creation %s: %s", vgb_format_get_info(desc->format)->name, shape,
                 desc->width, desc->height, vgb_result_name(answer), vgb_result_name(result), vgb_last_error());
    vgb_image_destroy(image);
    return result == VGB_OK;
}

static struct letters accepted_shapes(const struct rig *rig, VkFormat format) {
    static const VkExtent2D sizes[] = {{133, 77}, {3840, 2160}};
    bool is_refused[128] = {0};
    for (uint32_t i = 0; image_shape_at(i); i++) {
        const struct image_shape *const shape = image_shape_at(i);
        for (size_t j = 0; j < COUNT_OF(sizes) && shape->letter; j++) {
            const vgb_image_desc desc = desc_in_shape(shape, format, sizes[j]);
            is_refused[(int)shape->letter] |= !is_accepted(rig, &desc, shape->name);
        }
    }
    struct letters letters = {0};
    for (size_t i = 0, count = 0; all_letters[i]; i++)
        if (!is_refused[(int)all_letters[i]])
            letters.chars[count++] = all_letters[i];
    return letters;
}

/* The cell of a row of a Markdown table, from 0. */
static const char *cell_at(const char *row, int column) {
    for (int i = 0; i <= column && row; i++)
        row = strchr(row + (i > 0), '|');
    return row ? row + 1 : "";
}

static bool names(const char *cell, const char *name) {
    char patterns[1024];
    (void)snprintf(patterns, sizeof patterns, "%.*s", (int)strcspn(cell, "|"), cell);
    char *rest = patterns;
    bool is_named = false;
    for (const char *word = strsep(&rest, " `,\n"); word; word = strsep(&rest, " `,\n"))
        is_named |= fnmatch(word, name, 0) == 0;
    return is_named;
}

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

static bool holds_for_this_mesa(const char *cell) {
    return starts_with(cell, " yes ") || (starts_with(cell, " only 22.3 ") && stack_has(OLD_MESA)) ||
           (starts_with(cell, " only 26.1 ") && stack_has(MESA_26));
}

/* From the first row that names the format, under the heading that names the chip. */
static struct letters documented_shapes(const char *format) {
    FILE *const page = fopen(page_path, "re");
    assert_non_null(page);
    char row[1024];
    bool is_this_chip = false;
    bool is_found = false;
    while (!is_found && fgets(row, sizeof row, page)) {
        if (row[0] == '#')
            is_this_chip = names(row, getenv("VGB_CHIP"));
        is_found = is_this_chip && row[0] == '|' && names(cell_at(row, 0), format + strlen("VK_FORMAT_"));
    }
    (void)fclose(page);
    assert_true(is_found);
    struct letters letters = {0};
    for (int i = 0, count = 0; all_letters[i]; i++)
        if (holds_for_this_mesa(cell_at(row, i + 1)))
            letters.chars[count++] = all_letters[i];
    return letters;
}

static void every_format_and_shape_is_created_or_refused_as_documented(void **state) {
    require(SIMULATED);
    uint32_t mismatches = 0;
    for (uint32_t i = 0; vgb_format_at(i); i++) {
        const vgb_format_info *const format = vgb_format_at(i);
        const struct letters accepted = accepted_shapes(*state, format->format);
        const struct letters documented = documented_shapes(format->name);
        if (strcmp(accepted.chars, documented.chars) != 0) {
            print_error("%s: accepted '%s', documented '%s'\n", format->name, accepted.chars, documented.chars);
            mismatches++;
        }
    }
    assert_int_equal(mismatches, 0);
}

/* Each keeps to the limits on its dimensions, and passes one on its bytes only with its levels or its samples. */
static void a_query_knows_the_limits_on_bytes(void **state) {
    require(SIMULATED);
    const struct rig *const rig = *state;
    vgb_image_desc desc = rgba8_desc(16384, 16384);
    uint32_t refusals = 0;
    for (desc.layers = 1; desc.layers <= 4; desc.layers++) {
        desc.type = VGB_IMAGE_2D_ARRAY;
        for (desc.mip_levels = 1; desc.mip_levels <= 15; desc.mip_levels += 14) {
            desc.height = desc.layers == 4 ? 16000 : 16384;
            refusals += !is_accepted(rig, &desc, "huge");
        }
    }
    assert_int_not_equal(refusals, 0);
}

int main(int argc, char **argv) {
    page_path = argc > 2 ? argv[2] : "docs/gpu-formats.md";
    const struct CMUnitTest tests[] = {
        RIG_TEST(every_format_and_shape_is_created_or_refused_as_documented),
        RIG_TEST(a_query_knows_the_limits_on_bytes),
    };
    return RUN_TESTS(tests, argc, argv);
}
