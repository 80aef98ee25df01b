/* One scene in three passes, each of which can run in GL or in Vulkan. */
#include "demo_shaders.h"
#include "gl_pass.h"
#include "gl_present.h"
#include "vk_pass.h"

#include <stdio.h>
#include <string.h>

enum {
    SHADOW_SIZE = 1024
};
enum {
    SHADOW,
    LIGHTING,
    POST,
    PASS_COUNT
};

static const struct demo demo = {.name = "port",
                                 .summary = "One scene in three passes, each of which moves between GL and Vulkan.",
                                 .keys = "1 2 3: move a pass   Drag: orbit",
                                 .own_option = "--passes",
                                 .own_help =
                                     "--passes XYZ           g or v for the shadow, lighting and post passes (gvg)",
                                 .own_default = "gvg"};

struct pass {
    vgb_side side;
    vgb_image *input; /* each of these may be NULL */
    vgb_image *color;
    vgb_image *depth;
    VkExtent2D extent;
    vgb_pass *vk_effect; /* for a pass that covers the picture; NULL for a pass that draws the scene */
    struct vk_pass vk_scene;
    struct gl_pass gl;
    GLuint framebuffer;
};

struct renderer {
    vgb_bridge *bridge;
    VkFormat depth_format;
    struct vk_kit kit;
    struct vk_mesh vk_mesh;
    struct gl_mesh gl_mesh;
    struct pass passes[PASS_COUNT];
};

/* Interop: a pass takes what it needs to its own side. Whatever is there already costs nothing. */
static void bring_to_side(vgb_bridge *bridge, const struct pass *pass) {
    vgb_item items[3];
    uint32_t count = 0;
    if (pass->input)
        items[count++] = (vgb_item){.image = pass->input};
    if (pass->color)
        items[count++] = (vgb_item){.image = pass->color, .flags = VGB_ITEM_DISCARD};
    if (pass->depth)
        items[count++] = (vgb_item){.image = pass->depth, .flags = VGB_ITEM_DISCARD};
    check(pass->side == VGB_SIDE_GL ? vgb_to_gl(bridge, items, count) : vgb_to_vulkan(bridge, items, count));
}

static void run_pass(struct renderer *renderer, const struct pass *pass, const struct scene *scene) {
    bring_to_side(renderer->bridge, pass);
    if (pass->side == VGB_SIDE_GL) {
        glBindFramebuffer(GL_FRAMEBUFFER, pass->framebuffer);
        glViewport(0, 0, (GLsizei)pass->extent.width, (GLsizei)pass->extent.height);
        gl_pass_draw(&pass->gl, scene, pass->input, pass->vk_effect ? NULL : &renderer->gl_mesh);
        return;
    }
    VkCommandBuffer commands = VK_NULL_HANDLE;
    check(vgb_commands_begin(renderer->bridge, &commands));
    if (pass->vk_effect)
        check(vgb_pass_record(pass->vk_effect, commands,
                              VGB_DESC(vgb_pass_args, .target = pass->color, .inputs = {pass->input})));
    else
        vk_pass_draw(&pass->vk_scene, commands, scene, renderer->vk_mesh.buffer.handle, renderer->vk_mesh.count);
    check(vgb_commands_submit(renderer->bridge, commands, NULL, 0));
}

static void init_scene_pass(struct renderer *renderer, struct pass *pass, const struct shader *vertex,
                            const struct shader *fragment) {
    pass->gl = gl_pass_create(&(const struct gl_pass_desc){.vertex = vertex, .fragment = fragment, .clears = true});
    vk_pass_init(&pass->vk_scene, &renderer->kit,
                 &(const struct vk_pass_desc){.vertex = vertex,
                                              .fragment = fragment,
                                              .color_format = fragment ? VK_FORMAT_R8G8B8A8_UNORM : VK_FORMAT_UNDEFINED,
                                              .depth_format = renderer->depth_format,
                                              .clears = true,
                                              .has_mesh = true,
                                              .uniform_size = sizeof(struct scene),
                                              .bindings = fragment ? "t" : NULL});
}

static void init_effect_pass(vgb_bridge *bridge, struct pass *pass, const struct shader *fragment) {
    pass->gl = gl_pass_create(&(const struct gl_pass_desc){.vertex = &fullscreen_vert, .fragment = fragment});
    check(vgb_pass_create(bridge, VGB_DESC(vgb_pass_desc, .code = fragment->spirv, .code_size = fragment->spirv_size),
                          &pass->vk_effect));
}

