#include "gears_scene.h"

#include <GL/gl.h>
#include <math.h>
#include <stdlib.h>

/* Display lists. */
enum {
    SUN = 1,
    PLANET,
    RING
};

enum {
    SUN_TEETH = 12,
    PLANET_TEETH = 12,
    RING_TEETH = SUN_TEETH + 2 * PLANET_TEETH,
    PLANETS = 3,
    CORNERS_PER_TOOTH = 4,
};

/* Gears mesh if their radii go by their teeth. */
static const double radius_per_tooth = 0.08;

struct point {
    double x, y;
};

/* A gear lies between its toothed edge and a round one. The middle of its first tooth is on the x axis. */
struct gear {
    int teeth;
    double tooth_height; /* negative if they point inward */
    double round_radius;
    double half_depth;
};

static struct point corner(const struct gear *gear, int index, int is_toothed) {
    static const double turns[CORNERS_PER_TOOTH] = {-0.34, -0.12, 0.12, 0.34};
    static const double lifts[CORNERS_PER_TOOTH] = {-0.55, 0.45, 0.45, -0.55};
    const int tooth = index / CORNERS_PER_TOOTH;
    const double angle = (tooth + turns[index % CORNERS_PER_TOOTH]) * 2 * M_PI / gear->teeth;
    const double radius = is_toothed
                              ? gear->teeth * radius_per_tooth + lifts[index % CORNERS_PER_TOOTH] * gear->tooth_height
                              : gear->round_radius;
    return (struct point){radius * cos(angle), radius * sin(angle)};
}

static void add_wall(struct point from, struct point to, double half_depth, double side) {
    glNormal3d(side * (to.y - from.y), side * (from.x - to.x), 0);
    glVertex3d(from.x, from.y, half_depth);
    glVertex3d(from.x, from.y, -half_depth);
    glVertex3d(to.x, to.y, -half_depth);
    glVertex3d(to.x, to.y, half_depth);
}

static void compile_gear(GLuint list, struct gear gear) {
    const double outward = gear.tooth_height > 0 ? 1 : -1;
    glNewList(list, GL_COMPILE);
    glBegin(GL_QUADS);
    for (int i = 0; i < gear.teeth * CORNERS_PER_TOOTH; i++) {
        const struct point face[] = {corner(&gear, i, 0), corner(&gear, i, 1), corner(&gear, i + 1, 1),
                                     corner(&gear, i + 1, 0)};
        glNormal3d(0, 0, 1);
        for (size_t j = 0; j < sizeof face / sizeof face[0]; j++)
            glVertex3d(face[j].x, face[j].y, gear.half_depth);
        add_wall(face[1], face[2], gear.half_depth, outward);
        add_wall(face[0], face[3], gear.half_depth, -outward);
    }
    glEnd();
    glEndList();
}

void gears_init(void) {
    compile_gear(SUN, (struct gear){SUN_TEETH, 0.3, 0.3, 0.4});
    compile_gear(PLANET, (struct gear){PLANET_TEETH, 0.3, 0.5, 0.3});
    compile_gear(RING, (struct gear){RING_TEETH, -0.3, 3.4, 0.22});
    glEnable(GL_LIGHT0);
    glEnable(GL_COLOR_MATERIAL);
    glEnable(GL_NORMALIZE);
    glLightfv(GL_LIGHT0, GL_POSITION, (const GLfloat[]){-2, 4, 4, 0});
    glLightfv(GL_LIGHT0, GL_AMBIENT, (const GLfloat[]){0.15F, 0.15F, 0.15F, 1});
}

static void draw_backdrop(void) {
    glDisable(GL_DEPTH_TEST);
    glDisable(GL_LIGHTING);
    glBegin(GL_QUADS);
    glColor3d(0.03, 0.06, 0.2);
    glVertex2i(-1, -1);
    glVertex2i(1, -1);
    glColor3d(0.45, 0.22, 0.16);
    glVertex2i(1, 1);
    glVertex2i(-1, 1);
    glEnd();
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_LIGHTING);
}

/* Angles are in degrees. */
static void draw_gear(GLuint list, double bearing, double distance, double turn) {
    glPushMatrix();
    glRotated(bearing, 0, 0, 1);
    glTranslated(distance, 0, 0);
    glRotated(turn, 0, 0, 1);
    glCallList(list);
    glPopMatrix();
}

void gears_draw(int width, int height, double seconds) {
    const double aspect = height ? (double)width / height : 1;
    const double carrier = 20 + 15 * seconds;
    glViewport(0, 0, width, height);
    glClear(GL_DEPTH_BUFFER_BIT);
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glMatrixMode(GL_MODELVIEW);
    glLoadIdentity();
    draw_backdrop();
    glMatrixMode(GL_PROJECTION);
    glFrustum(-aspect, aspect, -1, 1, 3, 30);
    glMatrixMode(GL_MODELVIEW);
    glTranslated(0, 0.25, -11);
    glRotated(-32, 1, 0, 0);
    glRotated(-14, 0, 1, 0);

    /* The ring stands still, and the planets roll round inside it. */
    glColor3d(0.55, 0.62, 0.7);
    draw_gear(RING, 0, 0, 0);
    glColor3d(1, 0.7, 0.1);
    draw_gear(SUN, 0, 0, carrier * (SUN_TEETH + RING_TEETH) / SUN_TEETH);
    for (int i = 0; i < PLANETS; i++) {
        glColor3d(0.1, 0.85 - 0.2 * i, 0.5 + 0.25 * i);
        draw_gear(PLANET, carrier + 360.0 * i / PLANETS, (SUN_TEETH + PLANET_TEETH) * radius_per_tooth,
                  (180 - carrier * RING_TEETH) / PLANET_TEETH);
    }
}
