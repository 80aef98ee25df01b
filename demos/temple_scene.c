#include "temple_scene.h"

#include <GL/gl.h>
#include <math.h>
#include <stb_easy_font.h>

/* Display lists. */
enum {
    BLOCK = 1,
    SHAFT
};

enum {
    CLOUD_SIZE = 128,
    FLUTES = 14,
    BAYS_IN_SIGHT = 22,
    BAY_LENGTH = 4,
};

static GLuint clouds;

/* From 0 to 1, and always the same for the same place. */
static double chance(int x, int y) {
    const double value = sin(x * 12.9898 + y * 78.233) * 43758.5453;
    return value - floor(value);
}

/* A sum of waves, each of which fits the texture a whole number of times, so that the texture tiles. */
static void make_clouds(void) {
    static GLubyte texels[CLOUD_SIZE][CLOUD_SIZE];
    for (int y = 0; y < CLOUD_SIZE; y++) {
        for (int x = 0; x < CLOUD_SIZE; x++) {
            double sum = 0.5;
            for (int wave = 2; wave < 26; wave++) {
                const double turns = round(wave * 0.6 * cos(wave * 2.4)) * x + round(wave * 0.6 * sin(wave * 2.4)) * y;
                sum += 0.4 / wave * sin(2 * M_PI * (turns / CLOUD_SIZE + chance(wave, 0)));
            }
            texels[y][x] = (GLubyte)(255 * fmin(fmax(sum, 0), 1));
        }
    }
    glGenTextures(1, &clouds);
    glBindTexture(GL_TEXTURE_2D, clouds);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_LUMINANCE, CLOUD_SIZE, CLOUD_SIZE, 0, GL_LUMINANCE, GL_UNSIGNED_BYTE, texels);
}

/* A prism with a flat top, which stands on the origin and is 1 high. */
static void compile_prism(GLuint list, int sides, double radius, double top_radius) {
    const double step = 2 * M_PI / sides;
    glNewList(list, GL_COMPILE);
    for (int side = 0; side < sides; side++) {
        const double from = (side - 0.5) * step;
        const double to = from + step;
        glBegin(GL_QUAD_STRIP);
        glNormal3d(0, -1, 0);
        glVertex3d(0, 0, 0);
        glVertex3d(0, 0, 0);
        glVertex3d(radius * cos(from), 0, radius * sin(from));
        glVertex3d(radius * cos(to), 0, radius * sin(to));
        glNormal3d(cos(side * step), 0, sin(side * step));
        glVertex3d(top_radius * cos(from), 1, top_radius * sin(from));
        glVertex3d(top_radius * cos(to), 1, top_radius * sin(to));
        glNormal3d(0, 1, 0);
        glVertex3d(0, 1, 0);
        glVertex3d(0, 1, 0);
        glEnd();
    }
    glEndList();
}

unsigned temple_init(void) {
    make_clouds();
    compile_prism(BLOCK, 4, M_SQRT1_2, M_SQRT1_2);
    compile_prism(SHAFT, FLUTES, 0.5, 0.42);
    glEnable(GL_LIGHT0);
    glEnable(GL_COLOR_MATERIAL);
    glEnable(GL_NORMALIZE);
    glLightfv(GL_LIGHT0, GL_POSITION, (const GLfloat[]){3, 1.5F, -2, 0});
    glLightfv(GL_LIGHT0, GL_DIFFUSE, (const GLfloat[]){0.85F, 0.58F, 0.36F, 1});
    glLightfv(GL_LIGHT0, GL_AMBIENT, (const GLfloat[]){0.03F, 0.07F, 0.18F, 1});
    return clouds;
}

static void start_drawing(GLboolean is_solid) {
    (is_solid ? glEnable : glDisable)(GL_DEPTH_TEST);
    (is_solid ? glEnable : glDisable)(GL_LIGHTING);
    glShadeModel(is_solid ? GL_FLAT : GL_SMOOTH);
    glMatrixMode(GL_MODELVIEW);
    glLoadIdentity();
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
}

