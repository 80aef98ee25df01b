/* The environment variables through which vgb-run gives its options to the program and to the program's children. They
 * are private: vgb-run and its module always come from one build. */
#ifndef LAUNCHER_VARIABLES_H
#define LAUNCHER_VARIABLES_H

#define VARIABLE_PROGRAM "VGB_RUN_PROGRAM" /* the path of vgb-run itself, which compiles the effects */
#define VARIABLE_STRICT "VGB_RUN_STRICT"
#define VARIABLE_PRESENT_MODE "VGB_RUN_PRESENT_MODE" /* the number of a vgb_present_mode */
#define VARIABLE_STREAM "VGB_RUN_STREAM"
#define VARIABLE_PIPEWIRE "VGB_RUN_PIPEWIRE"
#define VARIABLE_EFFECT "VGB_RUN_EFFECT_%u" /* counted from 0 */

enum {
    MAX_EFFECTS = 16,
    /* As in env(1). */
    EXIT_LAUNCHER_FAILED = 125,
    EXIT_CANNOT_RUN = 126,
    EXIT_NOT_FOUND = 127,
};

#endif
