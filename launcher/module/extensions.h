/* Extensions that the program must not see, because they tell of swaps that the driver no longer makes. */
#ifndef LAUNCHER_EXTENSIONS_H
#define LAUNCHER_EXTENSIONS_H

/* Gives a driver's list of GLX or EGL extensions without those. The result lasts for ever, and is NULL for NULL. */
const char *without_hidden_extensions(const char *list);

#endif
