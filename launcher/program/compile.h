/* Turning an effect's file into SPIR-V that is known to run. */
#ifndef LAUNCHER_COMPILE_H
#define LAUNCHER_COMPILE_H

#include <stdbool.h>

/* Writes the SPIR-V to output, unless output is -1. A failure is explained on stderr. The work is done in child
 * processes, so this process loads no driver, and survives a shader that crashes the driver. */
bool compile_effect(const char *path, int output);

#endif
