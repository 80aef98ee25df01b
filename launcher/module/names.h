/* Old programs number their textures themselves, from 1 or from 1024, without glGenTextures. They would then overwrite
 * vgb's objects. So while vgb creates objects, the module holds all the low names that are free. */
#ifndef LAUNCHER_NAMES_H
#define LAUNCHER_NAMES_H

struct held_names;

/* It gives NULL where no name needs to be held, and free_low_names accepts that. */
struct held_names *hold_low_names(void);
void free_low_names(struct held_names *held);

#endif
