/* The effects' code, which follows their files. All windows of the process share it. */
#ifndef LAUNCHER_EFFECT_FILES_H
#define LAUNCHER_EFFECT_FILES_H

#include <vgb/pass.h>

/* Compiles the effect's file if it has changed. If there is good code that is newer than *version, it replaces *pass
 * and *version. A failure is explained on stderr, and leaves the last good pass. */
void update_effect(unsigned index, vgb_bridge *bridge, vgb_pass **pass, unsigned *version);

#endif
