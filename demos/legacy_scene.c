#include "legacy_scene.h"

#include <stdlib.h>

enum {
    KNOT = 1,
    RING,
    BALL,
    GRID
};

static const GLfloat haze[] = {0.55F, 0.16F, 0.42F, 1};

static void compile_list(GLuint list, void (*add)(struct mesh *, struct part)) {
    struct mesh mesh = {0};
    add(&mesh, (struct part){.size = 1});
    glNewList(list, GL_COMPILE);
    glBegin(GL_TRIANGLES);
    for (uint32_t i = 0; i < mesh.count; i++) {
        glNormal3fv(mesh.vertices[i].normal);
        glVertex3fv(mesh.vertices[i].position);
    }
    glEnd();
    glEndList();
    free(mesh.vertices);
}

static void compile_grid(void) {
    glNewList(GRID, GL_COMPILE);
    glBegin(GL_QUADS);
    for (int z = -12; z < 12; z++) {
        for (int x = -12; x < 12; x++) {
            const GLfloat shade = (x + z) % 2 ? 0.05F : 0.22F;
            glColor3f(shade * 0.5F, shade * 0.8F, shade + 0.16F);
            glVertex3i(x, -1, z);
            glVertex3i(x, -1, z + 1);
            glVertex3i(x + 1, -1, z + 1);
            glVertex3i(x + 1, -1, z);
        }
    }
    glEnd();
    glEndList();
}

void legacy_scene_init(void) {
    compile_list(KNOT, add_knot);
    compile_list(RING, add_ring);
    compile_list(BALL, add_ball);
    compile_grid();
    glEnable(GL_LIGHT0);
    glEnable(GL_COLOR_MATERIAL);
    glEnable(GL_NORMALIZE);
    glEnable(GL_CULL_FACE);
    glLightfv(GL_LIGHT0, GL_AMBIENT, (const GLfloat[]){0.2F, 0.1F, 0.25F, 1});
    glMaterialfv(GL_FRONT, GL_SPECULAR, (const GLfloat[]){0.8F, 0.8F, 0.8F, 1});
    glMaterialf(GL_FRONT, GL_SHININESS, 30);
    glFogi(GL_FOG_MODE, GL_LINEAR);
    glFogf(GL_FOG_START, 6);
    glFogf(GL_FOG_END, 19);
    glFogfv(GL_FOG_COLOR, haze);
}

static void draw_sky(void) {
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glMatrixMode(GL_MODELVIEW);
    glLoadIdentity();
    glBegin(GL_QUADS);
    glColor3fv(haze);
    glVertex2f(-1, 0.6F);
    glVertex2f(1, 0.6F);
    glColor3f(0.16F, 0.05F, 0.3F);
    glVertex2f(1, 1);
    glVertex2f(-1, 1);
    glEnd();
}

static void draw_object(GLuint list, const GLfloat color[3], GLfloat turn, GLfloat tilt, GLfloat distance,
                        GLfloat size) {
    glPushMatrix();
    glRotatef(turn, 0, 1, 0);
    glRotatef(tilt, 1, 0, 0);
    glTranslatef(distance, 0, 0);
    glScalef(size, size, size);
    glColor3fv(color);
    glCallList(list);
    glPopMatrix();
}

void legacy_scene_draw(const struct scene *scene) {
    mat4 view, projection;
    glm_lookat((vec3){scene->eye[0], scene->eye[1], scene->eye[2]}, (vec3){0, 0, 0}, (vec3){0, 1, 0}, view);
    glm_perspective(glm_rad(50), scene->size[0] / scene->size[1], 0.3F, 70, projection);
    glClearColor(haze[0], haze[1], haze[2], 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    draw_sky();
    glMatrixMode(GL_PROJECTION);
    glLoadMatrixf(projection[0]);
    glMatrixMode(GL_MODELVIEW);
    glLoadMatrixf(view[0]);
    glLightfv(GL_LIGHT0, GL_POSITION, (const GLfloat[]){-1, 4, 5, 0});

    glEnable(GL_DEPTH_TEST);
    glEnable(GL_FOG);
    glPushMatrix();
    glScalef(2, 2, 2);
    glCallList(GRID);
    glPopMatrix();
    glEnable(GL_LIGHTING);
    const GLfloat turn = scene->time * 30;
    draw_object(KNOT, (const GLfloat[]){1, 0.65F, 0.1F}, turn, 0, 0, 1.2F);
    draw_object(RING, (const GLfloat[]){0.1F, 0.9F, 1}, -turn, 20, 0, 2.1F);
    for (int i = 0; i < 6; i++)
        draw_object(BALL, (const GLfloat[]){1, 0.25F + 0.13F * (float)i, 0.8F}, 60 * (float)i - 1.5F * turn, 0, 2.9F,
                    0.3F);
    glDisable(GL_LIGHTING);
    glDisable(GL_FOG);
    glDisable(GL_DEPTH_TEST);
}
