/* A sanitizer can tell a driver's leak from ours only while the driver is loaded, so under one, nothing is unloaded. */
#include <dlfcn.h>

#ifdef IS_SANITIZED
int dlclose(void *handle) {
    (void)handle;
    return 0;
}
#endif
