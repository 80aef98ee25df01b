#include "mesh.h"

#include "fatal.h"

#include <cglm/cglm.h>
#include <stdlib.h>

static const float tau = 2 * GLM_PIf;
static const float floor_height = -1.5F;

/* For u and v from 0 to 1. The outside is where the cross product of the u and v directions points. */
typedef void (*surface)(float u, float v, vec3 out);

struct patch {
    surface point;
    uint32_t columns;
    uint32_t rows;
    mat4 transform;
    struct part part;
    enum material material;
    bool is_textured;
};

static struct vertex vertex_at(struct patch *patch, uint32_t column, uint32_t row) {
    const float u = (float)column / (float)patch->columns;
    const float v = (float)row / (float)patch->rows;
    const float step = 0.002F;
    vec3 here, along_u, along_v, normal;
    struct vertex vertex = {
        .uv = {patch->is_textured ? u : patch->part.spin, patch->is_textured ? v : (float)patch->material}};
    /* The normal is taken just inside the edge, since a pole has no u direction. */
    const float inner_v = glm_clamp(v, step, 1 - 2 * step);
    patch->point(u, inner_v, here);
    patch->point(u + step, inner_v, along_u);
    patch->point(u, inner_v + step, along_v);
    glm_vec3_sub(along_u, here, along_u);
    glm_vec3_sub(along_v, here, along_v);
    glm_vec3_scale(along_u, 1e4F, along_u);
    glm_vec3_cross(along_u, along_v, normal);
    glm_mat4_mulv3(patch->transform, normal, 0, vertex.normal);
    glm_vec3_normalize(vertex.normal);
    patch->point(u, v, here);
    glm_mat4_mulv3(patch->transform, here, 1, vertex.position);
    glm_vec3_copy(patch->part.color, vertex.color);
    return vertex;
}

static void add_patch(struct mesh *mesh, struct patch *patch) {
    static const uint32_t corners[6][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 0}, {1, 1}, {0, 1}};
    const uint32_t added = patch->columns * patch->rows * 6;
    mesh->vertices = reallocarray(mesh->vertices, mesh->count + added, sizeof *mesh->vertices);
    if (!mesh->vertices)
        die("out of memory");
    for (uint32_t i = 0; i < added; i++)
        mesh->vertices[mesh->count++] =
            vertex_at(patch, i / 6 % patch->columns + corners[i % 6][0], i / 6 / patch->columns + corners[i % 6][1]);
}

static void add_part(struct mesh *mesh, surface point, uint32_t columns, uint32_t rows, struct part part,
                     enum material material) {
    struct patch patch = {point, columns, rows, GLM_MAT4_IDENTITY_INIT, part, material, false};
    glm_translate(patch.transform, part.position);
    glm_rotate_x(patch.transform, part.tilt, patch.transform);
    glm_scale_uni(patch.transform, part.size);
    add_patch(mesh, &patch);
}

static void ball(float u, float v, vec3 out) {
    const float radius = sinf(v * GLM_PIf);
    glm_vec3_copy((vec3){radius * sinf(u * tau), -cosf(v * GLM_PIf), radius * cosf(u * tau)}, out);
}

static void ball_from_inside(float u, float v, vec3 out) {
    ball(-u, v, out);
}

static void square(float u, float v, vec3 out) {
    glm_vec3_copy((vec3){2 * u - 1, 0, 1 - 2 * v}, out);
}

static void ring(float u, float v, vec3 out) {
    const float radius = 1 + 0.075F * cosf(v * tau);
    glm_vec3_copy((vec3){radius * sinf(u * tau), 0.075F * sinf(v * tau), radius * cosf(u * tau)}, out);
}

static void knot_centre(float u, vec3 out) {
    const float radius = 0.7F + 0.3F * cosf(3 * u * tau);
    glm_vec3_copy((vec3){radius * sinf(2 * u * tau), radius * cosf(2 * u * tau), 0.38F * sinf(3 * u * tau)}, out);
}

static void knot(float u, float v, vec3 out) {
    vec3 tangent, across, up;
    knot_centre(u, out);
    knot_centre(u + 0.002F, tangent);
    glm_vec3_sub(tangent, out, tangent);
    glm_vec3_crossn(tangent, (vec3){0, 0, 1}, across);
    glm_vec3_crossn(across, tangent, up);
    glm_vec3_muladds(across, 0.19F * cosf(v * tau), out);
    glm_vec3_muladds(up, 0.19F * sinf(v * tau), out);
}

static void rounded_face(float u, float v, vec3 out) {
    const float flat = 0.8F;
    vec3 point = {2 * u - 1, 2 * v - 1, 1};
    glm_vec3_copy(point, out);
    glm_vec3_clamp(out, -flat, flat);
    glm_vec3_sub(point, out, point);
    glm_vec3_normalize(point);
    glm_vec3_muladds(point, 1 - flat, out);
}

void add_world(struct mesh *mesh) {
    add_part(mesh, square, 8, 8, (struct part){.position = {0, floor_height, 0}, .size = 40}, MATERIAL_FLOOR);
    add_part(mesh, ball_from_inside, 16, 8, (struct part){.size = 39}, MATERIAL_SKY);
}

void add_knot(struct mesh *mesh, struct part part) {
    add_part(mesh, knot, 120, 14, part, MATERIAL_GLOSSY);
}

void add_ring(struct mesh *mesh, struct part part) {
    add_part(mesh, ring, 56, 10, part, MATERIAL_GLOSSY);
}

void add_ball(struct mesh *mesh, struct part part) {
    add_part(mesh, ball, 22, 12, part, MATERIAL_GLOSSY);
}

void add_sculpture(struct mesh *mesh) {
    enum {
        BALLS = 7
    };
    add_knot(mesh, (struct part){.position = {0, 0.1F, 0}, .size = 1.3F, .color = {0.95F, 0.25F, 0.06F}, .spin = 0.4F});
    for (int i = 0; i < BALLS; i++) {
        const float angle = tau * (float)i / BALLS;
        add_ball(mesh, (struct part){.position = {2.4F * sinf(angle), floor_height + 0.36F, 2.4F * cosf(angle)},
                                     .size = 0.36F,
                                     .color = {0.4F + 0.38F * sinf(angle), 0.45F + 0.4F * sinf(angle + 2.1F),
                                               0.55F + 0.4F * sinf(angle + 4.2F)},
                                     .spin = -0.25F});
    }
}

void add_rounded_cube(struct mesh *mesh, float size) {
    for (int face = 0; face < 6; face++) {
        struct patch patch = {rounded_face, 20, 20, GLM_MAT4_IDENTITY_INIT, .is_textured = true};
        glm_rotate(patch.transform, GLM_PI_2f * (float)(face < 4 ? face : 2 * face - 9),
                   face < 4 ? (vec3){0, 1, 0} : (vec3){1, 0, 0});
        glm_scale_uni(patch.transform, size);
        add_patch(mesh, &patch);
    }
}
