/* Both APIs draw into one colour and depth buffer, and GL draws particles that Vulkan simulates. */
#include "demo_shaders.h"
#include "gl_pass.h"
#include "gl_present.h"
#include "vk_pass.h"

#include <stdio.h>

enum {
    PARTICLES = 4096,
    PARTICLE_BYTES = 32,
    GROUP_SIZE = 64
};
enum {
    COLOR,
    DEPTH,
    SPARKS,
    SHARED_COUNT
};

static const struct demo demo = {.name = "hybrid",
                                 .summary = "GL and Vulkan draw into one colour and depth buffer.",
                                 .keys = "Drag: orbit   Scroll: zoom"};

struct vulkan_part {
    struct vk_kit kit;
    struct vk_pass draw;
    struct vk_pass simulate;
    struct vk_mesh knot;
};

struct gl_part {
    struct gl_pass solid;
    struct gl_pass glow;
    struct gl_mesh rings;
    struct gl_mesh sparks;
    GLuint framebuffer;
};

static void init_vulkan(struct vulkan_part *vk, vgb_bridge *bridge, VkFormat depth_format, VkBuffer sparks) {
    struct mesh mesh = {0};
    add_knot(&mesh,
             (struct part){.position = {0, 0.1F, 0}, .size = 1.3F, .color = {0.95F, 0.25F, 0.06F}, .spin = 0.4F});
    add_world(&mesh);
    vk_kit_init(&vk->kit, bridge);
    vk->knot = vk_mesh_create(&vk->kit, mesh);
    vk_pass_init(&vk->draw, &vk->kit,
                 &(const struct vk_pass_desc){.vertex = &scene_vert,
                                              .fragment = &unshadowed_frag,
                                              .color_format = VK_FORMAT_R8G8B8A8_UNORM,
                                              .depth_format = depth_format,
                                              .clears = true,
                                              .has_mesh = true,
                                              .uniform_size = sizeof(struct scene)});
    vk_pass_init(&vk->simulate, &vk->kit,
                 &(const struct vk_pass_desc){
                     .compute = &particles_comp, .uniform_size = sizeof(struct scene), .bindings = "b"});
    vk_pass_set_buffer(&vk->simulate, 1, sparks);
    vkCmdFillBuffer(vk_begin(&vk->kit), sparks, 0, VK_WHOLE_SIZE, 0);
    vk_submit(&vk->kit);
}

static void init_gl(struct gl_part *gl, GLuint sparks) {
    struct mesh mesh = {0};
    add_ring(&mesh, (struct part){.size = 1.45F, .color = {0.02F, 0.6F, 0.75F}, .spin = -0.6F, .tilt = 0.45F});
    add_ring(&mesh, (struct part){.size = 1.1F, .color = {0.1F, 0.8F, 0.4F}, .spin = 0.9F, .tilt = -1.05F});
    gl->rings = gl_mesh_create(mesh);
    gl->solid = gl_pass_create(&(const struct gl_pass_desc){.vertex = &scene_vert, .fragment = &unshadowed_frag});
    gl->glow =
        gl_pass_create(&(const struct gl_pass_desc){.vertex = &spark_vert, .fragment = &spark_frag, .glows = true});
    gl->sparks = (struct gl_mesh){.primitive = GL_POINTS, .count = PARTICLES};
    glGenVertexArrays(1, &gl->sparks.vertex_array);
    glBindVertexArray(gl->sparks.vertex_array);
    glBindBuffer(GL_ARRAY_BUFFER, sparks);
    glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, PARTICLE_BYTES, NULL);
    glEnableVertexAttribArray(0);
    glEnable(GL_PROGRAM_POINT_SIZE);
}

int main(int argc, char **argv) {
    static struct app app;
    app_init(&app, &demo, argc, argv);
    (void)snprintf(app.status, sizeof app.status,
                   "Vulkan: the knot, the world, the sparks' motion    GL: the rings, the sparks");

    /* Interop: two images and a buffer, which always cross together. */
    vgb_bridge *bridge = NULL;
    vgb_item shared[SHARED_COUNT] = {0};
    const vgb_buffer_desc sparks = {.struct_size = sizeof sparks, .size = (VkDeviceSize)PARTICLES * PARTICLE_BYTES};
    check(vgb_bridge_create(NULL, &bridge));
    check(vgb_buffer_create(bridge, &sparks, &shared[SPARKS].buffer));
    const VkFormat depth_format = pick_depth_format(bridge);

    struct vulkan_part vk;
    struct gl_part gl = {0};
    init_vulkan(&vk, bridge, depth_format, vgb_buffer_vk(shared[SPARKS].buffer));
    init_gl(&gl, vgb_buffer_gl(shared[SPARKS].buffer));

    while (app_next_frame(&app, bridge)) {
        if (app.is_resized) {
            glDeleteFramebuffers(1, &gl.framebuffer);
            remake_image(bridge, &shared[COLOR].image, VK_FORMAT_R8G8B8A8_UNORM, app.width, app.height);
            remake_image(bridge, &shared[DEPTH].image, depth_format, app.width, app.height);
            gl.framebuffer = gl_framebuffer(shared[COLOR].image, shared[DEPTH].image);
            vk_wait(&vk.kit);
            vk_pass_set_shared_target(&vk.draw, shared[COLOR].image, shared[DEPTH].image);
        }
        const struct scene scene = scene_of(&app);

        /* Interop: Vulkan's halves go into the frame's own command buffer, so there is one submit. */
        vgb_submit submit = VGB_SUBMIT_INIT;
        VkCommandBuffer commands = vk_begin(&vk.kit);
        check(vgb_vulkan_acquire(bridge, shared, SHARED_COUNT, commands, &submit));
        vk_pass_dispatch(&vk.simulate, commands, &scene, PARTICLES / GROUP_SIZE, 1, 1);
        vk_pass_draw(&vk.draw, commands, &scene, vk.knot.buffer.handle, vk.knot.count);
        check(vgb_vulkan_release(bridge, shared, SHARED_COUNT, commands, &submit));
        vk_submit_halves(&vk.kit, &submit);

        check(vgb_gl_acquire(bridge, shared, SHARED_COUNT));
        glBindFramebuffer(GL_FRAMEBUFFER, gl.framebuffer);
        gl_pass_draw(&gl.solid, &scene, NULL, &gl.rings);
        gl_pass_draw(&gl.glow, &scene, NULL, &gl.sparks);
        gl_present(&app, shared[COLOR].image, VGB_ORIGIN_BOTTOM_LEFT);
        check(vgb_gl_release(bridge, shared, SHARED_COUNT));
    }

    vk_pass_finish(&vk.draw);
    vk_pass_finish(&vk.simulate);
    host_buffer_destroy(&vk.kit, &vk.knot.buffer);
    vk_kit_finish(&vk.kit);
    vgb_bridge_destroy(bridge);
    app_finish(&app);
    return 0;
}
