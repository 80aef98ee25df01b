/* The way from a program to the presenter that vgb-run has made for its window. */
#include "base/desc.h"
#include "base/error.h"

#include <dlfcn.h>
#include <string.h>
#include <vgb/present.h>

/* The type of vgb_run_lend_presenter, in launcher/module/lend.h. */
typedef vgb_result (*lend_function)(const char *version, vgb_presenter **out, vgb_presenter_frame *frame,
                                    const char **reason);

static lend_function find_lender(void) {
    void *const module = dlopen("libvgb-run.so", RTLD_LAZY | RTLD_NOLOAD);
    void *const address = module ? dlsym(module, "vgb_run_lend_presenter") : NULL;
    lend_function lend = NULL;
    memcpy(&lend, &address, sizeof lend);
    if (module)
        dlclose(module);
    return lend;
}

vgb_result vgb_presenter_from_launcher(vgb_presenter **out, vgb_presenter_frame *frame) {
    REQUIRE(out);
    *out = NULL;
    if (frame)
        TRY(CHECK_SIZE(vgb_presenter_frame, reserved, frame));
    const lend_function lend = find_lender();
    if (!lend)
        return REPORT(FAIL(VGB_ERROR_NOT_FOUND, "this program does not run under vgb-run, or has not used GL yet"));
    vgb_presenter_frame lent = VGB_PRESENTER_FRAME_INIT;
    const char *reason = NULL;
    const vgb_result result = lend(vgb_version(), out, &lent, &reason);
    if (result != VGB_OK)
        return REPORT(FAIL(result, "%s", reason));
    if (frame)
        vgb__write_struct(frame, &lent, sizeof lent);
    return VGB_OK;
}