/* It adds light to the clear colour, and leaves the depth at the far plane. */
static void draw_sky(double drift) {
    start_drawing(GL_FALSE);
    glEnable(GL_TEXTURE_2D);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    glBegin(GL_QUADS);
    glColor3d(0.75, 0.4, 0.2);
    glTexCoord2d(drift, 0);
    glVertex2i(-1, 0);
    glTexCoord2d(drift + 1, 0);
    glVertex2i(1, 0);
    glColor3d(0.2, 0.14, 0.12);
    glTexCoord2d(drift + 1, 1.5);
    glVertex2i(1, 1);
    glTexCoord2d(drift, 1.5);
    glVertex2i(-1, 1);
    glEnd();
    glDisable(GL_BLEND);
    glDisable(GL_TEXTURE_2D);
}

static void place(GLuint list, double x, double y, double z, double width, double height, double length) {
    glPushMatrix();
    glTranslated(x, y, z);
    glScaled(width, height, length);
    glCallList(list);
    glPopMatrix();
}

/* The two inner rows of columns are whole, and carry a beam. The outer rows are broken. */
static void draw_bay(int bay) {
    const double z = -bay * BAY_LENGTH;
    for (int tile = 0; tile < 8; tile++) {
        const int row = tile / 4;
        const double shade = 0.45 + 0.25 * chance(bay, tile);
        glColor3d(shade, shade, shade);
        place(BLOCK, (tile % 4 - 1.5) * 1.3, 0, z + row * 2, 1.24, 0.06, 1.94);
    }
    glColor3d(0.8, 0.76, 0.7);
    for (int side = -1; side <= 1; side += 2) {
        place(BLOCK, side * 3.4, 0, z, 1.2, 0.35, 1.2);
        place(SHAFT, side * 3.4, 0.35, z, 0.9, 4.4, 0.9);
        place(BLOCK, side * 3.4, 4.75, z, 1.15, 0.3, 1.15);
        if (chance(bay, side) > 0.3)
            place(BLOCK, side * 3.4, 5.05, z - BAY_LENGTH / 2.0, 0.9, 0.6, BAY_LENGTH);
        for (int row = 2; row <= 4; row++)
            place(SHAFT, side * row * 5, 0, z + row, 1, 1 + 6 * chance(bay, side * row), 1);
    }
}

struct temple_view temple_view_at(int width, int height, double seconds) {
    const float aspect = height ? (float)width / (float)height : 1;
    return (struct temple_view){.half_width = 0.55F * aspect,
                                .half_height = 0.55F,
                                .near_plane = 1,
                                .far_plane = 200,
                                .eye_height = 1.7F,
                                .walked = (float)(1.5 * seconds)};
}

void temple_draw_world(int width, int height, const struct temple_view *view) {
    glViewport(0, 0, width, height);
    glClearColor(0.13F, 0.18F, 0.36F, 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    draw_sky(view->walked * 0.003);

    start_drawing(GL_TRUE);
    glFrustum(-view->half_width, view->half_width, -view->half_height, view->half_height, view->near_plane,
              view->far_plane);
    glMatrixMode(GL_MODELVIEW);
    glTranslated(0, -view->eye_height, 0);
    glColor3d(0.2, 0.34, 0.2);
    place(BLOCK, 0, -1, -95, 600, 1, 200);
    glTranslated(0, 0, view->walked);
    for (int bay = 0; bay < BAYS_IN_SIGHT; bay++)
        draw_bay(bay + (int)view->walked / BAY_LENGTH);
}

void temple_draw_hud(int width, int height) {
    static char text[] = "GL 1.1 draws the temple and this HUD\nEsc quits";
    static GLfloat corners[4096][4];
    start_drawing(GL_FALSE);
    glOrtho(0, width, height, 0, -1, 1);
    glColor3ub(255, 255, 255);
    glRecti(width / 2 - 6, height / 2 - 1, width / 2 + 6, height / 2 + 1);
    glRecti(width / 2 - 1, height / 2 - 6, width / 2 + 1, height / 2 + 6);
    glColor3ub(14, 16, 26);
    glRecti(0, 0, stb_easy_font_width(text) + 10, 30);
    glColor3ub(255, 196, 96);
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(2, GL_FLOAT, sizeof corners[0], corners);
    glDrawArrays(GL_QUADS, 0, 4 * stb_easy_font_print(5, 5, text, NULL, corners, sizeof corners));
    glDisableClientState(GL_VERTEX_ARRAY);
}
