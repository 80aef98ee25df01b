/* A vendor of libglvnd's that is Mesa under another name. vgb-run must find it as it would find NVIDIA's driver, and
 * gives it pbuffers as it would give them to NVIDIA's driver. */
#include <dlfcn.h>
#include <glvnd/libeglabi.h>
#include <glvnd/libglxabi.h>
#include <string.h>

static void *(*glx_lookup)(const GLubyte *name);
static void *(*egl_lookup)(const char *name);

static const char *get_client_string(Display *display, int name) {
    const char *(*const real)(Display *, int) = glx_lookup((const GLubyte *)"glXGetClientString");
    return name == GLX_VENDOR ? "Another vendor" : real(display, name);
}

static const char *query_string(EGLDisplay display, EGLint name) {
    const char *const real = ((PFNEGLQUERYSTRINGPROC)egl_lookup("eglQueryString"))(display, name);
    return real && name == EGL_VENDOR ? "Another vendor" : real;
}

static void *look_up_glx(const GLubyte *name) {
    return strcmp((const char *)name, "glXGetClientString") == 0 ? (void *)get_client_string : glx_lookup(name);
}

static void *look_up_egl(const char *name) {
    return strcmp(name, "eglQueryString") == 0 ? (void *)query_string : egl_lookup(name);
}

Bool __glx_Main(uint32_t version, const __GLXapiExports *exports, __GLXvendorInfo *vendor, __GLXapiImports *imports) {
    const __PFNGLXMAINPROC mesa = dlsym(dlopen("libGLX_mesa.so.0", RTLD_NOW), __GLX_MAIN_PROTO_NAME);
    const Bool result = mesa(version, exports, vendor, imports);
    glx_lookup = imports->getProcAddress;
    imports->getProcAddress = look_up_glx;
    return result;
}

EGLBoolean __egl_Main(uint32_t version, const __EGLapiExports *exports, __EGLvendorInfo *vendor,
                      __EGLapiImports *imports) {
    const __PFNEGLMAINPROC mesa = dlsym(dlopen("libEGL_mesa.so.0", RTLD_NOW), __EGL_MAIN_PROTO_NAME);
    const EGLBoolean result = mesa(version, exports, vendor, imports);
    egl_lookup = imports->getProcAddress;
    imports->getProcAddress = look_up_egl;
    return result;
}
