/* Functions of libraries that the module does not link, because a program need not have them all. */
#ifndef LAUNCHER_LOADED_H
#define LAUNCHER_LOADED_H

typedef void (*any_function)(void);

/* NULL if the library has not been loaded, or lacks the function. */
any_function loaded_function(const char *library, const char *name);

#endif
