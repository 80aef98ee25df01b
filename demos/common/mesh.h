/* Triangles for the demos' scenes, counter-clockwise from outside. */
#ifndef DEMO_MESH_H
#define DEMO_MESH_H

#include "vertex.h"

#include <stdint.h>

struct mesh {
    struct vertex *vertices;
    uint32_t count;
};

/* As shaders/scene.vert reads them: uv[0] is how fast a vertex circles the y axis, and uv[1] its material. */
enum material {
    MATERIAL_GLOSSY,
    MATERIAL_FLOOR,
    MATERIAL_SKY
};

struct part {
    float position[3];
    float size;
    float color[3];
    float spin;
    float tilt; /* about the x axis */
};

/* A floor and a sky. */
void add_world(struct mesh *mesh);
void add_knot(struct mesh *mesh, struct part part);
void add_ring(struct mesh *mesh, struct part part);
void add_ball(struct mesh *mesh, struct part part);

/* A knot amid a circle of balls. */
void add_sculpture(struct mesh *mesh);

/* Its uv are texture coordinates, for each face. */
void add_rounded_cube(struct mesh *mesh, float size);

#endif
