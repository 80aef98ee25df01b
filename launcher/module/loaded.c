#include "loaded.h"

#include <dlfcn.h>
#include <string.h>

any_function loaded_function(const char *library, const char *name) {
    void *const handle = dlopen(library, RTLD_LAZY | RTLD_NOLOAD);
    void *const address = handle ? dlsym(handle, name) : NULL;
    any_function function = NULL;
    memcpy(&function, &address, sizeof function);
    if (handle)
        dlclose(handle);
    return function;
}