static struct mesh build_scene(void) {
    struct mesh mesh = {0};
    add_sculpture(&mesh);
    add_world(&mesh);
    return mesh;
}

static void init_renderer(struct renderer *renderer) {
    check(vgb_bridge_create(NULL, &renderer->bridge));
    renderer->depth_format = pick_depth_format(renderer->bridge);
    vk_kit_init(&renderer->kit, renderer->bridge);
    renderer->vk_mesh = vk_mesh_create(&renderer->kit, build_scene());
    renderer->gl_mesh = gl_mesh_create(build_scene());
    init_scene_pass(renderer, &renderer->passes[SHADOW], &shadow_vert, NULL);
    init_scene_pass(renderer, &renderer->passes[LIGHTING], &scene_vert, &shadowed_frag);
    init_effect_pass(renderer->bridge, &renderer->passes[POST], &post_frag);
}

static void resize_pass(struct renderer *renderer, struct pass *pass, vgb_image *input, uint32_t width,
                        uint32_t height) {
    glDeleteFramebuffers(1, &pass->framebuffer);
    if (pass->gl.desc.fragment)
        remake_image(renderer->bridge, &pass->color, VK_FORMAT_R8G8B8A8_UNORM, width, height);
    if (!pass->vk_effect)
        remake_image(renderer->bridge, &pass->depth, renderer->depth_format, width, height);
    pass->input = input;
    pass->extent = (VkExtent2D){width, height};
    pass->framebuffer = gl_framebuffer(pass->color, pass->depth);
    if (pass->vk_effect)
        return;
    vk_pass_set_shared_target(&pass->vk_scene, pass->color, pass->depth);
    if (input)
        vk_pass_set_image(&pass->vk_scene, 1, input);
}

static void resize(struct renderer *renderer, uint32_t width, uint32_t height) {
    struct pass *const passes = renderer->passes;
    check(vgb_bridge_finish(renderer->bridge));
    resize_pass(renderer, &passes[SHADOW], NULL, SHADOW_SIZE, SHADOW_SIZE);
    resize_pass(renderer, &passes[LIGHTING], passes[SHADOW].depth, width, height);
    resize_pass(renderer, &passes[POST], passes[LIGHTING].color, width, height);
}

static void announce_sides(struct app *app, const struct pass *passes) {
    static const char *const names[] = {[VGB_SIDE_VULKAN] = "Vulkan", [VGB_SIDE_GL] = "GL"};
    (void)snprintf(app->status, sizeof app->status, "1 shadow: %s    2 lighting: %s    3 post: %s",
                   names[passes[SHADOW].side], names[passes[LIGHTING].side], names[passes[POST].side]);
    puts(app->status);
}

int main(int argc, char **argv) {
    static struct app app;
    static struct renderer renderer;
    app_init(&app, &demo, argc, argv);
    const char *const sides = app.options.own_value;
    if (strlen(sides) != PASS_COUNT || strspn(sides, "gv") != PASS_COUNT)
        reject_option(demo.own_option, sides, "three letters, each g or v");
    for (size_t i = 0; i < PASS_COUNT; i++)
        renderer.passes[i].side = sides[i] == 'g' ? VGB_SIDE_GL : VGB_SIDE_VULKAN;
    init_renderer(&renderer);
    announce_sides(&app, renderer.passes);

    while (app_next_frame(&app, renderer.bridge)) {
        if (app.is_resized)
            resize(&renderer, app.width, app.height);
        const struct scene scene = scene_of(&app);
        for (int i = 0; i < PASS_COUNT; i++) {
            struct pass *const pass = &renderer.passes[i];
            if (app.was_pressed[GLFW_KEY_1 + i]) {
                pass->side = pass->side == VGB_SIDE_GL ? VGB_SIDE_VULKAN : VGB_SIDE_GL;
                announce_sides(&app, renderer.passes);
            }
            run_pass(&renderer, pass, &scene);
        }
        /* Interop: the window is still GL's. */
        const vgb_item picture = {.image = renderer.passes[POST].color};
        check(vgb_to_gl(renderer.bridge, &picture, 1));
        gl_present(&app, picture.image, VGB_ORIGIN_BOTTOM_LEFT);
    }

    check(vgb_bridge_finish(renderer.bridge));
    vk_pass_finish(&renderer.passes[SHADOW].vk_scene);
    vk_pass_finish(&renderer.passes[LIGHTING].vk_scene);
    host_buffer_destroy(&renderer.kit, &renderer.vk_mesh.buffer);
    vk_kit_finish(&renderer.kit);
    vgb_bridge_destroy(renderer.bridge);
    app_finish(&app);
    return 0;
}
