/* An OpenGL 1.1 scene, as an old app would have it. It knows nothing of Vulkan. */
#ifndef DEMO_LEGACY_SCENE_H
#define DEMO_LEGACY_SCENE_H

#include "scene.h"

void legacy_scene_init(void);
void legacy_scene_draw(const struct scene *scene);

#endif
