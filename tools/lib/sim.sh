# shellcheck shell=bash
# The simulated stacks: Mesa's drivers for GPUs on the kernel of tests/sim. See docs/maintainers/simulation.md.

sim=$(realpath -m "${VGB_SIM_BUILD:-${root:?}/build/sim}")

# choose_chip DEFAULT CHIP...
choose_chip() {
    export VGB_CHIP=${VGB_CHIP:-$1}
    [[ " ${*:2} " == *" $VGB_CHIP "* ]] || die "this stack has no chip '$VGB_CHIP'; set VGB_CHIP to one of: ${*:2}"
}

# use_amd [CHIP...]: those that are named are known only to Mesa 26.
use_amd() {
    choose_chip navi21 polaris10 vega10 renoir navi10 navi21 navi31 "$@"
    export AMDGPU_GPU_ID=$VGB_CHIP VGB_SIM_KERNEL=amdgpu VGB_SIM_VULKAN_DRIVER=libvulkan_radeon.so
    if [ $# -gt 0 ]; then
        shim=mesa_26/lib/libamdgpu_noop_drm_shim.so
    else
        shim=amd_shim/shim.so
    fi
}

# use_intel [CHIP...]: those that are named run on the xe kernel driver, which Mesa 22.3 does not know.
use_intel() {
    choose_chip tgl skl tgl dg2 "$@"
    export INTEL_STUB_GPU_PLATFORM=$VGB_CHIP VGB_SIM_KERNEL=i915 VGB_SIM_VULKAN_DRIVER=libvulkan_intel.so
    [[ " $* " != *" $VGB_CHIP "* ]] || VGB_SIM_KERNEL=xe
    shim=intel_shim/shim.so
}

# Turing and Ampere. Mesa's GL on them is Zink.
use_nvk() {
    choose_chip ga104 tu104 ga104
    local -A chipsets=([tu104]=164 [ga104]=174)
    export NOUVEAU_CHIPSET=${chipsets[$VGB_CHIP]} VGB_SIM_KERNEL=nouveau VGB_SIM_VULKAN_DRIVER=libvulkan_nouveau.so
    shim=mesa_26/lib/libnouveau_noop_drm_shim.so
}

# Buffers are files there, so memory is best; a container may have little of it.
make_machine_directory() {
    local free_kib
    free_kib=$(df --output=avail /dev/shm 2>/dev/null | tail -n 1) || free_kib=0
    if [ "$free_kib" -gt 1000000 ]; then mktemp -d /dev/shm/vgb.XXXXXX; else mktemp -d /tmp/vgb.XXXXXX; fi
}

# run_simulated COMMAND...: fails if the command does, or if the kernel finds a fault in any of its processes.
run_simulated() {
    local part status=0
    for part in libsim_kernel.so libsim_icd.so libvgb.so.1; do
        [ -f "$sim/$part" ] || die "there is no $sim/$part; build the tests first, or set VGB_SIM_BUILD"
    done
    [[ $sim${cache:?} != *[[:space:]:]* ]] || die "LD_PRELOAD cannot take a path with a space or colon: $sim, $cache"
    fetch "${shim%%/*}"
    unset LIBGL_ALWAYS_SOFTWARE GALLIUM_DRIVER MESA_LOADER_DRIVER_OVERRIDE
    # The detector cannot follow Zink's descriptor buffers, which hold addresses.
    case $VGB_STACK in nvk | zink-*) export MESA_LOADER_DRIVER_OVERRIDE=zink ZINK_DESCRIPTORS=lazy ;; esac
    export VK_ICD_FILENAMES=$sim/icd.json VK_DRIVER_FILES=$sim/icd.json
    VGB_SIM_MACHINE=$(make_machine_directory)
    export VGB_SIM_MACHINE
    trap 'rm -rf "$VGB_SIM_MACHINE"' EXIT
    # gcc's ASan would insist on being loaded first.
    export ASAN_OPTIONS=verify_asan_link_order=0${ASAN_OPTIONS:+:$ASAN_OPTIONS}
    use_libraries "$sim"
    local preload="$sim/libsim_kernel.so $cache/$shim${LD_PRELOAD:+ $LD_PRELOAD}"
    LD_PRELOAD=$preload "$@" || status=$?
    if [ -s "$VGB_SIM_MACHINE/faults" ]; then
        say "the simulated kernel found $(wc -l <"$VGB_SIM_MACHINE/faults") fault(s) on $VGB_CHIP; the first:"
        head -n 1 "$VGB_SIM_MACHINE/faults" >&2
        [ "$status" -ne 0 ] || status=1
    fi
    return "$status"
}
