/* Running an effect once, on a small frame and with no window. */
#ifndef LAUNCHER_TRIAL_H
#define LAUNCHER_TRIAL_H

#include <stddef.h>
#include <stdint.h>

/* Gives what is wrong with the effect, or NULL. A machine without Vulkan has no objection, since the program then runs
 * on plain GL. The process should end afterwards: the trial frees nothing. */
const char *try_effect(const uint32_t *code, size_t size);

#endif
