/* What an effect's shader gets. */
#ifndef LAUNCHER_EFFECT_INTERFACE_H
#define LAUNCHER_EFFECT_INTERFACE_H

#include <stdint.h>

enum effect_binding {
    EFFECT_COLOR = 0,
    EFFECT_DEPTH = 1,
};

struct effect_constants {
    float width;
    float height;
    float seconds;
};

#endif
