# shellcheck shell=bash
# The stand-in for NVIDIA's own driver, of tests/stand_in/driver. See docs/maintainers/nvidia-stand-in.md.

# Call it once Mesa 25.0's Zink on SwiftShader is set up.
use_stand_in() {
    local build
    build=$(realpath -m "${VGB_STAND_IN_BUILD:-${root:?}/build/stand_in}")
    [ -f "$build/libstand_in.so" ] || die "there is no $build/libstand_in.so; build the tests first, or set VGB_STAND_IN_BUILD"
    [[ $build != *[[:space:]:]* ]] || die "LD_PRELOAD cannot take a path with a space or colon: $build"
    unset LIBGL_ALWAYS_SOFTWARE
    export VGB_STAND_IN_VULKAN=${cache:?}/swiftshader/libvk_swiftshader.so
    export VK_ICD_FILENAMES=$build/vulkan.json VK_DRIVER_FILES=$build/vulkan.json
    export __EGL_VENDOR_LIBRARY_FILENAMES=$build/egl.json
    export LD_PRELOAD=$build/libstand_in.so${LD_PRELOAD:+ $LD_PRELOAD}
    # gcc's ASan would insist on being loaded first.
    export ASAN_OPTIONS=verify_asan_link_order=0${ASAN_OPTIONS:+:$ASAN_OPTIONS}
    # The stand-in orders its Vulkan devices itself.
    export NODEVICE_SELECT=1 VK_LOADER_DISABLE_SELECT=1
    export MESA_GL_VERSION_OVERRIDE=3.3 MESA_GLSL_VERSION_OVERRIDE=330 MESA_GLES_VERSION_OVERRIDE=3.2
    # vgb cannot see SwiftShader beneath the stand-in, which still has these faults.
    export VGB_QUIRKS=+private_decode,+overruns${VGB_QUIRKS:+,$VGB_QUIRKS}
}
